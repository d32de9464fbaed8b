import { ArrayCoder } from '../codecs/containers/array';
import type { Coder } from '../codecs/core/coder';
import { begin, beginAlone, labelOf, readRoot } from '../codecs/core/root-read';
import { writeInOnePass, writeValue } from '../codecs/core/root-write';
import { JUMPS, MEASURES } from '../codecs/core/traits';
import type { Draft } from '../codecs/writing/draft';
import { type Generated, isCompiling } from '../compile/generate';
import type { Program } from '../compile/program';
import { WriteProgram } from '../compile/write-program';
import { DecodeError, EncodeError } from '../io/errors';
import { Frame } from '../io/frame';
import { type Input, STARVED } from '../io/input';
import type { Type } from '../io/types';
import { coderFor } from '../schema/models';

const NO_PROGRESS = 'a record takes no bytes, so the repetition makes no progress';

/** One generated loop over back-to-back records. It gives up on any that is not sequential. */
class RecordLoop extends ArrayCoder {
  protected override emitElement(code: Program, emit: () => void): void {
    code.emit('io.origin=io.shared.start=io.base+p;');
    const { seals } = code as WriteProgram;
    emit();
    if (!(code instanceof WriteProgram))
      return code.calls
        ? code.giveUpIf('io.home.reach||io.shared.checks||io.shared.owed')
        : undefined;
    if (code.seals > seals || code.calls || code.contexts)
      code.giveUpIf('io.sealed>=0||io.jobs.length||io.checks.length||io.lastly.length');
  }

  protected override emitSeal(): void {}
}

const loops = /* @__PURE__ */ new WeakMap<Coder, RecordLoop>();

/** Pointers need a call of their own per record, and so do hidden bytes outside a model. */
function loopOver(coder: Coder, twin: 'fastRead' | 'fastWrite'): Generated | undefined {
  const { shape, traits } = coder;
  const record = coder[twin];
  const isSequential = shape.kind === 'model' && !(traits & (JUMPS | MEASURES));
  if (!record || !(record.alone || isSequential)) return undefined;
  if (!loops.has(coder)) loops.set(coder, new RecordLoop(coder));
  const loop = loops.get(coder)![twin];
  const isModel = shape.kind === 'model' && (shape.model as object) === coder;
  return loop && (record.alone || loop.alone || isModel) ? loop : undefined;
}

/** @internal The path of a top-level value, or of the record at `index`. */
export function pathOf(coder: Coder, index?: number): string {
  return labelOf(coder) + (index === undefined ? '' : `[${index}]`);
}

/** @internal Reads a top-level value at once, and moves past all that its pointers reach. */
export function readPast(input: Input, coder: Coder, index?: number): unknown {
  input.eager = true;
  const value = readRoot(input, coder, index);
  input.seek(Math.max(input.position, input.home.reach));
  return value;
}

/** @internal The same for a record, which must take some bytes. */
export function readRecord(input: Input, coder: Coder, index: number): unknown {
  const { position, end, le } = input;
  const fast = ((input.compiled = isCompiling()) && coder.fastRead) || coder.standIns?.read;
  if (fast && fast.alone) {
    beginAlone(input, index);
    try {
      const value = fast(input, undefined, 0, false);
      if (input.position > position) return (input.lastRecord = value);
    } catch (error) {
      if (error === STARVED) throw error;
    }
    input.le = le;
    input.setEnd(end);
    input.seek(position);
  }
  const value = readPast(input, coder, index);
  if (input.position > position) return (input.lastRecord = value);
  throw new DecodeError('LIMIT', NO_PROGRESS, { path: pathOf(coder, index), offset: position });
}

/** @internal Reads records up to the end of the input. */
export function readRecords(input: Input, coder: Coder): unknown[] {
  const { position, end, le, window, frame } = input;
  const fast = (input.compiled = isCompiling()) && loopOver(coder, 'fastRead');
  if (fast) {
    begin(input, new Frame(), coder);
    input.home = input.window = { start: position, end, reach: 0 };
    input.shared.size = end - position;
    try {
      return fast(input, undefined, 0, false) as unknown[];
    } catch {
      // Reading one at a time names the error.
      Object.assign(input, { le, window, frame, spareBits: 0 });
      input.setEnd(end);
      input.seek(position);
    }
  }
  const records: unknown[] = [];
  while (input.has(1)) records.push(readRecord(input, coder, records.length));
  return records;
}

/** @internal Writes one of a run of records, which must each read back alone. */
export function writeRecord(
  draft: Draft,
  value: unknown,
  type: Type | undefined,
  index: number,
): void {
  const coder = coderFor(value, type);
  const { position: offset } = draft;
  const swallowed = draft.sealed >= 0;
  if (!swallowed) writeValue(draft, coder, value, index);
  if (draft.position > offset) return;
  const reason = swallowed
    ? 'the record before reads to the end, and would take this one in'
    : NO_PROGRESS;
  throw new EncodeError(swallowed ? 'BAD_LENGTH' : 'LIMIT', reason, {
    path: pathOf(coder, index),
    offset,
  });
}

/** @internal */
export function writeRecords(
  draft: Draft,
  values: Iterable<unknown>,
  type: Type | undefined,
): void {
  if (Array.isArray(values) && values.length && isCompiling()) {
    const coder = coderFor(values[0], type);
    const fast = loopOver(coder, 'fastWrite');
    // Without a type, each value's own class counts, and the generated loop knows but one.
    const uniform =
      fast && (type || values.every((value) => value?.constructor === values[0].constructor));
    if (uniform && writeInOnePass(draft, coder, () => fast(draft, values, 0, false))) return;
  }
  let index = 0;
  for (const value of values) writeRecord(draft, value, type, index++);
}

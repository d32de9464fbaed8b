import type { Coder } from '../codecs/coder';
import { fastReader, fastWriter, writeFast } from '../codecs/generated';
import { begin, beginAlone, readRoot, writeRoot } from '../codecs/root';
import { recordsReader, recordsWriter } from '../compile/index';
import { DecodeError, EncodeError } from '../io/errors';
import { type Input, STARVED } from '../io/input';
import type { Output } from '../io/output';
import type { Type } from '../io/types';
import { isCompiling } from './configure';
import { coderFor } from './types';

const NO_PROGRESS = 'a record takes no bytes, so the repetition makes no progress';

/** @internal The path of a top-level value, or of the record at `index`. */
export function pathOf({ shape }: Coder, index?: number): string {
  return (
    (shape.kind === 'model' ? shape.model.type.name : '') +
    (index === undefined ? '' : `[${index}]`)
  );
}

/** @internal Reads one record, and moves past all that its pointers reach. */
export function readRecord(input: Input, coder: Coder, index: number): unknown {
  const { position, end } = input;
  const fast = (input.compiled = isCompiling()) && fastReader(coder);
  if (fast && fast.alone) {
    beginAlone(input, index);
    try {
      const value = fast(input);
      if (input.position > position) return value;
    } catch (error) {
      if (error === STARVED) throw error;
    }
    input.setEnd(end);
    input.seek(position);
  }
  input.eager = true;
  const value = readRoot(input, coder, index);
  input.seek(Math.max(input.position, input.home.reach));
  if (input.position > position) return value;
  throw new DecodeError('LIMIT', NO_PROGRESS, { path: pathOf(coder, index), offset: position });
}

/** @internal Reads records up to the end of the input. */
export function readRecords(input: Input, coder: Coder): unknown[] {
  const { position, end, le } = input;
  const fast = (input.compiled = isCompiling()) && recordsReader(coder);
  if (fast) {
    const { window } = input;
    begin(input, coder);
    input.home = input.window = { start: position, end, reach: 0 };
    try {
      return fast(input) as unknown[];
    } catch {
      // Reading one at a time names the error.
      Object.assign(input, { le, window, spareBits: 0 });
      input.setEnd(end);
      input.seek(position);
    }
  }
  const records: unknown[] = [];
  while (input.has(1)) records.push(readRecord(input, coder, records.length));
  return records;
}

/**
 * Writes a top-level value. Afterwards `output.sealed` is not negative if the value reads to the
 * end of its input, so that nothing may follow it.
 * @internal
 */
export function writeValue(output: Output, coder: Coder, value: unknown, index?: number): void {
  const { pos } = output;
  const fast = (output.compiled = isCompiling()) && fastWriter(coder);
  output.sealed = -1;
  if (fast && fast.alone && !output.spareBits) {
    beginAlone(output, index);
    if (writeFast(output, fast, value) && (output.sealed < 0 || output.sealed === output.position))
      return;
    output.pos = pos;
    output.sealed = -1;
  }
  if (writeRoot(output, coder, value, index)) output.seal();
}

/** @internal Writes one of a run of records, which must each read back alone. */
export function writeRecord(
  output: Output,
  value: unknown,
  type: Type | undefined,
  index: number,
): void {
  const coder = coderFor(value, type);
  const { position: offset } = output;
  const swallowed = output.sealed >= 0;
  if (!swallowed) writeValue(output, coder, value, index);
  if (output.position > offset) return;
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
  output: Output,
  values: Iterable<unknown>,
  type: Type | undefined,
): void {
  if (Array.isArray(values) && values.length && isCompiling()) {
    const coder = coderFor(values[0], type);
    const fast = recordsWriter(coder);
    // Without a type, each value's own class counts, and the generated loop knows but one.
    const uniform =
      fast && (type || values.every((value) => value?.constructor === values[0].constructor));
    begin(output, coder);
    output.compiled = true;
    const done = uniform && writeFast(output, fast, values);
    output.plan = undefined;
    if (done) return;
  }
  let index = 0;
  for (const value of values) writeRecord(output, value, type, index++);
}

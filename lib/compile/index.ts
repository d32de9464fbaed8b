import type { Coder, FastRead, FastWrite, Generated } from '../codecs/coder';
import { fastReader, fastWriter } from '../codecs/generated';
import { Model } from '../codecs/model';
import type { Cursor } from '../io/cursor';
import { DecodeError } from '../io/errors';
import type { Input } from '../io/input';
import type { Output } from '../io/output';
import { isCompilable } from './inlining';
import { Program } from './program';
import { Reader } from './read';
import { Writer } from './write';

type Run<C, R> = (cursor: C, value?: unknown) => R;

/** Its code lets the coders' result stand if they, reading again, find nothing wrong. */
const GIVE_UP = new DecodeError('LIMIT', 'generated code left this value to the codecs');

/** A constant byte order makes for faster code, so big-endian surroundings get their own, on demand. */
function forEitherOrder<C extends Cursor, R>(
  generate: (le: boolean, otherOrder?: Run<C, R>) => Generated<Run<C, R>>,
): Generated<Run<C, R>> {
  let big: Run<C, R> | undefined;
  return generate(true, (cursor, value) => (big ??= generate(false))(cursor, value));
}

function reading(generate: (reader: Reader) => string): FastRead {
  return forEitherOrder<Input, unknown>((le, otherOrder) => {
    const program = new Program('io.lim');
    program.giveUp = `throw ${program.constant(GIVE_UP)}`;
    return program.finish(generate(new Reader(program)), le, otherOrder);
  });
}

function writing(generate: (writer: Writer) => void): FastWrite {
  return forEitherOrder<Output, boolean>((le, otherOrder) => {
    const program = new Program('b.length');
    generate(new Writer(program));
    return program.finish('true', le, otherOrder);
  });
}

/** @internal */
export function generateReader(coder: Coder): FastRead | null {
  return coder instanceof Model && !isCompilable(coder)
    ? null
    : reading((reader) => reader.read(coder));
}

/** @internal */
export function generateWriter(coder: Coder): FastWrite | null {
  return coder instanceof Model && !isCompilable(coder)
    ? null
    : writing((writer) => writer.write(coder, 'value'));
}

const recordReaders = new WeakMap<Coder, FastRead>();
const recordWriters = new WeakMap<Coder, FastWrite>();

/** Pointers need a call of their own per record, and so do hidden bytes outside a model. */
function loops(coder: Coder, fast: FastRead | FastWrite | null): boolean {
  return !!fast && (fast.alone || (coder instanceof Model && !coder.jumps));
}

/** @internal One loop over back-to-back records. It gives up on any that is not sequential. */
export function recordsReader(inner: Coder): FastRead | undefined {
  if (!recordReaders.has(inner) && loops(inner, fastReader(inner))) {
    recordReaders.set(
      inner,
      reading((reader) => reader.array({ inner, count: undefined }, true)),
    );
  }
  return recordReaders.get(inner);
}

/** @internal */
export function recordsWriter(inner: Coder): FastWrite | undefined {
  if (!recordWriters.has(inner) && loops(inner, fastWriter(inner))) {
    recordWriters.set(
      inner,
      writing((writer) => writer.array({ inner, count: undefined }, 'value', true)),
    );
  }
  return recordWriters.get(inner);
}

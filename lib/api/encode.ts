import type { Coder } from '../codecs/coder';
import { fastWriter, writeFast } from '../codecs/generated';
import type { TypeOption } from '../io/binary-writer';
import { copyBytes, type OwnBytes } from '../io/bytes';
import { show } from '../io/errors';
import { badArgument, type WriteOptions } from '../io/options';
import { Output } from '../io/output';
import { isCompiling } from './configure';
import { writeRecords, writeValue } from './records';
import { coderFor, fixedBytes } from './types';

/** Options of a call that writes whole values. */
export interface EncodeOptions<T = unknown> extends WriteOptions, TypeOption<T> {}

/** A buffer that has grown past this is not kept for the next call. */
const LARGEST_KEPT = 2 ** 23;

/** A cursor with its buffer, absent while it is in use, and dropped if a write fails. */
let spare: Output | undefined;

/** A cursor that is given each result's own buffer, absent while it is in use. */
let spareExact: Output | undefined = new Output(0);

function borrow(options: WriteOptions | undefined): Output {
  const output = spare ?? new Output(4096);
  spare = undefined;
  output.pos = 0;
  output.sealed = -1;
  return output.configure(options);
}

function release(output: Output): void {
  if (output.bytes.length > LARGEST_KEPT) return;
  // Nothing of the user's stays alive in it.
  output.args = output.ledger.loose = undefined;
  spare = output;
}

function takeBytes(output: Output): OwnBytes {
  // A buffer that grew to the exact size for one large value is handed over, not copied.
  if (output.pos === output.bytes.length) return output.bytes as OwnBytes;
  const bytes = copyBytes(output.bytes, 0, output.pos);
  release(output);
  return bytes;
}

/** Writes an instance of a model, or any value with its `type`. The value is never changed. */
export function encode<T>(value: T, options?: EncodeOptions<T>): OwnBytes {
  const coder = coderFor(value, options?.type);
  const exact = !options && isCompiling() && writeExactly(coder, value);
  if (exact) return exact;
  const output = borrow(options);
  writeValue(output, coder, value);
  return takeBytes(output);
}

/** Writes a small value of fixed size straight into its result, which saves a copy. */
function writeExactly(coder: Coder, value: unknown): OwnBytes | undefined {
  const fast = fastWriter(coder);
  const output = spareExact;
  if (!output || !fast?.direct) return undefined;
  const size = fixedBytes(coder);
  if (!(size <= 4096)) return undefined;
  const bytes = (output.bytes = new Uint8Array(size));
  spareExact = undefined;
  output.pos = 0;
  output.sealed = -1;
  const done = writeFast(output, fast, value) && output.bytes === bytes && output.pos === size;
  spareExact = output;
  return done && output.sealed < 0 ? bytes : undefined;
}

/** Writes records back to back. Each is its own origin. */
export function encodeAll<T>(values: Iterable<T>, options?: EncodeOptions<T>): OwnBytes {
  if (!values?.[Symbol.iterator])
    badArgument(`expected an array or an iterable, got ${show(values)}`);
  const output = borrow(options);
  writeRecords(output, values, options?.type);
  return takeBytes(output);
}

/** The number of bytes that {@link encode} would return. It fails where that would. */
export function sizeOf<T>(value: T, options?: EncodeOptions<T>): number {
  const coder = coderFor(value, options?.type);
  const output = borrow(options);
  writeValue(output, coder, value);
  release(output);
  return output.pos;
}

import type { TypeOption } from '../io/binary-writer';
import type { OwnBytes } from '../io/bytes';
import { show } from '../io/errors';
import { Frame } from '../io/frame';
import { badArgument, type WriteOptions } from '../io/options';
import { Output } from '../io/output';
import { writeRecords, writeValue } from './records';
import { coderFor } from './types';

/** Options of a call that writes whole values. */
export interface EncodeOptions<T = unknown> extends WriteOptions, TypeOption<T> {}

/** A buffer that has grown past this is not kept for the next call. */
const LARGEST_KEPT = 2 ** 23;

/** A cursor with its buffer, absent while it is in use, and dropped if a write fails. */
let spare: Output | undefined;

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
  if (output.frame.parent) output.frame = new Frame();
  spare = output;
}

function takeBytes(output: Output): OwnBytes {
  // A buffer that grew to the exact size for one large value is handed over, not copied.
  if (output.pos === output.bytes.length) return output.bytes as OwnBytes;
  const bytes = output.bytes.slice(0, output.pos);
  release(output);
  return bytes;
}

/** Writes an instance of a model, or any value with its `type`. The value is never changed. */
export function encode<T>(value: T, options?: EncodeOptions<T>): OwnBytes {
  const coder = coderFor(value, options?.type);
  const output = borrow(options);
  writeValue(output, coder, value);
  return takeBytes(output);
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

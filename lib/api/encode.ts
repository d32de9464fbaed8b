import { newDraft, type TypeOption } from '../by-hand/binary-writer';
import type { Coder } from '../codecs/core/coder';
import { writeAlone, writeValue } from '../codecs/core/root-write';
import type { Draft } from '../codecs/writing/draft';
import { isCompiling } from '../compile/generate';
import { copyBytes, type OwnBytes } from '../io/bytes';
import { show } from '../io/errors';
import { badArgument, checkCall, type WriteOptions } from '../io/options';
import { coderFor, fixedBytes } from '../schema/models';
import { writeRecords } from './records';

/** Options of a call that writes whole values. */
export interface EncodeOptions<T = unknown> extends WriteOptions, TypeOption<T> {}

/** A buffer that has grown past this is not kept for the next call. */
const LARGEST_KEPT = 2 ** 23;

/** A cursor with its buffer, absent while it is in use, and dropped if a write fails. */
let spare: Draft | undefined;

/** A cursor that is given each result's own buffer, absent while it is in use. */
let spareExact: Draft | undefined = /* @__PURE__ */ newDraft(0);

function borrow(options: WriteOptions | undefined): Draft {
  const draft = spare ?? newDraft(4096);
  spare = undefined;
  draft.pos = 0;
  draft.sealed = -1;
  return draft.configure(options);
}

function release(draft: Draft): void {
  if (draft.bytes.length > LARGEST_KEPT) return;
  // Nothing of the user's stays alive in it.
  draft.args = draft.lastRecord = draft.shared.loose = undefined;
  spare = draft;
}

function takeBytes(draft: Draft): OwnBytes {
  // A buffer that grew to the exact size for one large value is handed over, not copied.
  if (draft.pos === draft.bytes.length) return draft.bytes as OwnBytes;
  const bytes = copyBytes(draft.bytes, 0, draft.pos);
  release(draft);
  return bytes;
}

/**
 * Writes an instance of a model, or any value with its `type`. The value is never changed.
 * @example
 * toHex(encode(new Point())); // => '0000'
 * toHex(encode(258, { type: codec.u16be })); // => '0102'
 */
export function encode<T>(value: T, options?: EncodeOptions<T>): OwnBytes {
  checkCall(options);
  const coder = coderFor(value, options?.type);
  const exact = !options && isCompiling() && writeExactly(coder, value);
  if (exact) return exact;
  const draft = borrow(options);
  writeValue(draft, coder, value);
  return takeBytes(draft);
}

/** Writes a small value of fixed size straight into its result, which saves a copy. */
function writeExactly(coder: Coder, value: unknown): OwnBytes | undefined {
  const fast = coder.fastWrite;
  const draft = spareExact;
  if (!draft || !fast?.direct) return undefined;
  const size = fixedBytes(coder);
  if (!(size <= 4096)) return undefined;
  const bytes = (draft.bytes = new Uint8Array(size));
  spareExact = undefined;
  draft.pos = 0;
  const done = writeAlone(draft, fast, value) && draft.bytes === bytes && draft.pos === size;
  spareExact = draft;
  return done && draft.sealed < 0 ? bytes : undefined;
}

/**
 * Writes records back to back. Each is its own origin.
 * @example toHex(encodeAll([1, 2], { type: codec.u16 })); // => '01000200'
 */
export function encodeAll<T>(values: Iterable<T>, options?: EncodeOptions<T>): OwnBytes {
  if (!values?.[Symbol.iterator])
    badArgument(`expected an array or an iterable, got ${show(values)}`);
  checkCall(options);
  const draft = borrow(options);
  writeRecords(draft, values, options?.type);
  return takeBytes(draft);
}

/**
 * The number of bytes that {@link encode} would return. It fails where that would.
 * @example sizeOf(300, { type: codec.varint() }); // => 2
 */
export function sizeOf<T>(value: T, options?: EncodeOptions<T>): number {
  checkCall(options);
  const coder = coderFor(value, options?.type);
  const draft = borrow(options);
  writeValue(draft, coder, value);
  release(draft);
  return draft.pos;
}

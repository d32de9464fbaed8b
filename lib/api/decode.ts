import { inputOver } from '../by-hand/binary-reader';
import type { Coder } from '../codecs/core/coder';
import { readRoot } from '../codecs/core/root-read';
import { type Generated, isCompiling } from '../compile/generate';
import type { ByteSource } from '../io/bytes';
import { DecodeError, plural } from '../io/errors';
import type { Input } from '../io/input';
import { checkCall, checkChoice, type ReadOptions } from '../io/options';
import type { Type } from '../io/types';
import { coderOf } from '../schema/models';
import { pathOf, readRecords } from './records';

/** Options of a call that reads one value from all of its input. */
export interface DecodeOptions extends ReadOptions {
  /** Whether bytes left after the value are an error (the default), since a save would drop them. */
  trailing?: 'error' | 'ignore';
}

/** What {@link safeDecode} returns. */
export type DecodeResult<T> = { ok: true; value: T } | { ok: false; error: DecodeError };

/** Copying so few bytes costs less than making a cursor and a `DataView` for them. */
const SMALL = 1024;

const SCRATCH = /* @__PURE__ */ new Uint8Array(SMALL);

/** A cursor over that buffer, absent while it is in use. */
let spare: Input | undefined = /* @__PURE__ */ inputOver(SCRATCH);

const FAILED = {};

/**
 * Reads one value from the bytes.
 * @example const point = decode(Point, fromHex('01 02')); // => { x: 1, y: 2 }
 */
export function decode<T>(type: Type<T>, bytes: ByteSource, options?: DecodeOptions): T {
  const coder = coderOf(type);
  const compiled = isCompiling();
  const fast = (compiled && coder.fastRead) || coder.standIns?.read;
  checkCall(options);
  if (fast && fast.alone && bytes instanceof Uint8Array) {
    const value = readQuickly(fast, bytes, options);
    if (value !== FAILED) return value as T;
  }
  const input = inputOver(bytes, options);
  input.compiled = compiled;
  return readWhole(input, coder, options) as T;
}

function readQuickly(fast: Generated, bytes: Uint8Array, options?: DecodeOptions): unknown {
  const input = spare;
  const { length } = bytes;
  // A view must be one of the input itself, and no `Buffer`.
  const suits =
    options?.copy === false
      ? fast.direct && bytes.constructor === Uint8Array
      : fast.direct || length <= SMALL;
  if (!input || !suits) return FAILED;
  if (options) checkChoice('trailing', options.trailing, 'error', 'ignore');
  input.configure(options);
  spare = undefined;
  if (fast.direct) input.bytes = bytes;
  else SCRATCH.set(bytes);
  input.pos = input.origin = input.shared.emptyElements = input.shared.rereadBytes = 0;
  input.lim = input.end = length;
  let value: unknown = FAILED;
  try {
    value = fast(input, undefined, 0, false);
  } catch {
    // The usual path names the error.
  }
  input.bytes = SCRATCH;
  input.args = undefined;
  spare = input;
  return input.pos === length || options?.trailing === 'ignore' ? value : FAILED;
}

/** @internal Reads a top-level value that must account for all of the input. */
export function readWhole(input: Input, coder: Coder, options: DecodeOptions | undefined): unknown {
  checkChoice('trailing', options?.trailing, 'error', 'ignore');
  const value = readRoot(input, coder, undefined, options?.trailing !== 'ignore');
  const { position, end, home } = input;
  // Where pointers lead further, bytes that no field covers are part of the layout.
  if (position === end || home.reach > position || options?.trailing === 'ignore') return value;

  const advice = "keep them in a @Rest field, or pass { trailing: 'ignore' }";
  const reason = `${plural(end - position)} left after the value; ${advice}`;
  throw new DecodeError('TRAILING_BYTES', reason, { path: pathOf(coder), offset: position });
}

/**
 * As {@link decode}, but returns a `DecodeError` rather than throwing it.
 * @example
 * const result = safeDecode(Point, fromHex('01'));
 * result.ok ? result.value : result.error.code; // => 'END_OF_INPUT'
 */
export function safeDecode<T>(
  type: Type<T>,
  bytes: ByteSource,
  options?: DecodeOptions,
): DecodeResult<T> {
  try {
    return { ok: true, value: decode(type, bytes, options) };
  } catch (error) {
    if (error instanceof DecodeError) return { ok: false, error };
    throw error;
  }
}

/**
 * Reads back-to-back records up to the end of the bytes. Each record is its own origin.
 * @example decodeAll(Point, fromHex('0102 0304')); // => [{ x: 1, y: 2 }, { x: 3, y: 4 }]
 */
export function decodeAll<T>(type: Type<T>, bytes: ByteSource, options?: ReadOptions): T[] {
  checkCall(options);
  return readRecords(inputOver(bytes, options), coderOf(type)) as T[];
}

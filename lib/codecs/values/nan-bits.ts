// The bits of a NaN of 2, 4 or 8 bytes, always with the highest byte first.
import type { Input } from '../../io/input';
import type { Draft } from '../writing/draft';
import { NaNKeeper } from './nan-keeper';

const double = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));
const SIGN = 0x80000000;
const EXPONENT = 0x7ff00000;

/** @internal The number with the sign and payload of a NaN. A processor would make a signalling one quiet. */
export function numberWith(bits: Uint8Array): number {
  bits.forEach((byte, i) => double.setUint8(i, byte));
  if (bits.length < 8) {
    const word = bits.length === 4 ? double.getInt32(0) : double.getInt16(0) << 16;
    const payload = word << (bits.length === 4 ? 9 : 6);
    double.setInt32(0, (word & SIGN) | EXPONENT | (payload >>> 12));
    double.setInt32(4, payload << 20);
  }
  return double.getFloat64(0);
}

/** @internal The inverse, with as much of the payload as fits. That may be nothing, and so no NaN. */
export function bitsOf(nan: number, size: number): Uint8Array {
  double.setFloat64(0, nan);
  if (size < 8) {
    const high = double.getInt32(0);
    const payload = (high << 12) | (double.getInt32(4) >>> 20);
    const rest = size === 4 ? 0x7f800000 | (payload >>> 9) : 0x7c000000 | (payload >>> 6);
    double.setInt32(0, (high & SIGN) | rest);
  }
  return new Uint8Array(double.buffer, 0, size);
}

/** @internal The positive quiet NaN with no payload. */
export function usualNaN(size: number): Uint8Array {
  const bits = new Uint8Array(size);
  bits.set(size === 2 ? [0x7e] : [0x7f, size === 4 ? 0xc0 : 0xf8]);
  return bits;
}

/** @internal Fills `bits` from the bytes before `end`. */
export function takeNaN(bits: Uint8Array, bytes: Uint8Array, end: number, le: boolean): Uint8Array {
  for (let i = 0; i < bits.length; i++) bits[i] = bytes[le ? end - 1 - i : end - bits.length + i];
  return bits;
}

/** @internal The inverse. Hidden bytes may come from JSON, and so be anything: then `usual` stands in. */
export function putNaN(
  kept: Uint8Array | undefined,
  usual: Uint8Array,
  bytes: Uint8Array,
  end: number,
  le: boolean,
): void {
  const size = usual.length;
  const bits = kept?.length === size && isNaN(kept) ? kept : usual;
  for (let i = 0; i < size; i++) bytes[le ? end - 1 - i : end - size + i] = bits[i];
}

function isNaN(bits: Uint8Array): boolean {
  const top = ((bits[0] << 8) | bits[1]) & 0x7fff;
  const infinity = bits.length === 2 ? 0x7c00 : bits.length === 4 ? 0x7f80 : 0x7ff0;
  return top > infinity || (top === infinity && bits.some((byte, i) => i > 1 && byte));
}

/** By size, those of hand-written codecs. */
const keepers: NaNKeeper[] = [];

function keeperOf(size: number): NaNKeeper {
  return (keepers[size] ??= new NaNKeeper(`float${8 * size}`, () => usualNaN(size)));
}

/** @internal The NaN that a reader has just passed. In a codec, `index` counts its floats so far. */
export function readNaN(input: Input, size: number, le: boolean, index?: number): number {
  const bits = takeNaN(new Uint8Array(size), input.bytes, input.pos, le);
  if (index !== undefined) keeperOf(size).keep(input, bits, `[${index}]`);
  return numberWith(bits);
}

/** @internal Gives its bits to the NaN that a writer has just written. */
export function writeNaN(
  draft: Draft,
  size: number,
  le: boolean,
  nan: number,
  index?: number,
): void {
  const kept = index === undefined ? undefined : keeperOf(size).kept(draft, `[${index}]`);
  const [own, usual] = [bitsOf(nan, size), usualNaN(size)];
  // A codec need not write in the order in which it read. Engines make a NaN quiet, or the usual
  // one, so a number with any other bits is not the one that was kept.
  const isLike = (bits: Uint8Array): boolean =>
    own.every((byte, i) => (byte | usual[i]) === (bits[i] | usual[i]));
  const bits = kept && (isLike(kept) || isLike(usual)) ? kept : own;
  putNaN(bits, usual, draft.bytes, draft.pos, le);
}

import { BinaryError, DecodeError, show } from './errors';

/** Anything that holds bytes: an `ArrayBuffer` or any view of one, from any realm. */
export type ByteSource = ArrayBufferLike | ArrayBufferView;

/** A `Uint8Array` over an `ArrayBuffer` of its own, as `Blob` and `fetch` want it. */
export type OwnBytes = ReturnType<Uint8Array['slice']>;

/** @internal */
export const NO_BYTES: Uint8Array = /* @__PURE__ */ new Uint8Array(0);

/** @internal The built-in class name of a value. Unlike `instanceof`, it works across realms. */
export function tagOf(value: unknown): string | undefined {
  return (value as { [Symbol.toStringTag]?: string } | null | undefined)?.[Symbol.toStringTag];
}

/** @internal Whether a value is a `Uint8Array` of any realm. */
export function isBytes(value: unknown): value is Uint8Array {
  return (
    value instanceof Uint8Array || (ArrayBuffer.isView(value) && tagOf(value) === 'Uint8Array')
  );
}

/** @internal Views the same memory as bytes. The result may be a Node `Buffer`. */
export function asBytes(source: ByteSource): Uint8Array {
  if (source instanceof Uint8Array) return source;
  if (ArrayBuffer.isView(source)) {
    return new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
  }
  if (tagOf(source)?.endsWith('ArrayBuffer')) return new Uint8Array(source);
  throw new BinaryError(
    'BAD_ARGUMENT',
    `expected an ArrayBuffer or a view of one, got ${show(source)}`,
  );
}

/** @internal Whether two runs of bytes are equal. */
export function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/**
 * Returns the bytes as lower-case hex digits, with `separator` between bytes.
 * @example toHex(Uint8Array.of(0x48, 0x69), ' '); // => '48 69'
 */
export function toHex(source: ByteSource, separator = ''): string {
  return Array.from(asBytes(source), (byte) => (byte + 256).toString(16).slice(1)).join(separator);
}

/**
 * Parses hex digits of either case. White space is ignored; any other character is an error.
 * @example fromHex('48 69'); // => Uint8Array.of(0x48, 0x69)
 */
export function fromHex(text: string): OwnBytes {
  const bad = text.search(/[^\da-f\s]/i);
  if (bad >= 0) {
    throw new DecodeError('BAD_TEXT', `${show(text[bad])} at position ${bad} is not a hex digit`);
  }
  const digits = text.replace(/\s/g, '');
  if (digits.length % 2) {
    throw new DecodeError('BAD_TEXT', `${digits.length} hex digits do not make whole bytes`);
  }
  const bytes = new Uint8Array(digits.length / 2);
  for (let i = 0; i < bytes.length; i++) bytes[i] = parseInt(digits.slice(2 * i, 2 * i + 2), 16);
  return bytes;
}

/** @internal A copy of some bytes, also of a `Buffer`. A loop beats `slice` for few, and so does this for many. */
export function copyBytes(bytes: Uint8Array, at: number, length: number): OwnBytes {
  if (length > 2048 || (length > 32 && bytes.constructor !== Uint8Array)) {
    return new Uint8Array(bytes.subarray(at, at + length));
  }
  if (length > 32) return bytes.slice(at, at + length);
  const copy = new Uint8Array(length);
  for (let i = 0; i < length; i++) copy[i] = bytes[at + i];
  return copy;
}

/** @internal The bytes from `offset` up to the next multiple. */
export function gapTo(multiple: number, offset: number): number {
  return (multiple - (offset % multiple)) % multiple;
}

/** @internal The least common multiple. */
export function lcm(a: number, b: number): number {
  let [divisor, rest] = [a, b];
  while (rest) [divisor, rest] = [rest, divisor % rest];
  return (a / divisor) * b;
}

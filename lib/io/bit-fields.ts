import type { Input } from './input';
import { checkBigInt, checkInteger, outOfRange, twoTo } from './numbers';
import { type BitOrder, checkChoice } from './options';
import type { Output } from './output';

/** How a bit field holds a sign: not at all, as two's complement, or as a sign and a magnitude. */
export type Signedness = boolean | 'magnitude';

/** Options of anything that takes the bits of a byte in turn. */
export interface BitOrderOptions {
  /** Whether a byte's first bit is its most significant (the default) or its least. */
  bitOrder?: BitOrder;
}

/** Options of a bit field. */
export interface SignOptions {
  /** `true` for two's complement, `'magnitude'` for a sign bit and a magnitude. */
  signed?: Signedness;
}

/** @internal */
export function isLsb(options: BitOrderOptions | undefined): boolean {
  checkChoice('bitOrder', options?.bitOrder, 'msb', 'lsb');
  return options?.bitOrder === 'lsb';
}

/** @internal */
export function signOf(options: SignOptions | undefined): Signedness {
  checkChoice('signed', options?.signed, true, false, 'magnitude');
  return options?.signed ?? false;
}

/** @internal Reads up to 53 bits, unsigned. */
export function readBits(input: Input, width: number, lsb: boolean): number {
  if (input.lsb !== lsb) input.closeBits();
  input.lsb = lsb;
  if (width > input.spareBits) input.expect((width - input.spareBits + 7) >> 3);
  let value = 0;
  for (let done = 0, scale = 1; done < width;) {
    if (!input.spareBits) input.take(1);
    const spare = input.spareBits || 8;
    const count = Math.min(spare, width - done);
    const part =
      (input.bytes[input.pos - 1] >> (lsb ? 8 - spare : spare - count)) & ((1 << count) - 1);
    value = lsb ? value + part * scale : value * (1 << count) + part;
    scale *= 1 << count;
    done += count;
    input.spareBits = spare - count;
  }
  return value;
}

/** @internal Writes up to 53 bits of an unsigned value that is known to fit. */
export function writeBits(output: Output, width: number, lsb: boolean, value: number): void {
  if (output.lsb !== lsb) output.closeBits();
  output.lsb = lsb;
  for (let done = 0; done < width;) {
    if (!output.spareBits) output.take(1);
    const spare = output.spareBits || 8;
    const count = Math.min(spare, width - done);
    const shift = lsb ? done : width - done - count;
    const part = (width > 32 ? value / twoTo(shift) : value >>> shift) & ((1 << count) - 1);
    const before = spare < 8 ? output.bytes[output.pos - 1] : 0;
    output.bytes[output.pos - 1] = before | (part << (lsb ? 8 - spare : spare - count));
    done += count;
    output.spareBits = spare - count;
  }
}

/** @internal Reads an integer of 0 to 64 bits: a bigint if `big`, which it must be above 53. */
export function readBitField(
  input: Input,
  width: number,
  lsb: boolean,
  signed: Signedness,
  big: boolean,
): number | bigint {
  if (!big) {
    const value = readBits(input, width, lsb);
    const half = signed && width ? twoTo(width - 1) : Infinity;
    // A negative zero stays one, so that its sign bit is written back.
    return value < half ? value : signed === true ? value - 2 * half : -(value - half);
  }
  const split = width >> 1;
  const first = BigInt(readBits(input, split, lsb));
  const second = BigInt(readBits(input, width - split, lsb));
  const value = lsb ? first | (second << BigInt(split)) : (first << BigInt(width - split)) | second;
  const complement = BigInt.asIntN(width, value);
  if (!signed || complement >= 0n) return value;
  return signed === true ? complement : -BigInt.asUintN(width - 1, value);
}

/** @internal */
export function writeBitField(
  output: Output,
  width: number,
  lsb: boolean,
  signed: Signedness,
  big: boolean,
  given: unknown,
): void {
  const magnitude = signed === 'magnitude' && width > 0;
  if (!big) {
    const span = twoTo(signed && width ? width - 1 : width);
    const min = magnitude ? 1 - span : signed && width ? -span : 0;
    let value = checkInteger(output, given, min, span - 1);
    if (magnitude && (value < 0 || Object.is(value, -0))) value = span - value;
    return writeBits(output, width, lsb, value < 0 ? value + 2 * span : value);
  }
  let value = checkBigInt(output, given, width, !!signed && width > 0);
  if (magnitude && value < 0n) {
    const span = 1n << BigInt(width - 1);
    if (value === -span) outOfRange(output, value, 1n - span, span - 1n);
    value = span - value;
  }
  const split = width >> 1;
  const part = (bits: number, shift: number): void =>
    writeBits(output, bits, lsb, Number(BigInt.asUintN(bits, value >> BigInt(shift))));
  part(split, lsb ? 0 : width - split);
  part(width - split, lsb ? split : 0);
}

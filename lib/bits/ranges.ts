import { type BitOrderOptions, isLsb } from '../io/bit-fields';
import { asBytes, type ByteSource } from '../io/bytes';
import { show } from '../io/errors';
import { badArgument, checkChoice, checkCount, checkOptions } from '../io/options';

/** How a range of bits stands for an integer. */
export interface BitRangeOptions {
  /** Whether the range is in two's complement. Default: false. */
  signed?: boolean;
}

/** The most bits that a number holds exactly. */
const NUMBER_BITS = 53;
/** Some engines allow no longer bigint. */
const BIGINT_BITS = 2 ** 20;

/** `readBits` and `writeBits` may share one object. */
const BYTES_OPTIONS = 'signed bitOrder as';

function isSigned(options: BitRangeOptions | undefined, names: string): boolean {
  checkOptions(options, names);
  checkChoice('signed', options?.signed, true, false);
  return !!options?.signed;
}

function toBigInt(name: string, value: number | bigint): bigint {
  const exact = Number.isSafeInteger(value) || value === -(2 ** NUMBER_BITS);
  if (exact || typeof value === 'bigint') return BigInt(value);
  return badArgument(`${name} must be a safe integer or a bigint, not ${show(value)}`);
}

function checkRange(offset: number, width: number, available: number, widest = available): void {
  const end = checkCount('offset', offset) + checkCount('width', width, 0, widest);
  if (end > available)
    badArgument(`the range ends at bit ${end}, but there are only ${available} bits`);
}

function checkInteger(integer: number | bigint, offset: number, width: number): bigint {
  checkRange(offset, width, typeof integer === 'bigint' ? BIGINT_BITS : NUMBER_BITS);
  return toBigInt('the integer', integer);
}

function cut(bits: bigint, width: number, signed: boolean): bigint {
  return signed ? BigInt.asIntN(width, bits) : BigInt.asUintN(width, bits);
}

/** The unsigned bits that stand for `value`, which must fit. */
function patternOf(value: number | bigint, width: number, signed: boolean): bigint {
  const bits = toBigInt('value', value);
  if (cut(bits, width, signed) !== bits) {
    badArgument(`${show(value)} does not fit in ${width} ${signed ? 'signed' : 'unsigned'} bits`);
  }
  return cut(bits, width, false);
}

function splice(bits: bigint, offset: number, width: number, pattern: bigint): bigint {
  const shift = BigInt(offset);
  return bits ^ ((cut(bits >> shift, width, false) ^ pattern) << shift);
}

/**
 * Returns `width` bits of a number, from bit `offset` up. Bit 0 is the lowest, 52 the highest.
 * @example getBits(0xabcd, 4, 8); // => 0xbc
 */
export function getBits(
  integer: number,
  offset: number,
  width: number,
  options?: BitRangeOptions,
): number;
/** Returns `width` bits of a bigint, from bit `offset` up. Bit 0 is the lowest. */
export function getBits(
  integer: bigint,
  offset: number,
  width: number,
  options?: BitRangeOptions,
): bigint;
export function getBits(
  integer: number | bigint,
  offset: number,
  width: number,
  options?: BitRangeOptions,
): number | bigint {
  const signed = isSigned(options, 'signed');
  const bits = cut(checkInteger(integer, offset, width) >> BigInt(offset), width, signed);
  return typeof integer === 'bigint' ? bits : Number(bits);
}

/**
 * Returns the number with `width` bits, from bit `offset` up, replaced. `value` must fit.
 * @example setBits(0xabcd, 4, 8, 0x12); // => 0xa12d
 */
export function setBits(
  integer: number,
  offset: number,
  width: number,
  value: number | bigint,
  options?: BitRangeOptions,
): number;
/** Returns the bigint with `width` bits, from bit `offset` up, replaced. `value` must fit. */
export function setBits(
  integer: bigint,
  offset: number,
  width: number,
  value: number | bigint,
  options?: BitRangeOptions,
): bigint;
export function setBits(
  integer: number | bigint,
  offset: number,
  width: number,
  value: number | bigint,
  options?: BitRangeOptions,
): number | bigint {
  const signed = isSigned(options, 'signed');
  const old = checkInteger(integer, offset, width);
  const bits = splice(old, offset, width, patternOf(value, width, signed));
  return typeof integer === 'bigint' ? bits : Number(bits);
}

/** The bytes that a range touches, as one integer: big-endian for `msb`, else little-endian. */
interface Span {
  bits: bigint;
  /** Where the range starts in `bits`. */
  shift: number;
  /** The index of each byte, the least significant first. */
  indexes: number[];
}

function spanOf(bytes: Uint8Array, offset: number, width: number, msb: boolean): Span {
  checkRange(offset, width, bytes.length * 8, BIGINT_BITS);
  const first = Math.floor(offset / 8);
  const end = Math.ceil((offset + width) / 8);
  const indexes: number[] = [];
  for (let i = first; i < end; i++) indexes.push(i);
  if (msb) indexes.reverse();
  const bits = indexes.reduceRight((high, i) => (high << 8n) | BigInt(bytes[i]), 0n);
  return { bits, shift: msb ? end * 8 - offset - width : offset % 8, indexes };
}

/**
 * Reads any number of bits, starting `offset` bits into the bytes, as a bigint.
 * @example readBits(fromHex('abcd'), 4, 8, { as: 'bigint' }); // => 0xbcn
 */
export function readBits(
  source: ByteSource,
  offset: number,
  width: number,
  options: BitRangeOptions & BitOrderOptions & { as: 'bigint' },
): bigint;
/** Reads up to 53 bits, starting `offset` bits into the bytes, as a number. */
export function readBits(
  source: ByteSource,
  offset: number,
  width: number,
  options?: BitRangeOptions & BitOrderOptions & { as?: 'number' },
): number;
export function readBits(
  source: ByteSource,
  offset: number,
  width: number,
  options: BitRangeOptions & BitOrderOptions & { as?: 'number' | 'bigint' } = {},
): number | bigint {
  const signed = isSigned(options, BYTES_OPTIONS);
  checkChoice('as', options.as, 'number', 'bigint');
  const { bits, shift } = spanOf(asBytes(source), offset, width, !isLsb(options));
  const value = cut(bits >> BigInt(shift), width, signed);
  if (options.as === 'bigint') return value;
  if (width > NUMBER_BITS) badArgument(`a number cannot hold ${width} bits: pass { as: 'bigint' }`);
  return Number(value);
}

/**
 * Overwrites `width` bits, starting `offset` bits into the bytes. `value` must fit.
 * @example
 * const bytes = fromHex('abcd');
 * writeBits(bytes, 4, 8, 0x12);
 * toHex(bytes); // => 'a12d'
 */
export function writeBits(
  target: ByteSource,
  offset: number,
  width: number,
  value: number | bigint,
  options: BitRangeOptions & BitOrderOptions = {},
): void {
  const signed = isSigned(options, BYTES_OPTIONS);
  const bytes = asBytes(target);
  const span = spanOf(bytes, offset, width, !isLsb(options));
  let bits = splice(span.bits, span.shift, width, patternOf(value, width, signed));
  for (const index of span.indexes) {
    bytes[index] = Number(bits & 255n);
    bits >>= 8n;
  }
}

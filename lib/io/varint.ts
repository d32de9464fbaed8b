import type { Input } from './input';
import { checkBigInt, checkInteger, toSafeNumber, twoTo } from './numbers';
import { badArgument, type ByteOrder, checkChoice, checkCount, checkOptions } from './options';
import type { Output } from './output';

/** Options of an integer that is stored in groups of seven bits. */
export interface VarintOptions {
  /** The range, from 8 to 64 bits. Default: 32. */
  bits?: number;
  /** The value's type. Default: a number up to 53 bits, else a bigint. */
  as?: 'number' | 'bigint';
  /** Refuses a form that is longer than it needs to be. */
  canonical?: boolean;
  /** Whether it is in two's complement, as signed LEB128 is. Default: false. */
  signed?: boolean;
  /** With `'big'` the most significant group comes first, as in MIDI. It is never inherited. */
  endian?: ByteOrder;
  /** Saves a padded form with the width that it had, for as long as the value fits. */
  keepWidth?: boolean;
}

/** Options of a zigzag integer, which is always signed. */
export type ZigZagOptions = Omit<VarintOptions, 'signed'>;

/** The widths in bits whose values are bigints. */
export type BigWidth = 54 | 55 | 56 | 57 | 58 | 59 | 60 | 61 | 62 | 63 | 64;

/** The value of a varint with the given options. */
export type VarintValue<O> = O extends { as: 'number' }
  ? number
  : O extends { as: 'bigint' } | { bits: BigWidth }
    ? bigint
    : number;

/** @internal */
export interface VarintFormat {
  bits: number;
  zigzag: boolean;
  /** Whether the groups are in two's complement. */
  signed: boolean;
  bigEndian: boolean;
  big: boolean;
  canonical: boolean;
  keepWidth: boolean;
  /** The first value that is too large. */
  span: number;
  /** The range of a value that is a number. */
  min: number;
  max: number;
}

/** @internal */
export function varintFormat(zigzag: boolean, options: VarintOptions = {}): VarintFormat {
  const names = 'bits as canonical endian keepWidth';
  checkOptions(options, zigzag ? names : 'bits as canonical signed endian keepWidth');
  const { bits = 32, as = bits > 53 ? 'bigint' : 'number', endian } = options;
  const { canonical = false, signed = false, keepWidth = false } = options;
  checkCount('bits', bits, 8, 64);
  checkChoice('as', as, 'number', 'bigint');
  checkChoice('signed', signed, true, false);
  checkChoice('endian', endian, 'big', 'little');
  checkChoice('keepWidth', keepWidth, true, false);
  if (canonical && keepWidth) badArgument('canonical refuses the padding that keepWidth keeps');
  const span = 2 ** (zigzag || signed ? bits - 1 : bits);
  const min = zigzag || signed ? Math.max(-span, 1 - 2 ** 53) : 0;
  const max = Math.min(span, 2 ** 53) - 1;
  const [big, bigEndian] = [as === 'bigint', endian === 'big'];
  return { bits, zigzag, signed, bigEndian, big, canonical, keepWidth, span, min, max };
}

const usualFormats: VarintFormat[] = [];

/** @internal The format of a reader's or a writer's method, which has nowhere to keep a width. */
export function bareVarintFormat(zigzag: boolean, options?: VarintOptions): VarintFormat {
  if (options === undefined) return (usualFormats[+zigzag] ??= varintFormat(zigzag));
  const format = varintFormat(zigzag, options);
  if (format.keepWidth) badArgument('keepWidth needs a codec, as in read(codec.varint(options))');
  return format;
}

/** @internal Whether a value that takes `width` bytes would fit fewer. */
export function isPadded(format: VarintFormat, value: number | bigint, width: number): boolean {
  const span = twoTo(7 * width - (format.min ? 8 : 7));
  return width > 1 && value < span && value >= -span;
}

/** @internal */
export function readVarint(input: Input, format: VarintFormat): number | bigint {
  const start = input.position;
  const stored = readGroups(input, format, start);
  const value = format.zigzag ? fromZigZag(stored) : stored;
  if (value >= format.span || value < -format.span) overflow(input, format, start);
  if (format.canonical && isPadded(format, value, input.position - start))
    input.fail('BAD_VALUE', 'the varint is longer than it needs to be', start);
  if (format.big) return BigInt(value);
  if (typeof value === 'bigint') return toSafeNumber(input, value, start);
  // A small integer keeps its fast form in the instance.
  return (value | 0) === value ? value | 0 : value;
}

/** The integer that the groups spell: a number where that is exact, else a bigint. */
function readGroups(input: Input, format: VarintFormat, start: number): number | bigint {
  // Seven groups fit a number; those above them are gathered apart.
  let low = 0;
  let high = 0;
  let shift = 0;
  for (let byte = 128; byte > 127; shift += 7) {
    if (shift >= format.bits) overflow(input, format, start);
    const at = input.take(1);
    byte = input.bytes[at];
    if (format.bigEndian) {
      const carry = Math.floor(low / 2 ** 42);
      high = high * 128 + carry;
      low = (low - carry * 2 ** 42) * 128 + (byte & 127);
    } else if (shift < 49) low += (byte & 127) * twoTo(shift);
    else high += (byte & 127) << (shift - 49);
  }
  if (format.signed && shift > 49) high = (high << (81 - shift)) >> (81 - shift);
  else if (format.signed && low >= twoTo(shift - 1)) low -= twoTo(shift);
  return high < 16 && high > -16 ? high * 2 ** 49 + low : (BigInt(high) << 49n) + BigInt(low);
}

function fromZigZag(stored: number | bigint): number | bigint {
  if (typeof stored === 'bigint') return (stored >> 1n) ^ -(stored & 1n);
  return stored % 2 ? -(stored + 1) / 2 : stored / 2;
}

function overflow(input: Input, { bits }: VarintFormat, start: number): never {
  input.fail('OUT_OF_RANGE', `the varint does not fit ${bits} bits`, start);
}

/** @internal Pads the value to `width` bytes, if it is shorter. */
export function writeVarint(output: Output, format: VarintFormat, value: unknown, width = 1): void {
  const { zigzag, signed } = format;
  if (format.big) checkBigInt(output, value, format.bits, zigzag || signed);
  else checkInteger(output, value, format.min, format.max);
  const first = output.take(10);
  const { bytes } = output;
  let at = first;
  let rest = Number(value);
  if (Math.abs(rest) < 2 ** 52) {
    if (zigzag) rest = rest < 0 ? -2 * rest - 1 : 2 * rest;
  } else {
    let wide = BigInt(value as number | bigint);
    if (zigzag) wide = wide < 0n ? ~(wide << 1n) : wide << 1n;
    const low = Number(wide & 0x3fffn);
    bytes[at++] = low | 128;
    bytes[at++] = (low >> 7) | 128;
    rest = Number(wide >> 14n);
  }
  const last = first + Math.min(width, Math.ceil(format.bits / 7)) - 1;
  for (const most = signed ? 63 : 127; rest > most || rest < -64 || at < last;) {
    bytes[at++] = rest | 128;
    rest = Math.floor(rest / 128);
  }
  bytes[at++] = rest | 128;
  if (format.bigEndian) bytes.subarray(first, at).reverse();
  bytes[at - 1] &= 127;
  output.pos = at;
}

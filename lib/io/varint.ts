import type { Input } from './input';
import { checkBigInt, checkInteger, toSafeNumber } from './numbers';
import { checkChoice, checkCount, checkOptions } from './options';
import type { Output } from './output';

/** Options of a LEB128 integer. */
export interface VarintOptions {
  /** The range, from 8 to 64 bits. Default: 32. */
  bits?: number;
  /** The value's type. Default: a number up to 53 bits, else a bigint. */
  as?: 'number' | 'bigint';
  /** Refuses a form that is longer than it needs to be. */
  canonical?: boolean;
}

/** The widths in bits whose values are bigints. */
export type BigWidth = 54 | 55 | 56 | 57 | 58 | 59 | 60 | 61 | 62 | 63 | 64;

/** The value of a LEB128 integer with the given options. */
export type VarintValue<O> = O extends { as: 'number' }
  ? number
  : O extends { as: 'bigint' } | { bits: BigWidth }
    ? bigint
    : number;

/** @internal */
export interface VarintFormat {
  bits: number;
  zigzag: boolean;
  big: boolean;
  canonical: boolean;
  /** The range of a value that is a number. */
  min: number;
  max: number;
}

/** @internal */
export function varintFormat(zigzag: boolean, options: VarintOptions = {}): VarintFormat {
  checkOptions(options, 'bits as canonical');
  const { bits = 32, as = bits > 53 ? 'bigint' : 'number', canonical = false } = options;
  checkCount('bits', bits, 8, 64);
  checkChoice('as', as, 'number', 'bigint');
  const span = 2 ** (zigzag ? bits - 1 : bits);
  const min = zigzag ? Math.max(-span, 1 - 2 ** 53) : 0;
  return { bits, zigzag, big: as === 'bigint', canonical, min, max: Math.min(span, 2 ** 53) - 1 };
}

/** @internal */
export function readVarint(input: Input, format: VarintFormat): number | bigint {
  const { bits, zigzag, big } = format;
  const start = input.position;
  // Seven groups fit a number; those that follow are gathered apart.
  let low = 0;
  let high = 0;
  for (let shift = 0, scale = 1; ; shift += 7, scale *= 128) {
    const at = input.take(1);
    const byte = input.bytes[at];
    if (bits - shift <= 7 && byte >> (bits - shift)) {
      input.fail('OUT_OF_RANGE', `the varint does not fit ${bits} bits`, start);
    }
    if (shift < 49) low += (byte & 127) * scale;
    else high += (byte & 127) << (shift - 49);
    if (byte > 127) continue;
    if (format.canonical && shift && !byte) {
      input.fail('BAD_VALUE', 'the varint is longer than it needs to be', start);
    }
    break;
  }
  if (high < 16) {
    const stored = high * 2 ** 49 + low;
    const value = !zigzag ? stored : stored % 2 ? -(stored + 1) / 2 : stored / 2;
    // A small integer keeps its fast form in the instance.
    return big ? BigInt(value) : (value | 0) === value ? value | 0 : value;
  }
  const stored = (BigInt(high) << 49n) + BigInt(low);
  const value = zigzag ? (stored >> 1n) ^ -(stored & 1n) : stored;
  return big ? value : toSafeNumber(input, value, start);
}

/** @internal */
export function writeVarint(output: Output, format: VarintFormat, value: unknown): void {
  const { zigzag } = format;
  if (format.big) checkBigInt(output, value, format.bits, zigzag);
  else checkInteger(output, value, format.min, format.max);
  let at = output.take(10);
  const { bytes } = output;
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
  for (; rest > 127; rest = Math.floor(rest / 128)) bytes[at++] = rest | 128;
  bytes[at++] = rest;
  output.pos = at;
}

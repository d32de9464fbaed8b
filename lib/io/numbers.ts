import type { Cursor } from './cursor';
import { show } from './errors';
import type { Input } from './input';
import type { Output } from './output';

/** @internal A fixed-width number: unsigned, signed or floating. */
export interface NumberFormat {
  kind: 'u' | 'i' | 'f';
  size: number;
  min: number;
  max: number;
}

const POWERS = /* @__PURE__ */ Array.from({ length: 128 }, (_, i) => 2 ** (i - 64));

/** @internal `2 ** n` for n from -64 to 63. The operator is slow unless n is a constant. */
export function twoTo(n: number): number {
  return POWERS[n + 64];
}

/** @internal */
export function numberFormat(kind: NumberFormat['kind'], size: number): NumberFormat {
  const span = 2 ** (8 * size - (kind === 'i' ? 1 : 0));
  // A float's bounds are the last values that round to something finite.
  const largest =
    size === 2 ? 65520 - 2 ** -37 : size === 4 ? 2 ** 128 - 2 ** 103 - 2 ** 75 : 1 / 0;
  const max = kind === 'f' ? largest : span - 1;
  return { kind, size, min: kind === 'f' ? -max : kind === 'i' ? -span : 0, max };
}

type Wide = `${'u' | 'i'}${16 | 24 | 32}` | `f${16 | 32 | 64}`;

/** The names of the fixed-width codecs and methods whose value is a number. */
export type NumberName = 'u8' | 'i8' | `${Wide}${'' | 'be' | 'le'}`;

/** The names of the fixed-width codecs and methods whose value is a bigint. */
export type BigIntName = `${'u' | 'i'}64${'' | 'be' | 'le'}`;

/** @internal Builds something for every fixed-width name. `le` is undefined where it inherits. */
export function forEachNumber<T>(
  make: (format: NumberFormat, le: boolean | undefined) => T,
): Record<NumberName | BigIntName, T> {
  const made: Record<string, T> = {};
  for (const name of 'u8 i8 u16 i16 u24 i24 u32 i32 u64 i64 f16 f32 f64'.split(' ')) {
    const format = numberFormat(name[0] as NumberFormat['kind'], +name.slice(1) / 8);
    made[name] = make(format, undefined);
    if (format.size === 1) continue;
    made[`${name}be`] = make(format, false);
    made[`${name}le`] = make(format, true);
  }
  return made;
}

/** @internal */
export function readNumber(input: Input, format: NumberFormat, le: boolean): number | bigint {
  const { kind, size } = format;
  const at = input.take(size);
  const { view } = input;
  if (kind === 'f') {
    if (size === 2) return fromHalf(view.getUint16(at, le));
    return size === 4 ? view.getFloat32(at, le) : view.getFloat64(at, le);
  }
  const signed = kind === 'i';
  if (size === 1) return signed ? view.getInt8(at) : view.getUint8(at);
  if (size === 2) return signed ? view.getInt16(at, le) : view.getUint16(at, le);
  if (size === 4) return signed ? view.getInt32(at, le) : view.getUint32(at, le);
  if (size === 8) return signed ? view.getBigInt64(at, le) : view.getBigUint64(at, le);
  let value = 0;
  for (let i = 0; i < size; i++) value = value * 256 + view.getUint8(at + (le ? size - 1 - i : i));
  return value > format.max ? value + 2 * format.min : value;
}

/** @internal */
export function writeNumber(
  output: Output,
  format: NumberFormat,
  le: boolean,
  given: unknown,
): void {
  const { kind, size } = format;
  // Each part is small enough for an engine to inline.
  if (kind === 'f') return writeFloat(output, format, le, given);
  if (size === 8) {
    const value = checkBigInt(output, given, 64, kind === 'i');
    const at = output.take(8);
    return output.view.setBigUint64(at, value, le);
  }
  const value = checkInteger(output, given, format.min, format.max);
  const at = output.take(size);
  const { view } = output;
  if (size === 1) view.setUint8(at, value);
  else if (size === 2) view.setUint16(at, value, le);
  else if (size === 4) view.setUint32(at, value, le);
  else putOddSize(view, at, size, value, le);
}

function putOddSize(view: DataView, at: number, size: number, value: number, le: boolean): void {
  for (let i = 0; i < size; i++)
    view.setUint8(at + (le ? i : size - 1 - i), Math.floor(value / twoTo(8 * i)));
}

function writeFloat(
  output: Output,
  { size, max }: NumberFormat,
  le: boolean,
  value: unknown,
): void {
  if (typeof value !== 'number') output.refuse('a number', value);
  if (Math.abs(value) > max && Number.isFinite(value))
    output.fail('OUT_OF_RANGE', `${value} is too large for a ${8 * size}-bit float`);
  const at = output.take(size);
  const { view } = output;
  if (size === 2) view.setUint16(at, toHalf(value), le);
  else if (size === 4) view.setFloat32(at, value, le);
  else view.setFloat64(at, value, le);
}

/** @internal */
export function checkInteger(output: Output, value: unknown, min: number, max: number): number {
  if (!Number.isInteger(value)) output.refuse('an integer', value);
  if ((value as number) < min || (value as number) > max) outOfRange(output, value, min, max);
  return value as number;
}

/** @internal */
export function checkBigInt(output: Output, value: unknown, bits: number, signed: boolean): bigint {
  if (typeof value !== 'bigint') output.refuse('a bigint', value);
  if ((signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value)) !== value) {
    const span = 1n << BigInt(signed ? bits - 1 : bits);
    outOfRange(output, value, signed ? -span : 0, span - 1n);
  }
  return value;
}

/** @internal */
export function outOfRange(cursor: Cursor, value: unknown, min: unknown, max: unknown): never {
  cursor.fail('OUT_OF_RANGE', `${show(value)} is outside the range ${min} to ${max}`);
}

/** @internal A bigint as a number, if that loses nothing. */
export function toSafeNumber(cursor: Cursor, value: number | bigint, at: number): number {
  const number = Number(value);
  if (Number.isSafeInteger(number)) return number;
  cursor.fail('OUT_OF_RANGE', `${value} is past 2^53, where numbers lose digits`, at);
}

/** @internal */
export function fromHalf(bits: number): number {
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  let magnitude = exponent ? (1024 + fraction) * twoTo(exponent - 25) : fraction * 2 ** -24;
  if (exponent === 31) magnitude = fraction ? NaN : Infinity;
  return bits >> 15 ? -magnitude : magnitude;
}

/** @internal */
export function toHalf(value: number): number {
  if (Number.isNaN(value)) return 0x7e00;
  const sign = value < 0 || Object.is(value, -0) ? 0x8000 : 0;
  const magnitude = Math.abs(value);
  if (magnitude === Infinity) return sign | 0x7c00;
  const exponent = Math.max(31 - Math.clz32(magnitude * 2 ** 14), 0) - 14;
  // Adding 2^52 rounds to a whole number, with ties to even.
  const steps = magnitude * twoTo(10 - exponent) + 2 ** 52 - 2 ** 52;
  return sign | (((exponent + 14) << 10) + steps);
}

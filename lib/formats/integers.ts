import {
  BinaryError,
  type BinaryReader,
  type BinaryWriter,
  checkOptions,
  type Codec,
  codec,
} from 'bytetag';
import { failAt, kindOf } from './errors';

/** Options of an integer that may pass 2^53. */
export interface IntegerOptions {
  /** With `'bigint'` the value is a bigint. Otherwise it is a number, and an error past 2^53. */
  as?: 'number' | 'bigint';
}

/** The same, from which the compiler infers `Given`. With `Given` itself, it would accept any key. */
export type IntegerOptionsAs<Given> = [Given] extends [never] ? Given : IntegerOptions;

/** The value of an integer with the given options. */
export type IntegerValue<O> = O extends { as: 'bigint' } ? bigint : number;

/** Options of anything with a length. */
export interface MaxOptions {
  /** The most bytes or elements. It is checked before they are read, and before they are written. */
  max?: number;
}

/** @internal An integer format that no built-in codec expresses. */
export interface IntegerFormat {
  min: bigint;
  max: bigint;
  /** Gives a bigint only where a number might not be exact. */
  read(reader: BinaryReader): number | bigint;
  write(writer: BinaryWriter, value: bigint): void;
}

/** @internal A number where that is exact. */
export function narrow(value: number | bigint): number | bigint {
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

/** @internal A LEB128 integer that is a number at any width, unless the options say otherwise. */
export function leb128<O>(
  kind: 'varint' | 'zigzag',
  bits: number,
  options: IntegerOptionsAs<O> | undefined,
): Codec<IntegerValue<O>> {
  checkOptions(options, 'as');
  const make: typeof codec.zigzag = codec[kind];
  return make({ bits, as: options?.as ?? 'number' }) as Codec<IntegerValue<O>>;
}

/** @internal Adds the range checks and the choice of type that all integer codecs share. */
export function integer<O>(
  format: IntegerFormat,
  options: IntegerOptionsAs<O> | undefined,
): Codec<IntegerValue<O>> {
  checkOptions(options, 'as');
  const { as = 'number' } = options ?? {};
  if (as !== 'number' && as !== 'bigint') {
    throw new BinaryError('BAD_ARGUMENT', 'as must be "number" or "bigint"');
  }
  const big = as === 'bigint';
  const { min, max } = format;
  const outside = (value: unknown): string => `${value} is outside the range ${min} to ${max}`;
  const inexact = (value: unknown): string => `${value} is past 2^53; pass { as: 'bigint' }`;
  return codec.custom<number | bigint>({
    read(reader) {
      const start = reader.position;
      const value = narrow(format.read(reader));
      if (typeof value === 'number') return big ? BigInt(value) : value;
      if (value < min || value > max) failAt(reader, start, outside(value), 'OUT_OF_RANGE');
      return big ? value : failAt(reader, start, inexact(value), 'OUT_OF_RANGE');
    },
    // A length arrives as a number, whatever the prefix's own type.
    write(writer, value) {
      if (typeof value !== 'bigint' && !Number.isInteger(value)) {
        writer.fail(`expected an integer, got ${kindOf(value)}`);
      }
      if (value < min || value > max) writer.fail(outside(value), 'OUT_OF_RANGE');
      const exact = Number.isSafeInteger(Number(value)) || (big && typeof value === 'bigint');
      if (!exact) writer.fail(inexact(value), 'OUT_OF_RANGE');
      format.write(writer, BigInt(value));
    },
    toPlain: (value) => (big ? `${value}` : value),
    fromPlain(plain) {
      const digits = big && typeof plain === 'string' && /^-?\d+$/.test(plain);
      if (digits || Number.isSafeInteger(plain)) return big ? BigInt(plain as string) : +plain!;
      throw new BinaryError('BAD_VALUE', `expected an integer, got ${kindOf(plain)}`);
    },
  }) as Codec<IntegerValue<O>>;
}

/** @internal A prefix that refuses a length past `max`, before what it counts is touched. */
export function atMost(prefix: Codec<number>, options: MaxOptions | undefined): Codec<number> {
  checkOptions(options, 'max');
  const { max = Infinity } = options ?? {};
  if (max === Infinity) return prefix;
  if (!Number.isSafeInteger(max) || max < 0) {
    throw new BinaryError('BAD_ARGUMENT', `max must be a whole number, not ${kindOf(max)}`);
  }
  const check = (length: number): number => {
    if (length <= max) return length;
    throw new BinaryError('LIMIT', `the length ${length} exceeds the maximum of ${max}`);
  };
  return codec.convert(prefix, { read: check, write: check });
}

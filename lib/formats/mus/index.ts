import { BinaryError, type Codec, codec } from 'bytetag';
import { kindOf } from '../errors';
import { fromBits32, fromBits64, toBits32, toBits64 } from '../floats';
import {
  integer,
  type IntegerOptions,
  type IntegerOptionsAs,
  type IntegerValue,
  leb128,
} from '../integers';

export type { IntegerOptions, IntegerValue };

/** Makes the codec of an integer of one width. */
export type IntegerFactory = <const O extends IntegerOptions = object>(
  options?: IntegerOptionsAs<O>,
) => Codec<IntegerValue<O>>;

/**
 * An unsigned 8-bit integer, as LEB128.
 * @example decode(uint8(), fromHex('ff01')); // => 255
 */
export const uint8: IntegerFactory = (options) => leb128('varint', 8, options);
/**
 * A signed 8-bit integer, as zigzag LEB128.
 * @example decode(int8(), fromHex('05')); // => -3
 */
export const int8: IntegerFactory = (options) => leb128('zigzag', 8, options);
/**
 * An unsigned 16-bit integer, as LEB128.
 * @example decode(uint16(), fromHex('ac02')); // => 300
 */
export const uint16: IntegerFactory = (options) => leb128('varint', 16, options);
/**
 * A signed 16-bit integer, as zigzag LEB128.
 * @example decode(int16(), fromHex('ac02')); // => 150
 */
export const int16: IntegerFactory = (options) => leb128('zigzag', 16, options);
/**
 * An unsigned 32-bit integer, as LEB128.
 * @example decode(uint32(), fromHex('ac02')); // => 300
 */
export const uint32: IntegerFactory = (options) => leb128('varint', 32, options);
/**
 * A signed 32-bit integer, as zigzag LEB128.
 * @example decode(int32(), fromHex('01')); // => -1
 */
export const int32: IntegerFactory = (options) => leb128('zigzag', 32, options);
/**
 * An unsigned 64-bit integer, as LEB128.
 * @example decode(uint64({ as: 'bigint' }), fromHex('ac02')); // => 300n
 */
export const uint64: IntegerFactory = (options) => leb128('varint', 64, options);
/**
 * A signed 64-bit integer, as zigzag LEB128.
 * @example decode(int64({ as: 'bigint' }), fromHex('01')); // => -1n
 */
export const int64: IntegerFactory = (options) => leb128('zigzag', 64, options);

/** The bits of a signed integer as LEB128, so a negative value takes the most bytes. */
function positive<O>(
  bits: number,
  options: (O & IntegerOptions) | undefined,
): Codec<IntegerValue<O>> {
  const type = leb128('varint', bits, { as: 'bigint' as const });
  const half = 1n << BigInt(bits - 1);
  return integer<O>(
    {
      min: -half,
      max: half - 1n,
      read: (reader) => BigInt.asIntN(bits, reader.read(type)),
      write: (writer, value) => void writer.write(BigInt.asUintN(bits, value), { type }),
    },
    options,
  );
}

/**
 * A signed 8-bit integer that is seldom negative, as LEB128 without zigzag.
 * @example decode(positiveInt8(), fromHex('05')); // => 5
 */
export const positiveInt8: IntegerFactory = (options) => positive(8, options);
/**
 * A signed 16-bit integer that is seldom negative, as LEB128 without zigzag.
 * @example decode(positiveInt16(), fromHex('ac02')); // => 300
 */
export const positiveInt16: IntegerFactory = (options) => positive(16, options);
/**
 * A signed 32-bit integer that is seldom negative, as LEB128 without zigzag.
 * @example decode(positiveInt32(), fromHex('ac02')); // => 300
 */
export const positiveInt32: IntegerFactory = (options) => positive(32, options);
/**
 * A signed 64-bit integer that is seldom negative, as LEB128 without zigzag.
 * @example decode(positiveInt64({ as: 'bigint' }), fromHex('05')); // => 5n
 */
export const positiveInt64: IntegerFactory = (options) => positive(64, options);

function checkNumber(value: unknown): number {
  if (typeof value === 'number') return value;
  throw new BinaryError('BAD_VALUE', `expected a number, got ${kindOf(value)}`);
}

/**
 * A single-precision float, as the LEB128 of its IEEE 754 bits.
 * @example decode(float32(), fromHex('808080fc03')); // => 1
 */
export function float32(): Codec<number> {
  return codec.convert(uint32(), {
    read: fromBits32,
    write(value) {
      if (Number.isFinite(checkNumber(value)) && !Number.isFinite(Math.fround(value))) {
        throw new BinaryError('OUT_OF_RANGE', `${value} is too large for a 32-bit float`);
      }
      return toBits32(value);
    },
  });
}

/**
 * A double-precision float, as the LEB128 of its IEEE 754 bits.
 * @example decode(float64(), fromHex('808080808080808040')); // => 2
 */
export function float64(): Codec<number> {
  return codec.convert(uint64({ as: 'bigint' }), {
    read: fromBits64,
    write: (value) => toBits64(checkNumber(value)),
  });
}

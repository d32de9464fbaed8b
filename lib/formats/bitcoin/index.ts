import { type Codec, codec, type Type } from 'bytetag';
import { failAt } from '../errors';
import {
  atMost,
  integer,
  type IntegerFormat,
  type IntegerOptions,
  type IntegerOptionsAs,
  type IntegerValue,
  type MaxOptions,
} from '../integers';

export type { IntegerOptions, IntegerValue, MaxOptions };

const COMPACT_SIZE: IntegerFormat = {
  min: 0n,
  max: 2n ** 64n - 1n,
  read(reader) {
    const start = reader.position;
    const first = reader.u8();
    if (first < 0xfd) return first;
    const value =
      first === 0xfd ? reader.u16le() : first === 0xfe ? reader.u32le() : reader.u64le();
    const least = first === 0xfd ? 0xfd : first === 0xfe ? 2 ** 16 : 2 ** 32;
    if (value >= least) return value;
    return failAt(reader, start, `the CompactSize of ${value} is longer than it needs to be`);
  },
  write(writer, value) {
    if (value < 0xfd) writer.u8(Number(value));
    else if (value < 2 ** 16) writer.u8(0xfd).u16le(Number(value));
    else if (value < 2 ** 32) writer.u8(0xfe).u32le(Number(value));
    else writer.u8(0xff).u64le(value);
  },
};

/**
 * An unsigned integer in 1, 3, 5 or 9 bytes. A longer form than needed is an error.
 * @example decode(compactSize(), fromHex('fd 0001')); // => 256
 */
export function compactSize<const O extends IntegerOptions = object>(
  options?: IntegerOptionsAs<O>,
): Codec<IntegerValue<O>> {
  return integer<O>(COMPACT_SIZE, options);
}

/**
 * UTF-8 text after a CompactSize length.
 * @example decode(varString(), fromHex('02 6869')); // => 'hi'
 */
export function varString(options?: MaxOptions): Codec<string> {
  return codec.str({ prefix: atMost(compactSize(), options) });
}

/**
 * Bytes after a CompactSize length.
 * @example decode(varBytes(), fromHex('01 ff')); // => Uint8Array.of(255)
 */
export function varBytes(options?: MaxOptions): Codec<Uint8Array> {
  return codec.bytes({ prefix: atMost(compactSize(), options) });
}

/**
 * A CompactSize count, and then the elements.
 * @example decode(varList(codec.u8), fromHex('02 0708')); // => [7, 8]
 */
export function varList<T>(element: Type<T>, options?: MaxOptions): Codec<T[]> {
  return codec.array(element, { prefix: atMost(compactSize(), options) });
}

import { type Codec, codec, type Type } from 'bytetag';
import {
  atMost,
  type IntegerOptions,
  type IntegerOptionsAs,
  type IntegerValue,
  leb128,
  type MaxOptions,
} from '../integers';
import { record } from '../record';

export type { IntegerOptions, IntegerValue, MaxOptions };

/** The content of an extensible string. */
export interface Extensible<T> {
  /** The known fields. */
  value: T;
  /** The bytes after them, which a later version of the format may have added. */
  suffix: Uint8Array;
}

/**
 * A LEB128 integer from 0 to 2^31 - 1.
 * @example decode(varint31(), fromHex('ac02')); // => 300
 */
export function varint31<const O extends IntegerOptions = object>(
  options?: IntegerOptionsAs<O>,
): Codec<IntegerValue<O>> {
  return leb128<O>('varint', 31, options);
}

/**
 * A LEB128 integer from 0 to 2^63 - 1.
 * @example decode(varint63({ as: 'bigint' }), fromHex('ac02')); // => 300n
 */
export function varint63<const O extends IntegerOptions = object>(
  options?: IntegerOptionsAs<O>,
): Codec<IntegerValue<O>> {
  return leb128<O>('varint', 63, options);
}

/**
 * Bytes after a varint31 length.
 * @example decode(varstr(), fromHex('01 ff')); // => Uint8Array.of(255)
 */
export function varstr(options?: MaxOptions): Codec<Uint8Array> {
  return codec.bytes({ prefix: atMost(varint31(), options) });
}

/**
 * A varint31 count, and then so many varstrs. `max` limits the count.
 * @example decode(varstrList(), fromHex('01 01ff')); // => [Uint8Array.of(255)]
 */
export function varstrList(options?: MaxOptions): Codec<Uint8Array[]> {
  return codec.array(varstr(), { prefix: atMost(varint31(), options) });
}

/**
 * A varstr that starts with known fields. What follows them is the `suffix`.
 * @example decode(extensibleString(varint63()), fromHex('02 05 aa')).value; // => 5
 */
export function extensibleString<T>(known: Type<T>, options?: MaxOptions): Codec<Extensible<T>> {
  const content = record<Extensible<T>>('Extensible', { value: known, suffix: codec.bytes() });
  return codec.sized(content, { prefix: atMost(varint31(), options) });
}

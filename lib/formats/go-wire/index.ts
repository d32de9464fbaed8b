import {
  BinaryError,
  type BinaryReader,
  type BinaryWriter,
  type Cases,
  type Codec,
  codec,
  type Type,
  type ValueOf,
} from 'bytetag';
import { failAt } from '../errors';
import {
  atMost,
  integer,
  type IntegerOptions,
  type IntegerOptionsAs,
  type IntegerValue,
  type MaxOptions,
} from '../integers';

export type { IntegerOptions, IntegerValue, MaxOptions };

const NEGATIVE = 0xf0;
const NANOSECONDS = 1_000_000n;

function readVarint(reader: BinaryReader, signed: boolean): number | bigint {
  const start = reader.position;
  const first = reader.u8();
  const negative = signed && first >= NEGATIVE;
  const size = negative ? first - NEGATIVE : first;
  if (size > 8) {
    const range = signed ? '00 to 08, or f1 to f8' : '00 to 08';
    failAt(reader, start, `the varint starts with ${first.toString(16)}, not ${range}`);
  }
  let low = 0;
  for (let i = 0; i < Math.min(size, 6); i++) low = low * 256 + reader.u8();
  let magnitude: number | bigint = low;
  for (let i = 6; i < size; i++) magnitude = (BigInt(magnitude) << 8n) + BigInt(reader.u8());
  if (negative && !magnitude) failAt(reader, start, 'the varint is a negative zero');
  return negative ? -magnitude : magnitude;
}

function writeVarint(writer: BinaryWriter, value: bigint): void {
  const digits: number[] = [];
  for (let rest = value < 0n ? -value : value; rest; rest >>= 8n) digits.push(Number(rest & 255n));
  writer.u8(digits.length + (value < 0n ? NEGATIVE : 0));
  for (const digit of digits.reverse()) writer.u8(digit);
}

/**
 * Go's `int`: a byte count, plus `f0` if negative, and then the magnitude.
 * @example decode(varint(), fromHex('f1 05')); // => -5
 */
export function varint<const O extends IntegerOptions = object>(
  options?: IntegerOptionsAs<O>,
): Codec<IntegerValue<O>> {
  const read = (reader: BinaryReader): number | bigint => readVarint(reader, true);
  return integer<O>({ min: -(2n ** 63n), max: 2n ** 63n - 1n, read, write: writeVarint }, options);
}

/**
 * Go's `uint`: a byte count, and then so many bytes.
 * @example decode(uvarint(), fromHex('02 0100')); // => 256
 */
export function uvarint<const O extends IntegerOptions = object>(
  options?: IntegerOptionsAs<O>,
): Codec<IntegerValue<O>> {
  const read = (reader: BinaryReader): number | bigint => readVarint(reader, false);
  return integer<O>({ min: 0n, max: 2n ** 64n - 1n, read, write: writeVarint }, options);
}

/**
 * UTF-8 text after a varint length.
 * @example decode(str(), fromHex('0102 6869')); // => 'hi'
 */
export function str(options?: MaxOptions): Codec<string> {
  return codec.str({ prefix: atMost(varint(), options) });
}

/**
 * A byte slice after a varint length.
 * @example decode(bytes(), fromHex('0101 ff')); // => Uint8Array.of(255)
 */
export function bytes(options?: MaxOptions): Codec<Uint8Array> {
  return codec.bytes({ prefix: atMost(varint(), options) });
}

/**
 * A slice: a varint count, and then the elements.
 * @example decode(list(codec.u8), fromHex('0102 0708')); // => [7, 8]
 */
export function list<T>(element: Type<T>, options?: MaxOptions): Codec<T[]> {
  return codec.array(codec.endian('big', element), { prefix: atMost(varint(), options) });
}

/**
 * A time: 64 bits of nanoseconds since 1970, never negative, in whole milliseconds.
 * @example decode(time(), fromHex('00000000000f4240')); // => new Date(1)
 */
export function time(): Codec<Date> {
  const since1970 = (nanoseconds: bigint): bigint => {
    if (nanoseconds >= 0n && nanoseconds < 2n ** 63n) return nanoseconds;
    throw new BinaryError('OUT_OF_RANGE', 'a time must lie between 1970 and April 2262');
  };
  const milliseconds = codec.convert(codec.i64be, {
    read(nanoseconds) {
      if (since1970(nanoseconds) % NANOSECONDS === 0n) return Number(nanoseconds / NANOSECONDS);
      throw new BinaryError('BAD_VALUE', `${nanoseconds} nanoseconds are not whole milliseconds`);
    },
    write: (value: number) => since1970(BigInt(value) * NANOSECONDS),
  });
  return codec.timestamp(milliseconds, { unit: 'ms' });
}

/**
 * An interface: a type byte, and the type registered for it. The byte 0 is `null`.
 * @example decode(interfaceOf({ 1: Point }), fromHex('01 0708')); // => { x: 7, y: 8 }
 */
export function interfaceOf<const C extends Cases>(cases: C): Codec<ValueOf<C[keyof C]> | null> {
  if (Object.keys(cases).some((key) => !/^[1-9]\d*$/.test(key) || +key > 255)) {
    throw new BinaryError('BAD_ARGUMENT', 'a type byte must be from 1 to 255; 0 stands for nil');
  }
  const withNil: Cases = { ...cases, 0: codec.constant(null) };
  return codec.endian('big', codec.tagged(codec.u8, withNil)) as Codec<ValueOf<C[keyof C]> | null>;
}

/**
 * A pointer: the byte 0 for `null`, or 1 and then the value.
 * @example decode(pointer(Point), fromHex('00')); // => null
 */
export function pointer<T>(type: Type<T>): Codec<T | null> {
  return codec.nullable(codec.endian('big', type));
}

import { type BinaryReader, type BinaryWriter, codec } from 'bytetag';
import { failAt, kindOf } from '../errors';

/** How the keys of maps are stored. The bytes do not tell. */
export type MapKeys = 'int32' | 'compact';

/** @internal The largest size or count that takes one byte. */
export const SHORT = 127;

const LONG = 2 ** 31;

/** @internal Reads a size or a count. */
export function readSize(reader: BinaryReader): number {
  const first = reader.u8();
  return first <= SHORT ? first : ((first & SHORT) << 24) | reader.u24be();
}

/** @internal Writes a size or a count. */
export function writeSize(writer: BinaryWriter, size: number): void {
  if (size >= LONG) writer.fail(`a size of ${size} does not fit 31 bits`, 'BAD_LENGTH');
  if (size <= SHORT) writer.u8(size);
  else writer.u32be(LONG + size);
}

/** @internal */
export const SIZE = codec.custom({ read: readSize, write: writeSize });

/** @internal A container's size also counts its type and itself. The value is what it counts besides. */
export function containerSize(typeBytes: number): typeof SIZE {
  return codec.custom({
    read(reader) {
      const start = reader.position;
      const size = readSize(reader);
      const content = size - typeBytes - (reader.position - start);
      if (content > 0) return content;
      return failAt(reader, start, `a container cannot have a size of ${size}`, 'BAD_LENGTH');
    },
    write(writer, content) {
      if (!content) writer.fail('a container holds at least its count', 'BAD_LENGTH');
      const short = typeBytes + 1 + content;
      writeSize(writer, short <= SHORT ? short : short + 3);
    },
  });
}

/** @internal */
export function readMapKey(reader: BinaryReader, form: MapKeys): number {
  if (form === 'int32') return reader.i32be();
  const first = reader.u8();
  if (first < 0x80) return first & 0x40 ? 0 - (first & 0x3f) : first;
  if (first === 0xe0) return reader.i32be();
  if (first > 0xe0) {
    failAt(reader, reader.position - 1, `no compact key starts with ${first.toString(16)}`);
  }
  let magnitude = first & 0x0f;
  for (let more = (first >> 5) - 3; more; more--) magnitude = (magnitude << 8) | reader.u8();
  return first & 0x10 ? 0 - magnitude : magnitude;
}

/** @internal */
export function writeMapKey(writer: BinaryWriter, key: unknown, form: MapKeys): void {
  if (typeof key !== 'number' || (key | 0) !== key) {
    writer.fail(`a map's key must be a 32-bit integer, not ${kindOf(key)}`);
  }
  const magnitude = Math.abs(key);
  const sign = key < 0 ? 0x10 : 0;
  if (form === 'int32') writer.i32be(key);
  else if (magnitude < 2 ** 6) writer.u8((sign << 2) | magnitude);
  else if (magnitude < 2 ** 12) writer.u16be((0x80 | sign) * 2 ** 8 + magnitude);
  else if (magnitude < 2 ** 20) writer.u24be((0xa0 | sign) * 2 ** 16 + magnitude);
  else if (magnitude < 2 ** 28) writer.u32be((0xc0 | sign) * 2 ** 24 + magnitude);
  else writer.u8(0xe0).i32be(key);
}

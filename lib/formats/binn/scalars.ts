import { type BinaryReader, type BinaryWriter, codec } from 'bytetag';
import { failAt, kindOf } from '../errors';
import { narrow } from '../integers';
import { containerSize, SIZE } from './integers';
import {
  type BinnTyped,
  BLOB,
  BYTE,
  CONTAINER,
  DWORD,
  isNumberType,
  NOTHING,
  QWORD,
  storageOf,
  STRING,
  WORD,
} from './value';

const TEXT = codec.str({ prefix: SIZE });
const BYTES = codec.bytes({ prefix: SIZE });
/** By the length of the type, less one. */
const USER_CONTAINERS = [1, 2].map((width) => codec.bytes({ prefix: containerSize(width) }));

function isSigned(type: number): boolean {
  return isNumberType(type) && !!(type & 1);
}

/** @internal Reads what follows the type of anything but a float, a double, a list, a map or an object. */
export function readScalar(reader: BinaryReader, type: number): BinnTyped['value'] {
  const signed = isSigned(type);
  switch (storageOf(type)) {
    case BYTE:
      return signed ? reader.i8() : reader.u8();
    case WORD:
      return signed ? reader.i16be() : reader.u16be();
    case DWORD:
      return signed ? reader.i32be() : reader.u32be();
    case QWORD:
      return narrow(signed ? reader.i64be() : reader.u64be());
    case STRING: {
      const text = reader.read(TEXT);
      if (!reader.u8()) return text;
      return failAt(reader, reader.position - 1, 'the text does not end with a NUL', 'BAD_TEXT');
    }
    case BLOB:
      return reader.read(BYTES);
    case CONTAINER:
      return reader.read(USER_CONTAINERS[+(type > 0xff)]);
    default:
      return null;
  }
}

/** @internal Writes what `readScalar` reads. */
export function writeScalar(writer: BinaryWriter, type: number, value: unknown): unknown {
  const signed = isSigned(type);
  // The writer's methods refuse whatever else the value is.
  const small = (typeof value === 'bigint' ? narrow(value) : value) as number;
  switch (storageOf(type)) {
    case NOTHING:
      return value === null || writer.fail(`this type holds only null, not ${kindOf(value)}`);
    case BYTE:
      return signed ? writer.i8(small) : writer.u8(small);
    case WORD:
      return signed ? writer.i16be(small) : writer.u16be(small);
    case DWORD:
      return signed ? writer.i32be(small) : writer.u32be(small);
    case QWORD: {
      const big = (Number.isSafeInteger(value) ? BigInt(small) : value) as bigint;
      return signed ? writer.i64be(big) : writer.u64be(big);
    }
    case STRING:
      return writer.write(value, { type: TEXT }).u8(0);
    case BLOB:
      return writer.write(value, { type: BYTES });
    default:
      return writer.write(value, { type: USER_CONTAINERS[+(type > 0xff)] });
  }
}

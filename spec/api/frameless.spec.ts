import {
  BinaryReader,
  BinaryWriter,
  BitReader,
  BitWriter,
  codec,
  decode,
  encode,
  Field,
  fromHex,
  LengthPrefixed,
  Rest,
  toHex,
  U8,
} from 'bytetag';
import { failure } from '../support/check';

// Generated code first runs hand-written code without the surroundings that these cases need.

function listOf(custom) {
  class List {
    @U8 base = 0;
    @Rest @Field(codec.custom(custom)) items: unknown[] = [];
  }
  return List;
}

function expectRoundTrip(type, hex, items) {
  const list = decode<{ items: unknown[] }>(type, fromHex(hex));
  expect(list.items).toEqual(items);
  expect(toHex(encode(list), ' ')).toBe(hex);
}

test('a codec that only sometimes looks at its context sees the right one', () => {
  const extra = (handle) => handle.context.root.base + handle.context.index;
  const List = listOf({
    read: (reader) => (reader.u8() ? extra(reader) : 0),
    write: (writer, value) => writer.u8(value && value - extra(writer) + 1),
  });
  expectRoundTrip(List, '0a 00 00 01 00 01', [0, 0, 12, 0, 14]);
});

test('a codec that swallows errors is not misled', () => {
  const List = listOf({
    read(reader) {
      try {
        return reader.str();
      } catch {
        return reader.hex();
      }
    },
    write(writer, value) {
      try {
        writer.str(value);
      } catch {
        writer.u8(0xff);
      }
    },
  });
  expectRoundTrip(List, '00 61 00 62 00', ['a', 'b']);
});

test('spare bits that a codec leaves are kept', () => {
  const List = listOf({
    read: (reader) => new BitReader(reader).bits(4),
    write: (writer, value) => new BitWriter(writer).bits(value, 4),
  });
  expectRoundTrip(List, '00 1f 2e', [1, 2]);
});

test('a byte order that a codec sets ends with its value', () => {
  const List = listOf({
    read: (reader) => [reader.u16(), ((reader.endian = 'big'), reader.u16())],
    write(writer, [first, second]) {
      writer.u16(first).endian = 'big';
      writer.u16(second);
    },
  });
  expectRoundTrip(List, '00 01 00 00 02 03 00 00 04', [
    [1, 2],
    [3, 4],
  ]);
});

test('a writer cannot seek into the value before its own', () => {
  const List = listOf({
    read: (reader) => reader.u8(),
    write: (writer, value) => (value ? writer.seek(-1, 'current') : writer).u8(value),
  });
  const error = failure(() => encode(Object.assign(new List(), { items: [0, 0, 1] })));
  expect([error.code, error.path]).toEqual(['BAD_OFFSET', 'List.items[2]']);
});

test('a window that a class keeps can be read after the call', () => {
  class Deferred {
    body!: BinaryReader;

    readFrom(reader: BinaryReader): void {
      this.body = reader.window(reader.u8());
    }

    writeTo(_writer: BinaryWriter): void {}
  }
  class List {
    @LengthPrefixed(8) @Field(Deferred) items: Deferred[] = [];
  }
  const { items } = decode(List, fromHex('02 02 6100 02 6200'));
  expect(items.map(({ body }) => body.str())).toEqual(['a', 'b']);
});

import { Align, BinaryWriter, codec, EncodeError, Length, Pointer, Str, toHex, U8 } from 'bytetag';
import { failure, make } from '../support/check';

const hex = (writer: BinaryWriter) => toHex(writer.toBytes(), ' ');
const start = (options?) => new BinaryWriter(options);

class Item {
  @U8 length = 0;
  @Length('length') @Str name = 'ab';
  @U8 last = 0;
}

test('has a method for each number, in each byte order', () => {
  expect(hex(start().u8(255).i8(-1).u16(0x102).u16be(0x102).i24(-2).f16(1))).toBe(
    'ff ff 02 01 01 02 fe ff ff 00 3c',
  );
  expect(hex(start({ endian: 'big' }).f32(1.5).i64(-2n).u16le(1))).toBe(
    '3f c0 00 00 ff ff ff ff ff ff ff fe 01 00',
  );
  expect(hex(start().bool(true).varint(300).zigzag(-2n, { bits: 64 }))).toBe('01 ac 02 03');
});

test('writes text, bytes, hex and models', () => {
  expect(
    hex(start().str('a').str('b', { length: 3 }).str('é', { prefix: 8, encoding: 'latin1' })),
  ).toBe('61 00 62 00 00 01 e9');
  expect(hex(start().bytes(Uint16Array.of(0x101), { prefix: 16 }).hex('CA fe'))).toBe(
    '02 00 01 01 ca fe',
  );
  expect(
    hex(
      start()
        .write(new Item())
        .write([7], { type: codec.array(codec.u8, { prefix: 8 }) }),
    ),
  ).toBe('02 61 62 00 01 07');
});

test('a model counts its offsets from where it starts', () => {
  class Named {
    @Pointer(codec.u8, codec.str()) name = 'a';
    @Align(2) @U8 id = 7;
  }
  expect(hex(start().u8(9).write(new Named()).u8(9))).toBe('09 03 00 07 61 00 09');
});

test('grows, and hands out copies', () => {
  const writer = start();
  for (let i = 0; i < 5000; i++) writer.u16be(i);
  const bytes = writer.toBytes();
  writer.seek(0).u16(0xffff);
  expect(toHex(bytes)).toBe(
    Array.from({ length: 5000 }, (_, i) => i.toString(16).padStart(4, '0')).join(''),
  );
});

test('fills and pads', () => {
  expect(hex(start().fill(1, 7).align(2, 8).align(2).padTo(4, 9).skip(1))).toBe('07 08 09 09 00');
});

describe('seeking', () => {
  test('overwrites, and keeps the length', () => {
    const writer = start().hex('01020304').seek(1).u8(9);
    expect([writer.position, writer.length]).toEqual([2, 4]);
    expect(hex(writer.seek(-1, 'end').u16(0xaaaa).seek(1, 'current').u8(5))).toBe(
      '01 09 03 aa aa 00 05',
    );
  });

  test('leaves the bytes around a varint or a model alone', () => {
    expect(hex(start().fill(7, 0xee).seek(0).varint(1).write(new Item()))).toBe(
      '01 02 61 62 00 ee ee',
    );
  });

  test('never shows the remains of a failed write', () => {
    const writer = start();
    failure(() => writer.write(make(Item, { last: -1 })));
    expect(hex(writer.seek(3))).toBe('00 00 00');
  });
});

describe('a section', () => {
  test('gets its size in front, nests, and inherits the byte order', () => {
    const writer = start({ endian: 'big' }).section(16, (outer) => {
      outer.u8(outer.position).section(codec.varint(), (inner) => inner.u16(1));
    });
    expect(hex(writer)).toBe('00 04 00 02 00 01');
  });
});

describe('a reserved place', () => {
  test('is filled in later, in the byte order that it was reserved in', () => {
    const writer = start({ endian: 'big' });
    const setSize = writer.reserve(codec.u16);
    writer.endian = 'little';
    setSize(writer.u8(7).length);
    expect(hex(writer.u16(1))).toBe('00 03 07 01 00');
  });

  test('must be filled in, with a value that fits', () => {
    const writer = start().u8(0);
    const fill = writer.reserve(codec.u8);
    expect(failure(() => fill(256))).toMatchObject({ code: 'OUT_OF_RANGE', offset: 1 });
    expect(failure(() => writer.toBytes()).reason).toBe('1 reserved place never filled in');
    fill(1);
    fill(2);
    expect(hex(writer.u8(3))).toBe('00 02 03');
  });

  test('needs a fixed size', () => {
    expect(failure(() => start().reserve(codec.varint())).code).toBe('BAD_ARGUMENT');
  });
});

test.each<[string, (writer: BinaryWriter) => unknown]>([
  ['OUT_OF_RANGE', (writer) => writer.u8(256)],
  ['OUT_OF_RANGE', (writer) => writer.i24(2 ** 23)],
  ['OUT_OF_RANGE', (writer) => writer.u64(-1n)],
  ['OUT_OF_RANGE', (writer) => writer.f32(1e39)],
  ['OUT_OF_RANGE', (writer) => writer.varint(-1)],
  ['BAD_LENGTH', (writer) => writer.bytes(new Uint8Array(256), { prefix: 8 })],
  ['BAD_LENGTH', (writer) => writer.section(8, (inner) => inner.fill(256))],
  ['OUT_OF_RANGE', (writer) => writer.write(make(Item, { last: -1 }))],
  ['BAD_VALUE', (writer) => writer.u16(1.5)],
  ['BAD_VALUE', (writer) => writer.bool(1 as never)],
  ['BAD_TEXT', (writer) => writer.str('a\0')],
  ['BAD_LENGTH', (writer) => writer.bytes(new Uint8Array(1), { length: 2 })],
  ['BAD_LENGTH', (writer) => writer.padTo(0)],
  ['BAD_OFFSET', (writer) => writer.seek(-2, 'end')],
])('fails with %s and adds nothing: %p', (code, action) => {
  const writer = start().u8(1);
  const error = failure(() => action(writer));
  expect([error instanceof EncodeError, error.code]).toEqual([true, code]);
  expect(hex(writer.u8(2))).toBe('01 02');
});

test('what is not bytes is a bad argument', () => {
  expect(failure(() => start().bytes([1] as never)).code).toBe('BAD_ARGUMENT');
});

import { BinaryReader, codec, DecodeError, fromHex, Pointer, Str, toHex, U16, U8 } from 'bytetag';
import { failure } from '../support/check';

const over = (hex: string, options?) => new BinaryReader(fromHex(hex), options);

class Item {
  @U8 id = 0;
  @Str name = '';
}

test('has a method for each number, in each byte order', () => {
  const reader = over('ff ff 0102 0102 feffff 00000080 003c 3fc00000 000000000000f83f');
  expect([
    reader.u8(),
    reader.i8(),
    reader.u16(),
    reader.u16be(),
    reader.i24(),
    reader.u32(),
  ]).toEqual([255, -1, 0x201, 0x102, -2, 2 ** 31]);
  expect([reader.f16(), reader.f32be(), reader.f64(), reader.atEnd]).toEqual([1, 1.5, 1.5, true]);
  expect([over('ff'.repeat(8)).u64(), over('ff'.repeat(8)).i64()]).toEqual([2n ** 64n - 1n, -1n]);
  const mixed = over('02 ac02 03 03');
  expect([mixed.bool(), mixed.varint(), mixed.zigzag(), mixed.zigzag({ bits: 64 })]).toEqual([
    true,
    300,
    -2,
    -2n,
  ]);
});

test('its byte order can change on the way, and reaches models', () => {
  class Word {
    @U16 value = 0;
  }
  const reader = over('0001 0100 0001 0100', { endian: 'big' });
  expect([reader.u16(), reader.u16le(), reader.read(Word).value]).toEqual([1, 1, 1]);
  reader.endian = 'little';
  expect(reader.u16()).toBe(1);
});

test('reads text and bytes in every framing', () => {
  const reader = over('6100 6200ee 01e9 0102 0003 040506 0708 09');
  expect([
    reader.str(),
    reader.str({ length: 3 }),
    reader.str({ prefix: 8, encoding: 'latin1' }),
  ]).toEqual(['a', 'b', 'é']);
  expect(
    [reader.bytes(2), reader.bytes({ prefix: codec.u16be })].map((bytes) => toHex(bytes)),
  ).toEqual(['0102', '040506']);
  expect([reader.hex(2), toHex(reader.bytes()), reader.hex()]).toEqual(['0708', '09', '']);
});

test('bytes are copies unless asked otherwise, also from a Buffer', () => {
  const input = Buffer.from([1]);
  const [copy, view] = [{}, { copy: false }].map((options) =>
    new BinaryReader(input, options).bytes(),
  );
  input[0] = 2;
  expect([copy[0], view[0]]).toEqual([1, 2]);
});

test('peeks at bytes and at values', () => {
  const reader = over('07 6100');
  expect([toHex(reader.peek()), toHex(reader.peek(2)), reader.peek(Item)]).toEqual([
    '07',
    '0761',
    { id: 7, name: 'a' },
  ]);
  expect([reader.position, reader.remaining, reader.length]).toEqual([0, 3, 3]);
});

test('reads up to a delimiter', () => {
  const reader = over('61 0a 0d62 0d0a 63 0000 64');
  expect(
    [reader.until(10), reader.until('\r\n'), reader.until(new Uint8Array(2))].map((bytes) =>
      toHex(bytes),
    ),
  ).toEqual(['61', '0d62', '63']);
  expect(failure(() => reader.until(10))).toMatchObject({ code: 'END_OF_INPUT', offset: 9 });
});

test('seeks from the start, here and the end', () => {
  const reader = over('00 01 02 03 04');
  expect([
    reader.seek(3).u8(),
    reader.seek(-2, 'current').u8(),
    reader.seek(-1, 'end').u8(),
  ]).toEqual([3, 2, 4]);
  expect(reader.seek(0, 'end').atEnd).toBe(true);
  for (const target of [-1, 6]) expect(failure(() => reader.seek(target)).code).toBe('BAD_OFFSET');
});

test('skips bytes, padding and values of any type', () => {
  const reader = over('00 000000 0000 07616200 8001 09');
  expect(
    reader.skip(1).align(4).align(4).skip(codec.u16).skip(Item).skip(codec.varint()).u8(),
  ).toBe(9);
});

test('expects the end', () => {
  const reader = over('01 02 03').skip(1);
  expect(failure(() => reader.expectEnd())).toMatchObject({
    code: 'TRAILING_BYTES',
    offset: 1,
    reason: '2 bytes left over',
  });
  expect(() => reader.skip(2).expectEnd()).not.toThrow();
});

test('a model counts its offsets from where it starts', () => {
  class Named {
    @Pointer(codec.u8, codec.str()) name = '';
  }
  const reader = over('ee 01 6100').skip(1);
  expect([reader.read(Named), reader.position]).toEqual([{ name: 'a' }, 2]);
});

describe('a window', () => {
  test('has its own cursor, and local and absolute offsets', () => {
    const outer = over('ee 03 010203 04').skip(1);
    const inner = outer.window({ prefix: 8 });
    expect([outer.u8(), inner.u8()]).toEqual([4, 1]);
    expect([inner.position, inner.absolutePosition, inner.remaining, inner.length]).toEqual([
      1, 3, 2, 3,
    ]);
    expect([inner.seek(-1, 'end').u8(), inner.seek(1).align(2).position]).toEqual([3, 2]);
    expect(inner.window().absolutePosition).toBe(4);
  });

  test('cannot be left, and reports absolute offsets', () => {
    const inner = over('00 0161 00').skip(1).window(2);
    expect(failure(() => inner.u32())).toMatchObject({ code: 'END_OF_INPUT', offset: 1 });
    expect(failure(() => inner.read(Item))).toMatchObject({ path: 'Item.name', offset: 2 });
    for (const target of [-1, 3]) expect(failure(() => inner.seek(target)).code).toBe('BAD_OFFSET');
  });
});

test.each<[string, (reader: BinaryReader) => unknown]>([
  ['u32', (reader) => reader.u32()],
  ['varint', (reader) => reader.varint()],
  ['str', (reader) => reader.str()],
  ['bytes', (reader) => reader.bytes({ prefix: 8 })],
  ['window', (reader) => reader.window({ prefix: 8 })],
  ['read', (reader) => reader.read(Item)],
  ['peek', (reader) => reader.peek(3)],
  ['skip', (reader) => reader.skip(Item)],
  ['align', (reader) => reader.align(8)],
])('%s fails on short input, and leaves the reader as it was', (_, action) => {
  const reader = over('00 8182').skip(1);
  const error = failure(() => action(reader));
  expect([error instanceof DecodeError, error.code]).toEqual([true, 'END_OF_INPUT']);
  expect(reader.u16()).toBe(0x8281);
  expect(failure(() => reader.u8()).message).toBe('at byte 3 (0x3): needs 1 byte, 0 left');
});

test.each<(reader: BinaryReader) => unknown>([
  (reader) => reader.bytes(-1),
  (reader) => reader.skip(0.5),
  (reader) => reader.seek(NaN),
  (reader) => reader.seek(0, 'middle' as never),
  (reader) => reader.align(0),
  (reader) => reader.until(''),
  (reader) => reader.until(256),
  (reader) => (reader.endian = 'be' as never),
])('refuses %p', (action) => {
  expect(failure(() => action(over('00'))).code).toBe('BAD_ARGUMENT');
});

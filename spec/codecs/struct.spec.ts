import { deepStrictEqual } from 'node:assert';
import {
  Assert,
  Checksum,
  codec,
  Convert,
  decodeAll,
  encodeAll,
  explain,
  Field,
  fixedSizeOf,
  fromHex,
  If,
  Length,
  Magic,
  SchemaError,
  Skip,
  toHex,
  U8,
} from 'bytetag';
import { fromPlain, toPlain } from 'bytetag/json';
import { failure, hexOf, read, roundTrip } from '../support/check';

const { struct, u8, u16 } = codec;
const List = struct({ count: u8, items: codec.array(u16, { length: 'count' }) }, { name: 'List' });

const throughJson = (type, value) =>
  hexOf(fromPlain(type, JSON.parse(JSON.stringify(toPlain(value, { type })))), { type });

test('values are plain objects, with their keys in order', () => {
  const list = roundTrip(List, '02 0100 0200', { count: 2, items: [1, 2] });
  deepStrictEqual(list, { count: 2, items: [1, 2] });
  deepStrictEqual(fromPlain(List, { items: [] }), { items: [] });
  expect(Reflect.ownKeys(list)).toEqual(['count', 'items']);
});

test('fields are derived, and the object is left alone', () => {
  for (const count of [{}, { count: 9 }])
    expect(hexOf(Object.freeze({ ...count, items: [7] }), { type: List })).toBe('01 07 00');
});

test('it takes the options of a class', () => {
  const Word = struct(
    { low: codec.bits(3), high: codec.bits(5), n: u16 },
    { endian: 'big', bitOrder: 'lsb' },
  );
  roundTrip(Word, '09 0002', { low: 1, high: 1, n: 2 });
  expect(fixedSizeOf(struct({ a: u8, b: codec.u32, c: u8 }, { layout: 'c' }))).toBe(12);
});

test('decorators go in a list before the type', () => {
  const Frame = struct({
    start: [Magic(0x7e), u8],
    flags: u8,
    level: [If('flags'), Assert((level: number) => level < 9), u8],
    sum: [Checksum('sum8'), u8],
  });
  deepStrictEqual(read(Frame, '7e 00 7e'), { start: 0x7e, flags: 0, sum: 0x7e });
  expect(hexOf({ flags: 1, level: 2 }, { type: Frame })).toBe('7e 01 02 81');
  expect(failure(() => read(Frame, '7e 01 09 88')).path).toBe('level');
});

test('structs and classes nest in each other', () => {
  class Cell {
    @Length('$outer.width') @U8 values: number[] = [];
  }
  class Page {
    @Field(struct({ width: u8, cell: Cell })) row: unknown;
  }
  const page: { row } = roundTrip(Page, '01 07', { row: { width: 1, cell: { values: [7] } } });
  expect(page.row.cell).toBeInstanceOf(Cell);
  page.row.cell.values.push(8);
  expect(hexOf(page)).toBe('02 07 08');
});

test('a struct may hold itself, and lend its fields to another', () => {
  const Tree = struct({ id: u8, children: codec.array(() => Tree, { prefix: 8 }) });
  roundTrip(Tree, '01 01 02 00', { id: 1, children: [{ id: 2, children: [] }] });
  roundTrip(struct({ ...List.fields, last: u8 }), '00 09', { count: 0, items: [], last: 9 });
});

test('hidden bytes travel with each object, through JSON too', () => {
  const type = struct({ id: [Skip(1), u8], name: codec.str({ length: 3 }) });
  const records = decodeAll(type, fromHex('aa 01 6100bb cc 02 6200dd')).reverse();
  expect(toHex(encodeAll(records, { type }))).toBe('cc026200ddaa016100bb');
  expect(throughJson(type, records[0])).toBe('cc 02 62 00 dd');
});

test('so does what it leaves over in a window', () => {
  const sized = codec.sized(struct({ id: u8 }), { prefix: 8 });
  const type = struct({ a: sized, b: sized });
  const pair: { a; b } = read(type, '02 01 aa 01 02');
  [pair.a, pair.b] = [pair.b, pair.a];
  expect(hexOf(pair, { type })).toBe('01 02 02 01 aa');
  expect(throughJson(type, pair)).toBe('01 02 02 01 aa');
});

describe('in a union, the keys tell which struct a value is', () => {
  class Dot {
    @U8 x = 0;
  }
  const cases = { 1: struct({ x: u8 }), 2: struct({ x: u8, y: u8 }), 3: List, 4: Dot };
  const unions = [
    struct({ body: codec.tagged(u8, cases) }),
    ...[1, 2, 3, 4].map(() => struct({ kind: u8, body: codec.switch('kind', cases) })),
  ];

  test.each([
    [{ x: 7 }, '01 07'],
    [{ x: 7, y: 8 }, '02 07 08'],
    [{ items: [7] }, '03 01 07 00'],
    [new Dot(), '04 00'],
  ])('%p', (body, hex) => {
    for (const [kind, type] of unions.entries()) {
      expect(hexOf({ kind, body }, { type })).toBe(hex);
      expect(throughJson(type, { kind, body })).toBe(hex);
      expect(hexOf(read(type, hex), { type })).toBe(hex);
    }
  });

  test('a key that no case has is not dropped', () => {
    const type = codec.tagged(u8, { 1: cases[1], 2: cases[2] });
    expect(failure(() => hexOf({ x: 1, z: 2 }, { type })).code).toBe('UNKNOWN_TAG');
  });

  test('with the same keys, a value keeps its tag, and a new one gets the first that holds it', () => {
    const type = codec.array(
      codec.tagged(u8, {
        1: struct({ v: u8 }),
        2: struct({ v: u16 }),
        3: struct({ v: codec.str() }),
      }),
    );
    const values = read(type, '02 0700 01 08') as object[];
    values.reverse().push({ v: 9 }, { v: 300 }, { v: 'a' });
    expect(hexOf(values, { type })).toBe('01 08 02 07 00 01 09 02 2c 01 03 61 00');
    expect(throughJson(type, values)).toBe(hexOf(values, { type }));
  });

  test('alternatives', () => {
    const type = codec.oneOf(struct({ mark: [Magic(1), u8], a: u8 }), struct({ b: u16 }));
    roundTrip(type, '01 02', { mark: 1, a: 2 });
    roundTrip(type, '02 00', { b: 2 });
    expect(failure(() => hexOf({ b: 1 }, { type })).message).toContain('would read back as');
  });
});

test('errors and explanations have paths', () => {
  expect(failure(() => read(List, '02 0100 02')).path).toBe('List.items[1]');
  expect(failure(() => hexOf([], { type: List })).reason).toMatch(/^expected a plain object/);
  expect(`${explain(List, fromHex('01 0700'))}`).toMatch(/count: 1/);
});

test.each([
  [{ a: undefined }, 'a: expected a class or a codec, got undefined'],
  [{ a: codec.str }, 'a: a function gives a codec here'],
  [{ b: u8, 1: u8 }, '1: an object does not keep such a key in order'],
  [{ a: [u8, If('b')] }, 'a: a list holds decorators, and then one type'],
  [{ a: [U8, u8] }, 'clash'],
  [{ a: [Length(2), u8] }, "a: Length would change the field's type; use a codec with a count"],
  [{ a: [Convert({ read: String, write: Number }), u8] }, 'use codec.convert'],
  [{ a: codec.bytes({ length: 'b' }), b: u8 }, 'a: '],
  [[u8], 'expected an object of fields'],
])('a mistake is a SchemaError: %#', (fields, message) => {
  const error = failure(() => fixedSizeOf(struct(fields as never)));
  expect(error).toBeInstanceOf(SchemaError);
  expect(error.message).toContain(message);
});

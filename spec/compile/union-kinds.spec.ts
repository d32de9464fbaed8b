// Generated code picks a union's case by the kind of value, without ranking all the cases.
import { codec, configure, decode, Field, fromHex, Magic, OneOf, Switch, U8 } from 'bytetag';
import { Union } from '../../lib/codecs/containers/union';
import { Cursor } from '../../lib/io/cursor';
import { failure, hexOf, make } from '../support/check';

afterEach(() => {
  configure({ compile: true });
  jest.restoreAllMocks();
});

function holderOf(type) {
  class Holder {
    @Field(type) value;
  }
  return Holder;
}

/** Reads and writes with and without generated code. Returns how often the former ranked the cases. */
function check(Holder, hex, expected) {
  const both = () => {
    const read = decode<{ value }>(Holder, fromHex(hex));
    expect(read.value).toEqual(expected);
    expect(hexOf(read)).toBe(hex);
  };
  configure({ compile: false });
  both();
  configure({ compile: true });
  both();
  const spy = jest.spyOn(Union.prototype, 'keysFor');
  both();
  const { length } = spy.mock.calls;
  spy.mockRestore();
  return length;
}

const counted = { prefix: 8 } as const;
const Dynamic = holderOf(
  codec.tagged(codec.u8, {
    0: codec.constant(null),
    1: codec.constant(false),
    2: codec.constant(true),
    3: codec.u8,
    4: codec.bytes(counted),
    5: codec.array(codec.u8, counted),
    6: codec.map(codec.u8, codec.u8, counted),
    7: codec.timestamp(codec.u8),
    8: codec.typedArray(Int8Array, counted),
    9: codec.struct({ x: codec.u8 }),
    10: codec.struct({ x: codec.u8, y: codec.u8 }),
  }),
);

test.each([
  ['00', null],
  ['01', false],
  ['02', true],
  ['03 07', 7],
  ['04 01 07', Uint8Array.of(7)],
  ['05 01 07', [7]],
  ['06 01 07 08', new Map([[7, 8]])],
  ['07 02', new Date(2000)],
  ['08 01 ff', Int8Array.of(-1)],
  ['09 07', { x: 7 }],
  ['0a 07 08', { x: 7, y: 8 }],
])('%s needs no ranking', (hex, value) => {
  expect(check(Dynamic, hex, value)).toBe(0);
  expect(hexOf(make(Dynamic, { value }))).toBe(hex);
});

test.each([
  ['a constant', codec.constant(7), codec.u8, '01 07', 7],
  ['a constant that comes later', codec.u8, codec.constant(7), '01', 7],
  ['bytes', codec.bytes(counted), codec.bytes({ length: 1 }), '01 07', Uint8Array.of(7)],
  ['an empty array', codec.array(codec.bool, counted), codec.array(codec.u8, counted), '01 00', []],
  ['a date', codec.timestamp(codec.u16), codec.timestamp(codec.u8), '01 02', new Date(2000)],
  [
    'a struct whose other field is absent',
    codec.struct({ x: codec.u8 }),
    codec.struct({ x: codec.u8, y: codec.optional(codec.u8) }),
    '01 07 00',
    { x: 7, y: undefined },
  ],
])('the tag is kept where an earlier case also holds %s', (_, first, second, hex, value) => {
  check(holderOf(codec.tagged(codec.u8, { 0: first, 1: second })), hex, value);
});

test('a key that no struct has is refused', () => {
  const error = failure(() => hexOf(make(Dynamic, { value: { x: 1, z: 2 } })));
  expect(error.code).toBe('UNKNOWN_TAG');
});

test.each([1, 1n, '1'])('the key %p selects the case 1', (key) => {
  class Holder {
    @Switch(() => key, { 1: codec.u8, 2: codec.u16 }) value;
  }
  check(Holder, '07', 7);
});

test.each(['01', 2n ** 53n + 1n, true])('the key %p selects no case that is a number', (key) => {
  class Holder {
    @Switch(() => key, { 1: codec.u16, [2 ** 53]: codec.u16 }, { default: codec.u8 }) value;
  }
  check(Holder, '07', 7);
});

test('an alternative is passed over by its magic, in either byte order', () => {
  class First {
    @Magic(0x0102) @Field(codec.u16) magic = 0x0102;
  }
  class Second {
    @U8 a = 0;
    @U8 b = 0;
  }
  class Holder {
    @OneOf(First, Second) value;
  }
  const classOf = (hex, endian) => decode(Holder, fromHex(hex), { endian }).value.constructor;
  expect([classOf('0102', 'big'), classOf('0201', 'big')]).toEqual([First, Second]);
  expect([classOf('0102', 'little'), classOf('0201', 'little')]).toEqual([Second, First]);
});

describe('a new value takes the first case that can hold it', () => {
  const numbers = {
    1: codec.varint({ bits: 8 }),
    2: codec.i64,
    3: codec.u64,
    4: codec.f32,
    5: codec.f64,
  };
  const texts = {
    1: codec.str({ length: 2 }),
    2: codec.str(counted),
    3: codec.str({ prefix: 16 }),
  };
  const lists = { 1: codec.array(codec.u8, { length: 1 }), 2: codec.array(codec.u8, counted) };
  const beyond = { 1: codec.str({ prefix: 8, includes: () => -1 }), 2: codec.str({ prefix: 16 }) };
  const nested = { 1: codec.tagged(codec.u8, { 7: codec.u8 }), 2: codec.optional(codec.bool) };
  test.each([
    [numbers, 255, '01 ff 01'],
    [numbers, 256, '04 00 00 80 43'],
    [numbers, 0.5, '04 00 00 00 3f'],
    [numbers, 2 ** 200, '05 00 00 00 00 00 00 70 4c'],
    [numbers, -1n, '02 ff ff ff ff ff ff ff ff'],
    [numbers, 2n ** 63n, '03 00 00 00 00 00 00 00 80'],
    [texts, 'ab', '01 61 62'],
    [texts, 'éé', '02 04 c3 a9 c3 a9'],
    [texts, 'a'.repeat(255), `02 ff${' 61'.repeat(255)}`],
    [texts, 'a'.repeat(256), `03 00 01${' 61'.repeat(256)}`],
    [beyond, 'a'.repeat(256), `01 ff${' 61'.repeat(256)}`],
    [lists, [7], '01 07'],
    [lists, [], '02 00'],
    [nested, 9, '01 07 09'],
    [nested, true, '02 01 01'],
    [nested, undefined, '02 00'],
  ])('%#', (cases, value, hex) => {
    const Holder = holderOf(codec.tagged(codec.u8, cases));
    expect(hexOf(make(Holder, { value }))).toBe(hex);
    check(Holder, hex, value);
  });
});

test('the coders build no error for a case that plainly does not apply', () => {
  @Magic('A')
  class A {}
  @Magic('B')
  class B {}
  const widths = codec.tagged(codec.u8, { 1: codec.u8, 2: codec.varint(), 3: codec.f32 });
  configure({ compile: false });
  const spy = jest.spyOn(Cursor.prototype, 'fail');
  expect(decode(codec.oneOf(A, B), fromHex('42'))).toBeInstanceOf(B);
  expect(hexOf(0.5, { type: widths })).toBe('03 00 00 00 3f');
  expect(spy).not.toHaveBeenCalled();
  const { reason } = failure(() => decode(codec.oneOf(A, B), fromHex('43')));
  expect(reason).toMatch(/^no alternative reads \(A .*\) \(B .*\)$/);
});

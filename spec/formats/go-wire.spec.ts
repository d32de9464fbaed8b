import { codec, DecodeError, Field, Length, LengthPrefixed, Str, Struct, U32, U8 } from 'bytetag';
import {
  bytes,
  interfaceOf,
  list,
  pointer,
  str,
  time,
  uvarint,
  varint,
} from 'bytetag/formats/go-wire';
import { failure, hexOf, make, read } from '../support/check';
import { vector } from '../support/vectors';

test('varints', () => {
  vector(varint(), '00', 0);
  vector(varint(), '0101', 1);
  vector(varint(), 'f101', -1);
  vector(varint(), '050100000000', 2 ** 32);
  vector(varint(), 'f71fffffffffffff', -Number.MAX_SAFE_INTEGER);
  vector(varint({ as: 'bigint' }), 'f88000000000000000', -(2n ** 63n));
  vector(varint({ as: 'bigint' }), '0101', 1n);
  vector(uvarint(), '020100', 256);
  vector(uvarint({ as: 'bigint' }), '08ffffffffffffffff', 2n ** 64n - 1n);
  expect(read(varint(), '020001')).toBe(1);
});

test.each([
  [varint(), 'f0', 'negative zero'],
  [varint(), 'f100', 'negative zero'],
  [varint(), '09', 'starts with 9'],
  [varint(), 'f9', 'starts with f9'],
  [uvarint(), 'f101', 'starts with f1'],
  [varint(), '0720000000000000', "9007199254740992 is past 2^53; pass { as: 'bigint' }"],
  [varint({ as: 'bigint' }), '088000000000000000', 'outside the range'],
  [str(), 'f101', 'is -1'],
  [str({ max: 3 }), '0104', 'the length 4 exceeds the maximum of 3'],
  [time(), 'fffffffffff0bdc0', 'between 1970 and'],
  [time(), '0000000000000001', 'not whole milliseconds'],
  [pointer(codec.u8), '0201', 'not 0 or 1'],
  [interfaceOf({ 1: codec.u8 }), '0201', 'no case for 2'],
])('bad input %# fails where the value starts', (type, hex, message) => {
  class Message {
    @U8 first = 0;
    @Field(type as never) value: unknown;
  }
  const error = failure(() => read(Message, `00 ${hex}`));
  expect(error).toBeInstanceOf(DecodeError);
  expect([error.path, error.offset]).toEqual(['Message.value', 1]);
  expect(error.reason).toContain(message);
});

test.each([
  [varint(), 1.5, 'expected an integer, got 1.5'],
  [varint(), '1', 'expected an integer, got a string'],
  [varint(), 2 ** 53, 'past 2^53'],
  [uvarint(), -1, 'outside the range 0 to'],
  [varint({ as: 'bigint' }), 2n ** 63n, 'outside the range'],
  [time(), new Date(-1), 'between 1970 and'],
  [time(), new Date('2263-01-01'), 'between 1970 and'],
  [list(varint(), { max: 1 }), [1, 2], 'exceeds the maximum of 1'],
])('bad value %# is not written', (type, value, message) => {
  expect(failure(() => hexOf(value, { type })).message).toContain(message);
});

test('a struct', () => {
  @Struct({ endian: 'big' })
  class Foo {
    @Field(str()) text = 'my string';
    @U32 number = 0xffffffff;
  }
  vector(Foo, '01096d7920737472696e67ffffffff', new Foo());
});

test('interfaces and pointers', () => {
  class Dog {
    @Field(str()) name = 'Snoopy';
  }
  class Cow {
    @Field(str()) name = 'Daisy';
  }
  const animals = list(interfaceOf({ 1: Dog, 3: Cow }));
  const hex = '0102010106536e6f6f70790301054461697379';
  vector(animals, hex, [new Dog(), new Cow()]);
  expect(read(animals, hex)).toStrictEqual([new Dog(), new Cow()]);
  vector(animals, '0101 00', [null]);
  vector(list(pointer(bytes())), '0102 00 01 0101 ff', [null, Uint8Array.of(255)]);
  expect(() => interfaceOf({ 0: Dog })).toThrow('0 stands for nil');
});

test('what lists, pointers and interfaces hold is big-endian', () => {
  vector(list(codec.u16), '0101 0001', [1]);
  vector(pointer(codec.u16), '01 0001', 1);
  vector(interfaceOf({ 7: codec.u16 }), '07 0001', 1);
});

test('a time is exact to the millisecond', () => {
  vector(time(), '00000000000f4240', new Date(1));
  vector(time(), 1_500_000_000_123_000_000n.toString(16), new Date(1_500_000_000_123));
});

test('varints serve as prefixes and as lengths, of either type', () => {
  class Message {
    @LengthPrefixed(uvarint({ as: 'bigint' })) @Str text = 'hi';
    @Field(varint({ as: 'bigint' })) count = 0n;
    @Length('count') @U8 items: number[] = [];
  }
  vector(Message, '01026869 0101 07', make(Message, { count: 1n, items: [7] }));
  expect(hexOf(make(Message, { items: [7, 8] }))).toBe('01 02 68 69 01 02 07 08');
});

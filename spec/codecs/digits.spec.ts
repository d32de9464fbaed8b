import {
  At,
  Checksum,
  codec,
  decode,
  Digits,
  encode,
  fixedSizeOf,
  Length,
  LengthPrefixed,
  Rest,
  Str,
} from 'bytetag';
import { fromPlain, toPlain } from 'bytetag/json';
import { failure, make } from '../support/check';
import { writeFailure } from '../support/places';

const load = (type, text) => decode<never>(type, Buffer.from(text, 'latin1'));
const save = (value, type?) => Buffer.from(encode(value, { type })).toString('latin1');

test.each([
  [4, {}, 42, '0042'],
  [1, {}, 0, '0'],
  [8, { radix: 8, terminator: '\0' }, 0o644, '0000644\0'],
  [8, { radix: 16 }, 0xbeef, '0000beef'],
  [8, { radix: 16, upperCase: true }, 0xbeef, '0000BEEF'],
  [4, { pad: 'spaces' }, 0, '   0'],
  [6, { pad: 'trailing-spaces', terminator: '\n' }, 501, '501  \n'],
  [3, { radix: 36 }, 36 ** 3 - 1, 'zzz'],
  [16, {}, 2 ** 53 - 1, '9007199254740991'],
  [18, { radix: 16, as: 'bigint' }, 2n ** 64n - 2n, '00fffffffffffffffe'],
] as const)('%d digits with %j', (width, options, value, text) => {
  const type = codec.digits(width, options);
  expect(load(type, text)).toBe(value);
  expect(save(value, type)).toBe(text);
  expect(fixedSizeOf(type)).toBe(width);
});

class Box {
  @Digits(2) before = 0;
  @Digits(4, { radix: 16 }) value = 0;
}

test.each([
  ['  1f', 31],
  ['1F  ', 31],
  ['01f\0', 31],
  ['1f \0', 31],
  ['\0\0\0\0', 0],
  ['    ', 0],
])('the spelling %j stays while the value does', (text, value) => {
  const box = load(Box, `00${text}`) as Box;
  expect(box).toEqual({ before: 0, value });
  box.before = 1;
  expect(save(box)).toBe(`01${text}`);
  expect(save(fromPlain(Box, toPlain(box)))).toBe(`01${text}`);
  box.value = 10;
  expect(save(box)).toBe('01000a');
});

test('each element has its own spelling', () => {
  class List {
    @Rest @Digits(2) items: number[] = [];
  }
  const list = load(List, ' 1022 ') as List;
  expect(save(list)).toBe(' 1022 ');
  list.items[0] = 7;
  expect(save(list)).toBe('07022 ');
  const type = codec.array(codec.digits(2));
  expect(save(load(type, ' 1022 '), type)).toBe(' 1022 ');
});

test.each(['00g0', '1 2 ', '-001', '0x1f', '\x001f ', '1\xb2  '])('%j is no number', (text) => {
  const place = { code: 'BAD_TEXT', path: 'Box.value', offset: 2 };
  expect(failure(() => load(Box, `00${text}`))).toMatchObject(place);
});

test('a number is never rounded', () => {
  expect(failure(() => load(codec.digits(16), '9007199254740993')).code).toBe('OUT_OF_RANGE');
  expect(load(codec.digits(16, { as: 'bigint' }), '9007199254740993')).toBe(9007199254740993n);
});

test.each([
  [0x10000, 'OUT_OF_RANGE'],
  [-1, 'OUT_OF_RANGE'],
  [1.5, 'BAD_VALUE'],
  ['1', 'BAD_VALUE'],
])('%j cannot be written', (value, code) => {
  expect(writeFailure(make(Box, { value: value as number }))).toEqual([code, 'Box.value', 2]);
});

test('it can be a size, a prefix and an offset', () => {
  class Member {
    @Digits(2) size = 0;
    @Digits(2) offset = 0;
    @LengthPrefixed(codec.digits(1)) @Str name = '';
    @At('offset') @Length('size') @Str text = '';
  }
  expect(save(make(Member, { name: 'abc', text: 'hello' }))).toBe('05083abchello');
  const member = load(Member, ' 26 1ahi') as Member;
  expect(save(member)).toBe(' 26 1ahi');
  member.text = 'bye';
  expect(save(member)).toBe('036 1abye');
  member.name = 'far too long';
  expect(writeFailure(member)[0]).toBe('BAD_LENGTH');
});

test('it can be a checksum that covers itself and a size', () => {
  class Header {
    @Checksum('sum16', { from: 'sum', to: 'size', fill: 32 }) @Digits(4) sum = 0;
    @Digits(1) size = 0;
    @Length('size') @Str text = '';
  }
  // Four spaces are 128, and "1" is 49.
  const header = load(Header, ' 1771a') as Header;
  expect(save(header)).toBe(' 1771a');
  header.text = 'ab';
  expect(save(header)).toBe('01782ab');
  expect(failure(() => load(Header, '01781a')).code).toBe('CHECKSUM');
});

test.each([
  [0, {}, 'the width'],
  [4, { radix: 37 }, 'radix'],
  [4, { radx: 8 }, 'did you mean "radix"'],
  [4, { terminator: '0' }, 'without digits'],
  [1, { terminator: '\0' }, 'no room'],
])('a width of %d with %j is a mistake in the model', (width, options, text) => {
  const error = failure(() => load(codec.digits(width, options), '0000'));
  expect(error).toMatchObject({ name: 'SchemaError', message: expect.stringContaining(text) });
});

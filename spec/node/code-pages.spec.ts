import { codec } from 'bytetag';
import 'bytetag/node';
import { failure, hexOf, read, roundTrip } from '../support/check';

const text = (encoding, options?) => codec.str({ encoding, prefix: 8, ...options });

// The bytes are those of Python's codecs.
test.each([
  ['windows-1252', '02 80 e9', '€é'],
  ['CP437', '02 81 db', 'ü█'],
  ['koi8-r', '02 c4 c1', 'да'],
  ['Shift_JIS', '05 93fa 967b 3f', '日本?'],
  ['gbk', '04 d6d0 cec4', '中文'],
  ['euc-kr', '02 c7d1', '한'],
  ['gb18030', '08 84319533 8431a437', '\ufeff\ufffd'],
  ['utf-32be', '0c 0000feff 0001f600 0000fffd', '\ufeff😀\ufffd'],
])('%s works in both directions', (encoding, hex, expected) => {
  roundTrip(text(encoding), hex, expected);
});

test('a UTF-32 terminator lies on a character boundary', () => {
  roundTrip(codec.str({ encoding: 'utf-32le' }), '41000000 00010000 00000000', 'AĀ');
});

test('plain utf-32 follows the byte order in force', () => {
  roundTrip(text('utf-32'), '04 41000000', 'A');
  roundTrip(text('utf-32'), '04 00000041', 'A', { endian: 'big' });
});

test.each([
  ['windows-1252', '01 9d'],
  ['shift_jis', '01 93'],
  ['gbk', '01 ff'],
  ['gb18030', '03 843195'],
  ['utf-32le', '03 410000'],
  ['utf-32le', '04 00d80000'],
  ['utf-32le', '04 00001100'],
])('%s refuses %s, or replaces it and writes it back', (encoding, hex) => {
  expect(failure(() => read(text(encoding), hex)).code).toBe('BAD_TEXT');
  const type = text(encoding, { invalid: 'replace' });
  expect(read(type, hex)).toContain('\ufffd');
  const list = codec.array(type, { length: 1 });
  expect(hexOf(read(list, hex), { type: list }).replaceAll(' ', '')).toBe(hex.replace(' ', ''));
});

test('two halves of a surrogate pair are not UTF-32', () => {
  expect(failure(() => read(text('utf-32be'), '08 0000d83d 0000de00')).code).toBe('BAD_TEXT');
});

test.each([
  ['windows-1252', '日'],
  ['windows-1252', '\ufffd'],
  ['shift_jis', '¥'],
  ['shift_jis', '😀'],
  ['gb18030', '\ud800'],
  ['utf-32le', '\ud800'],
])('%s cannot hold %j', (encoding, value) => {
  expect(() => hexOf(value, { type: text(encoding) })).toThrow(`${encoding} cannot hold`);
});

test.each(['klingon', 'hex', 'base64', 'utf-7', 'constructor', ''])('%j is unknown', (name) => {
  expect(() => read(text(name), '00')).toThrow('unknown encoding');
});

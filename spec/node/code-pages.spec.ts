import { codec } from 'bytetag';
import 'bytetag/node';
import { failure, hexOf, read, roundTrip } from '../support/check';
import { vector } from '../support/vectors';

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

// The bytes are those of glibc's iconv, or else of the WHATWG Encoding Standard.
test.each([
  ['cp950', '05 a451 41 a4ca', '十A卅'],
  ['windows-950', '02 a451', '十'],
  ['big5', '04 a451 c969', '十仝'],
  ['big5-hkscs', '04 9975 f9fa', '猪╭'],
  ['armscii-8', '06 28 b2 29 2c 2d 2e', '(Ա),-.'],
  ['euc-jp', '02 a1c1', '～'],
  ['shift_jis', '08 f040 f07e f080 f940', '\ue000\ue03e\ue03f\ue69c'],
  ['cp932', '08 f941 88f9 41 f9fc 42', '\ue69d飲A\ue757B'],
  ['gb18030', '04 a6d9 fea0', '\ufe10\u9fbb'],
  ['x-mac-roman', '04 8e bd db f0', 'é\u03a9€\uf8ff'],
  ['x-mac-cyrillic', '04 80 a2 b6 ff', 'АҐґ€'],
  ['x-user-defined', '03 41 80 ff', 'A\uf780\uf7ff'],
  ['iso-2022-jp', '0c 41 1b2442 467c 4b5c 1b2842 42', 'A日本B'],
  ['iso-2022-jp', '0b 1b284a 5c 1b2849 31 1b2842', '¥ｱ'],
  ['x-cp1251', '01 c0', 'А'],
  ['logical', '01 e0', 'א'],
  ['dos-874', '01 80', '€'],
  ['unicodeFFFE', '02 0041', 'A'],
  ['csUnicode', '02 4100', 'A'],
  ['x-unicode20utf8', '02 c3a9', 'é'],
])('%s spells new text as %s', (encoding, hex, expected) => {
  vector(text(encoding), hex, expected);
});

test('the other code of a character is kept while the text is unchanged', () => {
  roundTrip(codec.array(text('cp950')), '02 a2cc', ['十']);
  roundTrip(codec.array(text('iso-2022-jp')), '05 1b2440 467c', ['日']);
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
  ['shift_jis', '03 f941 f9'],
  ['iso-2022-jp', '04 1b2442 46'],
  ['iso-2022-jp', '03 1b2858'],
  ['iso-2022-jp', '01 80'],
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
  expect(hexOf(read(list, hex), { type: list }).replaceAll(' ', '')).toBe(hex.replaceAll(' ', ''));
});

test('two halves of a surrogate pair are not UTF-32', () => {
  expect(failure(() => read(text('utf-32be'), '08 0000d83d 0000de00')).code).toBe('BAD_TEXT');
});

test.each([
  ['windows-1252', '日'],
  ['windows-1252', '\ufffd'],
  ['shift_jis', '¥'],
  ['shift_jis', '😀'],
  ['iso-2022-jp', '\x1b'],
  ['x-mac-roman', '日'],
  ['gb18030', '\ud800'],
  ['utf-32le', '\ud800'],
])('%s cannot hold %j', (encoding, value) => {
  expect(() => hexOf(value, { type: text(encoding) })).toThrow(`${encoding} cannot hold`);
});

test.each(['klingon', 'hex', 'base64', 'utf-7', 'constructor', ''])('%j is unknown', (name) => {
  expect(() => read(text(name), '00')).toThrow(`unknown encoding "${name}"; use a name such`);
});

import { codec, Length, LengthPrefixed, Str, type TextEncoding, U8 } from 'bytetag';
import { failure, hexOf, make, read, roundTrip } from '../support/check';
import { readFailure, writeFailure } from '../support/places';

const whole = (encoding, options = {}) => codec.str({ encoding, rest: true, ...options });

test.each([
  [['ascii', 'US-ASCII'], 'a~', '61 7e'],
  [['latin1', 'Latin-1', 'ISO-8859-1', 'iso_8859_1', 'binary'], 'é\x80ÿ', 'e9 80 ff'],
  [['utf8', 'UTF-8'], 'é€😀', 'c3a9 e282ac f09f9880'],
  [['utf16le', 'UTF-16LE', 'utf-16-le', 'ucs2', 'utf-16'], '€😀', 'ac20 3dd800de'],
  [['utf16be', 'UTF-16BE', 'utf_16_be'], '€😀', '20ac d83dde00'],
])('%j', (names, text, hex) => {
  for (const name of names) roundTrip(whole(name), hex, text);
});

test('plain UTF-16 follows the byte order in force', () => {
  roundTrip(codec.str({ encoding: 'utf-16', prefix: 16 }), '0002 0061', 'a', { endian: 'big' });
});

test('a byte order mark is a character like any other', () => {
  roundTrip(whole('utf-8'), 'efbbbf 61', '\ufeffa');
  roundTrip(whole('utf-8'), `efbbbf ${'61'.repeat(99)}`, `\ufeff${'a'.repeat(99)}`);
  roundTrip(whole('utf-16le'), 'fffe 6100', '\ufeffa');
});

test.each([
  ['ascii', '61 80', 'a\ufffd'],
  ['utf-8', '61 c0 80', 'a\ufffd\ufffd'],
  ['utf-16le', '6100 00d8', 'a\ufffd'],
  ['utf-16be', '0061 00', 'a\ufffd'],
])('invalid %s is an error unless it may be replaced', (encoding, hex, replaced) => {
  expect(readFailure(whole(encoding), hex)[0]).toBe('BAD_TEXT');
  expect(read(whole(encoding, { invalid: 'replace' }), hex)).toBe(replaced);
});

test('replaced bytes are written back while the text is unchanged', () => {
  class Loose {
    @LengthPrefixed(8) @Str({ invalid: 'replace' }) text = '';
  }
  const loose = roundTrip(Loose, '02 61 ff', { text: 'a\ufffd' });
  expect(hexOf(Object.assign(loose, { text: 'b' }))).toBe('01 62');
});

test.each([
  ['ascii', 'é'],
  ['latin1', '€'],
  ['utf-8', 'a\ud800'],
  ['utf-16le', '\udc00a'],
])('%s refuses text that it cannot hold', (encoding, text) => {
  class Note {
    @U8 id = 0;
    @Str({ encoding }) text = '';
  }
  expect(writeFailure(make(Note, { text }))).toEqual(['BAD_TEXT', 'Note.text', 1]);
});

describe('UTF-16', () => {
  class Wide {
    @U8 id = 0;
    @Str({ encoding: 'utf-16le' }) text = '';
  }

  test('ends at two zero bytes on a character boundary', () => {
    roundTrip(Wide, '01 6100 0001 0000', { id: 1, text: 'a\u0100' });
    roundTrip(codec.str({ encoding: 'utf-16be' }), '0100 0061 0000', '\u0100a');
    expect(readFailure(Wide, '01 6100 00')).toEqual(['END_OF_INPUT', 'Wide.text', 1]);
    expect(writeFailure(make(Wide, { text: 'a\0' }))).toEqual(['BAD_TEXT', 'Wide.text', 1]);
  });

  test('is cut and padded in whole characters, and keeps what follows the terminator', () => {
    class Fixed {
      @Length(8) @Str({ encoding: 'utf-16le' }) cut = '';
      @Length(6) @Str({ encoding: 'utf-16le', pad: ' ' }) padded = '';
    }
    roundTrip(Fixed, '6100 0001 0000 eeee 2020 2000 2000', { cut: 'a\u0100', padded: '\u2020' });
    expect(writeFailure(make(Fixed, { cut: 'abc😀' }))).toEqual(['BAD_LENGTH', 'Fixed.cut', 0]);
  });

  test('may have its length in code units', () => {
    class Counted {
      @LengthPrefixed(8, { unit: 2 }) @Str({ encoding: 'utf-16be' }) text = '';
    }
    roundTrip(Counted, '03 0061 d83dde00', { text: 'a😀' });
  });

  test('may end with other text', () => {
    const line = codec.str({ encoding: 'utf-16be', terminator: '\n' });
    roundTrip(line, '0100 0a41 000a', '\u0100\u0a41');
  });
});

test('a terminator of several bytes may not begin inside the text', () => {
  const type = codec.str({ terminator: '--' });
  roundTrip(type, '61 2d 62 2d2d', 'a-b');
  expect(writeFailure('a-', { type })[0]).toBe('BAD_TEXT');
});

test('a terminator or pad may be a byte that is no character', () => {
  roundTrip(codec.str({ terminator: 0xff }), 'c3a9 ff', 'é');
  roundTrip(codec.str({ length: 3, pad: 0xff }), '61 ffff', 'a');
});

test('text that ends with its own padding is refused', () => {
  expect(writeFailure('a ', { type: codec.str({ length: 4, pad: ' ' }) })[0]).toBe('BAD_TEXT');
});

test('long text is no problem in any encoding', () => {
  const text = 'a'.repeat(200_000);
  roundTrip(whole('latin1'), '61'.repeat(200_000), text);
  roundTrip(whole('utf-16be'), '0061'.repeat(200_000), text);
});

describe('an encoding of your own', () => {
  const LETTERS = '\0абв';
  const tiny: TextEncoding = {
    name: 'tiny',
    decode: (bytes) =>
      bytes.every((byte) => byte < 4)
        ? Array.from(bytes, (byte) => LETTERS[byte]).join('')
        : undefined,
    encode: (text) =>
      /^[\0абв]*$/.test(text) ? Uint8Array.from(text, (char) => LETTERS.indexOf(char)) : undefined,
  };
  const type = codec.str({ encoding: tiny });

  test('works in both directions, and is named in errors', () => {
    roundTrip(type, '02 01 00', 'ба');
    expect(failure(() => read(type, '09 00')).message).toContain('tiny');
    expect(failure(() => hexOf('z', { type })).message).toContain('tiny');
  });
});

test('a code page without bytetag/node is a mistake that names the fix', () => {
  const error = failure(() => read(whole('cp437'), '00'));
  expect(error.name).toBe('SchemaError');
  expect(error.message).toContain('bytetag/node');
});

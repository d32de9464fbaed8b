import {
  Bytes,
  codec,
  decode,
  Length,
  LengthPrefixed,
  Rest,
  Size,
  SizePrefixed,
  Str,
  U8,
} from 'bytetag';
import { hexOf, make, read, roundTrip } from '../support/check';
import { readError, writeError } from '../support/located';

describe('terminated text', () => {
  class Name {
    @U8 id = 0;
    @Str text = '';
  }

  test('ends at NUL', () => {
    roundTrip(Name, '07 00', { id: 7, text: '' });
    roundTrip(Name, '07 61 c3a9 e282ac f09f9880 00', { id: 7, text: 'aé€😀' });
    roundTrip(codec.str(), '6869 00', 'hi');
    roundTrip(Name, `07 ${'c3a9'.repeat(5000)} 00`, { id: 7, text: 'é'.repeat(5000) });
  });

  test('keeps a leading U+FEFF, however long the text is', () => {
    roundTrip(Name, '00 efbbbf 61 00', { id: 0, text: '\ufeffa' });
    roundTrip(Name, `00 efbbbf ${'61'.repeat(200)} 00`, {
      id: 0,
      text: `\ufeff${'a'.repeat(200)}`,
    });
  });

  test('needs its terminator', () => {
    expect(readError(Name, '07 6869')).toBe('END_OF_INPUT Name.text @1');
  });

  test.each(['ff', '80', 'c3', 'c080', 'e080af', 'eda080', 'f4908080', 'f09f98'])(
    'refuses the bytes %s',
    (hex) => {
      expect(readError(Name, `07 ${hex} 00`)).toBe('BAD_TEXT Name.text @1');
    },
  );

  test('replaces invalid bytes on request', () => {
    expect(read(codec.str({ invalid: 'replace' }), '61 ff 62 00')).toBe('a\ufffdb');
  });

  test.each(['a\0b', '\ud83d', 'a\ude00', `${'a'.repeat(200)}\ud83d`])(
    'refuses text that would change (%#)',
    (text) => {
      expect(writeError(make(Name, { text }))).toBe('BAD_TEXT Name.text @1');
    },
  );

  test.each([undefined, null, 5, ['a']])('refuses %p', (text: never) => {
    expect(writeError(make(Name, { text }))).toBe('BAD_VALUE Name.text @1');
  });

  test('may end with other text', () => {
    const line = codec.str({ terminator: '\r\n' });
    roundTrip(line, '61 00 0d 62 0d 0d0a', 'a\0\rb\r');
    roundTrip(codec.str({ terminator: 0x24 }), '61 24', 'a');
    expect(writeError('a\r\nb', { type: line })).toBe('BAD_TEXT @0');
  });

  test('refuses an ending that would complete the terminator early', () => {
    expect(writeError('a-', { type: codec.str({ terminator: '--' }) })).toBe('BAD_TEXT @0');
  });
});

describe('a fixed field', () => {
  class Fixed {
    @Length(4) @Str text = '';
  }
  class Padded {
    @Length(4) @Str({ pad: ' ' }) text = '';
  }

  test('is cut at the terminator and padded', () => {
    roundTrip(Fixed, '61 00 00 00', { text: 'a' });
    roundTrip(Fixed, '61 62 63 64', { text: 'abcd' });
    roundTrip(codec.str({ length: 2 }), '61 00', 'a');
    expect(hexOf(make(Fixed, { text: 'é' }))).toBe('c3 a9 00 00');
  });

  test('is never cut short', () => {
    expect(writeError(make(Fixed, { text: 'abcde' }))).toBe('BAD_LENGTH Fixed.text @0');
    expect(writeError(make(Fixed, { text: 'abcé' }))).toBe('BAD_LENGTH Fixed.text @0');
    expect(writeError(make(Fixed, { text: 'a\0b' }))).toBe('BAD_TEXT Fixed.text @0');
    expect(readError(Fixed, '61 00 00')).toBe('END_OF_INPUT Fixed.text @0');
  });

  test('does not decode what follows the terminator', () => {
    roundTrip(Fixed, '61 00 ff fe', { text: 'a' });
  });

  test('trims its pad from the end only', () => {
    roundTrip(Padded, '20 61 20 20', { text: ' a' });
    roundTrip(Padded, '20 20 20 20', { text: '' });
    expect(hexOf(make(Padded, { text: 'a' }))).toBe('61 20 20 20');
    expect(writeError(make(Padded, { text: 'a ' }))).toBe('BAD_TEXT Padded.text @0');
  });

  test('may have both a terminator and a pad', () => {
    const type = codec.str({ length: 4, terminator: 0, pad: 0xff });
    roundTrip(type, '61 00 ff ff', 'a');
  });

  test('without a terminator or a pad must be filled exactly', () => {
    const type = codec.str({ length: 2, terminator: false });
    roundTrip(type, '61 00', 'a\0');
    expect(writeError('a', { type })).toBe('BAD_LENGTH @0');
  });
});

describe('counted text', () => {
  class Counted {
    @U8 length = 0;
    @Length('length') @Str named = '';
    @LengthPrefixed(8) @Str prefixed = '';
    @SizePrefixed(8) @Str windowed = '';
    @Size(2) @Str sized = '';
    @Length(() => 2) @Str computed = '';
    @Rest @Str rest = '';
  }

  test('is exactly its bytes, NULs included', () => {
    const text = 'a\0';
    roundTrip(Counted, '02 6100 02 6100 02 6100 6100 6100 6100', {
      length: 2,
      named: text,
      prefixed: text,
      windowed: text,
      sized: text,
      computed: text,
      rest: text,
    });
  });

  test('counts bytes, not characters', () => {
    const value = make(Counted, { named: '€', prefixed: '😀', sized: 'é', computed: 'é' });
    expect(hexOf(value)).toBe('03 e2 82 ac 04 f0 9f 98 80 00 c3 a9 c3 a9');
  });

  test('is not padded, since the padding would be read as text', () => {
    expect(writeError(make(Counted, { sized: 'a', computed: 'ab' }))).toBe(
      'BAD_LENGTH Counted.sized @3',
    );
    expect(writeError(make(Counted, { sized: 'ab', computed: 'a' }))).toBe(
      'BAD_LENGTH Counted.computed @5',
    );
  });

  test('must fit its prefix', () => {
    const type = codec.str({ prefix: 8 });
    roundTrip(type, `ff ${'61'.repeat(255)}`, 'a'.repeat(255));
    expect(writeError('é'.repeat(128), { type })).toBe('BAD_LENGTH @0');
  });

  test('is an error when the input or a character is cut', () => {
    expect(readError(Counted, '09 41')).toBe('END_OF_INPUT Counted.named @1');
    expect(readError(Counted, '01 c3 a9')).toBe('BAD_TEXT Counted.named @1');
  });

  test('keeps a trimmed pad when it is saved', () => {
    class Label {
      @LengthPrefixed(8) @Str({ pad: ' ' }) text = '';
    }
    roundTrip(Label, '03 61 20 20', { text: 'a' });
  });

  test('may include a terminator in its count', () => {
    roundTrip(codec.str({ prefix: 8, terminator: 0 }), '03 68 69 00', 'hi');
  });
});

describe('@Bytes', () => {
  class Blob {
    @Length(2) @Bytes fixed = new Uint8Array(2);
    @LengthPrefixed(8) @Bytes prefixed = new Uint8Array();
    @Rest @Bytes rest = new Uint8Array();
  }

  test('takes a length, a prefix or the rest', () => {
    roundTrip(Blob, '0102 01 03 0405', {
      fixed: Uint8Array.of(1, 2),
      prefixed: Uint8Array.of(3),
      rest: Uint8Array.of(4, 5),
    });
    roundTrip(codec.bytes(), '', new Uint8Array());
    roundTrip(codec.bytes({ prefix: 16, endian: 'big' }), '0001 09', Uint8Array.of(9));
  });

  test.each([Uint8Array, Buffer])(
    'is a copy of the input unless the call says otherwise (%#)',
    (Input) => {
      const input = (Input as typeof Uint8Array).from([1, 2, 0]);
      const [copy, view] = [decode(Blob, input), decode(Blob, input, { copy: false })];
      input[0] = 9;
      expect(copy.fixed).toStrictEqual(Uint8Array.of(1, 2));
      expect([...view.fixed]).toEqual([9, 2]);
    },
  );

  test('is neither padded nor cut', () => {
    expect(writeError(make(Blob, { fixed: new Uint8Array(1) }))).toBe('BAD_LENGTH Blob.fixed @0');
    expect(writeError(make(Blob, { fixed: new Uint8Array(3) }))).toBe('BAD_LENGTH Blob.fixed @0');
  });

  test('accepts a Buffer', () => {
    expect(hexOf(make(Blob, { fixed: Buffer.from('hi') }))).toBe('68 69 00');
  });

  test.each([[[1, 300]], ['ab'], [undefined], [Uint16Array.of(1, 300)], [Int8Array.of(1, -1)]])(
    'refuses %p',
    (fixed: never) => {
      expect(writeError(make(Blob, { fixed }))).toBe('BAD_VALUE Blob.fixed @0');
    },
  );
});

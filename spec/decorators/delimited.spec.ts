import {
  Bytes,
  Checksum,
  codec,
  decodeAll,
  decodeStream,
  Delimited,
  encodeAll,
  explain,
  Field,
  fromHex,
  Length,
  Magic,
  Rest,
  Str,
  Struct,
  toHex,
  U16,
  U8,
} from 'bytetag';
import { fromPlain, toPlain } from 'bytetag/json';
import { thenQuiet } from '../streams/support';
import { bytewise } from '../support/bytewise';
import { failure, hexOf, make, read, roundTrip } from '../support/check';
import { modelError, readError, writeError } from '../support/located';

const text = codec.str({ rest: true });

describe('a plain mark', () => {
  class Header {
    @Delimited(': ') @Str name = '';
    @Delimited('\r\n') @Str value = '';
  }

  test('ends the window, and is passed', () => {
    roundTrip(Header, '61 3a20 62 0d 63 0d0a', { name: 'a', value: 'b\rc' });
    roundTrip(Header, '3a20 0d0a', { name: '', value: '' });
  });

  test('is found far away', () => {
    const value = `${'x\r'.repeat(500)}`;
    expect(read(Header, hexOf(make(Header, { value })))).toEqual({ name: '', value });
  });

  test('must be there', () => {
    expect(readError(Header, '61 3a20 62 0d')).toBe('END_OF_INPUT Header.value @3');
    expect(failure(() => read(Header, '61')).reason).toBe(
      'the end mark (3a 20) is not in the 1 byte left',
    );
  });

  test('must not be in the value', () => {
    expect(writeError(make(Header, { value: 'a\r\nb' }))).toBe('BAD_VALUE Header.value @2');
  });

  test('must not start in the value', () => {
    const type = codec.delimited(text, '--');
    expect(hexOf('-a', { type })).toBe('2d 61 2d 2d');
    expect(writeError('a-', { type })).toBe('BAD_VALUE @0');
  });

  test('is found across chunks, and a stream waits for no more', async () => {
    expect(await bytewise(Header, '61 3a20 62 0d0a 3a20 0d0d0a')).toEqual([
      { name: 'a', value: 'b' },
      { name: '', value: '\r' },
    ]);
    const { value } = await decodeStream(Header, thenQuiet([fromHex('61 3a20 0d0a')])).next();
    expect(value).toEqual({ name: 'a', value: '' });
  });

  test('is not looked for past the limit of a stream', async () => {
    const stream = bytewise(Header, '61'.repeat(40), { limits: { recordBytes: 16 } });
    await expect(stream).rejects.toThrow('limits.recordBytes');
  });

  test('is a part in an explanation', () => {
    expect(`${explain(Header, fromHex('61 3a20 0d0a'))}`).toContain('(end mark)');
  });
});

describe('max', () => {
  class Names {
    @Delimited(0, { max: 4 }) @Str first = '';
    @Str second = '';
  }

  test('ends the value if the mark has not', () => {
    roundTrip(Names, '61 62 00 63 64 00', { first: 'ab', second: 'cd' });
    roundTrip(Names, '61 62 63 00 64 00', { first: 'abc', second: 'd' });
    roundTrip(Names, '61 62 63 64 65 00', { first: 'abcd', second: 'e' });
    roundTrip(Names, '61 62 63 64 00', { first: 'abcd', second: '' });
    expect(readError(Names, '61 62')).toBe('END_OF_INPUT Names.first @0');
  });

  test('refuses what does not fit', () => {
    expect(writeError(make(Names, { first: 'abcde' }))).toBe('BAD_LENGTH Names.first @0');
    expect(writeError(make(Names, { first: 'ab\0d' }))).toBe('BAD_VALUE Names.first @0');
    const type = codec.delimited(text, '\r\n', { max: 4 });
    roundTrip(type, '61 62 63 0d', 'abc\r');
    expect(writeError('abc', { type })).toBe('BAD_LENGTH @0');
  });

  test('only bounds the search if the mark is required', () => {
    const type = codec.delimited(text, 0, { max: 3, required: true });
    roundTrip(type, '61 62 00', 'ab');
    expect(readError(type, '61 62 63 00')).toBe('BAD_LENGTH @0');
    expect(writeError('abc', { type })).toBe('BAD_LENGTH @0');
  });

  test('may be an earlier field, which is left as it is', () => {
    class Bounded {
      @U8 most = 0;
      @Delimited(0, { max: 'most' }) @Str name = '';
    }
    roundTrip(Bounded, '02 61 62', { most: 2, name: 'ab' });
    roundTrip(Bounded, '09 61 00', { most: 9, name: 'a' });
  });
});

describe('consume: false', () => {
  class Pair {
    @Delimited('=', { consume: false }) @Str key = '';
    @U8 sign = 0x3d;
  }

  test('leaves the mark to the next field, which must write it', () => {
    roundTrip(Pair, '61 3d', { key: 'a', sign: 0x3d });
    expect(writeError(make(Pair, { key: 'a', sign: 1 }))).toBe('BAD_VALUE Pair.key @1');
  });

  test('with include, the value and the next field both hold it', () => {
    class Both {
      @Delimited('=', { consume: false, include: true }) @Str key = '';
      @Magic('=') sign = '=';
    }
    roundTrip(Both, '61 3d', { key: 'a=', sign: '=' });
    const type = codec.delimited(text, '=', { consume: false, include: true, required: false });
    expect(writeError('a=', { type })).toBe('BAD_VALUE @1');
  });
});

test('include keeps the mark in the value', () => {
  const type = codec.array(codec.delimited(text, '\n', { include: true, required: false }));
  roundTrip(type, '61 0a 0a 62', ['a\n', '\n', 'b']);
  expect(writeError(['a', 'b'], { type })).toBe('BAD_LENGTH @1');
  expect(writeError(['a\nb\n'], { type })).toBe('BAD_VALUE [0] @0');
  expect(writeError('a', { type: codec.delimited(text, '\n', { include: true }) })).toBe(
    'BAD_VALUE @0',
  );
});

describe('required: false', () => {
  class Lines {
    @Rest @Field(codec.delimited(text, '\n', { required: false })) lines: string[] = [];
  }

  test('a missing mark stays missing, also through JSON', () => {
    roundTrip(Lines, '61 0a 62 0a', { lines: ['a', 'b'] });
    const value = roundTrip(Lines, '61 0a 62', { lines: ['a', 'b'] });
    expect(hexOf(fromPlain(Lines, toPlain(value)))).toBe('61 0a 62');
  });

  test('until something follows the value, or it would vanish', () => {
    const value: Lines = read(Lines, '61 0a 62');
    value.lines[1] = '';
    expect(hexOf(value)).toBe('61 0a 0a');
    value.lines = ['a', 'b', 'c'];
    expect(hexOf(value)).toBe('61 0a 62 0a 63 0a');
  });

  test('in a run of records', async () => {
    class Line {
      @Delimited('\n', { required: false }) @Str text = '';
    }
    const lines = decodeAll(Line, fromHex('61 0a 62'));
    expect(await bytewise(Line, '61 0a 62')).toEqual(lines);
    expect(toHex(encodeAll(lines))).toBe('610a62');
    class Byte {
      @U8 n = 0;
    }
    const type = codec.delimited(Byte, 0, { required: false });
    expect(toHex(encodeAll(decodeAll(type, fromHex('01 00 02')), { type }))).toBe('010002');
  });
});

describe('unit', () => {
  test('text has that of its encoding, and its mark is text', () => {
    @Struct({ endian: 'big' })
    class Wide {
      @Delimited('\n') @Str({ encoding: 'utf-16' }) line = '';
    }
    roundTrip(Wide, '0100 0a41 000a', { line: '\u0100\u0a41' });
  });

  test('the value must be a multiple of it', () => {
    const type = codec.delimited(codec.bytes(), [0, 0], { unit: 2 });
    roundTrip(type, '0100 0001 0000', fromHex('01000001'));
    expect(writeError(fromHex('01'), { type })).toBe('BAD_VALUE @0');
  });
});

describe('a model inside', () => {
  class Body {
    @U8 count = 0;
    @Length('count') @U8 items: number[] = [];
    @Checksum('sum8') @U8 sum = 0;
  }
  class Frame {
    @Delimited(3) @Field(Body) body = new Body();
    @U16 after = 0;
  }

  test('keeps what it leaves over, and cannot read past the mark', () => {
    roundTrip(Frame, '01 05 06 aa 03 0100', { body: { count: 1, items: [5], sum: 6 }, after: 1 });
    expect(readError(Frame, '02 05 03 0100')).toBe('END_OF_INPUT Frame.body.items[1] @2');
  });

  test('is refused if a derived byte turns out to be the mark', () => {
    const frame = (items: number[]) =>
      make(Frame, { body: make(Body, { count: 3, sum: 3, items }) });
    expect(hexOf(frame([7]))).toBe('01 07 08 03 00 00');
    expect(writeError(frame([7, 7, 7]))).toBe('BAD_VALUE Frame.body @0');
    expect(writeError(frame([2]))).toBe('BAD_VALUE Frame.body @0');
  });

  test('so is a byte that a later field derives', () => {
    class Head {
      @U8 size = 0;
    }
    class Late {
      @Delimited(0) @Field(Head) head = new Head();
      @Length('head.size') @Bytes data = new Uint8Array();
    }
    expect(hexOf(make(Late, { data: fromHex('aa') }))).toBe('01 00 aa');
    expect(writeError(make(Late, { head: make(Head, { size: 1 }) }))).toBe(
      'BAD_VALUE Late.head @0',
    );
  });
});

test('a mistaken mark is refused', () => {
  expect(modelError(codec.delimited(codec.bytes(), []))).toContain('at least one byte');
  expect(modelError(codec.delimited(codec.bytes(), 256))).toContain('0 to 255');
});

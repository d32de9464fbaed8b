import { createHash } from 'node:crypto';
import {
  Align,
  At,
  Bits,
  Bytes,
  Checksum,
  codec,
  Field,
  If,
  Length,
  LengthPrefixed,
  Magic,
  Pointer,
  Rest,
  SizePrefixed,
  Skip,
  Str,
  Struct,
  U16,
  U32,
  U64,
  U8,
  Varint,
} from 'bytetag';
import { failure, hexOf, make, read, roundTrip } from '../support/check';
import { readFailure, writeFailure } from '../support/places';

const DIGITS = '31 32 33 34 35 36 37 38 39';
const sum = (bytes: Uint8Array) => bytes.reduce((total, byte) => total + byte, 0) & 255;

describe('after its range', () => {
  @Struct({ endian: 'big' })
  class Checked {
    @Length(9) @Str text = '123456789';
    @Checksum('crc32') @U32 crc = 0;
    @Checksum('adler32', { to: 'text' }) @U32 adler = 0;
  }
  const hex = `${DIGITS} cb f4 39 26 09 1e 01 de`;

  test('gives the standard check values, whatever the properties hold', () => {
    expect(hexOf(Object.freeze(new Checked()))).toBe(hex);
    roundTrip(Checked, hex, { text: '123456789', crc: 0xcbf43926, adler: 0x091e01de });
  });

  test('names both values of a mismatch', () => {
    const bad = hex.replace('cb', 'cc');
    expect(readFailure(Checked, bad)).toEqual(['CHECKSUM', 'Checked.crc', 9]);
    expect(failure(() => read(Checked, bad)).reason).toMatch(
      /ccf43926.*cbf43926|cbf43926.*ccf43926/,
    );
  });

  test('covers derived fields, hidden bytes and its own class only', () => {
    class Frame {
      @U8 length = 0;
      @Skip(1) @Length('length') @U8 data: number[] = [];
      @Checksum(sum) @U8 check = 0;
    }
    const type = codec.array(Frame);
    const frames = read(type, '01 10 02 13  00 00 00') as Frame[];
    frames[0].data.push(4);
    expect(hexOf(frames, { type })).toBe('02 10 02 04 18 00 00 00');
  });

  test('covers a length that a later field settles', () => {
    class Packet {
      @Varint length = 0;
      @Checksum(sum) @U8 headerCheck = 0;
      @Length('length') @Bytes data = new Uint8Array(130);
    }
    expect(hexOf(new Packet())).toBe(`82 01 83${' 00'.repeat(130)}`);
  });

  test('covers filled-in pointers', () => {
    class Index {
      @Pointer(codec.u8, codec.str()) name = 'a';
      @Checksum(sum) @U8 check = 0;
    }
    expect(hexOf(new Index())).toBe('02 02 61 00');
  });

  test("covers the class's magic unless told where to start", () => {
    @Magic([0x10])
    class Framed {
      @U8 a = 1;
      @Checksum(sum) @U8 all = 0;
      @Checksum(sum, { from: 'a', to: 'a' }) @U8 some = 0;
    }
    expect(hexOf(new Framed())).toBe('10 01 11 01');
  });

  test('covers bits with their spare ones, and may be absent', () => {
    class Flags {
      @Bits(4) checked = 0;
      @If('checked') @Checksum(sum) @U8 check?: number;
    }
    roundTrip(Flags, '1f 1f', { checked: 1, check: 0x1f });
    roundTrip(Flags, '0f', { checked: 0 });
  });

  test('stays right on a long input', () => {
    class Long {
      @Length(100_000) @Bytes data = new Uint8Array(100_000).fill(255);
      @Checksum('adler32') @U32({ endian: 'big' }) adler = 0;
    }
    const [a, b] = [(1 + 255e5) % 65521, (1e5 + (255 * 1e5 * 100_001) / 2) % 65521];
    expect((read(Long, hexOf(new Long())) as Long).adler).toBe(b * 65536 + a);
  });
});

describe('before its range', () => {
  class Entry {
    @Checksum('crc32', { from: 'text', to: 'text' }) @U32 crc = 0;
    @U8 length = 0;
    @Length('length') @Str text = '123456789';
  }

  test('is filled in afterwards, and checked', () => {
    expect(hexOf(new Entry())).toBe(`26 39 f4 cb 09 ${DIGITS}`);
    expect(read(Entry, `2639f4cb 09 ${DIGITS}`)).toMatchObject({ crc: 0xcbf43926 });
    expect(readFailure(Entry, '2639f4cb 01 31')).toEqual(['CHECKSUM', 'Entry.crc', 0]);
  });

  test('may lie at an offset', () => {
    class Trailer {
      @At(-1) @Checksum(sum, { from: 'value', to: 'value' }) @U8 check = 0;
      @U8 value = 5;
    }
    expect(hexOf(new Trailer())).toBe('05 05');
    expect(readFailure(Trailer, '05 09').slice(0, 2)).toEqual(['CHECKSUM', 'Trailer.check']);
  });

  test('may be covered by another, in any order and at any depth', () => {
    class Inner {
      @Checksum(sum, { from: 'data', to: 'data' }) @U8 check = 0;
      @LengthPrefixed(8) @U8 data = [1, 2];
    }
    class Outer {
      @Checksum(sum, { from: 'second', to: 'second' }) @U8 first = 0;
      @Checksum(sum, { from: 'inner', to: 'inner' }) @U8 second = 0;
      @SizePrefixed(8) @Field(Inner) inner = new Inner();
    }
    expect(hexOf(new Outer())).toBe('0e 0e 04 05 02 01 02');
  });
});

describe('inside its range', () => {
  function internet(bytes: Uint8Array) {
    const total = bytes.reduce((all, byte, i) => all + (i % 2 ? byte : byte << 8), 0);
    return 0xffff - (total % 0xffff || 0xffff);
  }
  @Struct({ endian: 'big' })
  class Echo {
    @U16 kind = 0x0800;
    @Checksum(internet, { to: 'data' }) @U16 check = 0;
    @Rest @U16 data = [1, 2];
  }

  test('counts as zeros', () => {
    expect(hexOf(make(Echo, { check: 0x1234 }))).toBe('08 00 f7 fc 00 01 00 02');
    roundTrip(Echo, '0800 f7fc 0001 0002', { kind: 0x800, check: 0xf7fc, data: [1, 2] });
    expect(readFailure(Echo, '0800 f7fc 0001 0003')).toEqual(['CHECKSUM', 'Echo.check', 2]);
  });

  test('does not take the padding before it for its own bytes', () => {
    class Aligned {
      @U8 a = 1;
      @Align(2, { fill: 0x10 }) @Checksum(sum, { to: 'b' }) @U8 check = 0;
      @U8 b = 2;
    }
    expect(hexOf(new Aligned())).toBe('01 10 13 02');
  });
});

test('over a value at an offset, it is never the sum of nothing', () => {
  class Entry {
    @U8 offset = 0;
    @At('offset') @U8 value = 5;
    @Checksum(sum, { from: 'value', to: 'value' }) @U8 check = 0;
  }
  expect(failure(() => read(Entry, '02 00 05')).path).toBe('Entry.check');
});

describe('a function', () => {
  test('may give bytes, text or a bigint', () => {
    const md5 = (bytes: Uint8Array) => createHash('md5').update(bytes).digest();
    class Digests {
      @Length(3) @Str text = 'abc';
      @Checksum(md5) @Length(16) @Bytes digest = new Uint8Array();
      @Checksum((bytes) => sum(bytes).toString(16), { to: 'text' }) @Length(2) @Str digits = '';
      @Checksum((bytes) => BigInt(bytes.length), { to: 'text' }) @U64 wide = 0n;
    }
    const hex = '616263 900150983cd24fb0d6963f7d28e17f72 3236 0300000000000000';
    expect(hexOf(new Digests()).replaceAll(' ', '')).toBe(hex.replaceAll(' ', ''));
    expect(read(Digests, hex)).toMatchObject({ digits: '26', wide: 3n });
    expect(readFailure(Digests, hex.replace('72', '73'))).toEqual([
      'CHECKSUM',
      'Digests.digest',
      3,
    ]);
  });

  test('must fit its field, and what it throws is the cause', () => {
    const cause = new Error('no');
    class Odd {
      @U8 a = 0;
      @Checksum(([a]) => {
        if (a) throw cause;
        return 256;
      })
      @U8
      check = 0;
    }
    expect(writeFailure(new Odd())).toEqual(['OUT_OF_RANGE', 'Odd.check', 1]);
    expect(failure(() => read(Odd, '01 00'))).toMatchObject({
      code: 'CALLBACK',
      path: 'Odd.check',
      cause,
    });
  });
});

test.each([
  ['md5', {}],
  ['crc32', { from: 'typo' }],
  ['crc32', { from: 'b', to: 'a' }],
  ['crc32', { from: 'b' }],
])('%s with %j is a mistake in the model', (algorithm, range) => {
  class Bad {
    @U8 a = 0;
    @Checksum(algorithm as never, range as never) @U32 check = 0;
    @U8 b = 0;
  }
  expect(failure(() => hexOf(new Bad()))).toMatchObject({ name: 'SchemaError', path: 'Bad.check' });
});

test('a built-in checksum with no value decorator takes four bytes', () => {
  class Summed {
    @Length(9) @Str text = '';
    @Checksum('crc32') crc = 0;
  }
  roundTrip(Summed, `${DIGITS} 26 39 f4 cb`, { text: '123456789', crc: 0xcbf43926 });
});

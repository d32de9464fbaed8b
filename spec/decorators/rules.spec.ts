import {
  Assert,
  Bytes,
  codec,
  Convert,
  If,
  Length,
  LengthPrefixed,
  Magic,
  Rest,
  Skip,
  Str,
  U16,
  U32,
  U64,
  U8,
} from 'bytetag';
import { failure, hexOf, make, read, roundTrip } from '../support/check';
import { modelError, readError, writeError } from '../support/located';

describe('@Magic', () => {
  test.each([['\x89P'], [[0x89, 0x50]], [Uint8Array.of(0, 0x89, 0x50).subarray(1)]])(
    'comes first in a class (%#)',
    (magic) => {
      @Magic(magic)
      class File {
        @U8 version = 0;
      }
      expect(Object.keys(roundTrip(File, '8950 01', { version: 1 }))).toEqual(['version']);
      expect(readError(File, '8951 01')).toBe('BAD_MAGIC File @0');
      expect(readError(File, '89')).toBe('END_OF_INPUT File @0');
    },
  );

  class Marks {
    @Magic('ab') text!: string;
    @Magic(0xcafe) @U16({ endian: 'big' }) number!: number;
    @Magic([1]) bytes!: Uint8Array;
    @Magic('c') @Str terminated!: string;
    @Magic(2n) @U64 wide!: bigint;
  }
  const HEX = '61 62 ca fe 01 63 00 02 00 00 00 00 00 00 00';

  test('is the value of a property', () => {
    roundTrip(Marks, HEX, {
      text: 'ab',
      number: 0xcafe,
      bytes: Uint8Array.of(1),
      terminated: 'c',
      wide: 2n,
    });
  });

  test('is written whatever the property holds', () => {
    read(Marks, HEX).bytes[0] = 9;
    expect(hexOf(new Marks())).toBe(HEX);
    expect(hexOf(make(Marks, { text: 'zzz', number: 1 }))).toBe(HEX);
  });

  test('says what it expected and found', () => {
    expect(failure(() => read(Marks, '61 78')).message).toBe(
      'Marks.text at byte 0 (0x0): expected "ab", found "ax"',
    );
    expect(readError(Marks, '6162 feca')).toBe('BAD_MAGIC Marks.number @2');
  });
});

describe('@If', () => {
  class Optional {
    @U8 flags = 0;
    @If('flags') @U8 named?: number;
    @If((self) => self.flags & 2) @Skip(1) @U8 computed = 42;
  }

  test('leaves an absent field its initial value, and takes its padding away', () => {
    roundTrip(Optional, '00', { flags: 0, computed: 42 });
    roundTrip(Optional, '01 07', { flags: 1, named: 7, computed: 42 });
    roundTrip(Optional, '02 07 00 08', { flags: 2, named: 7, computed: 8 });
  });

  test('does not write or check a field whose condition is false', () => {
    expect(hexOf(make(Optional, { named: 300, computed: 1 }))).toBe('00');
  });

  test('needs a value when the condition is true', () => {
    expect(writeError(make(Optional, { flags: 1 }))).toBe('BAD_VALUE Optional.named @1');
  });

  test('shows later conditions an absent field as the reader sees it', () => {
    class Chain extends Optional {
      @If('named') @U8 last = 5;
    }
    expect(hexOf(make(Chain, { flags: 0, named: 1 }))).toBe('00');
  });

  test('refuses a condition that the reader cannot work out', () => {
    class Circular {
      @If((self) => self.extra !== undefined) @U8 extra?: number;
      @Rest @Bytes rest = new Uint8Array();
    }
    expect(modelError(Circular)).toMatch(/^Circular.extra: /);
  });
});

describe('@Convert', () => {
  class Reading {
    @U8 scale = 1;
    @Convert({ read: (n, self) => n * self.scale, write: (n, self) => n / self.scale }) @U8 level =
      0;
    @Convert({ read: (list) => new Set(list), write: (set) => [...set] })
    @LengthPrefixed(8)
    @U8
    tags = new Set();
    @Convert({ read: parseInt, write: String }) @Str digits = 0;
  }

  test('sees the finished value and the instance', () => {
    roundTrip(Reading, '0a 03 02 0102 313200', {
      scale: 10,
      level: 30,
      tags: new Set([1, 2]),
      digits: 12,
    });
    roundTrip(
      codec.array(codec.convert(codec.u8, { read: (n) => -n, write: (n) => -n })),
      '01 02',
      [-1, -2],
    );
  });

  test('has its result checked', () => {
    expect(writeError(make(Reading, { scale: 10, level: 35 }))).toBe('BAD_VALUE Reading.level @1');
    expect(writeError(make(Reading, { level: 256 }))).toBe('OUT_OF_RANGE Reading.level @1');
    expect(writeError(make(Reading, { tags: undefined }))).toBe('CALLBACK Reading.tags @2');
  });
});

describe('@Assert', () => {
  class Range {
    @U8 low = 0;
    @Assert((high, self) => high >= self.low, 'must not be below low')
    @Assert((high) => high < 100)
    @U32
    high = 0;
  }

  test('holds in both directions', () => {
    roundTrip(Range, '01 02000000', { low: 1, high: 2 });
    expect(readError(Range, '03 02000000')).toBe('ASSERTION Range.high @1');
    expect(readError(Range, '03 64000000')).toBe('ASSERTION Range.high @1');
    expect(failure(() => hexOf(make(Range, { low: 3 }))).message).toBe(
      'Range.high at byte 1 (0x1): must not be below low (the value is 0)',
    );
  });

  test('sees the converted array, and nothing of an absent field', () => {
    class Sum {
      @U8 present = 0;
      @If('present')
      @Convert({ read: (list) => list.join('.'), write: (text) => text.split('.').map(Number) })
      @Assert((text) => text.startsWith('1.'))
      @Length(2)
      @U8
      version?: string;
    }
    roundTrip(Sum, '00', { present: 0 });
    roundTrip(Sum, '01 0102', { present: 1, version: '1.2' });
    expect(readError(Sum, '01 0202')).toBe('ASSERTION Sum.version @1');
  });
});

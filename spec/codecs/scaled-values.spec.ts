import {
  Bits,
  codec,
  Enum,
  Field,
  Fixed,
  I8,
  Length,
  Str,
  Struct,
  Timestamp,
  U64,
  U8,
} from 'bytetag';
import { failure, hexOf, make, read, roundTrip } from '../support/check';
import { readFailure, writeFailure } from '../support/places';

describe('@Fixed', () => {
  @Struct({ endian: 'big' })
  class Transform {
    @Fixed({ signed: true, whole: 15, fraction: 16 }) x = 0;
    @Fixed({ whole: 8, fraction: 8, endian: 'little' }) volume = 0;
  }

  test('follows the byte order', () => {
    roundTrip(Transform, 'fffe8000 4001', { x: -1.5, volume: 1.25 });
    roundTrip(Transform, '80000000 ffff', { x: -32768, volume: 256 - 1 / 256 });
    expect(readFailure(Transform, '00000000 00')).toEqual(['END_OF_INPUT', 'Transform.volume', 4]);
  });

  test('rounds to the nearest step', () => {
    expect(hexOf(make(Transform, { x: -0.1, volume: 0.1 }))).toBe('ff ff e6 66 1a 00');
    expect(hexOf(make(Transform, { volume: -0.001 }))).toBe('00 00 00 00 00 00');
  });

  test.each([
    [255.999, 'OUT_OF_RANGE'],
    [-1, 'OUT_OF_RANGE'],
    [NaN, 'BAD_VALUE'],
    ['1', 'BAD_VALUE'],
  ])('refuses %p', (volume, code) => {
    expect(writeFailure(make(Transform, { volume } as never))).toEqual([
      code,
      'Transform.volume',
      4,
    ]);
  });

  test('takes 24, 48 and 64 bits', () => {
    roundTrip(codec.fixed({ signed: true, whole: 15, fraction: 8 }), '80 ff ff', -0.5);
    roundTrip(codec.fixed({ whole: 32, fraction: 16 }), '0080 01000000', 1.5);
    roundTrip(codec.fixed({ signed: true, whole: 31, fraction: 32 }), '00000080 feffffff', -1.5);
  });

  test('is a bit field where its bits make no whole bytes', () => {
    class Reading {
      @Fixed({ signed: true, whole: 7, fraction: 4 }) celsius = 0;
      @Bits(4) status = 0;
    }
    roundTrip(Reading, 'e7 85', { celsius: -24.5, status: 5 });
  });
});

describe('@Timestamp', () => {
  class Log {
    @U8 level = 0;
    @Timestamp(codec.u32be) time = new Date(0);
  }

  test('counts seconds since 1970', () => {
    roundTrip(Log, '00 3b9aca00', { level: 0, time: new Date('2001-09-09T01:46:40Z') });
    roundTrip(codec.timestamp(codec.i32), 'ffffffff', new Date('1969-12-31T23:59:59Z'));
  });

  test.each([
    [codec.u32be, { epoch: '1904-01-01T00:00:00Z' }, '7c25b080', 0],
    [codec.u64be, { unit: '100ns', epoch: Date.UTC(1601, 0) }, '019db1ded53e8000', 0],
    [codec.i64be, { unit: 'ns' }, '0de0b6b3a7640000', 1e12],
    [codec.varint(), { unit: 'us' }, 'e807', 1],
    [codec.u16, { unit: 'ms', epoch: new Date(5) }, '0100', 6],
    [codec.u16, { unit: 'd' }, '0200', 2 * 86_400_000],
    [codec.f64be, {}, '3ff8000000000000', 1500],
  ])('has other units and epochs (%#)', (stored, options, hex, time) => {
    roundTrip(codec.timestamp(stored, options as never), hex, new Date(time));
  });

  test('keeps digits finer than a Date holds, until the date changes', () => {
    class File {
      @Timestamp(codec.u64be, { unit: 'ns' }) time = new Date(0);
    }
    const file = roundTrip(File, '0de0b6b3a764007b', { time: new Date(1e12) }) as File;
    file.time.setTime(1);
    expect(hexOf(file)).toBe('00 00 00 00 00 0f 42 40');
  });

  test.each([
    [new Date(-1000), 'OUT_OF_RANGE'],
    [new Date(2 ** 32 * 1000), 'OUT_OF_RANGE'],
    [new Date(1500), 'BAD_VALUE'],
    [new Date(NaN), 'BAD_VALUE'],
    [5, 'BAD_VALUE'],
  ])('refuses %p', (time, code) => {
    expect(writeFailure(make(Log, { time } as never))).toEqual([code, 'Log.time', 1]);
  });

  test('refuses a time that no Date can hold', () => {
    expect(readFailure(codec.timestamp(codec.u64), 'ff'.repeat(8))[0]).toBe('OUT_OF_RANGE');
  });
});

describe('@Enum', () => {
  enum Turn {
    Left = -1,
    Straight,
    Right,
  }
  enum Tag {
    Head = 'hd',
    Body = 'bd',
  }
  class Step {
    @Enum(Turn) @I8 turn = Turn.Straight;
    @Enum(Turn, { open: true }) @I8 next: number = Turn.Straight;
    @Enum(Tag) @Length(2) @Str tag = Tag.Head;
    @Enum({ a: 1, b: 2 }) @Length(2) @U8 list = [1, 2];
  }

  test('lets members through, and anything when open', () => {
    roundTrip(Step, 'ff 09 6264 0201', { turn: Turn.Left, next: 9, tag: Tag.Body, list: [2, 1] });
  });

  test('is checked in both directions, element by element', () => {
    expect(readFailure(Step, '02 00 6264 0101')).toEqual(['BAD_VALUE', 'Step.turn', 0]);
    expect(readFailure(Step, '00 00 7878 0101')).toEqual(['BAD_VALUE', 'Step.tag', 2]);
    expect(readFailure(Step, '00 00 6264 0103')).toEqual(['BAD_VALUE', 'Step.list[1]', 5]);
    expect(writeFailure(make(Step, { list: [0, 1] }))).toEqual(['BAD_VALUE', 'Step.list[0]', 4]);
    expect(failure(() => hexOf(make(Step, { turn: 'Left' as never }))).reason).toBe(
      '"Left" is not one of -1, 0, 1',
    );
  });

  test('compares numbers with a 64-bit field', () => {
    class Wide {
      @Enum([1, 2n ** 63n]) @U64 value = 1n;
    }
    roundTrip(Wide, '0100000000000000', { value: 1n });
    roundTrip(Wide, '0000000000000080', { value: 2n ** 63n });
  });
});

describe('codec.codePoint', () => {
  class Glyph {
    @U8 font = 0;
    @Field(codec.codePoint) char = 'a';
  }

  test('holds one character in either byte order', () => {
    roundTrip(Glyph, '00 00f60100', { font: 0, char: '😀' });
    expect(read(codec.codePoint, '000020ac', { endian: 'big' })).toBe('€');
  });

  test.each(['00d80000', '00001100'])('refuses to read %s', (hex) => {
    expect(readFailure(Glyph, `00 ${hex}`)).toEqual(['BAD_TEXT', 'Glyph.char', 1]);
  });

  test.each(['', 'ab', '\ud800', 65])('refuses to write %j', (char) => {
    expect(writeFailure(make(Glyph, { char } as never)).slice(1)).toEqual(['Glyph.char', 1]);
  });
});

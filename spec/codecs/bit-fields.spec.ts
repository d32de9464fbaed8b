import {
  Align,
  Bits,
  Bytes,
  codec,
  Enum,
  Field,
  fixedSizeOf,
  Flag,
  If,
  Length,
  LengthPrefixed,
  Rest,
  Size,
  Skip,
  Struct,
  Switch,
  U16,
  U8,
  Until,
} from 'bytetag';
import { failure, hexOf, make, read, roundTrip } from '../support/check';
import { readFailure, writeFailure } from '../support/places';

describe('a run of bits', () => {
  class Header {
    @Flag urgent = false;
    @Bits(4) kind = 0;
    @Bits(11) id = 0;
  }

  test('crosses byte borders, highest bit first, whatever the byte order', () => {
    const expected = { urgent: true, kind: 0b0110, id: 0b101_0000_1111 };
    roundTrip(Header, 'b5 0f', expected);
    roundTrip(Header, 'b5 0f', expected, { endian: 'big' });
    expect(fixedSizeOf(Header)).toBe(2);
  });

  test('names the field and the byte where the input ends', () => {
    expect(readFailure(Header, '')).toEqual(['END_OF_INPUT', 'Header.urgent', 0]);
    expect(readFailure(Header, 'b5')).toEqual(['END_OF_INPUT', 'Header.id', 1]);
  });

  test.each([
    [{ kind: 16 }, 'OUT_OF_RANGE', 'Header.kind'],
    [{ kind: -1 }, 'OUT_OF_RANGE', 'Header.kind'],
    [{ id: 1.5 }, 'BAD_VALUE', 'Header.id'],
    [{ id: undefined }, 'BAD_VALUE', 'Header.id'],
    [{ id: '1' }, 'BAD_VALUE', 'Header.id'],
    [{ urgent: 1 }, 'BAD_VALUE', 'Header.urgent'],
  ])('refuses %j in the byte where the field starts', (change, code, path) => {
    expect(writeFailure(make(Header, change as never))).toEqual([code, path, 0]);
  });

  test('reports a bad value at the byte that holds it', () => {
    class Mode {
      @Bits(4) high = 0;
      @Enum([1, 2]) @Bits(4) low = 1;
    }
    expect(readFailure(Mode, '03')).toEqual(['BAD_VALUE', 'Mode.low', 0]);
  });

  test("takes a little-endian word's fields from its lowest bit", () => {
    @Struct({ bitOrder: 'lsb' })
    class DosDate {
      @Bits(5) day = 1;
      @Bits(4) month = 1;
      @Bits(7) years = 0;
    }
    roundTrip(DosDate, '6f 58', { day: 15, month: 3, years: 44 });
  });

  test('leaves out the bits of an absent field', () => {
    class Sparse {
      @Flag wide = false;
      @If('wide') @Bits(8) extra?: number;
      @Bits(7) rest = 0;
    }
    roundTrip(Sparse, '05', { wide: false, rest: 5 });
    roundTrip(Sparse, 'ff 85', { wide: true, extra: 255, rest: 5 });
  });

  test('goes on through cases, and classes whose layout is bits', () => {
    @Struct({ layout: 'bits' })
    class Pair {
      @Bits(2) a = 0;
      @Bits(1) b = 0;
    }
    class Packed {
      @Bits(2) kind = 0;
      @Field(Pair) first = new Pair();
      @Switch('kind', { 1: codec.bits(3), 2: Pair }) second: number | Pair = 0;
    }
    roundTrip(Packed, '6d', { kind: 1, first: { a: 2, b: 1 }, second: 5 });
    expect(hexOf(make(Packed, { second: make(Pair, { a: 3 }) }))).toBe('86');
    roundTrip(codec.array(Pair), '57', [
      { a: 1, b: 0 },
      { a: 2, b: 1 },
    ]);
  });

  test('starts a fresh byte where the bit order changes', () => {
    @Struct({ bitOrder: 'lsb' })
    class Low {
      @Bits(3) value = 0;
    }
    class Mixed {
      @Bits(3) high = 0;
      @Field(Low) low = new Low();
    }
    roundTrip(Mixed, 'bf fa', { high: 5, low: { value: 2 } });
  });
});

describe('bits that no property holds', () => {
  class Gappy {
    @Bits(3) a = 0;
    @U8 b = 0;
    @Skip @Bits(2) reserved = 0;
    @Flag c = false;
  }

  test('are zeros in a new instance', () => {
    expect(hexOf(make(Gappy, { a: 7, b: 1, reserved: 3, c: true }))).toBe('e0 01 20');
  });

  test('survive an edit and stay out of sight', () => {
    const gappy = roundTrip(Gappy, 'b5 01 8a', { a: 5, b: 1, reserved: 0, c: false });
    expect(JSON.stringify(gappy)).toBe('{"a":5,"b":1,"reserved":0,"c":false}');
    expect(hexOf(Object.assign(gappy, { a: 0, c: true }))).toBe('15 01 aa');
  });

  test('survive lowest bit first, and in wide reserved fields', () => {
    @Struct({ bitOrder: 'lsb' })
    class Wide {
      @Flag on = false;
      @Skip @Bits(60) reserved = 0n;
    }
    const wide = roundTrip(Wide, '13 22 33 44 55 66 77 f8', { on: true, reserved: 0n });
    expect(hexOf(Object.assign(wide, { on: false }))).toBe('12 22 33 44 55 66 77 f8');
  });

  test('survive before padding and at the end of a window', () => {
    class Spaced {
      @Bits(4) a = 0;
      @Align(2) @Bits(4) b = 0;
      @Skip(1) @Bits(4) c = 0;
      @Size(2) @Bits(4) d = 0;
      @Bits(4) e = 0;
    }
    roundTrip(Spaced, '1a bb 2c dd 3e 4f 99 58', { a: 1, b: 2, c: 3, d: 4, e: 5 });
  });

  test('survive in every element of an array', () => {
    class Item {
      @Bits(4) nibble = 0;
      @U8 byte = 0;
    }
    const items = roundTrip(codec.array(Item), '1a 02 3b 04', [
      { nibble: 1, byte: 2 },
      { nibble: 3, byte: 4 },
    ]) as Item[];
    expect(hexOf(items.reverse(), { type: codec.array(Item) })).toBe('3b 04 1a 02');
  });

  test('can be filled with ones', () => {
    class Ones {
      @Skip({ fill: 0xff }) @Bits(3) reserved = 0;
      @Bits(5) value = 0;
    }
    expect(hexOf(make(Ones, { value: 1 }))).toBe('e1');
    roundTrip(Ones, '01', { reserved: 0, value: 1 });
  });
});

describe('signs', () => {
  test("two's complement", () => {
    const type = codec.array(codec.bits(4, { signed: true }));
    roundTrip(type, '87 f0', [-8, 7, -1, 0]);
    expect(writeFailure([8], { type })[0]).toBe('OUT_OF_RANGE');
    expect(writeFailure([-9], { type })[0]).toBe('OUT_OF_RANGE');
    roundTrip(codec.bits(1, { signed: true }), '80', -1);
  });

  test('sign and magnitude, with its negative zero', () => {
    class Grib {
      @Bits(10, { signed: 'magnitude' }) value = 0;
    }
    roundTrip(Grib, 'a8 e5', { value: -163 });
    roundTrip(Grib, '80 00', { value: -0 });
    expect(writeFailure(make(Grib, { value: -512 }))).toEqual(['OUT_OF_RANGE', 'Grib.value', 0]);
  });
});

describe('arrays of bits', () => {
  class Samples {
    @Bits(3) count = 0;
    @Length('count') @Bits(5) values: number[] = [];
    @U8 end = 0;
  }

  test('are packed, and their count is derived inside its byte', () => {
    const samples = roundTrip(Samples, '5f 08 07', { count: 2, values: [31, 1], end: 7 });
    expect(hexOf(Object.assign(samples, { values: [3] }))).toBe('23 07');
    expect(writeFailure(make(Samples, { values: [1, 32] })).slice(0, 2)).toEqual([
      'OUT_OF_RANGE',
      'Samples.values[1]',
    ]);
    expect(writeFailure(make(Samples, { values: Array(8).fill(0) }))[0]).toBe('OUT_OF_RANGE');
  });

  test('may have a prefix of bits', () => {
    class Flags {
      @LengthPrefixed(codec.bits(4)) @Flag flags: boolean[] = [];
    }
    roundTrip(Flags, '3a', { flags: [true, false, true] });
  });

  test('may end with a match', () => {
    class Digits {
      @Until((digit) => digit === 15) @Bits(4) digits: number[] = [];
    }
    roundTrip(Digits, '12 f7', { digits: [1, 2, 15] });
  });

  test('run to the last whole element, and refuse to gain one from the padding', () => {
    class Packed {
      @Rest @Bits(3) values: number[] = [];
    }
    roundTrip(Packed, '29 cb b8', { values: [1, 2, 3, 4, 5, 6, 7, 0] });
    roundTrip(Packed, '2b', { values: [1, 2] });
    expect(writeFailure(make(Packed, { values: [1] }))[0]).toBe('BAD_LENGTH');
  });

  test('lie in a window whose size is derived', () => {
    class Row {
      @U16 size = 0;
      @Size('size') @Rest @Bits(12) values: number[] = [];
    }
    expect(hexOf(make(Row, { values: [0xabc, 0xdef, 0x123] }))).toBe('05 00 ab cd ef 12 30');
    roundTrip(Row, '0200 abcd', { size: 2, values: [0xabc] });
  });

  test('give way to bytes on a fresh byte', () => {
    class Blob {
      @Bits(4) length = 0;
      @Length('length') @Bytes data = new Uint8Array();
    }
    const blob = roundTrip(Blob, '1f aa', { length: 1, data: Uint8Array.of(0xaa) });
    expect(hexOf(Object.assign(blob, { data: Uint8Array.of(1, 2) }))).toBe('2f 01 02');
  });
});

describe('a width from an earlier field', () => {
  class Rect {
    @Bits(7) width = 0;
    @Length(2) @Bits('width', { signed: true }) sides: number[] = [];
  }

  test('holds for every element', () => {
    roundTrip(Rect, '07 18', { width: 3, sides: [-4, 3] });
    roundTrip(Rect, '00', { width: 0, sides: [0, 0] });
  });

  test('is checked', () => {
    expect(readFailure(Rect, '82').slice(0, 2)).toEqual(['BAD_LENGTH', 'Rect.sides[0]']);
    expect(writeFailure(make(Rect, { width: 3, sides: [0, 4] })).slice(0, 2)).toEqual([
      'OUT_OF_RANGE',
      'Rect.sides[1]',
    ]);
  });
});

test.each([0, 65, 1.5])('a width of %d is a mistake in the model', (width) => {
  class Bad {
    @Bits(width) value = 0;
  }
  expect(failure(() => read(Bad, '00'))).toMatchObject({ name: 'SchemaError', path: 'Bad.value' });
});

test('a field may have a bit order of its own, and a change of order starts a fresh byte', () => {
  class Mixed {
    @Bits(4) high = 0;
    @Flag({ bitOrder: 'lsb' }) lowest = false;
    @Bits(11, { bitOrder: 'lsb' }) word = 0;
    @Flag top = false;
  }
  roundTrip(Mixed, 'a5 03 f2 81', { high: 0xa, lowest: true, word: 0x101, top: true });
});

import {
  BinaryReader,
  BinaryWriter,
  Bytes,
  Checksum,
  codec,
  Field,
  fromHex,
  Length,
  Pointer,
  Rest,
  SizePrefixed,
  Struct,
  toHex,
  U8,
  Varint,
} from 'bytetag';
import { fromPlain, toPlain } from 'bytetag/json';
import { failure, hexOf, make, read, roundTrip } from '../support/check';
import { readFailure, writeFailure } from '../support/places';

// The examples of the DWARF standard, and the ends of each range.
test.each([
  [32, 2, '02'],
  [32, -2, '7e'],
  [32, -1, '7f'],
  [32, 127, 'ff 00'],
  [32, -127, '81 7f'],
  [32, 128, '80 01'],
  [32, -128, '80 7f'],
  [32, 129, '81 01'],
  [32, -129, 'ff 7e'],
  [32, 2 ** 31 - 1, 'ff ff ff ff 07'],
  [32, -(2 ** 31), '80 80 80 80 78'],
  [64, 2n ** 63n - 1n, 'ff ff ff ff ff ff ff ff ff 00'],
  [64, -(2n ** 63n), '80 80 80 80 80 80 80 80 80 7f'],
])('a %d-bit signed LEB128 %s', (bits, value, hex) => {
  roundTrip(codec.varint({ bits, signed: true }), hex, value);
});

// The table of the Standard MIDI Files specification.
test.each([
  [0x40, '40'],
  [0x80, '81 00'],
  [0x2000, 'c0 00'],
  [0x3fff, 'ff 7f'],
  [0x4000, '81 80 00'],
  [0x1fffff, 'ff ff 7f'],
  [0x8000000, 'c0 80 80 00'],
  [0xfffffff, 'ff ff ff 7f'],
])("MIDI's quantity %d", (value, hex) => {
  roundTrip(codec.varint({ bits: 28, endian: 'big' }), hex, value);
});

/** Spells a value in so many groups by way of its binary digits. */
function spell(value, width, endian) {
  const digits = BigInt.asUintN(7 * width, value).toString(2);
  const groups = digits.padStart(7 * width, '0').match(/.{7}/g)!;
  if (endian === 'little') groups.reverse();
  const bytes = groups.map((group, i) => parseInt(group, 2) + (i < width - 1 ? 128 : 0));
  return toHex(Uint8Array.from(bytes), ' ');
}

describe.each(['big', 'little'] as const)('in %s-endian order', (endian) => {
  test.each([false, true])('every width keeps every value that fits (signed: %s)', (signed) => {
    for (const bits of [8, 14, 28, 32, 33, 53, 56, 64]) {
      const as = bits > 53 ? 'bigint' : 'number';
      class Box {
        @Field(codec.varint({ bits, signed, endian, as, keepWidth: true })) value: unknown;
      }
      const fits = (value, size) => BigInt[signed ? 'asIntN' : 'asUintN'](size, value) === value;
      const powers = Array.from({ length: 66 }, (_, i) => 1n << BigInt(i));
      for (const value of powers.flatMap((power) => [power, power - 1n, -power, -power - 1n])) {
        for (let width = 1; width <= Math.ceil(bits / 7); width++) {
          if (!fits(value, 7 * width)) continue;
          const hex = spell(value, width, endian);
          if (fits(value, bits)) roundTrip(Box, hex, { value: bits > 53 ? value : Number(value) });
          else expect(readFailure(Box, hex)).toEqual(['OUT_OF_RANGE', 'Box.value', 0]);
        }
      }
    }
  });

  test('canonical refuses padding, and nothing else', () => {
    const type = codec.varint({ signed: true, canonical: true, endian });
    roundTrip(type, spell(64n, 2, endian), 64);
    roundTrip(type, spell(-65n, 2, endian), -65);
    for (const value of [63n, -64n, 0n, -1n])
      expect(readFailure(type, spell(value, 2, endian))[0]).toBe('BAD_VALUE');
  });
});

test("the order of groups does not follow the class's byte order", () => {
  @Struct({ endian: 'big' })
  class Box {
    @Varint value = 128;
  }
  expect(hexOf(new Box())).toBe('80 01');
});

describe('keepWidth', () => {
  const padded = codec.varint({ keepWidth: true });

  class Section {
    @Varint({ keepWidth: true }) size = 0;
    @Length('size') @Bytes body: Uint8Array = new Uint8Array();
  }

  test('a derived size keeps its width while it fits', () => {
    const section = roundTrip(Section, '81 80 80 80 00 07', { size: 1, body: Uint8Array.of(7) });
    section.body = new Uint8Array(200);
    expect(hexOf(section)).toBe(`c8 81 80 80 00${' 00'.repeat(200)}`);
    const short = Object.assign(read(Section, '81 00 07'), { body: new Uint8Array(2 ** 14) });
    expect(hexOf(short).slice(0, 11)).toBe('80 80 01 00');
  });

  test('what was not padded gets the shortest form', () => {
    const section = read(Section, `80 01${'00'.repeat(128)}`);
    expect(hexOf(Object.assign(section, { body: Uint8Array.of(7) }))).toBe('01 07');
    expect(hexOf(make(Section, { body: Uint8Array.of(7) }))).toBe('01 07');
  });

  test('a prefix, an offset, a checksum and elements keep theirs', () => {
    class Box {
      @SizePrefixed(padded) @Rest @Field(padded) items: number[] = [];
      @Checksum('sum8') @Field(padded) sum = 0;
    }
    const box = roundTrip(Box, '83 00 01 82 00 86 80 00', { items: [1, 2], sum: 6 });
    box.items.push(3);
    expect(hexOf(box)).toBe('84 00 01 82 00 03 8a 80 00');
    class Link {
      @Pointer(padded, codec.u8) target = 0;
      @U8 after = 0;
    }
    const link = roundTrip(Link, '84 80 00 01 09', { target: 9, after: 1 });
    expect(hexOf(Object.assign(link, { target: 5 }))).toBe('84 80 00 01 05');
    roundTrip(codec.array(padded), '01 82 80 00 03', [1, 2, 3]);
  });

  test('the width survives JSON, and an impossible one is cut down', () => {
    const plain = JSON.stringify(toPlain(read(Section, '81 80 00 07')));
    expect(hexOf(fromPlain(Section, JSON.parse(plain)))).toBe('81 80 00 07');
    const wide = JSON.parse(plain.replace('"03"', '"ff"'));
    expect(hexOf(fromPlain(Section, wide))).toBe('81 80 80 80 00 07');
  });
});

test('a value outside a signed range is refused', () => {
  const type = codec.varint({ bits: 8, signed: true });
  for (const value of [128, -129]) expect(writeFailure(value, { type })[0]).toBe('OUT_OF_RANGE');
});

test('a reader and a writer take the same forms', () => {
  const options = { signed: true, endian: 'big' } as const;
  expect(new BinaryReader(fromHex('ff 00')).varint(options)).toBe(-128);
  expect(toHex(new BinaryWriter().varint(-128, options).toBytes())).toBe('ff00');
  const keep = () => new BinaryReader(fromHex('00')).varint({ keepWidth: true });
  expect(failure(keep).message).toContain('keepWidth needs a codec');
});

test.each([
  [codec.varint({ canonical: true, keepWidth: true }), 'canonical refuses the padding'],
  [codec.zigzag({ signed: true } as never), 'unknown option "signed"'],
  [codec.varint({ endian: 'be' as never }), 'endian must be'],
])('options that cannot work are refused: %#', (type, text) => {
  expect(failure(() => read(type, '00')).message).toContain(text);
});

import {
  At,
  codec,
  decode,
  decodeAll,
  encode,
  encodeAll,
  Field,
  fromHex,
  If,
  LengthPrefixed,
  Pointer,
  SizePrefixed,
  Struct,
  toHex,
  U8,
} from 'bytetag';
import { fromPlain, toPlain } from 'bytetag/json';
import { failure, hexOf } from '../support/check';

class Names {
  @LengthPrefixed(8) @Pointer(codec.u8, codec.str()) names: string[] = [];
}

class Note {
  @Pointer(codec.u8, codec.str(), { nullable: true }) text: string | null = null;
}

@Struct({ origin: true })
class OwnNote extends Note {}

class Extra {
  @U8 has = 0;
  @If('has') @At(3) @U8 extra?: number;
}

describe('an edit that removes every target', () => {
  it.each([
    ['an array', Names, '01 03 aa 6800 bb', { names: [] }, '00 00 aa 00 00 bb'],
    ['a nullable pointer', Note, '03 aabb 6800', { text: null }, '00 aa bb'],
    ['an origin', OwnNote, '03 aabb 6800 cc', { text: null }, '00 aa bb 00 00 cc'],
    ['a conditional field', Extra, '01 aabb 07', { has: 0, extra: undefined }, '00 aa bb'],
    ['a file with only zeros between', Note, '03 0000 6800', { text: null }, '00'],
  ])('keeps the gaps of %s', (_, type: new () => object, before, changes, after) => {
    const value = Object.assign(decode(type, fromHex(before)), changes);
    expect(toHex(encode(value), ' ')).toBe(after);
    expect(toHex(encode(fromPlain(type, toPlain(value))), ' ')).toBe(after);
    const again = decode(type, fromHex(after));
    expect(again).toEqual(value);
    expect(toHex(encode(again), ' ')).toBe(after);
    expect(toHex(encode(fromPlain(type, toPlain(again))), ' ')).toBe(after);
  });

  it('leaves a file that can get a target again', () => {
    const note = decode(Note, fromHex('00 aabb'));
    note.text = 'h';
    expect(toHex(encode(note), ' ')).toBe('03 aa bb 68 00');
  });
});

describe('bytes behind a value', () => {
  it('are trailing if its offsets are constants that lead no further', () => {
    class Overlay {
      @At(0) @U8 first = 0;
      @U8 same = 0;
    }
    expect(failure(() => decode(Overlay, fromHex('01 aa'))).code).toBe('TRAILING_BYTES');
  });

  it('are trailing if its offsets count in a window of their own', () => {
    class Outer {
      @SizePrefixed(8) @Field(OwnNote) note = new OwnNote();
    }
    expect(failure(() => decode(Outer, fromHex('01 00 aa'))).code).toBe('TRAILING_BYTES');
  });
});

describe('a record that loses its last target', () => {
  const records = () => decodeAll(Names, fromHex('02 03 06 6100 aa 6200  00'));

  it('moves another behind its gaps', () => {
    const [first, second] = records();
    first.names.pop();
    const saved = encodeAll([first, second]);
    expect(toHex(saved, ' ')).toBe('01 06 00 00 00 aa 61 00 00');
    expect(decodeAll(Names, saved)).toEqual([first, second]);
  });

  it('is refused if none is left, unless the gaps are given up', () => {
    const [first, second] = records();
    first.names = [];
    const error = failure(() => encodeAll([first, second]));
    expect(error.code).toBe('CONFLICT');
    expect(error.reason).toMatch(/the bytes at 5 .* would be lost/);
    expect(toHex(encodeAll([first, second], { placement: 'fresh' }))).toBe('0000');
  });
});

describe('an offset that counts from a target which goes last', () => {
  const text = codec.str();
  class Relative {
    @Pointer(codec.u8, text, { relative: true }) name = 'a';
  }
  @Struct({ origin: true })
  class Origin {
    @Pointer(codec.u8, text) name = 'a';
  }

  test.each([Relative, Origin])('leads behind that: %p', (type) => {
    class File {
      @Pointer(codec.u8, type, { last: true }) directory = new type();
      @Pointer(codec.u8, text) title = 'b';
    }
    expect(hexOf(new File())).toBe('04 02 62 00 01 61 00');
  });

  test('leads back from a trailer, if it can', () => {
    class Signed {
      @Pointer(codec.i8, text, { relative: true }) name = 'a';
    }
    const fileOf = (type) => {
      class File {
        @At(-1) @Field(type) trailer = new type();
      }
      return new File();
    };
    expect(hexOf(fileOf(Signed))).toBe('61 00 fe');
    expect(() => hexOf(fileOf(Relative))).toThrow('-2 is outside the range 0 to 255');
  });
});

import { Bits, Bytes, codec, Field, If, Length, Str, Struct, Tell, U8 } from 'bytetag';
import { hexOf, make, read, roundTrip } from '../support/check';

describe('@Tell', () => {
  test('gives the offset from the origin, and takes no bytes', () => {
    @Struct({ origin: true })
    class Inner {
      @U8 a = 0;
      @Tell here = 0;
    }
    class Outer {
      @Str name = '';
      @Field(Inner) inner = new Inner();
      @Tell end = 0;
    }
    roundTrip(Outer, '6100 07', { name: 'a', inner: { a: 7, here: 1 }, end: 3 });
    expect(hexOf(make(Outer, { end: 99 }))).toBe('00 00');
  });

  test('is fresh for later fields after an edit', () => {
    class Slot {
      @Str name = '';
      @Tell used = 0;
      @Length((slot) => 4 - slot.used) @Bytes rest = new Uint8Array();
    }
    const slot = read(Slot, '6100 0102') as Slot;
    Object.assign(slot, { name: 'ab', rest: Uint8Array.of(9) });
    expect(hexOf(Object.freeze(slot))).toBe('61 62 00 09');
  });

  test('counts a prefix that grows', () => {
    class Body {
      @Length(200) @Bytes data = new Uint8Array(200);
      @Tell here = 0;
      @If((body) => body.here === 202) @U8 mark = 7;
    }
    const type = codec.sized(Body, { prefix: codec.varint() });
    expect(hexOf(new Body(), { type })).toBe(`c9 01${' 00'.repeat(200)} 07`);
  });

  test('does not disturb a run of bits', () => {
    class Split {
      @Bits(4) high = 0;
      @Tell here = 0;
      @Bits(4) low = 0;
    }
    expect(read(Split, '12')).toMatchObject({ high: 1, low: 2 });
  });
});

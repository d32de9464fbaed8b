import {
  Align,
  Bytes,
  codec,
  decodeAll,
  Field,
  fromHex,
  If,
  Length,
  SizePrefixed,
  Skip,
  Struct,
  U16,
  U32,
  U8,
} from 'bytetag';
import { hexOf, make, roundTrip } from '../support/check';
import { readError } from '../support/located';

describe('@Skip', () => {
  class Header {
    @Skip(2, { fill: 0xff }) @U8 version = 0;
    @Skip((header) => header.version) @U8 value = 0;
  }

  test('passes over bytes before the field', () => {
    roundTrip(Header, '0000 01 aa 07', { version: 1, value: 7 });
    expect(hexOf(make(Header, { version: 2 }))).toBe('ff ff 02 00 00 00');
    expect(readError(Header, 'ffff 05 00')).toBe('END_OF_INPUT Header.value @3');
  });

  test('without an amount neither reads nor writes its property', () => {
    class Reserved {
      @Skip @U16 a = 5;
      @Skip({ fill: 0x20 }) @Length(2) @Bytes b?: Uint8Array;
      @Skip() @U8 c = 300;
    }
    roundTrip(Reserved, 'a1a2 b1b2 c1', { a: 5, c: 300 });
    expect(hexOf(new Reserved())).toBe('00 00 20 20 00');
  });
});

describe('@Align', () => {
  class Word {
    @Align(4) @U8 value = 7;
  }

  test('pads before, after or on both sides', () => {
    class Mixed {
      @Align(2) @U8 a = 1;
      @Align(3, { fill: 0xee }) @Align(2, { after: true }) @U16 b = 2;
    }
    expect(hexOf(new Mixed())).toBe('01 ee ee 02 00 00');
    expect(readError(Mixed, '01 eeee 0200')).toBe('END_OF_INPUT Mixed.b @5');
  });

  test('counts from the top-level value, through nesting and windows', () => {
    class Outer {
      @SizePrefixed(8) @Field(Word) word = new Word();
    }
    expect(hexOf(new Outer())).toBe('04 00 00 00 07');
  });

  test('counts from a class that is an origin, and only inside it', () => {
    @Struct({ origin: true })
    class Local extends Word {}
    class Outer {
      @U8 first = 1;
      @Field(Local) local = new Local();
      @Align(4) @U8 last = 2;
    }
    roundTrip(Outer, '01 07 0000 02', { first: 1, local: { value: 7 }, last: 2 });
  });

  test('counts from the start of each record', () => {
    expect(decodeAll(Word, fromHex('01 02'))).toEqual([{ value: 1 }, { value: 2 }]);
    roundTrip(codec.array(Word), '01 000000 02', [{ value: 1 }, { value: 2 }]);
  });
});

test('the order of decorators on a property never matters', () => {
  const decorators = [
    If('on'),
    Skip(1),
    Align(4),
    SizePrefixed(8),
    Length(1),
    U32({ endian: 'big' }),
  ];
  const orders = (left) =>
    left.length
      ? left.flatMap((first) =>
          orders(left.filter((each) => each !== first)).map((rest) => [first, ...rest]),
        )
      : [[]];
  for (const [a, b, c, d, e, f] of orders(decorators)) {
    class Shuffled {
      @U8 on = 1;
      @a @b @c @d @e @f values = [9];
    }
    roundTrip(Shuffled, '01 aa bbbb 05 00000009 cc', { on: 1, values: [9] });
  }
});

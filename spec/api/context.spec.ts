import {
  Assert,
  Bytes,
  codec,
  decodeAll,
  encodeAll,
  Field,
  fromHex,
  If,
  Length,
  LengthPrefixed,
  Rest,
  SizePrefixed,
  Skip,
  Str,
  Switch,
  toHex,
  U16,
  U8,
  Until,
} from 'bytetag';
import { hexOf, make, read, roundTrip } from '../support/check';
import { writeError } from '../support/located';

test('the context is the same in both directions', () => {
  const seen = new Set<string>();
  const note = (_self, context) => {
    const { parent, root, index, position, args } = context;
    seen.add([parent.id, root.id, context.ancestor(Top).id, index, position, args].join());
    return 1;
  };
  class Leaf {
    @Length(note) @U8 values = [0];
  }
  class Middle {
    @U8 id = 0;
    @LengthPrefixed(8) @Field(Leaf) leaves: Leaf[] = [];
  }
  class Top {
    @U8 id = 0;
    @SizePrefixed(8) @Field(Middle) middle = new Middle();
  }
  const expected = ['2,1,1,0,4,x', '2,1,1,1,5,x'];
  const top = read(Top, '01 04 02 02 aa bb', { args: 'x' });
  expect([...seen]).toEqual(expected);
  seen.clear();
  expect(hexOf(top, { args: 'x' })).toBe('01 04 02 02 aa bb');
  expect([...seen]).toEqual(expected);
});

test('a top-level instance is its own root, and has no parent', () => {
  class Top {
    @Assert((_value, self, { root, parent, index }) => root === self && !parent && !index)
    @U8
    value = 0;
  }
  roundTrip(Top, '07', { value: 7 });
});

test('index counts records, and the elements of @Until', () => {
  class Row {
    @Length((_row, { index }) => index + 1) @U8 cells: number[] = [];
  }
  const rows = decodeAll(Row, fromHex('01 0203'));
  expect(rows).toEqual([{ cells: [1] }, { cells: [2, 3] }]);
  expect(toHex(encodeAll(rows))).toBe('010203');

  class Capped {
    @Until((item, _self, { index }) => !item || index === 1) @U8 items: number[] = [];
  }
  roundTrip(Capped, '05 06', { items: [5, 6] });
});

test('args belong to one call', () => {
  class Value {
    @Switch((_self, { args }) => args?.width ?? 1, { 1: codec.u8, 2: codec.u16 }) value = 7;
  }
  roundTrip(Value, '0700', { value: 7 }, { args: { width: 2 } });
  roundTrip(Value, '07', { value: 7 });
});

describe('remaining', () => {
  class Grown {
    @U8 first = 1;
    @If((_self, { remaining }) => remaining > 0) @U8 second?: number;
    @If((_self, { remaining }) => remaining >= 2) @U16 third?: number;
  }

  test('makes trailing fields optional', () => {
    roundTrip(Grown, '01', { first: 1 });
    roundTrip(Grown, '01 02', { first: 1, second: 2 });
    roundTrip(Grown, '01 02 0300', { first: 1, second: 2, third: 3 });
    expect(hexOf(make(Grown, { second: 5 }))).toBe('01 05');
  });

  test('ends with the window', () => {
    roundTrip(codec.array(codec.sized(Grown, { prefix: 8 })), '01 01 03 0102aa 01 03', [
      { first: 1 },
      { first: 1, second: 2 },
      { first: 3 },
    ]);
  });

  test('refuses a gap that later bytes would fill', () => {
    expect(writeError(make(Grown, { third: 3 }))).toBe('BAD_VALUE Grown.second @1');
    expect(writeError([new Grown(), new Grown()], { type: codec.array(Grown) })).toBe(
      'BAD_VALUE [0].second @1',
    );
  });

  test('does not let the next record pass for a missing field', () => {
    expect(() => encodeAll([new Grown(), new Grown()])).toThrow(/Grown\[[01]\]/);
  });

  test('does not take an initial value for data', () => {
    class Defaulted {
      @If((_self, { remaining }) => remaining) @U8 level = 5;
    }
    const absent = roundTrip(Defaulted, '', { level: 5 });
    roundTrip(Defaulted, '05', { level: 5 });
    expect(hexOf(Object.assign(absent, { level: 6 }))).toBe('06');
  });

  test('leaves room for a trailer', () => {
    class Framed {
      @Length((_self, { remaining }) => remaining - 1) @Str text = '';
      @U8 trailer = 0;
    }
    const framed = roundTrip(Framed, '6869 09', { text: 'hi', trailer: 9 });
    expect(hexOf(Object.assign(framed, { text: 'abc' }))).toBe('61 62 63 09');
  });

  test('skips to a trailer', () => {
    class Trailed {
      @Skip((_self, { remaining }) => remaining - 1) @U8 trailer = 0;
    }
    roundTrip(Trailed, '00 00 09', { trailer: 9 });
  });

  test('is checked against what is written', () => {
    class Halves {
      @Length((_self, { remaining }) => remaining >> 1) @Bytes left = Uint8Array.of(1);
      @Rest @Bytes right = Uint8Array.of(2);
    }
    expect(hexOf(new Halves())).toBe('01 02');
    expect(writeError(make(Halves, { right: new Uint8Array(3) }))).toMatch(
      /^BAD_(VALUE|LENGTH) Halves.left @0$/,
    );
  });
});

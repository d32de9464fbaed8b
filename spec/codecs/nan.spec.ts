import { codec, F16, F32, F64, Field, Rest, Struct } from 'bytetag';
import { fromPlain, toPlain } from 'bytetag/json';
import { hexOf, make, read, roundTrip } from '../support/check';

const reversed = (hex) => hex.match(/../g).reverse().join('');

describe.each([
  ['f16', F16, '7e00', ['ffff', '7c01', 'fe00']],
  ['f32', F32, '7fc00000', ['ffffffff', '7f800001', 'ffc00000']],
  ['f64', F64, '7ff8000000000000', ['ffffffffffffffff', '7ff00000000007a2', 'fff8000000000000']],
])('%s', (name, Float, usual, unusual) => {
  const zero = '0'.repeat(usual.length);
  const saved = (value) => hexOf(value).replace(/ /g, '');

  @Struct({ endian: 'big' })
  class Pair {
    @Float big = 0;
    @Float({ endian: 'little' }) little = 0;
  }

  @Struct({ endian: 'big' })
  class List {
    @Rest @Float items: number[] = [];
  }

  test.each([usual, ...unusual])('a field keeps %s while it is a NaN', (bits) => {
    const pair = roundTrip(Pair, bits + reversed(bits), { big: NaN, little: NaN }) as Pair;
    expect(saved(fromPlain(Pair, toPlain(pair)))).toBe(bits + reversed(bits));
    pair.big = 0;
    expect(saved(pair)).toBe(zero + reversed(bits));
  });

  test('an array keeps every order of NaNs', () => {
    const choices = [usual, ...unusual.slice(0, 2), zero];
    const orders = choices.flatMap((a) => choices.flatMap((b) => choices.map((c) => [a, b, c, a])));
    for (const order of orders) {
      const values = order.map((bits) => (bits === zero ? 0 : NaN));
      const list = roundTrip(List, order.join(''), { items: values });
      expect(saved(fromPlain(List, toPlain(list)))).toBe(order.join(''));
      roundTrip(codec.array(codec[`${name}be`]), order.join(''), values);
    }
  });

  test('so do nested arrays and maps', () => {
    const float = codec[`${name}be`];
    class Grid {
      @Field(codec.array(codec.array(float, { length: 2 }), { length: 2 })) rows: unknown;
      @Field(codec.map(codec.u8, float)) byKey: unknown;
    }
    const hex = `${unusual.join('')}${usual}01${unusual[1]}02${unusual[0]}`;
    expect(saved(read(Grid, hex))).toBe(hex);
  });

  test('one mark for missing data is kept once, however often it occurs', () => {
    const { $hidden } = toPlain(read(List, unusual[0].repeat(1000))) as { $hidden: object };
    expect(Object.values($hidden)).toEqual([unusual[0]]);
  });

  test('a new NaN has the usual bits', () => {
    const [payload] = new Float64Array(new Uint8Array(8).fill(255).buffer);
    expect(saved(make(Pair, { big: payload, little: NaN }))).toBe(usual + reversed(usual));
    expect(toPlain(read(List, usual + usual))).toEqual({ items: ['NaN', 'NaN'] });
  });

  test('hidden bytes that are no NaN cannot make it a number', () => {
    const list = fromPlain(List, { items: ['NaN'], $hidden: { 'items:nan': zero } });
    expect(saved(list)).toBe(usual);
  });
});

import {
  Align,
  Bits,
  codec,
  decode,
  encode,
  Field,
  Flag,
  If,
  Length,
  LengthPrefixed,
  Rest,
  Skip,
  Struct,
  U8,
} from 'bytetag';

type Order = 'msb' | 'lsb';
type Cell = [width: number, value: number | bigint];

/** Packs `[width, value]` pairs by way of a string of digits. Spare bits are ones. */
function pack(order: Order, ...runs: Cell[][]): Uint8Array {
  const turn = (digits: string) => (order === 'lsb' ? [...digits].reverse().join('') : digits);
  const bytesOf = (run: Cell[]): number[] => {
    const digits = run.map(([width, value]) =>
      turn(BigInt.asUintN(width, BigInt(value)).toString(2).padStart(width, '0')),
    );
    const bytes = digits.join('').match(/.{1,8}/g) ?? [];
    return bytes.map((byte) => parseInt(turn(byte.padEnd(8, '1')), 2));
  };
  return Uint8Array.from(runs.flatMap(bytesOf));
}

function valuesOf(count: number, width: number, signed = false): number[] {
  return Array.from({ length: count }, (_, i) => {
    const bits = BigInt(i + 1) * 0x9e3779b97f4a7c15n;
    return Number(signed ? BigInt.asIntN(width, bits) : BigInt.asUintN(width, bits));
  });
}

function expectTrip<T extends object>(
  type: new () => T,
  bytes: Uint8Array,
  fields: Partial<T>,
): void {
  const value = decode(type, bytes);
  expect(value).toMatchObject(fields);
  expect(encode(value)).toEqual(bytes);
}

describe.each<Order>(['msb', 'lsb'])('bits at offsets that vary, %s first', (bitOrder) => {
  it.each([1, 3, 8, 12, 23, 25, 32, 41])('handles arrays of %i bits', (width) => {
    const signed = width <= 32 && width % 2 === 1;
    const Element = Bits<number>(width, { signed }) as never as ReturnType<typeof Length>;

    @Struct({ bitOrder })
    class Rows {
      @Length(11) @Element fixed: number[] = [];
      @Bits(5) count = 0;
      @Length('count') @Element counted: number[] = [];
      @U8 middle = 0;
      @Bits(3) before = 0;
      @LengthPrefixed(8) @Element prefixed: number[] = [];
      @Flag last = false;
    }

    const cells = (values: number[]) => values.map((value): [number, number] => [width, value]);
    const fixed = valuesOf(11, width, signed);
    for (const count of [0, 1, 7, 8, 19]) {
      const values = valuesOf(count, width, signed);
      const bytes = pack(
        bitOrder,
        [...cells(fixed), [5, count], ...cells(values)],
        [
          [8, 77],
          [3, 5],
        ],
        [[8, count], ...cells(values), [1, 1]],
      );
      const fields = {
        fixed,
        counted: values,
        middle: 77,
        before: 5,
        prefixed: values,
        last: true,
      };
      expectTrip(Rows, bytes, fields);
    }
  });

  @Struct({ bitOrder, layout: 'bits' })
  class Pair {
    @Bits(2) low = 0;
    @Bits(9) high = 0;
  }

  @Struct({ bitOrder })
  class Header {
    @Flag extended = false;
    @If('extended') @Field(Pair) pair?: Pair;
    @Bits(4) kind = 0;
    @Rest @Bits(10) rest: number[] = [];
  }

  it('handles a field that may be absent, and an array up to the end', () => {
    const pair = { low: 2, high: 300 } as Pair;
    const [absent, present]: [number, number][][] = [
      [[1, 0]],
      [
        [1, 1],
        [2, 2],
        [9, 300],
      ],
    ];
    const tail: [number, number][] = [
      [4, 9],
      [10, 1000],
      [10, 3],
    ];
    expectTrip(Header, pack(bitOrder, [...absent, ...tail]), { kind: 9, rest: [1000, 3] });
    expectTrip(Header, pack(bitOrder, [...present, ...tail]), { pair, kind: 9, rest: [1000, 3] });
  });

  it('names an element that does not fit', () => {
    const header = Object.assign(new Header(), { rest: [1, 1024] });
    expect(() => encode(header)).toThrow(/rest\[1\].*outside the range/);
  });
});

describe.each<Order>(['msb', 'lsb'])('bit fields of any width, %s first', (bitOrder) => {
  const SIGNS = [false, true, 'magnitude'] as const;

  /** The least and the most that a field holds. */
  function rangeOf(width: number, signed: (typeof SIGNS)[number]): bigint[] {
    const span = 1n << BigInt(signed && width ? width - 1 : width);
    return [!signed || !width ? 0n : signed === true ? -span : 1n - span, span - 1n];
  }

  function cellOf(width: number, signed: (typeof SIGNS)[number], value: bigint): Cell {
    return [width, signed === 'magnitude' && value < 0 ? (1n << BigInt(width - 1)) - value : value];
  }

  it.each(SIGNS)('holds just the range of each fixed width, signed: %s', (signed) => {
    for (const [width, as] of [[1], [9], [33], [53], [54], [64], [7, 'bigint'], [40, 'bigint']]) {
      const typed = as || +width > 53 ? BigInt : Number;
      @Struct({ bitOrder })
      class Wide {
        @Bits(3) before = 0;
        @Field(codec.bits(width as never, { signed, as } as never)) value;
      }
      const [least, most] = rangeOf(+width, signed);
      for (const value of [least, most, most / 3n]) {
        const bytes = pack(bitOrder, [[3, 5], cellOf(+width, signed, value)]);
        expectTrip(Wide, bytes, { before: 5, value: typed(value) });
      }
      for (const value of [least - 1n, most + 1n].map((it) => typed(it)))
        expect(() => encode(Object.assign(new Wide(), { value }))).toThrow(/outside the range/);
    }
  });

  it.each(SIGNS)('does so where a field gives the width, signed: %s', (signed) => {
    @Struct({ bitOrder })
    class Block {
      @Bits(7) width = 0;
      @Field(codec.bits('width', { signed })) first;
      @Length(3) @Field(codec.bits('width', { signed })) others;
      @Flag last = true;
    }
    for (let width = 0; width <= 64; width++) {
      const typed = (value: bigint) => (width > 53 ? value : Number(value));
      const [least, most] = rangeOf(width, signed);
      const values = [least, most, most / 3n, least / 5n];
      const cells = width ? values.map((value) => cellOf(width, signed, value)) : [];
      const [first, ...others] = values.map(typed);
      const fields = { width, first, others, last: true };
      expectTrip(Block, pack(bitOrder, [[7, width], ...cells, [1, 1]]), fields);
      for (const first of [least - 1n, most + 1n].map(typed))
        expect(() => encode(Object.assign(new Block(), fields, { first }))).toThrow(/outside/);
    }
  });

  it('limits the elements that take no bits', () => {
    @Struct({ bitOrder })
    class Block {
      @U8 width = 0;
      @LengthPrefixed(32) @Bits('width') values: number[] = [];
    }
    expect(() => decode(Block, Uint8Array.of(0, 255, 255, 255, 127))).toThrow(/emptyElements/);
  });

  it('passes a gap after bits that may be absent', () => {
    @Struct({ bitOrder })
    class Gapped {
      @Flag has = false;
      @If('has') @Bits(4) optional?: number;
      @Skip(1) @Bits(5) last = 0;
    }
    const runs: Cell[][] = [
      [
        [1, 1],
        [4, 6],
      ],
      [[8, 7]],
      [[5, 19]],
    ];
    expectTrip(Gapped, pack(bitOrder, ...runs), { has: true, optional: 6, last: 19 });
  });

  it('keeps the spare bits on both sides of a gap', () => {
    @Struct({ bitOrder })
    class Gapped {
      @Bits(3) first = 0;
      @Skip(1) @Bits(2) second = 0;
      @Align(4, { after: true }) @Bits(3) third = 0;
      @Flag last = false;
    }
    const runs: Cell[][] = [
      [[3, 2]],
      [[8, 7]],
      [
        [2, 1],
        [3, 4],
      ],
      [[8, 9]],
      [[1, 0]],
    ];
    expectTrip(Gapped, pack(bitOrder, ...runs), { first: 2, second: 1, third: 4, last: false });
  });
});

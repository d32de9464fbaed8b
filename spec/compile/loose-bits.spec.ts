import {
  Bits,
  decode,
  encode,
  Field,
  Flag,
  If,
  Length,
  LengthPrefixed,
  Rest,
  Struct,
  U8,
} from 'bytetag';

type Order = 'msb' | 'lsb';

/** Packs `[width, value]` pairs by way of a string of digits. Spare bits are ones. */
function pack(order: Order, ...runs: [width: number, value: number][][]): Uint8Array {
  const turn = (digits: string) => (order === 'lsb' ? [...digits].reverse().join('') : digits);
  const bytesOf = (run: [number, number][]): number[] => {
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

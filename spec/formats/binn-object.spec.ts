import {
  Bytes,
  codec,
  Field,
  If,
  LengthPrefixed,
  Str,
  Tagged,
  Timestamp,
  U16,
  U64,
  U8,
} from 'bytetag';
import { binn, binnObject, BinnType, BinnTyped } from 'bytetag/formats/binn';
import { failure, hexOf, make, read, roundTrip } from '../support/check';
import { throughJson, vector } from '../support/vectors';

class Point {
  @U8 x = 0;
  @If('x') @U8 y? = 7;
  undecorated = 'ignored';
}
class Label {
  @Str text = '';
}
class Drawing {
  @U64 id = 0n;
  @LengthPrefixed(8) @Bytes data = new Uint8Array();
  @Timestamp(codec.u32) made = new Date(0);
  @LengthPrefixed(8) @Tagged(codec.u8, { 1: Point, 2: Label }) parts: (Point | Label)[] = [];
  @Field(codec.map(codec.str(), codec.u8, { prefix: 8 })) names = new Map<string, number>();
  @Field(codec.map(codec.u8, codec.bool, { prefix: 8 })) marks = new Map<number, boolean>();
  @Field(codec.typedArray(Int8Array, { prefix: 8 })) steps = new Int8Array();
  @Field(codec.nullable(() => Drawing)) next: Drawing | null = null;
}

const stored = (value) => hexOf(value, { type: binn() });
const STORED = {
  id: 5,
  data: Uint8Array.of(1),
  made: new BinnTyped(BinnType.dateTime, '1970-01-01T00:00:01.000Z'),
  parts: [{ x: 1, y: 2 }, { text: 'a' }],
  names: { a: 1 },
  marks: new Map([[3, true]]),
  steps: [-1],
  next: null,
};

test('fields become keys', () => {
  vector(binnObject(Point), 'e2 0b 02 0178 2001 0179 2002', make(Point, { x: 1, y: 2 }));
});

test('nested values get their classes and types', () => {
  const drawing = make(Drawing, {
    id: 5n,
    data: Uint8Array.of(1),
    made: new Date(1000),
    parts: [make(Point, { x: 1, y: 2 }), make(Label, { text: 'a' })],
    names: new Map([['a', 1]]),
    marks: new Map([[3, true]]),
    steps: Int8Array.of(-1),
  });
  vector(binnObject(Drawing), stored(STORED), drawing);
  expect(read(binnObject(Drawing), stored({ ...STORED, next: STORED }))).toStrictEqual(
    make(Drawing, { ...drawing, next: drawing }),
  );
});

test('unknown keys, absent keys, order and widths survive an edit', () => {
  const type = binnObject(Point);
  const hex = 'e2 0d 02 017a 01 0178 61 00000001';
  const point: Point = roundTrip(type, hex, make(Point, { x: 1 }));
  throughJson(type, hex);
  expect(hexOf(Object.assign(point, { x: 2, y: 3 }), { type })).toBe(
    'e2 11 03 01 7a 01 01 78 61 00 00 00 02 01 79 20 03',
  );
});

test.each([
  [{ id: 'five' }, 'id', 'expected a bigint, got a string'],
  [{ made: new BinnTyped(BinnType.dateTime, '2023-02-30T10:00:00Z') }, 'made', 'a date'],
  [{ made: new BinnTyped(BinnType.dateTime, '2024-01-01 10:00:00') }, 'made', 'with a zone'],
  [{ parts: [{ x: null }] }, 'parts[0].x', 'expected a number, got null'],
  [{ parts: [{}] }, 'parts[0]', 'do not tell whether this is Point or Label'],
  [{ steps: [128] }, 'steps[0]', 'does not fit'],
  [{ next: {} }, 'next.id', 'lacks this key'],
])('bad object %# is refused', (change, path, reason) => {
  const error = failure(() => read(binnObject(Drawing), stored({ ...STORED, ...change })));
  expect([error.path, error.offset]).toEqual([path, 0]);
  expect(error.reason).toContain(reason);
});

test('a wrong property is not written, and validate runs both ways', () => {
  class Port {
    @U16 port = 0;
    validate() {
      if (this.port === 0) throw new Error('no port');
    }
  }
  const type = binnObject(Port);
  expect(failure(() => hexOf(make(Port, { port: '1' as never }), { type })).path).toBe('port');
  expect(failure(() => hexOf(new Port(), { type })).reason).toBe('no port');
  expect(failure(() => read(type, stored({ port: 0 }))).reason).toBe('no port');
});

test("a subclass's own fields are not dropped silently", () => {
  class Title extends Label {
    @U8 level = 1;
  }
  expect(failure(() => hexOf(new Title(), { type: binnObject(Label) })).reason).toBe(
    'an instance of Title has fields that Label would lose',
  );
});

test.each(['1970-01-01 00:00:01Z', '1970-01-01T05:30:01+0530', '1970-01-01 02:00:01 +02'])(
  '%s is a date',
  (text) => {
    class Stamp {
      @Timestamp(codec.u32) made = new Date(0);
    }
    const hex = hexOf({ made: new BinnTyped(BinnType.dateTime, text) }, { type: binn() });
    expect(+read(binnObject(Stamp), hex).made).toBe(1000);
  },
);

describe('a field', () => {
  const holding = (type) => {
    class Holder {
      @Field(type) v: unknown;
    }
    return binnObject(Holder);
  };

  test('keeps the order of a map whose keys look like indexes', () => {
    const type = holding(codec.map(codec.str(), codec.u8));
    const hex = 'e2 10 01 01 76 e2 0b 02 01 62 20 01 01 31 20 02';
    const entries = [
      ['b', 1],
      ['1', 2],
    ] as const;
    expect([...(read(type, hex) as { v: Map<string, number> }).v]).toEqual(entries);
    expect(hexOf({ v: new Map(entries) }, { type })).toBe(hex);
  });

  test('stores bigint keys as integers, and refuses keys that Binn lacks', () => {
    const type = holding(codec.map(codec.u64, codec.u8));
    roundTrip(type, 'e2 0e 01 0176 e1 09 01 00000007 2001', { v: new Map([[7n, 1]]) });
    const refusal = (type, key) =>
      failure(() => hexOf({ v: new Map([[key, 1]]) }, { type })).reason;
    expect(refusal(type, 2n ** 60n)).toMatch(/key must be a 32-bit integer/);
    expect(refusal(holding(codec.map(codec.bool, codec.u8)), true)).toMatch(/not true$/);
  });

  test('refuses a number that is too large for its Float32Array', () => {
    const type = holding(codec.typedArray(Float32Array));
    const withDouble = (bits) => `e2 11 01 0176 e0 0c 01 82 ${bits}`;
    expect(failure(() => read(type, withDouble('7fefffffffffffff'))).code).toBe('OUT_OF_RANGE');
    roundTrip(type, withDouble('7ff0000000000000'), { v: Float32Array.of(Infinity) });
  });
});

import { codec, Convert, Field, fromHex, U8 } from 'bytetag';
import { fromPlain, toPlain } from 'bytetag/json';
import { failure, hexOf } from '../support/check';
import { bytesOf, refusal, throughJson } from './support';

describe('converted values', () => {
  const COLOURS = ['red', 'green'];
  class Celsius {
    constructor(readonly degrees: number) {}
  }
  class Reading {
    @Field(
      codec.convert(codec.u8, { read: (n) => COLOURS[n], write: (name) => COLOURS.indexOf(name) }),
    )
    colour = 'red';
    @Field(
      codec.convert(codec.u8, {
        read: (n) => ({ major: n >> 4, minor: n & 15 }),
        write: (v) => (v.major << 4) | v.minor,
      }),
    )
    version = { major: 0, minor: 0 };
    @Convert({ read: (n) => new Celsius(n), write: (value) => value.degrees })
    @U8<Celsius>()
    heat = new Celsius(0);
  }
  const plain = { colour: 'green', version: { major: 1, minor: 2 }, heat: { $stored: 20 } };

  test('data is itself, and an instance is what is stored', () => {
    expect(throughJson(Reading, '01 12 14', plain)['heat']).toBeInstanceOf(Celsius);
    expect(bytesOf(Reading, { ...plain, colour: { $stored: 0 } })).toBe('00 12 14');
  });

  test('what the converter would swallow is refused', () => {
    expect(refusal(Reading, { ...plain, colour: 'gren' })).toBe(
      'Reading.colour: "gren" would read back as undefined',
    );
    expect(refusal(Reading, { ...plain, version: { major: 1, minr: 2 } })).toBe(
      'Reading.version.minr: unknown key; did you mean "minor"?',
    );
    expect(refusal(Reading, { ...plain, heat: 20 })).toBe(
      'Reading.heat: 20 would be stored as undefined',
    );
  });
});

describe('custom codecs', () => {
  const byHand = { read: (reader) => reader.u8(), write: (writer, value) => writer.u8(value) };
  const type = codec.custom<unknown>(byHand);

  test('hooks decide the form', () => {
    const hooked = codec.custom({
      ...byHand,
      toPlain: (n) => (n ? `#${n}` : null),
      fromPlain: (text) => (text === null ? 0 : +(text as string).slice(1)),
    });
    throughJson(codec.array(codec.optional(hooked)), '0107 0100 00', ['#7', { $some: null }, null]);
    expect(failure(() => fromPlain(hooked, 5)).code).toBe('CALLBACK');
  });

  test('a BinaryError from a hook keeps its code', () => {
    const hex = codec.custom<unknown>({
      ...byHand,
      toPlain: String,
      fromPlain: (text) => fromHex(text as string),
    });
    expect(failure(() => fromPlain(codec.array(hex), ['z']))).toMatchObject({
      code: 'BAD_TEXT',
      path: '[0]',
    });
  });

  test('a hook must give JSON, and have its inverse', () => {
    const lossy = codec.custom({ ...byHand, toPlain: () => ({ a: NaN }), fromPlain: () => 0 });
    expect(failure(() => toPlain(1, { type: lossy })).message).toBe(
      "a: the codec's toPlain gave NaN, which JSON cannot hold",
    );
    const half = codec.custom({ ...byHand, toPlain: String });
    expect(failure(() => toPlain(1, { type: half })).code).toBe('BAD_MODEL');
  });

  test.each([
    [{ a: [1, 'NaN', null, true] }, { a: [1, 'NaN', null, true] }],
    [
      [-0, NaN],
      [{ $number: '-0' }, { $number: 'NaN' }],
    ],
    [2n ** 64n, { $bigint: '18446744073709551616' }],
    [Uint8Array.of(1, 255), { $bytes: '01ff' }],
    [Int16Array.of(-1), { $Int16Array: [-1] }],
    [new Date(0), { $date: '1970-01-01T00:00:00.000Z' }],
    [new Map([[1n, new Set([2])]]), { $map: [[{ $bigint: '1' }, { $set: [2] }]] }],
    [{ a: undefined }, { a: { $undefined: null } }],
    [
      { $bigint: '1', $$: 2, $hidden: 3 },
      { $$bigint: '1', $$$: 2, $$hidden: 3 },
    ],
  ])('without hooks, value %# describes itself', (value, plain) => {
    expect(toPlain(value, { type })).toStrictEqual(plain);
    expect(fromPlain(type, JSON.parse(JSON.stringify(plain)))).toEqual(value);
  });

  test('__proto__ and constructor are data', () => {
    const text = '{"__proto__":{"polluted":1},"constructor":{"prototype":{"polluted":1}}}';
    const value = fromPlain(type, JSON.parse(text)) as object;
    expect(Object.getPrototypeOf(value)).toBe(Object.prototype);
    expect('polluted' in value).toBe(false);
    expect(JSON.stringify(toPlain(value, { type }))).toBe(text);
  });

  test.each(
    [
      () => 1,
      Symbol('s'),
      /x/,
      new (class Stack extends Array {})(),
      new (class Registry extends Map {})(),
      Object.assign([1], { extra: 2 }),
      { [Symbol('s')]: 1 },
    ].map((value) => [value]),
  )('value %# is refused rather than dropped', (value) => {
    expect(failure(() => toPlain({ a: [value] }, { type })).message).toMatch(
      /^a\[0\]: .* has no JSON form/,
    );
  });

  test('bad markers, cycles and depth are errors', () => {
    expect(refusal(type, { $bigInt: '1' })).toContain('did you mean "$bigint"?');
    expect(refusal(type, { $bigint: '1', a: 2 })).toContain('a: unknown key');
    expect(refusal(type, JSON.parse('['.repeat(9000) + ']'.repeat(9000)))).toContain(
      'limits.depth',
    );
    const map = new Map();
    expect(failure(() => toPlain(map.set(1, map), { type })).message).toContain('contains itself');
  });
});

describe('classes that marshal themselves', () => {
  class Point {
    @U8 x = 0;
  }
  class Open {
    total = 0n;
    point = new Point();
    declare late: number;
    readFrom(reader) {
      [this.total, this.point, this.late] = [BigInt(reader.u8()), reader.read(Point), reader.u8()];
    }
    writeTo(writer) {
      writer.u8(Number(this.total));
      writer.write(this.point);
      writer.u8(this.late);
    }
  }
  const plain = { total: { $bigint: '1' }, point: { $class: 'Point', x: 2 }, late: 3 };

  test('are their properties', () => {
    expect(throughJson(Open, '01 02 03', plain)['point']).toBeInstanceOf(Point);
  });

  test('refuse typos, missing keys and the names of methods', () => {
    expect(refusal(Open, { totl: 1 })).toContain('did you mean "total"?');
    expect(refusal(Open, { total: 1 })).toBe('Open.point: the key is missing');
    for (const key of ['writeTo', 'constructor', '__proto__']) {
      expect(refusal(Open, { ...plain, [key]: {} })).toContain(`Open.${key}: unknown key`);
    }
  });

  test('are their bytes if they have private state', () => {
    class Closed {
      #secret = 0;
      readFrom(reader) {
        this.#secret = reader.u8();
      }
      writeTo(writer) {
        writer.u8(this.#secret);
      }
    }
    expect(hexOf(throughJson(Closed, '2a', { $encoded: '2a' }))).toBe('2a');
    expect(refusal(Closed, { $encoded: '' })).toMatch(/^Closed.\$encoded: .*needs 1 byte/);

    class Dependent {
      #secret = 0;
      readFrom() {}
      writeTo(writer) {
        writer.u8(this.#secret + writer.context.parent.base);
      }
    }
    expect(failure(() => toPlain(new Dependent())).message).toContain('it has private state');
  });
});

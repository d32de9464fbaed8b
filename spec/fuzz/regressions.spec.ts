import {
  Align,
  At,
  Bits,
  Bytes,
  Checksum,
  codec,
  configure,
  Convert,
  decode,
  decodeAll,
  encode,
  encodeAll,
  Field,
  fixedSizeOf,
  fromHex,
  If,
  Length,
  Magic,
  OneOf,
  Pointer,
  Rest,
  Size,
  Skip,
  Str,
  Struct,
  Switch,
  toHex,
  U8,
  U16,
} from 'bytetag';
import { fromPlain, toPlain } from 'bytetag/json';
import { failure, hexOf, make, read, roundTrip } from '../support/check';

afterEach(() => configure({ compile: true }));

describe.each([true, false])('with compile: %s', (compile) => {
  beforeEach(() => configure({ compile }));

  test.each(['msb', 'lsb'] as const)(
    'a checksum sees a count that shares its byte (%s)',
    (order) => {
      @Struct({ bitOrder: order })
      class Frame {
        @Bits(12) count = 0;
        @Bits(4) kind = 1;
        @Checksum('sum8', { from: 'kind' }) @U8 sum = 0;
        @Length('count') @U8 items = Array(0x102).fill(7);
      }
      const head = order === 'msb' ? '10 21 21' : '02 11 11';
      expect(hexOf(new Frame())).toBe(head + ' 07'.repeat(0x102));
    },
  );

  test('an earlier alternative is tried with the true value of a stale count', () => {
    class Two {
      @U8 n = 9;
      @Length('n') @U8 first = [1];
      @OneOf(codec.array(codec.u8, { length: 'n' }), codec.u16) second = 0x0302;
    }
    expect(failure(() => encode(new Two())).reason).toMatch(/would read back as alternative 1/);
    expect(hexOf(Object.assign(new Two(), { n: 1, first: [1, 1, 1] }))).toBe('03 01 01 01 02 03');
  });

  test('a record may end with an alternative that is shorter than an earlier magic', () => {
    @Magic('AB')
    class Signed {
      @U8 value = 0;
    }
    class Record {
      @U8 n = 0;
      @Length('n') @U8 items = [7];
      @OneOf(Signed, codec.u8) last = 1;
    }
    expect(toHex(encodeAll([new Record(), new Record()]))).toBe('010701010701');
    const doubtful = make(Record, { last: 0x41 });
    expect(failure(() => encodeAll([doubtful, new Record()])).code).toBe('BAD_LENGTH');
  });

  test('a back reference to a count is judged by the value that the count will have', () => {
    class Echo {
      @U8 n = 0;
      @Field(codec.backReference(codec.u8, codec.u8, { mark: 0x80 })) echo = 0;
      @Length('n') @U8 items: number[] = [];
    }
    roundTrip(Echo, '01 80 07', { n: 1, echo: 1, items: [7] });
    for (const n of [0, 1]) {
      const loaded = roundTrip(Echo, '00 80', { n: 0, echo: 0, items: [] });
      expect(hexOf(Object.assign(loaded, { n, items: [7] }))).toBe('01 00 07');
    }
  });

  test('a back reference is judged with the true value of a stale count', () => {
    const name = codec.backReference(codec.u8, codec.str({ length: 'n' }), { mark: 0x80 });
    class Echo {
      @U16 head = 0;
      @U8 n = 0;
      @Length('n') @U8 items: number[] = [];
      @Field(name) echo = '';
    }
    const loaded = read(Echo, '6162 01 07 80');
    expect(failure(() => encode(Object.assign(loaded, { items: [7, 8] }))).code).toBe('CONFLICT');
  });

  test('a pointer has no fixed size, since its target counts too', () => {
    class Far {
      @Pointer(codec.u8, codec.u8) x = 0;
    }
    expect(fixedSizeOf(Far)).toBeUndefined();
  });

  test('a clamped window has no fixed size', () => {
    class Cut {
      @Size(8, { clamp: true }) @Rest @Bytes data = new Uint8Array(1);
    }
    expect(fixedSizeOf(Cut)).toBeUndefined();
  });

  test('an offset that its field cannot hold is never acted on', () => {
    class Placed {
      @U8 offset = -(2 ** 40);
      @At('offset') @U8 x = 7;
    }
    expect(hexOf(new Placed())).toBe('01 07');
  });

  test('a value cannot be longer than its distance from the end', () => {
    class Tail {
      @At(-1) @U16 x = 0;
    }
    expect(failure(() => encode(new Tail())).name).toBe('EncodeError');
  });

  test('a record that counts from the end owns all up to there', () => {
    class Trailer {
      @U8 head = 1;
      @At(-2) @U8 x = 7;
    }
    expect(decodeAll(Trailer, encodeAll([new Trailer()]))).toEqual([{ head: 1, x: 7 }]);
  });

  test('a size that depends on what remains is checked against the window around it', () => {
    class Greedy {
      @Size((_, { remaining }) => remaining) @U8 x = 1;
      @U8 y = 2;
    }
    class Modest {
      @Size((_, { remaining }) => remaining - 1) @U8 x = 1;
      @U8 y = 2;
    }
    expect(failure(() => encode(new Greedy())).code).toBe('BAD_VALUE');
    roundTrip(Modest, '01 02', { x: 1, y: 2 });
  });

  test('a count in the target of a pointer is derived inside a union', () => {
    class Inner {
      @U8 count = 1;
      @Pointer(codec.u8, codec.array(codec.u8, { length: 'count' })) items = [8, 9];
      @U8 kind = 0;
      @Switch('kind', { 0: codec.u8 }) last = 5;
    }
    class Outer {
      @U8 kind = 0;
      @Switch('kind', { 0: Inner }) inner = new Inner();
    }
    expect(hexOf(new Outer())).toBe('00 02 05 00 05 08 09');
  });

  test('empty elements count once, however often they are written', () => {
    @Struct()
    class Nothing {}
    class Many {
      @U8 count = 0;
      @Length('count') @Field(Nothing) items = Array.from({ length: 9 }, () => new Nothing());
      @U8 size = 0;
      @Length('size') @Field(codec.typedArray(Int8Array)) data = new Int8Array(1);
    }
    const type = codec.array(Many, { length: 1 });
    expect(hexOf([new Many()], { type, limits: { emptyElements: 9 } })).toBe('09 01 00');
  });

  test("the spare bits of a pointer's target are saved in the other mode too", () => {
    class Far {
      @Bits(8) head = 0;
      @Pointer(codec.u8, codec.bits(4)) nibble = 0;
      @U8 tail = 0;
    }
    const far = read(Far, '01 03 02 7f');
    expect(hexOf(far)).toBe('01 03 02 7f');
    configure({ compile: !compile });
    expect(hexOf(far)).toBe('01 03 02 7f');
  });

  test('a field that was there, but holds nothing, is saved', () => {
    class Grown {
      @U8 head = 0;
      @If((_, { remaining }) => remaining > 1) @Skip @U16 reserved?: number;
      @If((_, { remaining }) => remaining > 0) @Field(codec.optional(codec.u8)) extra?: number;
    }
    for (const hex of ['01', '01 0000', '01 0000 00'])
      expect(encode(decode(Grown, fromHex(hex)))).toEqual(fromHex(hex));
  });

  test('a case that is chosen by what remains is saved, be it the default or a lookalike', () => {
    class Widest {
      @Switch(
        (_, { remaining }) => remaining,
        { 1: codec.u8, 2: codec.u16 },
        { default: codec.u24 },
      )
      x = 0;
    }
    roundTrip(Widest, '07', { x: 7 });
    roundTrip(Widest, '0700', { x: 7 });
    roundTrip(Widest, '070000', { x: 7 });
  });

  test('a checksum leaves out an absent field, even one that holds data', () => {
    class Summed {
      @Checksum((bytes) => bytes.length, { from: 'count', to: 'items' }) @U8 covered = 0;
      @U8 count = 0;
      @If(() => false) @Length('count') @U8 items?: number[];
      @U8 last = 9;
    }
    expect(hexOf(make(Summed, { items: [1] }))).toBe('01 00 09');
  });

  test('an amount that its field cannot hold is refused before it is skipped', () => {
    class Spaced {
      @U8 gap = 2 ** 40;
      @Skip('gap') @U8 count = 0;
      @Length('count') @U8 items = [1];
    }
    expect(failure(() => encode(new Spaced()))).toMatchObject({ path: 'Spaced.gap' });
  });

  test('a change of bit order starts a fresh byte, and gives no fixed size', () => {
    @Struct({ bitOrder: 'lsb', layout: 'bits' })
    class Low {
      @Bits(4) x = 0;
    }
    class Mixed {
      @Bits(4) high = 0;
      @Field(Low) low = new Low();
    }
    expect(hexOf(make(Mixed, { high: 1, low: make(Low, { x: 2 }) }))).toBe('10 02');
    expect(fixedSizeOf(Mixed)).toBeUndefined();
    expect(fixedSizeOf(codec.array(Low, { length: 2 }))).toBe(1);
  });

  test('a converted count may be a negative zero', () => {
    class Shifted {
      @U8 @Convert({ read: (n) => n - 1, write: (n) => n + 1 }) count = -0;
      @Length('count') @U8 items: number[] = [];
    }
    expect(hexOf(new Shifted())).toBe('01');
  });

  test('a converted key that would read back as another is refused', () => {
    class Keyed {
      @U8 @Convert({ read: (n) => n - 1, write: (n) => n + 1 }) key = null as unknown as number;
      @Switch('key', { 0: codec.u16 }, { default: codec.u8 }) x = 7;
    }
    expect(failure(() => encode(new Keyed())).reason).toBe('null would read back as 0');
  });

  test('the default case may be chosen by what remains', () => {
    class Tail {
      @Switch((_, { remaining }) => remaining, { 0: codec.str() }, { default: codec.u8 }) x = 0;
      @U8 last = 0;
    }
    roundTrip(Tail, '07 08', { x: 7, last: 8 });
  });

  test('a missing size is derived from a value that asks for its position', () => {
    class Placed {
      @U16 size!: number;
      @Size('size') @Length((_, { position }) => position) @U8 items = [8, 9];
    }
    expect(hexOf(new Placed())).toBe('02 00 08 09');
  });

  test('@Align in a nested C layout counts from the origin in the fixed size too', () => {
    @Struct({ layout: 'c' })
    class Inner {
      @U8 a = 2;
      @Align(4) @U16 b = 3;
    }
    class Outer {
      @U8 head = 1;
      @Field(Inner) inner = new Inner();
    }
    expect([hexOf(new Outer()), fixedSizeOf(Outer)]).toEqual(['01 02 00 00 00 03 00', 7]);
  });

  test('the padding of text whose length is what remains is saved', () => {
    class Last {
      @Length((_, { remaining }) => remaining) @Str({ pad: ' ' }) text = '';
    }
    roundTrip(Last, '61 20 20', { text: 'a' });
  });

  test('nested unions each keep their own tag, through JSON too', () => {
    class Same {
      @U8 x = 0;
    }
    const inner = codec.tagged(codec.u8, { 0: Same, 1: Same });
    class Outer {
      @Field(codec.tagged(codec.u8, { 0: inner, 1: Same, 2: inner })) value = new Same();
    }
    for (const hex of ['00 00 07', '00 01 07', '01 07', '02 00 07', '02 01 07']) {
      const outer = roundTrip(Outer, hex, { value: { x: 7 } });
      expect(hexOf(fromPlain(Outer, toPlain(outer)))).toBe(hex);
    }
  });

  test('digits that a timestamp kept do not excuse a value that is no date', () => {
    class Stamped {
      @Field(codec.timestamp(codec.u8, { unit: 'ns' })) at: unknown;
    }
    const stamped = Object.assign(read(Stamped, '07'), { at: [] });
    expect(failure(() => encode(stamped)).code).toBe('BAD_VALUE');
  });

  test('a value at an offset that reads to the end must end there', () => {
    class Twice {
      @At(0) @Rest @U8 long = [1, 2];
      @At(0) @Rest @U8 short = [1];
    }
    expect(failure(() => encode(new Twice())).code).toBe('BAD_LENGTH');
    expect(hexOf(make(Twice, { short: [1, 2] }))).toBe('01 02');
  });

  test("a union tries its next case where a pointer's target refuses the value", () => {
    const near = codec.pointer(codec.u8, codec.u8);
    const hex = (first: typeof near, value: number) =>
      toHex(encode(value, { type: codec.tagged(codec.u8, { 0: first, 1: codec.u16 }) }), ' ');
    expect(hex(near, 7)).toBe('00 02 07');
    expect(hex(near, 300)).toBe('01 2c 01');
    expect(hex(codec.pointer(codec.u8, near), 300)).toBe('01 2c 01');
    expect(failure(() => hex(near, 70000)).code).toBe('OUT_OF_RANGE');
  });

  test('a case that a union has turned down leaves its count as it was', () => {
    const even = codec.str({ length: 'count', unit: 2, includes: (_self) => 0 });
    class Either {
      @U8 count = 0;
      @Field(codec.tagged(codec.u8, { 1: even, 2: codec.str() })) text = 'Z';
    }
    expect(hexOf(new Either())).toBe('00 02 5a 00');
    expect(hexOf(make(Either, { text: 'ZZ' }))).toBe('01 01 5a 5a');
    const many = Array.from({ length: 40 }, () => new Either());
    expect(toHex(encode(many, { type: codec.array(Either) }))).toBe('00025a00'.repeat(40));
  });

  test("the spare bits after a top-level tag are not taken for its instance's own", () => {
    class Six {
      @Bits(6) value = 0;
    }
    const type = codec.tagged(codec.bits(6), { 1: Six });
    for (const hex of ['04 ae', '06 ac', '05 ae', '04 ac']) {
      const six = read(type, hex);
      expect(hexOf(six, { type })).toBe(hex);
      expect(hexOf(fromPlain(type, toPlain(six, { type })), { type })).toBe(hex);
    }
  });

  test('those spare bits are still found under their name of version 1', () => {
    class Byte {
      @U8 value = 0;
    }
    const type = codec.tagged(codec.bits(6), { 1: Byte });
    const json = JSON.stringify(toPlain(read(type, '06 07'), { type }));
    const old = JSON.parse(json.replace(':outerBits', ':bits'));
    expect(json).toContain(':outerBits');
    expect(hexOf(fromPlain(type, old), { type })).toBe('06 07');
  });

  test('an earlier alternative is tried where its offset leads out of the window', () => {
    @Magic('A')
    class Far {
      @At(6) @U8 x = 0;
    }
    @Magic('AB')
    class Near {
      @U8 y = 1;
    }
    const framed = codec.sized(codec.oneOf(Far, Near), { prefix: 8 });
    const type = codec.struct({ body: framed, rest: codec.bytes() });
    const padded = (count) => ({ body: new Near(), rest: new Uint8Array(count) });
    roundTrip(type, '03 41 42 01 00 00', padded(2));
    expect(failure(() => hexOf(padded(3), { type })).message).toMatch('would read back as Far');
  });

  test('a lazy target that is absent does not make its pointer absent', () => {
    const target = codec.pointer(codec.u8, codec.optional(codec.u16), { lazy: true });
    const type = codec.struct({ one: codec.optional(target) });
    expect(hexOf(read(type, '01 02 00'), { type })).toBe('01 02 00');
    const json = toPlain(read(type, '01 02 00'), { type });
    expect(hexOf(fromPlain(type, json), { type })).toBe('01 02 00');
    const list = codec.struct({ all: codec.array(codec.optional(target), { length: 3 }) });
    expect(hexOf(read(list, '01 05 00 01 06 00 00'), { type: list })).toBe('01 05 00 01 06 00 00');
  });

  test('a window of bits keeps what a lazy instance leaves over', () => {
    class Target {
      @U8 x = 0;
    }
    const pointer = codec.pointer(codec.u8, Target, { lazy: true });
    const type = codec.struct({ one: codec.sized(pointer, { prefix: 8, bits: true }) });
    roundTrip(type, '09 03 80 07', { one: make(Target, { x: 7 }) });
  });

  test('a target stays before the base that its offset counts from', () => {
    const type = codec.struct({ one: codec.pointer(codec.i8, codec.u8, { base: 3 }) });
    roundTrip(type, 'fe 07', { one: 7 });
  });
});

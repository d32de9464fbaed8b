import { At, codec, configure, Field, Skip, U8 } from 'bytetag';
import { fromPlain, toPlain } from 'bytetag/json';
import { failure, hexOf, read, roundTrip } from '../support/check';

afterEach(() => configure({ compile: true }));

describe.each([true, false])('with compile: %s', (compile) => {
  beforeEach(() => configure({ compile }));

  const holding = (value, more = {}) => codec.struct({ value, ...more });
  const refusal = (type, value) => failure(() => hexOf(value, { type })).message;

  test('a value that is shorter than its sentinel is judged with the bytes that follow', () => {
    const short = codec.nullable(codec.u8, { sentinel: 0xffff, storedAs: codec.u16 });
    const type = holding(short, { next: codec.u8 });
    roundTrip(type, 'ff 01', { value: 255, next: 1 });
    roundTrip(type, 'ff ff 01', { value: null, next: 1 });
    expect(refusal(type, { value: 255, next: 255 })).toMatch('255 would read back as null');
    expect(refusal(holding(short), { value: 1 })).toMatch("does not read as the sentinel's type");
  });

  test.each([
    ['a boolean', codec.u8, { sentinel: true, storedAs: codec.bool }, 2, 0, '00'],
    ['a NaN', codec.u32be, { sentinel: NaN, storedAs: codec.f32be }, 0x7fc00001, 1, '00 00 00 01'],
    ['half a byte', codec.bits(8), { sentinel: 15, storedAs: codec.bits(4) }, 0xf1, 0x1f, '1f'],
    ['a rounded number', codec.f32be, { sentinel: 0 }, 1e-60, 1, '3f 80 00 00'],
    ['a zero with a sign', codec.i8, { sentinel: 0 }, -0, 1, '01'],
  ])('every spelling of %s is kept for null', (_, inner, options, taken, free, hex) => {
    const type = holding(codec.nullable(inner as never, options as never));
    expect(refusal(type, { value: taken })).toMatch('would read back as null');
    roundTrip(type, hex, { value: free });
  });

  test('a sentinel that its float rounds still reads as null', () => {
    // Python: struct.pack('>f', -9999.9)
    roundTrip(holding(codec.nullable(codec.f32be, { sentinel: -9999.9 })), 'c6 1c 3f 9a', {
      value: null,
    });
  });

  test('a number stands for the bigint or the date that it reads back as', () => {
    for (const inner of [codec.u64, codec.timestamp(codec.u64)]) {
      const type = holding(codec.nullable(inner as never, { sentinel: 0 } as never));
      roundTrip(type, '00'.repeat(8), { value: null });
    }
  });

  test("a pointer's place is judged once its offset is known", () => {
    const pointer = codec.pointer(codec.u8, codec.u8);
    const type = holding(codec.nullable(pointer, { sentinel: 0, storedAs: codec.u8 }));
    roundTrip(type, '01 05', { value: 5 });
    roundTrip(type, '00', { value: null });
  });

  test('a null inside the value is not saved as the sentinel', () => {
    const inner = codec.nullable(codec.u8, { sentinel: 254 });
    const type = holding(codec.nullable(inner, { sentinel: 255, storedAs: codec.u8 }));
    for (const hex of ['fe', 'ff']) {
      roundTrip(type, hex, { value: null });
      expect(hexOf(fromPlain(type, toPlain(read(type, hex), { type })), { type })).toBe(hex);
    }
    expect(hexOf({ value: null }, { type })).toBe('ff');
  });
});

test('a sentinel in a misplaced target does not hide the real fault', () => {
  const body = codec.nullable(codec.bytes({ prefix: 8 }), { sentinel: -1, storedAs: codec.i32 });
  class Inner {
    @Skip(5) @U8 offset = 0;
    @At('offset') @Field(codec.sized(body, { prefix: 8 })) body = new Uint8Array(4);
  }
  class Outer {
    @Skip(1) @U8 head = 7;
    @At(-1) @Field(Inner) inner = new Inner();
  }
  expect(failure(() => hexOf(new Outer())).reason).toBe('the value runs past the end');
});

import { Bytes, codec, encode, fixedSizeOf, Int, Length, Struct } from 'bytetag';
import { failure, hexOf, make, roundTrip } from '../support/check';

const SIZES = Array.from({ length: 32 }, (_, i) => i + 1);

describe.each(SIZES)('an integer of %i bytes', (bytes) => {
  const typed = bytes > 6 ? BigInt : Number;
  const span = 1n << BigInt(8 * bytes);

  test.each([false, true])('holds its whole range, and no more; signed: %s', (signed) => {
    const [min, max] = signed ? [-span / 2n, span / 2n - 1n] : [0n, span - 1n];
    const mixed = BigInt(
      `0x${SIZES.slice(0, bytes)
        .map((n) => (16 + n).toString(16))
        .join('')}`,
    );
    for (const endian of ['big', 'little'] as const) {
      const type = codec.int({ bytes, signed, endian });
      for (const value of [min, max, mixed, signed ? -mixed : 1n]) {
        const pairs = ((value + span) % span)
          .toString(16)
          .padStart(2 * bytes, '0')
          .match(/../g)!;
        roundTrip(type, (endian === 'big' ? pairs : pairs.reverse()).join(''), typed(value));
      }
      for (const value of [min - 1n, max + 1n])
        expect(failure(() => encode(typed(value), { type })).code).toBe('OUT_OF_RANGE');
      for (const value of [1.5, '1', undefined, bytes > 6 ? 1 : 1n])
        expect(failure(() => encode(value as never, { type })).code).toBe('BAD_VALUE');
      expect(fixedSizeOf(type)).toBe(bytes);
    }
  });
});

test('inherits its byte order, and can be a derived size', () => {
  @Struct({ endian: 'big' })
  class Sized {
    @Int({ bytes: 5 }) short = 0;
    @Int({ bytes: 7 }) long = 0n;
    @Length('short') @Bytes a = Uint8Array.of(7);
    @Length('long') @Bytes b = Uint8Array.of(8, 9);
  }
  expect(hexOf(make(Sized))).toBe('00 00 00 00 01 00 00 00 00 00 00 02 07 08 09');
});

test.each([
  undefined,
  {},
  { bytes: 0 },
  { bytes: 33 },
  { bytes: 2, bits: 16 },
  { bytes: 2, signed: 1 },
])('refuses the options %j', (options) => {
  expect(failure(() => encode(1, { type: codec.int(options as never) })).code).toBe('BAD_MODEL');
});

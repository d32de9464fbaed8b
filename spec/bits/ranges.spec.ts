import fc from 'fast-check';
import { fromHex, getBits, readBits, setBits, writeBits } from 'bytetag';

const RUNS = { seed: 5, numRuns: 500 };

/** The lowest `width` bits of a value as text, highest first. */
const digits = (value: bigint, width: number): string =>
  BigInt.asUintN(width, value).toString(2).padStart(width, '0').slice(0, width);
const reverse = (text: string): string => [...text].reverse().join('');

test("two's complement works at any width", () => {
  expect(getBits(0b100, 0, 3, { signed: true })).toBe(-4);
  expect(setBits(0, 0, 3, -4, { signed: true })).toBe(0b100);
});

test('sign and magnitude: the first ten bits of a8 e5 2b are -163', () => {
  const bytes = fromHex('a8e52b');
  expect([readBits(bytes, 0, 1), readBits(bytes, 1, 9)]).toEqual([1, 163]);
});

test('numbers keep all 53 bits, and negative ones count as two’s complement', () => {
  expect(getBits(2 ** 53 - 1, 0, 53)).toBe(2 ** 53 - 1);
  expect(setBits(1, 52, 1, 1)).toBe(2 ** 52 + 1);
  expect(getBits(1 << 31, 28, 4)).toBe(8);
  expect(setBits(-1, 0, 4, 0)).toBe(-16);
});

test('a range of an integer matches its binary digits', () => {
  const wide = fc.bigInt(0n, 2n ** 100n - 1n);
  const property = fc.property(wide, wide, fc.nat(50), fc.nat(50), (whole, raw, offset, width) => {
    const value = BigInt.asUintN(width, raw);
    const old = digits(whole, 100);
    const [from, to] = [100 - offset - width, 100 - offset];
    expect(getBits(whole, offset, width)).toBe(BigInt(`0b0${old.slice(from, to)}`));
    const changed = setBits(whole, offset, width, value);
    expect(digits(changed, 100)).toBe(old.slice(0, from) + digits(value, width) + old.slice(to));
    if (offset + width > 53) return;
    const number = setBits(Number(whole % 2n ** 53n), offset, width, Number(value));
    expect(number).toBe(Number(changed % 2n ** 53n));
    expect(getBits(number, offset, width)).toBe(Number(value));
  });
  fc.assert(property, RUNS);
});

test.each(['msb', 'lsb'] as const)(
  'a range of bytes matches their digits, %s first',
  (bitOrder) => {
    const inOrder = (text: string): string => (bitOrder === 'msb' ? text : reverse(text));
    const stream = (bytes: Uint8Array): string =>
      Array.from(bytes, (byte) => inOrder(digits(BigInt(byte), 8))).join('');
    const property = fc.property(
      fc.uint8Array({ minLength: 14, maxLength: 14 }),
      fc.bigInt(),
      fc.nat(40),
      fc.nat(72),
      fc.boolean(),
      (bytes, raw, offset, width, signed) => {
        const value = signed ? BigInt.asIntN(width, raw) : BigInt.asUintN(width, raw);
        const old = stream(bytes);
        const options = { bitOrder, signed };
        writeBits(bytes, offset, width, value, options);
        expect(stream(bytes)).toBe(
          old.slice(0, offset) + inOrder(digits(value, width)) + old.slice(offset + width),
        );
        expect(readBits(bytes, offset, width, { ...options, as: 'bigint' })).toBe(value);
        if (width <= 53) expect(readBits(bytes, offset, width, options)).toBe(Number(value));
      },
    );
    fc.assert(property, RUNS);
  },
);

test('writes land in the view that was given', () => {
  const bytes = new Uint8Array(3);
  writeBits(new DataView(bytes.buffer, 1), 4, 8, 0xab);
  expect(bytes).toEqual(fromHex('000ab0'));
});

test.each<[string, () => unknown]>([
  ['8 does not fit in 3 unsigned bits', () => setBits(0, 0, 3, 8)],
  ['-1 does not fit in 3 unsigned bits', () => writeBits(new Uint8Array(1), 0, 3, -1)],
  ['4n does not fit in 3 signed bits', () => setBits(0n, 0, 3, 4n, { signed: true })],
  ['the range ends at bit 54, but there are only 53 bits', () => getBits(0, 50, 4)],
  ['the range ends at bit 9, but there are only 8 bits', () => readBits(new Uint8Array(1), 1, 8)],
  ["pass { as: 'bigint' }", () => readBits(new Uint8Array(8), 0, 54)],
  ['the integer must be', () => getBits(2 ** 53, 0, 1)],
  ['value must be', () => setBits(0, 0, 8, 1.5)],
  ['offset must be', () => getBits(0n, -1, 1)],
  ['width must be', () => getBits(0n, 0, NaN)],
])('a bad argument is refused: %s', (message, act) => {
  expect(act).toThrow(message);
  expect(act).toThrow(expect.objectContaining({ code: 'BAD_ARGUMENT' }));
});

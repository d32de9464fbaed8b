import { Bits, Struct } from 'bytetag';
import { failure, hexOf, make, read } from '../support/check';

const PATTERN = 0xb6d3_9a47_1ce5_f02dn;

/** Lays the values out as a string of binary digits, which shares nothing with the library. */
function pack(parts: [bigint, number][], bitOrder) {
  const turn = (digits: string) => (bitOrder === 'lsb' ? [...digits].reverse().join('') : digits);
  const row = parts.map(([value, width]) =>
    turn(BigInt.asUintN(width, value).toString(2).padStart(width, '0')),
  );
  const bytes = row.join('').match(/.{1,8}/g)!;
  return bytes
    .map((byte) =>
      parseInt(turn(byte.padEnd(8, '0')), 2)
        .toString(16)
        .padStart(2, '0'),
    )
    .join(' ');
}

describe.each(['msb', 'lsb'] as const)('%s first', (bitOrder) => {
  test.each([false, true, 'magnitude'] as const)(
    'signed: %s, every width at every offset',
    (signed) => {
      for (let width = 1; width <= 64; width++) {
        const half = 1n << BigInt(width - 1);
        const max = signed ? half - 1n : 2n * half - 1n;
        const min = signed === true ? -half : signed ? -max : 0n;
        const typed = (value: bigint) => (width > 53 ? value : Number(value)) as never;
        for (let lead = 1; lead <= 8; lead++) {
          @Struct({ bitOrder })
          class Row {
            @Bits(lead) before = 1;
            @Bits(width, { signed }) value = 0;
            @Bits(3) after = 5;
          }
          for (const value of [min, max, PATTERN & max, min + (PATTERN & max)]) {
            const stored = signed === 'magnitude' && value < 0n ? half - value : value;
            const hex = pack(
              [
                [1n, lead],
                [stored, width],
                [5n, 3],
              ],
              bitOrder,
            );
            const { before, value: got, after } = read(Row, hex) as Row;
            const written = hexOf(make(Row, { value: typed(value) }));
            expect(`${width} at ${lead}: ${before} ${got} ${typeof got} ${after}, ${written}`).toBe(
              `${width} at ${lead}: 1 ${value} ${typeof typed(value)} 5, ${hex}`,
            );
          }
          for (const value of lead === 3 ? [min - 1n, max + 1n] : []) {
            expect(failure(() => hexOf(make(Row, { value: typed(value) }))).code).toBe(
              'OUT_OF_RANGE',
            );
          }
        }
      }
    },
  );
});

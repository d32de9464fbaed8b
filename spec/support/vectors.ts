import { fromHex, toHex } from 'bytetag';
import { fromPlain, toPlain } from 'bytetag/json';
import { hexOf, read, roundTrip } from './check';

/** Checks that the bytes come back from JSON text, and returns what the text holds. */
export function throughJson(type, hex) {
  const plain = JSON.parse(JSON.stringify(toPlain(read(type, hex), { type })));
  expect(hexOf(fromPlain(type, plain), { type })).toBe(toHex(fromHex(hex), ' '));
  return plain;
}

/** Checks a vector in both directions, from a value that was never read too, and through JSON. */
export function vector(type, hex, value) {
  roundTrip(type, hex, value);
  expect(hexOf(value, { type })).toBe(toHex(fromHex(hex), ' '));
  throughJson(type, hex);
}

import { BinaryError, decode, encode, fromHex, sizeOf, toHex } from 'bytetag';

/** Checks that the bytes read as `expected`, and that the result is written back unchanged. */
export function roundTrip(type, hex, expected, options?) {
  const value = decode<never>(type, fromHex(hex), options);
  expect(value).toEqual(expected);
  expect(hexOf(value, { type, ...options })).toBe(toHex(fromHex(hex), ' '));
  expect(sizeOf(value, { type, ...options })).toBe(fromHex(hex).length);
  return value;
}

export function read(type, hex, options?) {
  return decode<never>(type, fromHex(hex), options);
}

/** Encodes a value, as hex digits with a space between bytes. */
export function hexOf(value, options?) {
  return toHex(encode(value, options), ' ');
}

/** A new instance, with some properties changed. */
export function make<T extends object>(type: new () => T, properties: Partial<T> = {}) {
  return Object.assign(new type(), properties);
}

/** Returns the `BinaryError` that `action` must throw. */
export function failure(action) {
  try {
    action();
  } catch (error) {
    if (error instanceof BinaryError) return error;
    throw error;
  }
  throw new Error('expected a BinaryError, but nothing was thrown');
}

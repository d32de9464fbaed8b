import { decode, encode, fromHex, toHex } from 'bytetag';
import { fromPlain, toPlain } from 'bytetag/json';
import { failure } from '../support/check';

/** Checks that the bytes give the expected JSON, and that its text gives the bytes back. */
export function throughJson(type, hex, expected, options?) {
  const value = decode<never>(type, fromHex(hex));
  const plain = toPlain(value, { type, ...options });
  const parsed = JSON.parse(JSON.stringify(plain));
  expect(plain).toEqual(expected);
  expect(parsed).toEqual(expected);
  const back = fromPlain<never>(type, parsed, options);
  expect(back).toEqual(value);
  expect(toHex(encode(back, { type }))).toBe(toHex(fromHex(hex)));
  return back;
}

/** The bytes that some JSON stands for, as hex digits. */
export function bytesOf(type, plain) {
  return toHex(encode(fromPlain(type, plain), { type }), ' ');
}

/** The message with which some JSON is refused. */
export function refusal(type, plain, options?) {
  return failure(() => fromPlain(type, plain, options)).message;
}

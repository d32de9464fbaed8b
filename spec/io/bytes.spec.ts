import { runInNewContext } from 'node:vm';
import { fromHex, toHex } from 'bytetag';

test('hex goes both ways, ignoring case and white space', () => {
  expect(fromHex('00 7F\nff')).toEqual(Uint8Array.of(0, 127, 255));
  expect(toHex(Uint8Array.of(0, 127, 255), ' ')).toBe('00 7f ff');
});

test('bad hex is named with its position', () => {
  expect(() => fromHex('00 0g')).toThrow('"g" at position 4 is not a hex digit');
  expect(() => fromHex('abc')).toThrow('3 hex digits do not make whole bytes');
});

test('any view or buffer of any realm is bytes, with its offset respected', () => {
  const foreign = runInNewContext('Uint8Array.of(1, 2, 3, 4)');
  expect(toHex(foreign.subarray(1, 3))).toBe('0203');
  expect(toHex(foreign.buffer)).toBe('01020304');
  expect(toHex(new DataView(foreign.buffer, 3))).toBe('04');
  expect(() => toHex('00' as never)).toThrow('expected an ArrayBuffer or a view of one, got "00"');
});

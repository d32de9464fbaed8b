import { configure, decode, fromHex, toHex } from 'bytetag';
import { Model } from '../../lib/codecs/model/model';
import { hexOf } from '../support/check';

/** How many instances `action` leaves to the coders, of one class or of any. */
export function leftToCoders(action, type?) {
  const spy = jest.spyOn(Model.prototype as never, 'enter');
  action();
  const { length } = spy.mock.contexts.filter((it) => !type || (it as Model).type === type);
  spy.mockRestore();
  return length;
}

/** Checks that generated code alone writes the bytes, reads them and writes them again, as the coders do. */
export function check(value, hex) {
  const [before, expected] = [structuredClone(value), toHex(fromHex(hex), ' ')];
  const both = () => {
    expect(hexOf(value)).toBe(expected);
    expect(hexOf(decode(value.constructor, fromHex(hex)))).toBe(expected);
  };
  expect(leftToCoders(both)).toBe(0);
  configure({ compile: false });
  expect(leftToCoders(both)).toBeGreaterThan(0);
  configure({ compile: true });
  expect(structuredClone(value)).toEqual(before);
}

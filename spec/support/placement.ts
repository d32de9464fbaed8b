import { fromHex, toHex } from 'bytetag';
import { fromPlain, toPlain } from 'bytetag/json';
import { hexOf, read } from './check';

/** Saves a loaded value after an edit. The result must be the same by way of JSON, and read back. */
export function edited(type, hex, edit: (value) => unknown = () => {}, options = {}) {
  const value = read(type, hex, options);
  const copy = fromPlain(
    type,
    JSON.parse(JSON.stringify(toPlain(read(type, hex, options), { type }))),
  );
  edit(value);
  edit(copy);
  const saved = hexOf(value, { type, ...options });
  expect(hexOf(copy, { type, ...options })).toBe(saved);
  expect(hexOf(read(type, saved, options), { type })).toBe(saved);
  return saved.replaceAll(' ', '');
}

export const bare = (hex) => toHex(fromHex(hex));

/** Checks what an edit makes of some bytes. */
export function expectEdit(type, before, edit, after, options = {}) {
  expect(edited(type, before, edit, options)).toBe(bare(after));
}

export function expectUnchanged(type, hex, options = {}) {
  expectEdit(type, hex, undefined, hex, options);
}

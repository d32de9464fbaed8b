import { isBytes, sameBytes, tagOf, toHex } from '../../io/bytes';
import { show } from '../../io/errors';
import type { Fields } from '../../io/frame';
import { laziesOf } from './lazy';
import { isDate } from './shape';

/** @internal Equality of primitives, and of bytes by content. */
export function sameValue(a: unknown, b: unknown): boolean {
  if (ArrayBuffer.isView(a) && ArrayBuffer.isView(b))
    return sameBytes(a as Uint8Array, b as Uint8Array);
  return a === b || Object.is(a, b);
}

/** @internal Properties that are not listed are no data, but `@Capture` brings along an exception. */
export const unlisted: { agree(left: Fields, right: Fields, listed: number): boolean } = {
  agree: () => true,
};

function partsOf(value: object): Fields {
  if (isDate(value)) return { time: +value };
  const listed = tagOf(value) === 'Map' || tagOf(value) === 'Set';
  return (listed ? [...(value as Set<unknown>)] : value) as Fields;
}

/** @internal Whether two values hold the same data, however deep. */
export function sameData(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return false;
  if (isBytes(a) && isBytes(b)) return sameBytes(a, b);
  if (a.constructor?.name !== b.constructor?.name) return false;
  const [left, right] = [partsOf(a), partsOf(b)];
  const keys = Object.keys(left);
  const agree = (key: string): boolean =>
    laziesOf(left)?.shares(left, right, key) || sameData(left[key], right[key]);
  return (
    keys.length === Object.keys(right).length &&
    keys.every((key) => Object.hasOwn(right, key) && agree(key)) &&
    (Array.isArray(left) || unlisted.agree(left, right, keys.length))
  );
}

/** @internal Describes a value: bytes by their content, and a long number in hex too. */
export function showContent(value: unknown): string {
  if (Number.isInteger(value) && (value as number) > 0xfff)
    return `${value} (0x${(value as number).toString(16)})`;
  return isBytes(value) ? toHex(value.subarray(0, 32), ' ') : show(value);
}

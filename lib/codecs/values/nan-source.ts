// The stored value that a converter has made a NaN of, as hidden bytes.
import { fromHex, isBytes, NO_BYTES, toHex } from '../../io/bytes';
import { ASCII } from '../../io/encodings';

function isNumberOrBigInt(value: unknown): boolean {
  return typeof value === 'number' || typeof value === 'bigint';
}

/** @internal What a NaN was made of, as text. Empty unless that is a number, a list of numbers or bytes. */
export function spellSource(stored: unknown): Uint8Array {
  const digits = (each: unknown): string => (typeof each === 'bigint' ? `${each}n` : `${each}`);
  if (isNumberOrBigInt(stored)) return ASCII.encode(digits(stored))!;
  if (isBytes(stored)) return ASCII.encode(`x${toHex(stored)}`)!;
  const isList = Array.isArray(stored) && stored.every(isNumberOrBigInt);
  return isList ? ASCII.encode(`[${stored.map(digits)}`)! : NO_BYTES;
}

/** @internal The inverse. It may throw, since hidden bytes that come from JSON can be anything. */
export function parseSource(kept: Uint8Array): unknown {
  const text = ASCII.decode(kept, true)!;
  const parse = (each: string): unknown => (each.endsWith('n') ? BigInt(each.slice(0, -1)) : +each);
  if (text[0] === 'x') return fromHex(text.slice(1));
  return text[0] === '[' ? (text.match(/[^[,]+/g) ?? []).map(parse) : parse(text);
}

import { base32crockford } from '@scure/base';
import { BinaryError, type ByteSource, checkOptions, DecodeError } from 'bytetag';
import { viewOf } from './bytes';

/** How Base 32 text is laid out. */
export interface Base32Options {
  /** Puts a hyphen after every so many digits; 4 is usual. Default: 0, for no hyphens. */
  group?: number;
}

/**
 * Returns the bytes in Crockford's Base 32: upper case, with no padding.
 * @example toBase32(fromHex('ffffffffff'), { group: 4 }); // => 'ZZZZ-ZZZZ'
 */
export function toBase32(source: ByteSource, options: Base32Options = {}): string {
  checkOptions(options, 'group');
  const { group = 0 } = options;
  if (!Number.isInteger(group) || group < 0) {
    throw new BinaryError('BAD_ARGUMENT', `group must be an integer of 0 or more, got ${group}`);
  }
  const digits = base32crockford.encode(viewOf(source));
  if (!group) return digits;
  const groups: string[] = [];
  for (let at = 0; at < digits.length; at += group) groups.push(digits.slice(at, at + group));
  return groups.join('-');
}

/**
 * Parses Crockford's Base 32. Case, white space and hyphens are ignored, `O` counts as 0, and `I`
 * and `L` count as 1.
 * @example toHex(fromBase32('oi-lo')); // => '0042'
 */
export function fromBase32(text: string): Uint8Array {
  if (typeof text !== 'string') {
    throw new BinaryError('BAD_ARGUMENT', `expected a string, got ${typeof text}`);
  }
  const bad = /[^\dA-TV-Za-tv-z\s-]/u.exec(text);
  if (bad) throw badDigit(bad[0], bad.index, 'is not a Base 32 digit');
  const digits = text.replace(/[\s-]/g, '');
  if ((digits.length * 5) % 8 >= 5) {
    throw new DecodeError('BAD_TEXT', `no bytes make Base 32 text of length ${digits.length}`);
  }
  try {
    return base32crockford.decode(digits);
  } catch {
    // The digits and their number are good, which leaves set bits after the last byte.
    const last = digits[digits.length - 1];
    throw badDigit(last, text.lastIndexOf(last), 'cannot be the last digit: it has bits to spare');
  }
}

function badDigit(char: string, position: number, reason: string): DecodeError {
  // A code point tells look-alikes apart, and keeps control codes off the terminal.
  const code = (char.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0');
  const name = /[!-~]/.test(char) ? JSON.stringify(char) : `U+${code}`;
  return new DecodeError('BAD_TEXT', `${name} at position ${position} ${reason}`);
}

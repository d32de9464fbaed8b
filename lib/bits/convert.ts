import { DecodeError, show } from '../io/errors';
import { badArgument } from '../io/options';
import { checked, mirrorBytes, wordsFor } from './words';

/** @internal Packs bytes into words, whatever the machine's byte order. */
export function bytesToWords(bytes: Uint8Array, lsb: boolean): Uint32Array {
  const words = new Uint32Array(wordsFor(bytes.length * 8));
  for (let i = 0; i < bytes.length; i++) words[i >>> 2] |= bytes[i] << (8 * i);
  return lsb ? words : words.map(mirrorBytes);
}

/** @internal Unpacks the bytes that hold the first `bits` bits. */
export function wordsToBytes(words: Uint32Array, bits: number, lsb: boolean): Uint8Array {
  const source = lsb ? words : words.map(mirrorBytes);
  const bytes = new Uint8Array(Math.ceil(bits / 8));
  for (let i = 0; i < bytes.length; i++) bytes[i] = source[i >>> 2] >>> (8 * i);
  return bytes;
}

/** @internal Turns a user's words into 32-bit ones: a bigint makes two, its low half first. */
export function narrowWords(source: Iterable<number | bigint>): Uint32Array {
  const words: number[] = [];
  for (const word of source) {
    if (typeof word !== 'bigint') words.push(checked('a word', word));
    else if (word >> 64n) badArgument(`${show(word)} is not an unsigned 64-bit word`);
    else words.push(Number(word & 0xffffffffn), Number(word >> 32n));
  }
  return Uint32Array.from(words);
}

/** @internal Joins pairs of words, the low half first. */
export function widenWords(words: Uint32Array): BigUint64Array {
  return new BigUint64Array(Math.ceil(words.length / 2)).map(
    (_, i) => BigInt(words[2 * i]) | (BigInt(words[2 * i + 1] ?? 0) << 32n),
  );
}

/** @internal Packs `0` and `1`, or `_` and `x`. The first character settles which pair. */
export function textToWords(text: string): Uint32Array {
  if (typeof text !== 'string') badArgument(`expected a string, got ${show(text)}`);
  const [zero, one] = /^[_x]/.test(text) ? '_x' : '01';
  const words = new Uint32Array(wordsFor(text.length));
  let at = 0;
  for (const char of text) {
    if (char === one) words[at >>> 5] |= 1 << at;
    else if (char !== zero) {
      throw new DecodeError('BAD_TEXT', `${show(char)} at position ${at} is not ${zero} or ${one}`);
    }
    at++;
  }
  return words;
}

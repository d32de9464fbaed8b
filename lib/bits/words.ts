import { checkCount } from '../io/options';

// Bit i of a run of words is bit i % 32, counted from the lowest, of word i / 32.

/** @internal Returns `value` if it is a whole number that a set can count up to. */
export function checked(name: string, value: number, most = 2 ** 32 - 1): number {
  return checkCount(name, value, 0, most);
}

/** @internal The number of words that hold so many bits. */
export function wordsFor(bits: number): number {
  return Math.ceil(bits / 32);
}

/** A word with its lowest `count` bits set, for a count of 1 or more. */
function lowBits(count: number): number {
  return count < 32 ? ~(-1 << count) : -1;
}

/** @internal The `count` bits (32 at most) from any bit position on, as a signed word. */
export function readWord(words: Uint32Array, at: number, count: number): number {
  const index = at >>> 5;
  const shift = at & 31;
  const high = shift && shift + count > 32 ? words[index + 1] << -shift : 0;
  return ((words[index] >>> shift) | high) & lowBits(count);
}

/** @internal Stores the lowest `count` bits (32 at most) of `word` at any bit position. */
export function writeWord(words: Uint32Array, at: number, count: number, word: number): void {
  const index = at >>> 5;
  const shift = at & 31;
  const change = (readWord(words, at, count) ^ word) & lowBits(count);
  words[index] ^= change << shift;
  if (shift && shift + count > 32) words[index + 1] ^= change >>> -shift;
}

/** @internal Changes the number of words. Any that are dropped must be zero, to come back so. */
export function resizeWords(words: Uint32Array, count: number): Uint32Array {
  if (count === words.length) return words;
  // Spare room hides in the buffer: appending stays linear, and deep equality does not see it.
  const room = words.buffer.byteLength / 4;
  if (count <= room && count >= room / 4) return new Uint32Array(words.buffer, 0, count);
  const moved = new Uint32Array(Math.max(count, 2 * Math.min(count, room)));
  moved.set(words.subarray(0, count));
  return moved.subarray(0, count);
}

/** @internal The number of set bits in a word. */
export function countOnes(word: number): number {
  word -= (word >>> 1) & 0x55555555;
  word = (word & 0x33333333) + ((word >>> 2) & 0x33333333);
  return Math.imul((word + (word >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** @internal Reverses the bits within each byte of a word. */
export function mirrorBytes(word: number): number {
  word = ((word >>> 1) & 0x55555555) | ((word & 0x55555555) << 1);
  word = ((word >>> 2) & 0x33333333) | ((word & 0x33333333) << 2);
  return ((word >>> 4) & 0x0f0f0f0f) | ((word & 0x0f0f0f0f) << 4);
}

import { type BitOrderOptions, isLsb } from '../io/bit-fields';
import { asBytes, type ByteSource, fromHex, toHex } from '../io/bytes';
import { show } from '../io/errors';
import { badArgument, checkChoice, checkOptions } from '../io/options';
import { bytesToWords, narrowWords, textToWords, widenWords, wordsToBytes } from './convert';
import { checked, countOnes, readWord, resizeWords, wordsFor, writeWord } from './words';

/** Options for making a `BitSet` from bytes or hex. */
export interface BitSetOptions extends BitOrderOptions {
  /** How many of the bits to take, from the start. Default: all. */
  length?: number;
}

/** `fromBytes` and `toBytes` may share one object. */
const BYTES_OPTIONS = 'bitOrder length';

/**
 * A growable row of bits, numbered from 0. Bits past the end read as clear. Methods that change
 * the set do so in place and return it.
 * @example new BitSet().set(3).get(3); // => true
 */
export class BitSet implements Iterable<boolean> {
  // Plain properties, with all bits past the end clear, so that deep equality compares the bits.
  private words: Uint32Array;
  private size: number;
  // A view has no words of its own: it goes through its owner, whose words move as it grows.
  private owner?: BitSet;
  private start = 0;

  /** Makes a set of `length` clear bits. */
  constructor(length = 0) {
    this.size = checked('length', length);
    this.words = new Uint32Array(wordsFor(length));
  }
  /** Makes a set with one bit for each boolean. `[...set]` is the way back. */
  static from(bits: Iterable<boolean>): BitSet {
    const set = new BitSet();
    for (const bit of bits) set.append(bit);
    return set;
  }
  /** Makes a set with the given positions set, at least `length` bits long. */
  static fromPositions(positions: Iterable<number>, length = 0): BitSet {
    const set = new BitSet(length);
    for (const index of positions) set.set(index);
    return set;
  }
  /** Copies bytes. Bit 0 is in the first byte. */
  static fromBytes(source: ByteSource, options: BitSetOptions = {}): BitSet {
    checkOptions(options, BYTES_OPTIONS);
    const bytes = asBytes(source);
    return BitSet.adopt(bytesToWords(bytes, isLsb(options)), bytes.length * 8, options.length);
  }
  /** Parses the hex digits of whole bytes. */
  static fromHex(text: string, options?: BitSetOptions): BitSet {
    return BitSet.fromBytes(fromHex(text), options);
  }
  /** Parses `0` and `1`, or `_` (clear) and `x` (set), bit 0 first. */
  static fromString(text: string): BitSet {
    return BitSet.adopt(textToWords(text), text.length);
  }
  /** Copies 32-bit numbers or 64-bit bigints. Bit 0 is the lowest bit of the first word. */
  static fromWords(source: Iterable<number> | Iterable<bigint>, length?: number): BitSet {
    const words = narrowWords(source);
    return BitSet.adopt(words, words.length * 32, length);
  }
  private static adopt(words: Uint32Array, size: number, length = size): BitSet {
    const set = new BitSet();
    set.words = words;
    set.size = checked('length', size);
    return set.resize(checked('length', length, size));
  }

  /** The number of bits, set or clear. */
  get length(): number {
    return this.size;
  }
  /** Whether a bit is set. */
  get(index: number): boolean {
    const words = this.storage();
    return checked('index', index) < this.size && readWord(words, this.start + index, 1) !== 0;
  }
  /** Sets a bit to `value`. Past the end, the set grows to hold it. */
  set(index: number, value = true): this {
    this.grow(checked('index', index) + 1);
    writeWord(this.storage(), this.start + index, 1, value ? 1 : 0);
    return this;
  }
  /** Clears a bit. Past the end, nothing changes. */
  clear(index: number): this {
    return this.get(index) ? this.set(index, false) : this;
  }
  /** Flips a bit. Past the end, the set grows to hold it. */
  toggle(index: number): this {
    return this.set(index, !this.get(index));
  }
  /** Sets the bits from `from` up to, but not including, `to`. Default: all of them. */
  fill(value = true, from = 0, to = this.size): this {
    return this.update(checked('from', from, checked('to', to, this.size)), to, () => -!!value);
  }
  /** Adds one bit, or all the bits of a set, at the end. */
  append(bits: boolean | BitSet): this {
    return bits instanceof BitSet ? this.copyFrom(bits, this.size) : this.set(this.size, !!bits);
  }
  /** Drops bits from the end, or adds clear ones. A view cannot change its length. */
  resize(length: number): this {
    if (checked('length', length) === this.size) return this;
    if (this.owner)
      badArgument(`a view cannot change its length from ${this.size} to ${length} bits`);
    if (length < this.size) this.fill(false, length);
    this.words = resizeWords(this.words, wordsFor(length));
    this.size = length;
    return this;
  }
  /** Drops the clear bits at the end. */
  trim(): this {
    for (let at = 32 * wordsFor(this.size); (at -= 32) >= 0;) {
      const word = this.word(at);
      if (word) return this.resize(at + 32 - Math.clz32(word));
    }
    return this.resize(0);
  }

  /** The number of set bits. */
  count(): number {
    let count = 0;
    for (let at = 0; at < this.size; at += 32) count += countOnes(this.word(at));
    return count;
  }
  /** The number of set bits before `index`. */
  rank(index: number): number {
    return this.subarray(0, Math.min(checked('index', index), this.size)).count();
  }
  /** Whether every one of the positions is set. */
  hasAll(positions: Iterable<number>): boolean {
    return [...positions].every((index) => this.get(index));
  }
  /** Whether at least one of the positions is set. */
  hasAny(positions: Iterable<number>): boolean {
    return [...positions].some((index) => this.get(index));
  }
  /** The first set bit at or after `from`, or -1. */
  nextSet(from = 0): number {
    return this.find(from, 0);
  }
  /** The first clear bit at or after `from` and before the end, or -1. */
  nextClear(from = 0): number {
    return this.find(from, -1);
  }
  /** Whether both sets have the same length and the same bits. */
  equals(other: BitSet): boolean {
    let same = this.size === operand(other).size;
    for (let at = 0; same && at < this.size; at += 32) same = this.word(at) === other.word(at);
    return same;
  }
  /** Yields the positions of the set bits, in rising order. */
  *positions(): IterableIterator<number> {
    for (let index = -1; (index = this.nextSet(index + 1)) >= 0;) yield index;
  }
  /** Yields every bit as a boolean. */
  *[Symbol.iterator](): IterableIterator<boolean> {
    for (let index = 0; index < this.size; index++) yield this.get(index);
  }

  /** Keeps the bits that are also set in `other`. Grows to the length of `other`. */
  and(other: BitSet): this {
    return this.merge(other, 0, (mine, theirs) => mine & theirs, this.size);
  }
  /** Sets the bits that are set in `other`. Grows to the length of `other`. */
  or(other: BitSet): this {
    return this.merge(other, 0, (mine, theirs) => mine | theirs);
  }
  /** Flips the bits that are set in `other`. Grows to the length of `other`. */
  xor(other: BitSet): this {
    return this.merge(other, 0, (mine, theirs) => mine ^ theirs);
  }
  /** Clears the bits that are set in `other`. Grows to the length of `other`. */
  andNot(other: BitSet): this {
    return this.merge(other, 0, (mine, theirs) => mine & ~theirs);
  }
  /** Flips every bit. */
  not(): this {
    return this.update(0, this.size, (word) => ~word);
  }
  /** Overwrites the bits from `index` on with `source`, which may overlap them. Grows to fit. */
  copyFrom(source: BitSet, index = 0): this {
    return this.merge(source, checked('index', index), (_, theirs) => theirs);
  }
  /**
   * A view of the bits from `from` up to, but not including, `to`, which shares them with this
   * set however it grows. While the set is too short to hold the view, using its bits throws.
   */
  subarray(from = 0, to = this.size): BitSet {
    const view = new BitSet();
    view.start = this.start + checked('from', from, checked('to', to, this.size));
    view.size = to - from;
    view.owner = this.owner ?? this;
    return view;
  }
  /** A copy that shares nothing, even when this set is a view. */
  clone(): BitSet {
    return new BitSet(this.size).copyFrom(this);
  }

  /** The bits as bytes, the last one padded with zeros. */
  toBytes(options: BitOrderOptions = {}): Uint8Array {
    checkOptions(options, BYTES_OPTIONS);
    return wordsToBytes(this.toWords(), this.size, isLsb(options));
  }
  /** The hex digits of `toBytes`. */
  toHex(options?: BitOrderOptions): string {
    return toHex(this.toBytes(options));
  }
  /** A copy of the bits in 32-bit words. Bit 0 is the lowest bit of the first word. */
  toWords(width?: 32): Uint32Array;
  /** A copy of the bits in 64-bit words. Bit 0 is the lowest bit of the first word. */
  toWords(width: 64): BigUint64Array;
  toWords(width = 32): Uint32Array | BigUint64Array {
    checkChoice('width', width, 32, 64);
    const { words } = this.clone();
    return width === 32 ? words : widenWords(words);
  }
  /** One character a bit, bit 0 first: `0` and `1`, or `_` (clear) and `x` (set). */
  toString(digits: '01' | '_x' = '01'): string {
    checkChoice('digits', digits, '01', '_x');
    return Array.from(this, (bit) => digits[+bit]).join('');
  }
  /** The `0` and `1` text, for `JSON.stringify`. */
  toJSON(): string {
    return this.toString();
  }

  private storage(): Uint32Array {
    const { words, size } = this.owner ?? this;
    const end = this.start + this.size;
    return end > size
      ? badArgument(`the view ends at bit ${end}, but its set shrank to ${size}`)
      : words;
  }
  /** The 32 bits from `at` on, clear past the end. */
  private word(at: number): number {
    return at < this.size ? readWord(this.storage(), this.start + at, this.size - at) : 0;
  }
  private grow(length: number): void {
    if (length > this.size) this.resize(length);
  }
  private find(from: number, flip: number): number {
    for (let at = checked('from', from); at < this.size; at += 32) {
      const word = this.word(at) ^ flip;
      const index = at + 31 - Math.clz32(word & -word);
      if (word && index < this.size) return index;
    }
    return -1;
  }
  private update(from: number, to: number, next: (word: number, at: number) => number): this {
    const words = this.storage();
    for (let at = from; at < to; at += 32) {
      const index = this.start + at;
      writeWord(words, index, to - at, next(readWord(words, index, to - at), at - from));
    }
    return this;
  }
  private merge(other: BitSet, from: number, mix: Mix, atLeast = 0): this {
    // A stale view must throw before this set changes.
    operand(other).storage();
    // Shared bits could be overwritten before they are read.
    const source = (other.owner ?? other) === (this.owner ?? this) ? other.clone() : other;
    const to = Math.max(from + source.size, atLeast);
    this.grow(to);
    return this.update(from, to, (word, at) => mix(word, source.word(at)));
  }
}

type Mix = (mine: number, theirs: number) => number;

function operand(other: BitSet): BitSet {
  return other instanceof BitSet ? other : badArgument(`expected a BitSet, got ${show(other)}`);
}

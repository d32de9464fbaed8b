import { GIVE_UP } from '../../../compile/program';
import { NO_BYTES } from '../../../io/bytes';
import type { Draft } from '../../writing/draft';
import type { Site } from './site';

/**
 * The numbers that are noted for each target. Its offset lies `SLOT` bytes into its `PARENT`, or from
 * the origin if that is -1. `FROM` is where its bytes wait, and `OLD` is its index as it was read, or -1.
 * @internal
 */
export const [SLOT, PARENT, SITE, GUESS, FROM, SIZE, OLD, POSITION, ROW] = [
  0, 1, 2, 3, 4, 5, 6, 7, 8,
];

/**
 * Beside those, where its site needs them: its origin lies `ORIGIN` bytes into the target `HOME`, or
 * from the first origin if that is -1. Its offset has a `BASE`, and its position was guessed at `ASSUMED`.
 * @internal
 */
export const [ORIGIN, HOME, BASE, ASSUMED] = [0, 1, 2, 3];

/** Up to so many bytes are copied as four words. */
const FEW = 16;

/** Larger lists are not kept for the next call. */
const LARGEST_KEPT = 2 ** 21;

/** @internal The targets of a `Table`, with their bytes. Each is known by the index of its first number. */
export class Rows {
  readonly sites: Site[] = [];
  /** How many targets have been begun. */
  count = 0;
  /** Those of each target, each followed by those of the targets whose offsets it holds. */
  numbers = new Int32Array(0);
  surroundings = new Int32Array(0);
  bytes = NO_BYTES;
  view: DataView = new DataView(NO_BYTES.buffer);
  size = 0;
  /** The target that reads to the end of the window, or -1. */
  sealed = -1;

  clear(): void {
    this.count = this.size = 0;
    this.sealed = -1;
  }

  release(): void {
    if (this.numbers.length > LARGEST_KEPT) this.numbers = this.surroundings = new Int32Array(0);
    if (this.bytes.length > 4 * LARGEST_KEPT) this.use(NO_BYTES);
  }

  /**
   * Begins a target. `site` is twice its site's index, plus one if little-endian. `guess` is the index
   * of the guess at its offset, if that is seen.
   */
  open(slot: number, parent: number, site: number, guess: number): number {
    const at = ROW * this.count++;
    if (at >= this.numbers.length) this.grow();
    const { numbers } = this;
    numbers[at + SLOT] = slot;
    numbers[at + PARENT] = parent;
    numbers[at + SITE] = site;
    numbers[at + GUESS] = guess;
    return at;
  }

  /** Says what the offset of a target counts from, if its site cannot tell. */
  surround(at: number, origin: number, home: number, base: number): void {
    if (base !== (base | 0)) throw GIVE_UP;
    const surroundings = this.surroundingsFor(at);
    surroundings[at + ORIGIN] = origin;
    surroundings[at + HOME] = home;
    surroundings[at + BASE] = base;
  }

  surroundingsFor(at: number): Int32Array {
    const old = this.surroundings;
    if (at >= old.length) (this.surroundings = new Int32Array(this.numbers.length)).set(old);
    return this.surroundings;
  }

  /** Takes its bytes, which lie between two indexes. */
  close(at: number, old: number, source: Draft, start: number, end: number): void {
    const { numbers, size } = this;
    this.size = size + end - start;
    if (this.size + FEW > this.bytes.length) this.grow();
    numbers[at + FROM] = size;
    numbers[at + SIZE] = end - start;
    numbers[at + OLD] = old;
    if (end - start > FEW || start + FEW > source.bytes.length)
      return copy(source.bytes, start, end, this.bytes, size);
    // To copy too many takes less time than a loop whose length varies.
    const from = source.view;
    const to = this.view;
    to.setInt32(size, from.getInt32(start, true), true);
    to.setInt32(size + 4, from.getInt32(start + 4, true), true);
    to.setInt32(size + 8, from.getInt32(start + 8, true), true);
    to.setInt32(size + 12, from.getInt32(start + 12, true), true);
  }

  /** Takes on the seal that a target has left, which ends at an absolute offset. */
  seal(at: number, draft: Draft, end: number): void {
    if (this.sealed >= 0 || draft.sealed !== end) throw GIVE_UP;
    this.sealed = at;
    draft.sealed = -1;
  }

  /** Whether nothing follows such a target, given the end of all. */
  keepSeal(end: number): boolean {
    const { numbers, sealed } = this;
    return sealed < 0 || numbers[sealed + POSITION] + numbers[sealed + SIZE] === end;
  }

  private grow(): void {
    const { numbers, bytes, count, size } = this;
    if (size >= 2 ** 26) throw GIVE_UP;
    if (ROW * count > numbers.length) (this.numbers = new Int32Array(2 * ROW * count)).set(numbers);
    if (size + FEW <= bytes.length) return;
    this.use(new Uint8Array(2 * size + FEW));
    this.bytes.set(bytes);
  }

  private use(bytes: Uint8Array): void {
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer);
  }

  /** The indexes in `bytes` between which a target waits. */
  startOf(at: number): number {
    return this.numbers[at + FROM];
  }

  endOf(at: number): number {
    return this.numbers[at + FROM] + this.numbers[at + SIZE];
  }

  siteOf(at: number): Site {
    return this.sites[this.numbers[at + SITE] >> 1];
  }

  /** Whether a reader finds a target from the end of its window. */
  goesByEnd(at: number): boolean {
    const { isFound, isGiven } = this.siteOf(at).rules;
    return isGiven ? this.surroundings[at + BASE] < 0 : !!isFound;
  }

  /** The position of a byte in a target, or with -1, among the fields in sequence. */
  positionIn(target: number, distance: number): number {
    return target < 0 ? distance : distance + this.numbers[target + POSITION];
  }

  originOf(at: number, { rules }: Site): number {
    const { surroundings } = this;
    return rules.hasOwnOrigin
      ? this.positionIn(surroundings[at + HOME], surroundings[at + ORIGIN])
      : 0;
  }

  zeroOf(at: number, { rules, isAbsolute }: Site, origin: number): number {
    if (isAbsolute) return rules.base;
    const { numbers } = this;
    const from = rules.relative
      ? this.positionIn(numbers[at + PARENT], numbers[at + SLOT])
      : origin;
    return from + (Number.isNaN(rules.base) ? this.surroundings[at + BASE] : rules.base);
  }

  /** Whether the targets go between two positions just as they wait here. */
  isSolid(start: number, end: number): boolean {
    const { numbers, count } = this;
    if (end - start !== this.size) return false;
    for (let at = 0; at < ROW * count; at += ROW)
      if (numbers[at + POSITION] !== start + numbers[at + FROM]) return false;
    return true;
  }

  /** Copies the targets to their places. */
  scatter(output: Uint8Array, origin: number): void {
    const { numbers, count, bytes } = this;
    for (let at = 0; at < ROW * count; at += ROW) {
      const from = numbers[at + FROM];
      copy(bytes, from, from + numbers[at + SIZE], output, origin + numbers[at + POSITION]);
    }
  }

  /** After that, whether those that share bytes agree. */
  areIntact(output: Uint8Array, origin: number): boolean {
    const { numbers, count, bytes } = this;
    for (let at = 0; at < ROW * count; at += ROW) {
      const [from, to] = [numbers[at + FROM], origin + numbers[at + POSITION]];
      for (let i = numbers[at + SIZE]; i--;) if (output[to + i] !== bytes[from + i]) return false;
    }
    return true;
  }
}

/** @internal For few bytes, a loop is faster than `set`. */
export function copy(
  source: Uint8Array,
  start: number,
  end: number,
  target: Uint8Array,
  at: number,
): void {
  if (end - start > 48) target.set(source.subarray(start, end), at);
  else for (let i = start; i < end; i++) target[at++] = source[i];
}

import { gapTo } from '../../io/bytes';
import { digestOf, type Place } from './layout';

// The numbers that are noted for each target. Its bytes wait at `FROM`, and lay from `START` to `END`,
// or else both are -1. Its offset must be a multiple of `STEP`, and not `TABOO`.
const [FROM, SIZE, START, END, STEP, TABOO, NUMBERS] = [0, 1, 2, 3, 4, 5, 6];

/** @internal A pool's bytes, and the offsets of its targets. */
export interface Filled {
  bytes: Uint8Array;
  offsets: number[];
}

function holds(
  bytes: Uint8Array,
  at: number,
  part: Uint8Array,
  from: number,
  size: number,
): boolean {
  for (let i = 0; i < size; i++) if (bytes[at + i] !== part[from + i]) return false;
  return true;
}

/** For few bytes, a loop is faster than `fill`. */
function mark(bytes: Uint8Array, value: number, start: number, end: number): void {
  for (let i = Math.max(start, 0); i < end && i < bytes.length; i++) bytes[i] = value;
}

function grown(bytes: Uint8Array, size: number): Uint8Array {
  if (size <= bytes.length) return bytes;
  const larger = new Uint8Array(2 * size);
  larger.set(bytes);
  return larger;
}

/** @internal The targets that want a place in a pool. */
export class Requests {
  private readonly numbers: number[] = [];
  private bytes: Uint8Array = new Uint8Array(64);
  private size = 0;

  constructor(private readonly given: Uint8Array) {}

  get count(): number {
    return this.numbers.length / NUMBERS;
  }

  /** Takes a target's bytes, which lie between two indexes. */
  add(
    source: Uint8Array,
    start: number,
    end: number,
    old: Place | undefined,
    step: number,
    taboo: number,
  ): void {
    const bytes = (this.bytes = grown(this.bytes, this.size + end - start));
    this.numbers.push(this.size, end - start, old?.start ?? -1, old?.end ?? -1, step, taboo);
    for (let i = start; i < end; i++) bytes[this.size++] = source[i];
  }

  /** Forgets all but the first so many. */
  truncate(count: number): void {
    if (count >= this.count) return;
    this.size = this.numbers[NUMBERS * count + FROM];
    this.numbers.length = NUMBERS * count;
  }

  /** The old offset of a target whose bytes the pool has there already; else -1. */
  offsetInPlace(index: number): number {
    const { numbers, given } = this;
    const at = NUMBERS * index;
    const [start, size] = [numbers[at + START], numbers[at + SIZE]];
    const fits =
      start >= 0 && start + size <= numbers[at + END] && numbers[at + END] <= given.length;
    return fits && holds(given, start, this.bytes, numbers[at + FROM], size) ? start : -1;
  }

  /** Whether another pass has asked for just the same. */
  equals({ numbers, bytes, size }: Requests): boolean {
    const isAsLong = size === this.size && numbers.length === this.numbers.length;
    return (
      isAsLong &&
      numbers.every((number, i) => number === this.numbers[i]) &&
      holds(bytes, 0, this.bytes, 0, size)
    );
  }

  /**
   * Leaves unchanged targets where they are. Others go to their old place if they can, or the end.
   * `erasable` has the starts and ends of the old targets.
   */
  fill(erasable: number[]): Filled {
    const { given, numbers, count } = this;
    const vacant = new Uint8Array(given.length);
    const offsets: number[] = [];
    for (let i = 0; i < erasable.length; i += 2) mark(vacant, 1, erasable[i], erasable[i + 1]);
    for (let i = 0; i < count; i++) {
      const offset = (offsets[i] = this.offsetInPlace(i));
      if (offset >= 0) mark(vacant, 0, offset, offset + numbers[NUMBERS * i + SIZE]);
    }
    if (!vacant.includes(1) && !offsets.includes(-1)) return { bytes: given, offsets };
    const kept = new Uint8Array(given);
    for (let i = 0; i < kept.length; i++) if (vacant[i]) kept[i] = 0;
    this.reuseRoom(kept, vacant, offsets);
    let size = kept.length;
    while (size && vacant[size - 1]) size--;
    for (let i = 0; i < count; i++)
      if (offsets[i] >= 0) size = Math.max(size, offsets[i] + numbers[NUMBERS * i + SIZE]);
    return { bytes: this.append(kept.subarray(0, size), offsets), offsets };
  }

  private reuseRoom(pool: Uint8Array, vacant: Uint8Array, offsets: number[]): void {
    const { numbers, bytes } = this;
    for (let i = 0, at = 0; i < offsets.length; i++, at += NUMBERS) {
      const [from, size, start] = [numbers[at + FROM], numbers[at + SIZE], numbers[at + START]];
      if (offsets[i] >= 0 || start < 0 || start + size > numbers[at + END]) continue;
      const room = vacant.subarray(start, start + size);
      if (room.length < size || room.includes(0)) continue;
      room.fill(0);
      pool.set(bytes.subarray(from, from + size), (offsets[i] = start));
    }
  }

  /** Adds the targets that have no offset yet. Those that ask for just the same share their bytes. */
  private append(kept: Uint8Array, offsets: number[]): Uint8Array {
    const { numbers, bytes } = this;
    // An open hash table of the targets that have been added, as their index plus one.
    const table = new Int32Array(4 << (31 - Math.clz32(offsets.length + 1)));
    let pool = grown(kept, kept.length + this.size + 1);
    let end = kept.length;
    for (let i = 0, at = 0; i < offsets.length; i++, at += NUMBERS) {
      if (offsets[i] >= 0) continue;
      const [from, size, step] = [numbers[at + FROM], numbers[at + SIZE], numbers[at + STEP]];
      let slot = (digestOf(bytes, from, from + size) >>> 2) % table.length;
      while (table[slot] && !this.areAlike(i, table[slot] - 1)) slot = (slot + 1) % table.length;
      if (table[slot]) {
        offsets[i] = offsets[table[slot] - 1];
        continue;
      }
      table[slot] = i + 1;
      end += gapTo(step, end);
      if (end === numbers[at + TABOO]) end += step;
      pool = grown(pool, (offsets[i] = end) + size);
      for (let n = 0; n < size; n++) pool[end++] = bytes[from + n];
    }
    return pool.slice(0, end);
  }

  private areAlike(a: number, b: number): boolean {
    const { numbers, bytes } = this;
    const same = (what: number): boolean =>
      numbers[NUMBERS * a + what] === numbers[NUMBERS * b + what];
    const [from, other] = [numbers[NUMBERS * a + FROM], numbers[NUMBERS * b + FROM]];
    return (
      same(SIZE) &&
      same(STEP) &&
      same(TABOO) &&
      holds(bytes, from, bytes, other, numbers[NUMBERS * a + SIZE])
    );
  }
}

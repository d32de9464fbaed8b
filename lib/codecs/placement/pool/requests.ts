import { Appender, holds } from './appender';

// The numbers that are noted for each target. It lay from `START` to `END`, or else both are -1. Its
// bytes wait at `FROM` in `appended`, which is -1 if the pool has them in that place. Its offset must be a multiple
// of `STEP`, and not `TABOO`. This pass has `WRITTEN` one.
const [FROM, SIZE, START, END, STEP, TABOO, WRITTEN, NUMBERS] = [0, 1, 2, 3, 4, 5, 6, 7];

const NO_NUMBERS = /* @__PURE__ */ new Int32Array(0);

/** @internal A pool's bytes, and the offsets of its targets. */
export interface Filled {
  bytes: Uint8Array;
  offsets: number[];
}

/** How many targets to make room for. An engine makes an array for two cheaply, and takes long for any other. */
function roomAfter(count: number): number {
  return count ? Math.max(4 * count, 128) : 2;
}

/** For few bytes, a loop is faster than `fill`. */
function mark(bytes: Uint8Array, value: number, start: number, end: number): void {
  for (let i = Math.max(start, 0); i < end && i < bytes.length; i++) bytes[i] = value;
}

/** @internal The targets that want a place in a pool. */
export class Requests {
  count = 0;
  /** The pool with the new and changed targets at its end, if there are any. Where nothing is erased, that is final. */
  appended: Appender | undefined = undefined;
  private numbers = NO_NUMBERS;

  constructor(private readonly given: Uint8Array) {}

  /** Takes a target's bytes, which lie between two indexes. Returns their offset in the pool, or in `appended`. */
  add(
    source: Uint8Array,
    start: number,
    end: number,
    oldStart: number,
    oldEnd: number,
    step: number,
    taboo: number,
  ): number {
    const { given } = this;
    const at = NUMBERS * this.count++;
    if (at === this.numbers.length) this.grow();
    const { numbers } = this;
    const size = end - start;
    const wasInside = oldStart >= 0 && oldEnd <= given.length;
    const stays =
      wasInside && oldStart + size <= oldEnd && holds(given, oldStart, source, start, size);
    const from = stays
      ? -1
      : (this.appended ??= new Appender(given)).add(source, start, size, step, taboo);
    numbers[at + FROM] = from;
    numbers[at + SIZE] = size;
    numbers[at + START] = wasInside ? oldStart : -1;
    numbers[at + END] = wasInside ? oldEnd : -1;
    numbers[at + STEP] = step;
    numbers[at + TABOO] = taboo < 2 ** 31 ? taboo : -1;
    return stays ? oldStart : from;
  }

  private grow(): void {
    const full = this.numbers;
    (this.numbers = new Int32Array(roomAfter(full.length / NUMBERS) * NUMBERS)).set(full);
  }

  /** Notes the offset that is written for the last one, and returns it. */
  noteWritten(offset: number): number {
    return (this.numbers[NUMBERS * (this.count - 1) + WRITTEN] = offset);
  }

  areWrittenAs(offsets: number[]): boolean {
    return offsets.every((offset, i) => offset === this.numbers[NUMBERS * i + WRITTEN]);
  }

  /** Whether they are just those old targets, in the same order, and have been written so. */
  areUnchanged(spans: number[]): boolean {
    const { numbers, count } = this;
    if (spans.length !== 2 * count) return false;
    for (let i = 0, at = 0; i < spans.length; i += 2, at += NUMBERS) {
      const start = numbers[at + START];
      const stays = numbers[at + FROM] < 0 && numbers[at + WRITTEN] === start;
      if (!stays || spans[i] !== start || spans[i + 1] !== start + numbers[at + SIZE]) return false;
    }
    return true;
  }

  /** Whether another pass has asked for just the same. */
  equals({ numbers, appended, count }: Requests): boolean {
    if (count !== this.count || appended?.size !== this.appended?.size) return false;
    for (let at = 0; at < NUMBERS * count; at += NUMBERS)
      for (let i = at; i < at + WRITTEN; i++) if (numbers[i] !== this.numbers[i]) return false;
    return !appended || holds(appended.bytes, 0, this.appended!.bytes, 0, appended.size);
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
    for (let at = 0; at < NUMBERS * count; at += NUMBERS) {
      const offset = numbers[at + FROM] < 0 ? numbers[at + START] : -1;
      if (offset >= 0) mark(vacant, 0, offset, offset + numbers[at + SIZE]);
      offsets.push(offset);
    }
    if (!vacant.includes(1) && !offsets.includes(-1)) return { bytes: given, offsets };
    const kept = new Uint8Array(given);
    for (let i = 0; i < kept.length; i++) if (vacant[i]) kept[i] = 0;
    this.reuseRoom(kept, vacant, offsets);
    let size = kept.length;
    while (size && vacant[size - 1]) size--;
    for (let i = 0; i < count; i++)
      if (offsets[i] >= 0) size = Math.max(size, offsets[i] + numbers[NUMBERS * i + SIZE]);
    const appender = new Appender(kept.subarray(0, size));
    for (let i = 0; i < count; i++) if (offsets[i] < 0) offsets[i] = this.appendTo(appender, i);
    return { bytes: appender.toBytes(), offsets };
  }

  private reuseRoom(pool: Uint8Array, vacant: Uint8Array, offsets: number[]): void {
    const { numbers } = this;
    for (let i = 0, at = 0; i < offsets.length; i++, at += NUMBERS) {
      const [from, size, start] = [numbers[at + FROM], numbers[at + SIZE], numbers[at + START]];
      if (offsets[i] >= 0 || start < 0 || start + size > numbers[at + END]) continue;
      const room = vacant.subarray(start, start + size);
      if (room.includes(0)) continue;
      room.fill(0);
      pool.set(this.appended!.bytes.subarray(from, from + size), (offsets[i] = start));
    }
  }

  /** Returns the offset. */
  private appendTo(appender: Appender, index: number): number {
    const { numbers } = this;
    const { bytes } = this.appended!;
    const at = NUMBERS * index;
    const size = numbers[at + SIZE];
    return appender.add(bytes, numbers[at + FROM], size, numbers[at + STEP], numbers[at + TABOO]);
  }
}

import { GIVE_UP } from '../../compile/program';
import { NO_BYTES } from '../../io/bytes';
import type { Draft } from '../writing/draft';
import type { Site } from './site';
import type { AsRead } from './survey';

// The numbers that are noted for each target. Its offset lies `SLOT` bytes into its `PARENT`, or from
// the origin if that is -1. `FROM` is where its bytes wait, and `OLD` is its place in the order of a read.
const [SLOT, PARENT, SITE, HELD, FROM, SIZE, OLD, POSITION, NUMBERS] = [0, 1, 2, 3, 4, 5, 6, 7, 8];

/** Larger lists are not kept for the next call. */
const LARGEST_KEPT = 2 ** 21;

/**
 * The targets of a value whose offsets are all plain. They wait aside while generated code writes
 * the fields in sequence, and then go where a `Plan` would put them. It knows only the usual cases:
 * a new value, and a loaded one with the same offsets as before. For any other it gives up.
 * @internal
 */
export class Table {
  readonly sites: Site[] = [];
  isBusy = false;
  /** How many targets have been begun, and how many are complete. */
  count = 0;
  private closed = 0;
  /** Those of each target, each followed by those of the targets whose offsets it holds. */
  private numbers = new Int32Array(0);
  private bytes = NO_BYTES;
  private size = 0;
  private old: AsRead | undefined = undefined;

  start(old: AsRead | undefined): void {
    this.old = old;
    this.count = this.closed = this.size = 0;
    this.isBusy = true;
  }

  stop(): void {
    this.old = undefined;
    this.isBusy = false;
    if (this.numbers.length > LARGEST_KEPT) this.numbers = new Int32Array(0);
    if (this.bytes.length > 4 * LARGEST_KEPT) this.bytes = NO_BYTES;
  }

  /** Whether the next target to be complete is the one that was so next. An element's `name` is not compared. */
  follows(holder: object, name: string | undefined): boolean {
    const { old, closed } = this;
    return old!.holders[closed] === holder && (name === undefined || old!.names[closed] === name);
  }

  get isNew(): boolean {
    return this.old === undefined;
  }

  /**
   * Begins a target, and returns the index of its numbers. `site` is twice its site's index, plus
   * one if little-endian. `held` is what the offset's field holds.
   */
  open(slot: number, parent: number, site: number, held: number): number {
    const at = NUMBERS * this.count++;
    if (at >= this.numbers.length) this.grow();
    const { numbers } = this;
    numbers[at + SLOT] = slot;
    numbers[at + PARENT] = parent;
    numbers[at + SITE] = site;
    numbers[at + HELD] = held;
    return at;
  }

  /** Takes its bytes, which lie between two indexes. */
  close(at: number, source: Uint8Array, start: number, end: number): void {
    const { numbers, size } = this;
    this.size = size + end - start;
    if (this.size > this.bytes.length) this.grow();
    numbers[at + FROM] = size;
    numbers[at + SIZE] = end - start;
    numbers[at + OLD] = this.closed++;
    copy(source, start, end, this.bytes, size);
  }

  private grow(): void {
    const { numbers, bytes, count, size } = this;
    if (size >= 2 ** 26) throw GIVE_UP;
    if (NUMBERS * count > numbers.length)
      (this.numbers = new Int32Array(2 * NUMBERS * count)).set(numbers);
    if (size > bytes.length) (this.bytes = new Uint8Array(2 * size)).set(bytes);
  }

  /** Puts the targets behind the fields in sequence, which began at the index `origin`. */
  finish(draft: Draft, origin: number, isRecord: boolean): boolean {
    const { numbers, count, sites, old } = this;
    const sequenceEnd = draft.pos - origin;
    if (
      draft.pos >= 2 ** 30 ||
      (old && (old.end - old.origin >= 2 ** 30 || (isRecord && old.gaps.length)))
    )
      return false;
    const end = old ? this.stay(old, sequenceEnd) : this.append(sequenceEnd, true);
    if (!(end < 2 ** 30)) return false;
    draft.more(end - sequenceEnd);
    const { bytes, view } = draft;
    let isSolid = end - sequenceEnd === this.size;
    let waiting: DataView | undefined;
    for (let at = 0; at < NUMBERS * count; at += NUMBERS) {
      const slot = numbers[at + SLOT];
      const parent = numbers[at + PARENT];
      const site = sites[numbers[at + SITE] >> 1];
      const le = (numbers[at + SITE] & 1) === 1;
      const offset = site.offsetOf(numbers[at + POSITION], this.slotOf(at));
      if (offset !== offset || (site.isSeen && offset !== numbers[at + HELD])) return false;
      if (parent < 0) site.put(view, origin + slot, le, offset);
      else {
        waiting ??= new DataView(this.bytes.buffer);
        site.put(waiting, numbers[parent + FROM] + slot, le, offset);
      }
      if (numbers[at + POSITION] !== sequenceEnd + numbers[at + FROM]) isSolid = false;
    }
    if (isSolid) bytes.set(this.bytes.subarray(0, this.size), draft.pos);
    else if (!this.scatter(bytes.fill(0, draft.pos, origin + end), origin)) return false;
    draft.pos = origin + end;
    return true;
  }

  /** The position of a target's offset. */
  private slotOf(at: number): number {
    const { numbers } = this;
    const parent = numbers[at + PARENT];
    return numbers[at + SLOT] + (parent < 0 ? 0 : numbers[parent + POSITION]);
  }

  /** Gives the end to `all` targets, or to those without a position. Returns the new end. */
  private append(end: number, all: boolean): number {
    const { numbers, count, sites } = this;
    for (let at = 0; at < NUMBERS * count; at += NUMBERS) {
      if (!all && numbers[at + POSITION] >= 0) continue;
      const position = sites[numbers[at + SITE] >> 1].next(end, this.slotOf(at));
      numbers[at + POSITION] = position;
      end = position + numbers[at + SIZE];
    }
    return end;
  }

  /** Leaves each target where it was, unless it has outgrown its place. Returns the end, or NaN. */
  private stay(old: AsRead, sequenceEnd: number): number {
    const { numbers, count, sites } = this;
    const { starts, ends } = old;
    if (starts.length !== count || old.sequenceEnd - old.origin !== sequenceEnd) return NaN;
    let [end, hasChanged, isSimple] = [sequenceEnd, false, !old.gaps.length && !old.shares];
    for (let at = 0; at < NUMBERS * count; at += NUMBERS) {
      const i = numbers[at + OLD];
      const start = starts[i] - old.origin;
      const size = numbers[at + SIZE];
      const room = ends[i] - starts[i];
      if (start < sequenceEnd) return NaN;
      if (size !== room) hasChanged = true;
      if (!room || sites[numbers[at + SITE] >> 1].rules.isRigid) isSimple = false;
      const stays = size <= room || ends[i] === old.end;
      numbers[at + POSITION] = stays ? start : -1;
      if (stays && start + size > end) end = start + size;
    }
    if (hasChanged) return isSimple ? this.append(end, false) : NaN;
    return this.size ? old.end - old.origin : NaN;
  }

  /** Copies the gaps and the targets to their places. Returns whether those that share bytes agree. */
  private scatter(output: Uint8Array, origin: number): boolean {
    const { numbers, count, bytes, old } = this;
    for (const gap of old?.gaps ?? []) output.set(gap.bytes, origin + gap.start - old!.origin);
    for (let at = 0; at < NUMBERS * count; at += NUMBERS) {
      const from = numbers[at + FROM];
      copy(bytes, from, from + numbers[at + SIZE], output, origin + numbers[at + POSITION]);
    }
    for (let at = 0; old?.shares && at < NUMBERS * count; at += NUMBERS) {
      const [from, to] = [numbers[at + FROM], origin + numbers[at + POSITION]];
      for (let i = numbers[at + SIZE]; i--;) if (output[to + i] !== bytes[from + i]) return false;
    }
    return true;
  }
}

function copy(
  source: Uint8Array,
  start: number,
  end: number,
  target: Uint8Array,
  at: number,
): void {
  if (end - start > 48) target.set(source.subarray(start, end), at);
  else for (let i = start; i < end; i++) target[at++] = source[i];
}

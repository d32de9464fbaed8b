import { GIVE_UP } from '../../compile/program';
import { NO_BYTES } from '../../io/bytes';
import type { Draft } from '../writing/draft';
import type { AsRead } from './survey';

/** @internal One pointer of a model. Positions count from the origin. */
export interface Site {
  /** Set if its target must keep its size for a {@link Table} to place it. */
  readonly isRigid: boolean;
  /** The first position from `position` on that suits a new target of the offset at `slot`. */
  next(position: number, slot: number): number;
  /** Fills the offset in at an index, and returns whether it can name that position. */
  put(view: DataView, at: number, le: boolean, position: number, slot: number): boolean;
}

/** The numbers that are noted for each target. */
const [SLOT, END, SITE, POSITION, NUMBERS] = [0, 1, 2, 3, 4];

/** Larger lists are not kept for the next call. */
const LARGEST_KEPT = 2 ** 21;

/**
 * The targets of a value whose pointers are all plain. They wait aside while generated code writes
 * the fields in sequence, and then go where a `Plan` would put them. It knows only the usual cases:
 * a new value, and a loaded one with the same pointers as before. For any other it gives up.
 * @internal
 */
export class Table {
  readonly sites: Site[] = [];
  isBusy = false;
  private count = 0;
  private numbers = new Int32Array(0);
  private bytes = NO_BYTES;
  private size = 0;
  private old: AsRead | undefined = undefined;

  start(old: AsRead | undefined): void {
    this.old = old;
    this.count = this.size = 0;
    this.isBusy = true;
  }

  stop(): void {
    this.old = undefined;
    this.isBusy = false;
    if (this.numbers.length > LARGEST_KEPT) this.numbers = new Int32Array(0);
    if (this.bytes.length > 4 * LARGEST_KEPT) this.bytes = NO_BYTES;
  }

  /** Whether the next target is the one that was read next. An element's `name` is not compared. */
  follows(holder: object, name: string | undefined): boolean {
    const { old, count } = this;
    return old!.holders[count] === holder && (name === undefined || old!.names[count] === name);
  }

  get isNew(): boolean {
    return this.old === undefined;
  }

  /** Takes the target between two indexes. `site` is twice its site's index, plus one if little-endian. */
  add(source: Uint8Array, start: number, end: number, slot: number, site: number): void {
    const at = NUMBERS * this.count++;
    const { size } = this;
    this.size = size + end - start;
    if (at >= this.numbers.length || this.size > this.bytes.length) this.grow();
    const { numbers, bytes } = this;
    numbers[at + SLOT] = slot;
    numbers[at + END] = this.size;
    numbers[at + SITE] = site;
    copy(source, start, end, bytes, size);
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
    const end = old ? this.stay(old, sequenceEnd, origin) : this.append(sequenceEnd, origin, true);
    if (!(end < 2 ** 30)) return false;
    draft.more(end - sequenceEnd);
    const { bytes, view } = draft;
    let isSolid = end - sequenceEnd === this.size;
    for (let at = 0, from = 0; at < NUMBERS * count; from = numbers[at + END], at += NUMBERS) {
      const slot = numbers[at + SLOT];
      const site = numbers[at + SITE];
      const position = numbers[at + POSITION];
      if (!sites[site >> 1].put(view, slot, (site & 1) === 1, position, slot - origin))
        return false;
      if (position !== sequenceEnd + from) isSolid = false;
    }
    if (isSolid) bytes.set(this.bytes.subarray(0, this.size), draft.pos);
    else if (!this.scatter(bytes.fill(0, draft.pos, origin + end), origin)) return false;
    draft.pos = origin + end;
    return true;
  }

  /** Gives the end to `all` targets, or to those without a position. Returns the new end. */
  private append(end: number, origin: number, all: boolean): number {
    const { numbers, count, sites } = this;
    for (let at = 0, from = 0; at < NUMBERS * count; from = numbers[at + END], at += NUMBERS) {
      if (!all && numbers[at + POSITION] >= 0) continue;
      const position = sites[numbers[at + SITE] >> 1].next(end, numbers[at + SLOT] - origin);
      numbers[at + POSITION] = position;
      end = position + numbers[at + END] - from;
    }
    return end;
  }

  /** Leaves each target where it was, unless it has outgrown its place. Returns the end, or NaN. */
  private stay(old: AsRead, sequenceEnd: number, origin: number): number {
    const { numbers, count, sites } = this;
    const { starts, ends } = old;
    if (starts.length !== count || old.sequenceEnd - old.origin !== sequenceEnd) return NaN;
    let [end, hasChanged, isSimple] = [sequenceEnd, false, !old.gaps.length && !old.shares];
    for (let i = 0, at = 0, from = 0; i < count; i++, from = numbers[at + END], at += NUMBERS) {
      const start = starts[i] - old.origin;
      const [size, room] = [numbers[at + END] - from, ends[i] - starts[i]];
      if (start < sequenceEnd) return NaN;
      if (size !== room) hasChanged = true;
      if (!room || sites[numbers[at + SITE] >> 1].isRigid) isSimple = false;
      const stays = size <= room || ends[i] === old.end;
      numbers[at + POSITION] = stays ? start : -1;
      if (stays && start + size > end) end = start + size;
    }
    if (hasChanged) return isSimple ? this.append(end, origin, false) : NaN;
    return this.size ? old.end - old.origin : NaN;
  }

  /** Copies the gaps and the targets to their places. Returns whether those that share bytes agree. */
  private scatter(output: Uint8Array, origin: number): boolean {
    const { numbers, count, bytes, old } = this;
    for (const gap of old?.gaps ?? []) output.set(gap.bytes, origin + gap.start - old!.origin);
    for (let at = 0, from = 0; at < NUMBERS * count; from = numbers[at + END], at += NUMBERS)
      copy(bytes, from, numbers[at + END], output, origin + numbers[at + POSITION]);
    for (let at = 0, from = 0; old?.shares && at < NUMBERS * count; at += NUMBERS) {
      const shift = origin + numbers[at + POSITION] - from;
      for (; from < numbers[at + END]; from++)
        if (output[from + shift] !== bytes[from]) return false;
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

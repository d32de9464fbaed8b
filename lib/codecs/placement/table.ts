import { GIVE_UP } from '../../compile/program';
import { NO_BYTES } from '../../io/bytes';
import type { Draft } from '../writing/draft';
import type { AsRead } from './as-read';
import type { Site } from './site';
import { type Bounds, finderOf, planTable, TablePiece } from './table-plan';

// The numbers that are noted for each target. Its offset lies `SLOT` bytes into its `PARENT`, or from
// the origin if that is -1. `FROM` is where its bytes wait, and `OLD` is its index as it was read, or -1.
const [SLOT, PARENT, SITE, GUESS, FROM, SIZE, OLD, POSITION, NUMBERS] = [0, 1, 2, 3, 4, 5, 6, 7, 8];

// Beside those, where its site needs them: its origin lies `ORIGIN` bytes into the target `HOME`, or
// from the first origin if that is -1, and its offset has a `BASE`.
const [ORIGIN, HOME, BASE] = [0, 1, 2];

/** Stands in for a position that lies before all others. */
const FAR_BACK = -(2 ** 31);

/** An offset that is seen takes a run to find and one to write, and what goes by it may move others. */
const MOST_RUNS = 3;

/** Up to so many bytes are copied as four words. */
const FEW = 16;

/** Larger lists are not kept for the next call. */
const LARGEST_KEPT = 2 ** 21;

/**
 * The targets of a value whose offsets are all plain. They wait aside while generated code writes
 * the fields in sequence, and then go where a `Plan` puts them. The usual cases need none: a new
 * value, and a loaded one with the same offsets as before.
 * @internal
 */
export class Table {
  private readonly sites: Site[] = [];
  /** Whether any site asks for `last`, and whether all let their targets stay, or follow each other. */
  private hasLast = false;
  private mayStay = true;
  private mayFollow = true;
  isBusy = false;
  /** Set while the targets are taken to be those that were read, in the same order. */
  isInOrder = false;
  /** How many targets have been begun, and how many are complete. */
  count = 0;
  private closed = 0;
  /** The offsets that something sees, in the order in which they are guessed, and how many have been. */
  guesses: number[] = [];
  private guessed = 0;
  /** Set if some were wrong, and the list is now worth another run. */
  private hasLearnt = false;
  private runs = 0;
  /** Those of each target, each followed by those of the targets whose offsets it holds. */
  private numbers = new Int32Array(0);
  private surroundings = new Int32Array(0);
  private bytes = NO_BYTES;
  private view: DataView = new DataView(NO_BYTES.buffer);
  private size = 0;
  private old: AsRead | undefined = undefined;
  private find: ReturnType<typeof finderOf> | undefined = undefined;

  /** Returns the site's index. */
  addSite(site: Site): number {
    const { last, isRigid, shifts, align, unit, base } = site.rules;
    this.hasLast ||= !!last;
    this.mayStay &&= !isRigid && !shifts;
    this.mayFollow &&= !isRigid && align * unit === 1 && base <= 0;
    return this.sites.push(site) - 1;
  }

  /** Most values have the targets that they were read with, and in the same order. */
  start(old: AsRead | undefined): void {
    this.old = old;
    this.isInOrder = old !== undefined;
    this.runs = 0;
    this.isBusy = true;
  }

  /** Prepares another run of the generated code, unless none could end better than the last. */
  startRun(): boolean {
    if (this.runs && !(this.hasLearnt && this.runs < MOST_RUNS)) {
      if (!this.isInOrder) return false;
      this.isInOrder = false;
      this.runs = 0;
    }
    if (!this.runs++ && this.guesses.length) this.guesses = [];
    this.find = this.old && !this.isInOrder ? finderOf(this.old) : undefined;
    this.count = this.closed = this.size = this.guessed = 0;
    this.hasLearnt = false;
    return true;
  }

  stop(): void {
    this.old = this.find = undefined;
    this.isBusy = false;
    if (this.numbers.length > LARGEST_KEPT) this.numbers = this.surroundings = new Int32Array(0);
    if (this.bytes.length > 4 * LARGEST_KEPT) this.use(NO_BYTES);
  }

  /** The `OLD` of the next target to be complete. */
  oldIndexOf(holder: object, name: string | undefined): number {
    const { old } = this;
    if (!this.isInOrder) return old ? this.find!(holder, name!) : -1;
    const index = this.closed++;
    if (old!.holderOf(index) !== holder || (name !== undefined && old!.nameOf(index) !== name))
      throw GIVE_UP;
    return index;
  }

  /** False if their order will do to tell an instance's elements apart. */
  get needsNames(): boolean {
    return this.old !== undefined && (!this.isInOrder || this.old.wereLazy);
  }

  get isNew(): boolean {
    return this.old === undefined;
  }

  /** Takes a first guess at an offset, unless an earlier run has a better one. Returns its index. */
  guess(held: number): number {
    if (this.guessed === this.guesses.length) this.guesses.push(held);
    return this.guessed++;
  }

  /**
   * Begins a target, and returns the index of its numbers. `site` is twice its site's index, plus
   * one if little-endian. `guess` is the index of the guess at its offset, if that is seen.
   */
  open(slot: number, parent: number, site: number, guess: number): number {
    const at = NUMBERS * this.count++;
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
    const old = this.surroundings;
    if (at >= old.length) (this.surroundings = new Int32Array(this.numbers.length)).set(old);
    const { surroundings } = this;
    surroundings[at + ORIGIN] = origin;
    surroundings[at + HOME] = home;
    surroundings[at + BASE] = base;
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

  private grow(): void {
    const { numbers, bytes, count, size } = this;
    if (size >= 2 ** 26) throw GIVE_UP;
    if (NUMBERS * count > numbers.length)
      (this.numbers = new Int32Array(2 * NUMBERS * count)).set(numbers);
    if (size + FEW <= bytes.length) return;
    this.use(new Uint8Array(2 * size + FEW));
    this.bytes.set(bytes);
  }

  private use(bytes: Uint8Array): void {
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer);
  }

  /** Puts the targets behind the fields in sequence, which began at the index `origin`. */
  finish(draft: Draft, origin: number, bounds: Bounds): boolean {
    const { numbers, count, old } = this;
    const sequenceEnd = draft.pos - origin;
    if (draft.pos >= 2 ** 30 || (old && old.end - old.origin >= 2 ** 30)) return false;
    if (old && bounds.kind === 'record' && old.gaps.length) return false;
    if (this.isInOrder && old!.count !== count) return false;
    let end = this.placeSimply(sequenceEnd);
    const plan = end === end ? undefined : planTable(this.pieces(), old, sequenceEnd, bounds);
    plan?.positions.forEach((position, i) => (numbers[NUMBERS * i + POSITION] = position));
    if (plan) end = plan.end;
    else if (old && old.end - old.origin >= bounds.fixedEnd) end = Math.max(end, bounds.fixedEnd);
    if (!(end < 2 ** 30)) return false;
    draft.more(end - sequenceEnd);
    if (!this.fillOffsets(draft.view, origin)) return false;
    const { bytes, pos } = draft;
    if (this.isSolid(sequenceEnd, end)) copy(this.bytes, 0, this.size, bytes, pos);
    else {
      // Whatever is laid over the window would have to know of the gaps.
      if (draft.free) return false;
      clear(bytes, pos, origin + end);
      if (plan) for (const gap of plan.gaps) bytes.set(gap.bytes, origin + gap.position);
      else if (old)
        for (const { start, bytes: gap } of old.gaps)
          copy(gap, 0, gap.length, bytes, origin + start - old.origin);
      if (!this.scatter(bytes, origin)) return false;
    }
    draft.pos = origin + end;
    return true;
  }

  /** Returns whether every offset fits, and is as it was guessed if something has seen it. */
  private fillOffsets(view: DataView, start: number): boolean {
    const { numbers, count, sites, guesses } = this;
    for (let at = 0; at < NUMBERS * count; at += NUMBERS) {
      const slot = numbers[at + SLOT];
      const parent = numbers[at + PARENT];
      const site = sites[numbers[at + SITE] >> 1];
      const le = (numbers[at + SITE] & 1) === 1;
      const origin = this.originOf(at, site);
      const offset = site.offsetOf(numbers[at + POSITION], this.zeroOf(at, site, origin), origin);
      if (offset !== offset) return (this.hasLearnt = false);
      if (site.isSeen && offset !== guesses[numbers[at + GUESS]]) {
        guesses[numbers[at + GUESS]] = offset;
        this.hasLearnt = true;
      }
      if (parent < 0) site.put(view, start + slot, le, offset);
      else site.put(this.view, numbers[parent + FROM] + slot, le, offset);
    }
    return !this.hasLearnt;
  }

  /** Whether the targets go between two positions just as they wait here. */
  private isSolid(start: number, end: number): boolean {
    const { numbers, count } = this;
    if (end - start !== this.size) return false;
    for (let at = 0; at < NUMBERS * count; at += NUMBERS)
      if (numbers[at + POSITION] !== start + numbers[at + FROM]) return false;
    return true;
  }

  /** The position of a byte in a target, or with -1, among the fields in sequence. */
  private positionIn(target: number, distance: number): number {
    return target < 0 ? distance : distance + this.numbers[target + POSITION];
  }

  private originOf(at: number, { rules }: Site): number {
    const { surroundings } = this;
    return rules.hasOwnOrigin
      ? this.positionIn(surroundings[at + HOME], surroundings[at + ORIGIN])
      : 0;
  }

  private zeroOf(at: number, { rules, isAbsolute }: Site, origin: number): number {
    if (isAbsolute) return rules.base;
    const { numbers } = this;
    const from = rules.relative
      ? this.positionIn(numbers[at + PARENT], numbers[at + SLOT])
      : origin;
    return from + (Number.isNaN(rules.base) ? this.surroundings[at + BASE] : rules.base);
  }

  /** Gives the targets their positions, if that needs no plan. Returns the end, or NaN. */
  private placeSimply(sequenceEnd: number): number {
    if (this.hasLast) return NaN;
    if (!this.old || this.shiftsAll(this.old, sequenceEnd)) return this.append(sequenceEnd, true);
    return this.isInOrder ? this.stay(this.old, sequenceEnd) : NaN;
  }

  /** Whether a plan would put the targets one behind the other, in the order of the model. */
  private shiftsAll(old: AsRead, sequenceEnd: number): boolean {
    const { numbers, count, sites } = this;
    if (old.gaps.length || old.digests || old.count < 2 || !this.mayFollow) return false;
    const mustShift = sites.every(({ rules }) => rules.shifts);
    let reached = 0;
    for (let at = 0; at < NUMBERS * count; at += NUMBERS) {
      const i = numbers[at + OLD];
      if (!numbers[at + SIZE]) return false;
      if (i < 0) continue;
      const isOverrun = old.startOf(i) - old.origin < sequenceEnd;
      if (!reached && !isOverrun && !mustShift) return false;
      if (old.startOf(i) < (reached || old.sequenceEnd) || old.endOf(i) === old.startOf(i))
        return false;
      reached = old.endOf(i);
    }
    return reached > 0;
  }

  private pieces(): TablePiece[] {
    const { numbers, count, sites, old } = this;
    const pieces: TablePiece[] = [];
    for (let at = 0; at < NUMBERS * count; at += NUMBERS) {
      const [site, i] = [sites[numbers[at + SITE] >> 1], numbers[at + OLD]];
      const parent = numbers[at + PARENT] < 0 ? undefined : pieces[numbers[at + PARENT] / NUMBERS];
      // An offset that turns out to lead before a floating origin is refused.
      const origin = site.rules.floats ? FAR_BACK : this.originOf(at, site);
      const piece = new TablePiece(
        site,
        this.zeroOf(at, site, origin),
        origin,
        numbers[at + SIZE],
        pieces.length,
        parent,
      );
      if (i >= 0)
        piece.old = { start: old!.startOf(i) - old!.origin, end: old!.endOf(i) - old!.origin };
      pieces.push(piece);
    }
    return pieces;
  }

  /** Gives the end to `all` targets, or to those without a position. Returns the new end. */
  private append(end: number, all: boolean): number {
    const { numbers, count, sites } = this;
    for (let at = 0; at < NUMBERS * count; at += NUMBERS) {
      if (!all && numbers[at + POSITION] >= 0) continue;
      const site = sites[numbers[at + SITE] >> 1];
      const origin = this.originOf(at, site);
      const position = site.next(end, this.zeroOf(at, site, origin), origin);
      numbers[at + POSITION] = position;
      end = position + numbers[at + SIZE];
    }
    return end;
  }

  /** Leaves each target where it was, unless it has outgrown its place. Returns the end, or NaN. */
  private stay(old: AsRead, sequenceEnd: number): number {
    const { numbers, count } = this;
    if (old.sequenceEnd - old.origin !== sequenceEnd) return NaN;
    let isSimple = this.mayStay && !old.gaps.length && !old.digests;
    let hasChanged = false;
    let end = sequenceEnd;
    for (let at = 0; at < NUMBERS * count; at += NUMBERS) {
      const i = numbers[at + OLD];
      const start = old.startOf(i) - old.origin;
      const size = numbers[at + SIZE];
      const room = old.endOf(i) - old.startOf(i);
      if (start < sequenceEnd) return NaN;
      if (size !== room) hasChanged = true;
      if (!room) isSimple = false;
      const stays = size <= room || old.endOf(i) === old.end;
      numbers[at + POSITION] = stays ? start : -1;
      if (stays && start + size > end) end = start + size;
    }
    if (hasChanged) return isSimple ? this.append(end, false) : NaN;
    return this.size ? old.end - old.origin : NaN;
  }

  /** Copies the targets to their places. Returns whether those that share bytes agree. */
  private scatter(output: Uint8Array, origin: number): boolean {
    const { numbers, count, bytes, old } = this;
    for (let at = 0; at < NUMBERS * count; at += NUMBERS) {
      const from = numbers[at + FROM];
      copy(bytes, from, from + numbers[at + SIZE], output, origin + numbers[at + POSITION]);
    }
    const mayShare = old && (old.digests || !this.isInOrder);
    for (let at = 0; mayShare && at < NUMBERS * count; at += NUMBERS) {
      const [from, to] = [numbers[at + FROM], origin + numbers[at + POSITION]];
      for (let i = numbers[at + SIZE]; i--;) if (output[to + i] !== bytes[from + i]) return false;
    }
    return true;
  }
}

function clear(bytes: Uint8Array, start: number, end: number): void {
  if (end - start > 48) bytes.fill(0, start, end);
  else for (let i = start; i < end; i++) bytes[i] = 0;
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

import { GIVE_UP } from '../../../compile/program';
import type { Draft } from '../../writing/draft';
import type { AsRead } from '../as-read';
import type { Plan } from '../plan';
import { finderOf } from './finder';
import { Guesses } from './guesses';
import { KeptLayout } from './kept-layout';
import { NamedBytes } from './named-bytes';
import { type Bounds, planTable } from './planned';
import {
  ASSUMED,
  BASE,
  copy,
  FROM,
  GUESS,
  PARENT,
  POSITION,
  ROW,
  Rows,
  SITE,
  SIZE,
  SLOT,
} from './rows';
import { SimplePlaces } from './simple-places';
import type { Site } from './site';

/** An offset that is seen takes a run to find and one to write, and what goes by it may move others, as a varint does. */
const MOST_RUNS = 10;

/**
 * The targets of a value that generated code writes whole. They wait aside while it writes the fields
 * in sequence, and then go where a `Plan` puts them. If it has gone by a wrong guess, it runs again.
 * @internal
 */
export class Table {
  readonly rows = new Rows();
  readonly guesses = new Guesses();
  readonly namedBytes = new NamedBytes(this.rows);
  private readonly simplePlaces = new SimplePlaces(this.rows);
  isBusy = false;
  /** Set once the value has turned out to need a table that `hasFrames`. */
  needsFrames = false;
  /** For a function that is called: the index of the target in progress, and that of its first byte. */
  parent = -1;
  parentStart = 0;
  /** What the runs so far have found out about the value's pools. */
  pools: Map<unknown, unknown> | undefined = undefined;
  /** For each `@At`, the instances whose offset it has derived in this run. */
  private claims: Map<object, Set<object>> | undefined = undefined;
  /** Set while the targets are taken to be those that were read, in the same order. */
  isInOrder = false;
  /** Set if the generated code leaves work out meanwhile, so that it must start again if they are not. */
  reliesOnOrder = false;
  /** Set if some site has a place of its own, or targets that go by their position. */
  private minds = false;
  /** How many targets are complete. */
  private closed = 0;
  private runs = 0;
  /** In a new value, by how much the targets so far have outgrown those of the last run. */
  private drift = 0;
  /** Tells one run from those before it, whatever value they wrote. */
  runId = 0;
  /** The absolute offset of the first origin. */
  private start = 0;
  private old: AsRead | undefined = undefined;
  private find: ReturnType<typeof finderOf> | undefined = undefined;

  constructor(readonly hasFrames = false) {}

  /** Returns what to throw. */
  askForFrames(): Error {
    this.needsFrames = true;
    return GIVE_UP;
  }

  /** Gives up if a coder comes by an instance twice, whose one offset could not be true of two places. */
  claim(coder: object, holder: object): void {
    if (this.isInOrder) return;
    const claims = (this.claims ??= new Map());
    if (!claims.has(coder)) claims.set(coder, new Set());
    const own = claims.get(coder)!;
    if (own.size === own.add(holder).size) throw GIVE_UP;
  }

  /** Returns the site's index. */
  addSite(site: Site): number {
    this.simplePlaces.allowFor(site);
    this.minds ||= site.isPinned;
    return this.rows.sites.push(site) - 1;
  }

  /** Most values have the targets that they were read with, and in the same order. */
  begin(old: AsRead | undefined, start: number): void {
    this.old = old;
    this.start = start;
    this.isInOrder = old !== undefined && !(old instanceof KeptLayout);
    this.runs = 0;
    this.needsFrames = false;
    this.isBusy = true;
  }

  /** Prepares another run of the generated code, unless none could end better than the last. */
  startRun(): boolean {
    const { guesses } = this;
    if (this.needsFrames && !this.hasFrames) return false;
    if (guesses.areOutdated) this.runs = 0;
    if (this.runs && !(guesses.hasLearnt && this.runs < MOST_RUNS)) {
      if (!this.isInOrder) return false;
      this.isInOrder = false;
      this.runs = 0;
    }
    guesses.startRun(!this.runs++);
    this.runId = (this.runId + 1) & 0x3fffffff;
    this.closed = this.drift = 0;
    this.claims = undefined;
    this.rows.clear();
    if (this.old instanceof KeptLayout) this.old.truncate(0);
    this.namedBytes.startRun();
    return true;
  }

  stop(): void {
    this.old = this.find = this.claims = this.pools = undefined;
    this.isBusy = false;
    this.guesses.startRun(true);
    this.rows.release();
    this.namedBytes.begin(undefined, '');
  }

  /** The `OLD` of the next target to be complete. */
  oldIndexOf(holder: object, name: string | undefined): number {
    const { old } = this;
    if (!this.isInOrder) return old ? this.lookUp(holder, name!) : -1;
    const index = this.closed++;
    if (old!.holderOf(index) === holder && (name === undefined || old!.nameOf(index) === name))
      return index;
    if (this.reliesOnOrder) throw GIVE_UP;
    this.isInOrder = false;
    return this.lookUp(holder, name!);
  }

  /** The absolute offset at which the next target to be complete was read, or NaN. */
  get nextOldStart(): number {
    const { old } = this;
    return this.isInOrder ? this.start + old!.startOf(this.closed) - old!.origin : NaN;
  }

  /** Lets what waits for the end of the pass measure a target of the current field. */
  showTarget(draft: Draft, at: number): void {
    const { rows, start } = this;
    draft.frame.owner.contents!.expectTarget(draft.trail(), {
      get start() {
        return start + rows.numbers[at + POSITION];
      },
      get end() {
        return this.start + rows.numbers[at + SIZE];
      },
    });
  }

  private lookUp(holder: object, name: string): number {
    const { old } = this;
    if (old instanceof KeptLayout) return old.comeBy(holder, name);
    return old ? (this.find ??= finderOf(old, this.closed))(holder, name) : -1;
  }

  /** How far from the origin a target lay that is not complete yet, or 0. */
  private oldStartOf(holder: object, name: string): number {
    const { old } = this;
    if (old instanceof KeptLayout) return old.placeOf(holder, name)?.start ?? 0;
    const index = this.lookUp(holder, name);
    return index < 0 ? 0 : old!.startOf(index) - old!.origin;
  }

  /** False if their order will do to tell an instance's elements apart. */
  get needsNames(): boolean {
    return this.old !== undefined && (!this.isInOrder || this.old.wereLazy);
  }

  get isNew(): boolean {
    return this.old === undefined;
  }

  /** Called for a target that has gone by its position. From now on, those of its site guess theirs. */
  watch(site: Site): void {
    this.minds = site.isWatched = this.guesses.areOutdated = this.guesses.isDoubted = true;
  }

  /** The absolute offset as if at which such a target is written: at first, where it was read. */
  assume(at: number, holder: object, name: string): number {
    const { guesses } = this;
    const guess = guesses.take(this.oldStartOf(holder, name));
    this.rows.surroundingsFor(at)[at + ASSUMED] = guess;
    return this.start + (guesses.values[guess] = Number(guesses.values[guess]) + this.drift);
  }

  /** Called before such a target is closed. Its size goes by its position, and moves all that follow. */
  noteSize(at: number, size: number): void {
    if (this.isNew && this.runs > 1) this.drift += size - this.rows.numbers[at + SIZE];
  }

  /** Puts the targets behind the fields in sequence, which began at the index `origin`. */
  finish(draft: Draft, origin: number, bounds: Bounds): boolean {
    const { rows, old, guesses } = this;
    const sequenceEnd = draft.pos - origin;
    if (draft.pos >= 2 ** 30 || (old && old.end - old.origin >= 2 ** 30)) return false;
    if (guesses.areOutdated || (old && bounds.kind === 'record' && old.gaps.length)) return false;
    if (this.isInOrder && old!.count !== rows.count) return false;
    const areAllOld =
      old instanceof KeptLayout ? old.count === rows.count && old.isComplete : this.isInOrder;
    let end = this.simplePlaces.place(old, areAllOld, sequenceEnd);
    const plan =
      end === end && rows.keepSeal(end) ? undefined : planTable(rows, old, sequenceEnd, bounds);
    if (plan) end = plan.end;
    else if (old && old.end - old.origin >= bounds.fixedEnd) end = Math.max(end, bounds.fixedEnd);
    if (!(end < 2 ** 30) || (rows.sealed >= 0 && (bounds.kind !== 'value' || !rows.keepSeal(end))))
      return false;
    draft.more(end - sequenceEnd);
    if (this.minds && !this.suitPlaces(end, bounds)) return false;
    if (this.namedBytes.areWanted && !this.followBytes(draft, plan, areAllOld)) return false;
    // With frames, what waits for the end of the pass has more to learn.
    if (!this.fillOffsets(draft.view, origin) || (guesses.isDoubted && !this.hasFrames))
      return false;
    if (rows.isSolid(sequenceEnd, end)) copy(rows.bytes, 0, rows.size, draft.bytes, draft.pos);
    else if (!this.spread(draft, origin, end, plan)) return false;
    draft.pos = origin + end;
    if (rows.sealed >= 0) draft.seal();
    return !this.minds || this.secureEnd(draft, origin);
  }

  /** Returns whether the moves of the bytes that offsets name can be told. Of targets that share bytes, they cannot. */
  private followBytes(draft: Draft, plan: Plan | undefined, areAllOld: boolean): boolean {
    const { old, guesses } = this;
    // Hand-written code may have anchors of its own.
    if (this.hasFrames && draft.home.moves) return false;
    if (!this.namedBytes.areConfirmed(old, plan, areAllOld))
      guesses.hasLearnt = guesses.isDoubted = true;
    return !(old?.digests && this.namedBytes.haveMoved) || (guesses.hasLearnt = false);
  }

  /** Returns whether the targets that have a place of their own lie there. Those that have guessed theirs learn it. */
  private suitPlaces(end: number, { kind }: Bounds): boolean {
    const { rows } = this;
    const { numbers, surroundings, count } = rows;
    for (let at = 0; at < ROW * count; at += ROW) {
      const [site, position] = [rows.siteOf(at), numbers[at + POSITION]];
      if (site.isWatched) this.guesses.correct(surroundings[at + ASSUMED], position);
      if (!site.isPinned) continue;
      if (position < 0 || position + numbers[at + SIZE] > end) return false;
      if (kind !== 'value' && rows.goesByEnd(at)) return false;
      const given = surroundings[at + BASE];
      const zero = given < 0 ? end : rows.originOf(at, site);
      if (site.rules.isGiven && position !== zero + given) return false;
    }
    return true;
  }

  /** Returns whether every offset fits. Those that something has seen must be as they were guessed. */
  private fillOffsets(view: DataView, start: number): boolean {
    const { rows } = this;
    const { numbers, count } = rows;
    for (let at = 0; at < ROW * count; at += ROW) {
      const site = rows.siteOf(at);
      let offset = numbers[at + POSITION];
      if (offset <= 0 || offset >= site.plainUntil || site.isSeen) {
        if (site.isPinned) continue;
        offset = this.offsetAt(at, site);
        if (offset !== offset) return (this.guesses.hasLearnt = false);
      }
      const slot = numbers[at + SLOT];
      const parent = numbers[at + PARENT];
      const le = (numbers[at + SITE] & 1) === 1;
      if (parent < 0) site.put(view, start + slot, le, offset);
      else site.put(rows.view, numbers[parent + FROM] + slot, le, offset);
    }
    return true;
  }

  /** The offset of a target, or NaN if no other run could write one. */
  private offsetAt(at: number, site: Site): number {
    const { rows, guesses } = this;
    const origin = rows.originOf(at, site);
    const offset = site.offsetOf(
      rows.numbers[at + POSITION],
      rows.zeroOf(at, site, origin),
      origin,
    );
    if (site.isSeen && offset === offset) guesses.correctNumber(rows.numbers[at + GUESS], offset);
    // A wrong width would pass for an edit, and the next run might settle on another layout.
    return site.rules.isElastic && this.old && guesses.hasLearnt ? NaN : offset;
  }

  /** Writes the gaps and the targets. Returns whether those that share bytes agree. */
  private spread(draft: Draft, origin: number, end: number, plan: Plan | undefined): boolean {
    const { rows, old } = this;
    const { bytes, pos } = draft;
    // Whatever is laid over the window would have to know of the gaps.
    if (draft.free || !this.suitSequence(draft, origin)) return false;
    clear(bytes, pos, origin + end);
    if (plan) for (const gap of plan.gaps) bytes.set(gap.bytes, origin + gap.position);
    else if (old)
      for (const { start, bytes: gap } of old.gaps)
        copy(gap, 0, gap.length, bytes, origin + start - old.origin);
    rows.scatter(bytes, origin);
    const mayShare = this.minds || (old && (old.digests || !this.isInOrder));
    return !mayShare || rows.areIntact(bytes, origin);
  }

  /** Whether the targets that lie among the fields in sequence have the very bytes of those, padding included. */
  private suitSequence({ bytes, pos, reserved, lastly }: Draft, origin: number): boolean {
    const { numbers, count, bytes: own } = this.rows;
    for (let at = 0; at < ROW * count; at += ROW) {
      const start = origin + numbers[at + POSITION];
      if (start >= pos) continue;
      // What waits for the end of the pass may still change them.
      if (start < origin || reserved.length || lastly.length) return false;
      const from = numbers[at + FROM];
      for (let i = Math.min(numbers[at + SIZE], pos - start); i--;)
        if (bytes[start + i] !== own[from + i]) return false;
    }
    return true;
  }

  /** Returns whether a reader will find the targets that it searches for. Nothing may follow those that go by the end. */
  private secureEnd(draft: Draft, origin: number): boolean {
    const { rows } = this;
    for (let at = 0; at < ROW * rows.count; at += ROW) {
      if (!rows.goesByEnd(at)) continue;
      const [site, position] = [rows.siteOf(at), rows.numbers[at + POSITION]];
      const { isFound } = site.rules;
      if (isFound && position < rows.originOf(at, site)) return false;
      if (isFound?.(draft.bytes.subarray(origin + position, draft.pos)) === false) return false;
      draft.seal();
    }
    return true;
  }
}

function clear(bytes: Uint8Array, start: number, end: number): void {
  if (end - start > 48) bytes.fill(0, start, end);
  else for (let i = start; i < end; i++) bytes[i] = 0;
}

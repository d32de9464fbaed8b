import type { ByteWindow, Keeper } from '../../io/cursor';
import type { ErrorCode } from '../../io/errors';
import { hiddenBytes } from '../../io/hidden';
import { settle } from '../../io/unsettled';
import type { Draft } from '../writing/draft';
import { assemble, blank, type Clash, liesInOrder } from './assemble';
import { type Block, blocksOf, findDissenters, type WindowBytes } from './blocks';
import { findCollision, SEQUENCE } from './fixed';
import { type Layout, type Place, unpackLayout } from './layout';
import { isMovable, type Piece } from './piece';
import { type Inventory, PACK, Plan, SHIFT, STAY } from './plan';
import { planInPadding } from './spare-room';
import { fitTopLevel } from './top-level';

/** @internal A target that waits for the fields in sequence of its window. */
export interface Waiting {
  readonly piece: Piece;
  /** Whether its class asks for `placement: 'shift'`. */
  readonly shifts: boolean;
  /** Fills the offset in, and writes the value as if at `piece.position`. */
  write(): void;
  /** Called once all its window's targets are written, after those whose offsets it holds. */
  conclude(): void;
  /** Fails as if in its field. */
  complain(reason: string, position?: number, code?: ErrorCode): void;
}

/** What the passes so far have found out about a window. Pieces are known by their indexes. */
interface Learnt {
  count: number;
  strategy: number;
  /** Those that have parted from the ones that they shared bytes with. */
  parted: Set<number>;
  /** From the start of the window, which may itself move. */
  positions: number[];
}

/**
 * The pieces of one window during a pass. Each is written as if it lay where it did before. Their
 * sizes then give a plan, and if that moves any of them, another pass follows.
 * @internal
 */
export class Arrangement {
  /** In absolute offsets. */
  readonly layout: Layout | undefined;
  /** What to add to an offset of the layout as it was kept. */
  readonly origin: number;
  /** Set once the pieces are placed. */
  plan: Plan | undefined = undefined;
  readonly pieces: Piece[] = [];
  sequenceEnd = NaN;
  /** Set once the fields in sequence are done. */
  isFlushing = false;
  gapsAreUnmoved = false;
  /** Whether every byte that was read and is still there has kept its offset. */
  isUnmoved = false;
  /** The absolute end of the furthest piece as it was written, or of the fields in sequence. */
  reach = NaN;
  /** The layout, even where it is not to be followed. */
  private readonly kept: Layout | undefined;
  private readonly waiting: Waiting[] = [];
  /** For each `@At`, the frame in which it has derived the offset of each instance. */
  private claims: Map<object, Map<object, object>> | undefined = undefined;
  private isSealed = false;
  private shares = false;

  constructor(
    private readonly draft: Draft,
    private readonly window: ByteWindow,
  ) {
    this.origin = window.keeper?.origin ?? window.start;
    this.kept = window.keeper && this.recall(window.keeper);
    this.layout = draft.fresh ? undefined : this.kept;
    // A target among the fields in sequence may lie in their padding.
    if (this.layout?.inside.length) draft.freeMap();
  }

  private recall({
    holder,
    name,
    origin,
    hidden = hiddenBytes.get(holder!),
  }: Keeper): Layout | undefined {
    settle(hidden?.get(name));
    const packed = hidden?.get(name);
    if (!packed) return undefined;
    const layout =
      unpackLayout(packed) ??
      this.draft.fail('BAD_VALUE', `the hidden bytes at "${name}" are damaged`);
    layout.sequenceEnd += origin;
    layout.end += origin;
    layout.inside = layout.inside.map((offset) => offset + origin);
    for (const gap of layout.gaps) gap.start += origin;
    return layout;
  }

  /** A kept place in absolute offsets, if it is one in this window. */
  oldPlace(place: Place | undefined): Place | undefined {
    const { kept } = this;
    if (!place || place.id !== kept?.id) return undefined;
    const origin = kept ? this.origin : this.draft.origin;
    const [start, end] = [place.start + origin, place.end + origin];
    if (start < this.window.start || end > (kept?.end ?? end)) return undefined;
    return { start, end, digest: place.digest };
  }

  /** Returns false if a coder has come by an instance in another frame. */
  claim(coder: object, instance: object, frame: object): boolean {
    const claims = (this.claims ??= new Map());
    if (!claims.has(coder)) claims.set(coder, new Map());
    const earlier = claims.get(coder)!.get(instance);
    claims.get(coder)!.set(instance, frame);
    return !earlier || earlier === frame;
  }

  /** Writes the targets, which are among the draft's jobs from the index `first` on. */
  flush(first: number): void {
    const { draft, window, pieces } = this;
    const { frame, base, sealed, position: sequenceEnd } = draft;
    const name = frame.nextName();
    let learnt = frame.recall<Learnt>(name);
    [this.sequenceEnd, this.isFlushing] = [sequenceEnd, true];
    this.writeTargets(first, learnt?.positions);
    for (let i = pieces.length; i--;) this.waiting[i].conclude();
    [draft.base, draft.sealed] = [base, sealed];
    if (!pieces.length && !this.layout) return;
    const { start } = window;
    const written = { bytes: draft.bytes, free: undefined, start, pos: start - base, sequenceEnd };
    if (learnt?.count !== pieces.length) {
      const strategy = this.waiting.some(({ shifts }) => shifts) ? SHIFT : STAY;
      learnt = { count: pieces.length, strategy, parted: new Set(), positions: [] };
    }
    const next = { ...learnt, parted: new Set(learnt.parted) };
    const plan = (this.plan = this.makePlan(next, written));
    // What a stale field has made of the pieces must not be held against them.
    const isStale = !!draft.outdated;
    const isTopLevel =
      !frame.parent && draft.anchor === undefined && window.start === draft.shared.start;
    if (isTopLevel && this.layout) fitTopLevel(draft, plan, this.layout);
    this.noteOutcome(plan);
    const moves = pieces.some(({ position, index }) => position !== plan.positions[index]);
    const positions = plan.positions.map((position) => position - start);
    if (isStale) {
      // They are a better guess than the old ones, but a wrong one would part pieces that share. So
      // would a checksum or an offset that went by this pass's bytes.
      if (this.shares) draft.relocated = true;
      else frame.note(name, { ...learnt, positions });
    } else if (moves || next.strategy > learnt.strategy || next.parted.size > learnt.parted.size) {
      frame.note(name, { ...next, positions });
      draft.relocated = true;
    }
    if (moves) {
      // This pass's bytes are lost, but the sizes around the window will be right.
      draft.pin(written.pos, draft.pos);
      draft.truncate(sequenceEnd - base);
      blank(draft, pieces, plan, sequenceEnd);
    } else this.putTogether(plan, written, name);
    for (const piece of pieces) {
      const end = piece.sealed ? plan.positions[piece.index] + piece.size : plan.end;
      if (piece.sealed || piece.beforeEnd || piece.searched)
        draft.sealed = draft.sealed < 0 ? end : Math.min(draft.sealed, end);
    }
  }

  private noteOutcome({ gaps }: Plan): void {
    const { layout, pieces, sequenceEnd } = this;
    this.gapsAreUnmoved = !!layout && gaps.every(({ start, position }) => start === position);
    this.isUnmoved =
      this.gapsAreUnmoved &&
      layout!.sequenceEnd === sequenceEnd &&
      pieces.every(({ old, position }) => !old || old.start === position);
    this.reach = pieces.reduce((end, it) => Math.max(end, it.position + it.size), sequenceEnd);
  }

  /** Each is followed at once by those whose offsets it holds. */
  private writeTargets(first: number, known: number[] | undefined): void {
    const { draft, window, pieces, layout } = this;
    const { jobs } = draft;
    let cursor = Math.max(this.sequenceEnd, layout?.end ?? 0);
    let end = window.end >= 0 ? window.end : (layout?.end ?? NaN);
    const fromEnd: [Waiting, Piece | undefined][] = [];
    const write = (target: Waiting, parent: Piece | undefined): void => {
      const { piece } = target;
      [piece.index, piece.parent] = [pieces.length, parent];
      pieces.push(piece);
      this.waiting.push(target);
      let position = piece.at ?? window.start + (known?.[piece.index] ?? NaN);
      if (piece.beforeEnd && !(position >= 0)) {
        if (!(end >= 0)) end = cursor + (this.isSealed ? 0 : piece.beforeEnd);
        position = end - piece.beforeEnd;
      } else if (isMovable(piece)) {
        if (!(position >= 0)) position = piece.old?.start ?? NaN;
        if (!(position >= 0 && piece.reaches(position))) position = piece.next(cursor);
      }
      [piece.position, piece.pos, piece.size] = [position, draft.pos, 0];
      const { length } = jobs;
      draft.sealed = -1;
      if (draft.attempt(() => target.write())) piece.size = draft.pos - piece.pos;
      piece.sealed = draft.sealed >= 0;
      cursor = Math.max(cursor, position + piece.size);
      drain(length, piece);
    };
    const drain = (from: number, parent?: Piece): void => {
      if (jobs.length === from) return;
      const movable: Waiting[] = [];
      const given: Waiting[] = [];
      for (const job of jobs.splice(from)) {
        const target = job as unknown as Waiting;
        if (job.home !== window) jobs.push(job);
        else if (target.piece.beforeEnd) fromEnd.push([target, parent]);
        else (target.piece.at === undefined ? movable : given).push(target);
      }
      for (const target of given) write(target, parent);
      for (const target of movable) write(target, parent);
    };
    this.isSealed = draft.sealed >= 0;
    draft.guessed = true;
    drain(first);
    // The furthest from the end goes first, since it makes room for the others.
    for (let sorted = 0; fromEnd.length;) {
      if (fromEnd.length > sorted)
        fromEnd.sort(([a], [b]) => a.piece.beforeEnd! - b.piece.beforeEnd!);
      sorted = fromEnd.length - 1;
      write(...fromEnd.pop()!);
    }
  }

  private makePlan(learnt: Learnt, written: WindowBytes): Plan {
    const { draft, window, pieces, layout, sequenceEnd } = this;
    const fromEnd = pieces.find(({ beforeEnd, old }) => beforeEnd && old);
    const oldEnd = layout?.end ?? (fromEnd ? fromEnd.old!.start + fromEnd.beforeEnd! : NaN);
    const inventory: Inventory = {
      pieces,
      blocks: this.findBlocks(learnt, written, oldEnd),
      gaps: layout?.gaps ?? [],
      sequenceEnd,
      sealed: this.isSealed,
      oldEnd,
      fixedEnd: window.end,
      origin: this.origin,
    };
    const isLoaded = !!layout || inventory.blocks.length > 1;
    for (; ; learnt.strategy++) {
      let plan = new Plan(inventory, learnt.strategy);
      const most = window.end >= 0 ? window.end : (window.mostEnd ?? Infinity);
      if (plan.end > most) plan = planInPadding(inventory, learnt.strategy) ?? plan;
      const isRefused = (it: Piece): boolean =>
        it.refused && it.position === plan.positions[it.index];
      if (
        isLoaded &&
        learnt.strategy < PACK &&
        (plan.stuck || plan.end > window.end || pieces.some(isRefused))
      )
        continue;
      const collision = !draft.outdated && findCollision(inventory, plan);
      if (collision) this.refuseMove(...collision);
      return plan;
    }
  }

  /** Groups the pieces that keep to their old places, and parts those that no longer agree. */
  private findBlocks({ parted, strategy }: Learnt, written: WindowBytes, oldEnd: number): Block[] {
    const { draft, window, pieces, layout, sequenceEnd } = this;
    const oldSequenceEnd = layout?.sequenceEnd ?? sequenceEnd;
    const group = (test: (piece: Piece) => boolean): Block[] =>
      blocksOf(
        pieces.filter((it) => it.old && test(it)),
        window.start,
        oldSequenceEnd,
      );
    const keepsPlace = ({ at, beforeEnd, old, index }: Piece): boolean => {
      if (at !== undefined) return at === old!.start;
      if (!beforeEnd) return !parted.has(index);
      const isLeftBehind =
        old!.start < oldSequenceEnd && sequenceEnd !== oldSequenceEnd && !this.isSealed;
      return oldEnd - beforeEnd === old!.start && !isLeftBehind;
    };
    for (const { members } of group(() => true)) {
      if (!members.some(isMovable))
        for (const it of members) if (!keepsPlace(it)) it.old = undefined;
    }
    const blocks = group(keepsPlace);
    const shares = new Set(
      blocks.flatMap(({ members }, i) => (members.length > 1 || !i ? members : [])),
    );
    if (!shares.size) return blocks;
    this.shares = true;
    draft.pin(written.pos, draft.pos);
    [written.bytes, written.free] = [draft.bytes, draft.free && draft.freeMap()];
    const { size } = parted;
    const part = (piece: Piece | undefined): void => {
      // Its offset changes, so what holds that cannot stay shared either.
      for (; piece && shares.has(piece) && isMovable(piece) && !piece.fixed; piece = piece.parent)
        parted.add(piece.index);
    };
    blocks.forEach((block, i) => {
      for (const [piece, other] of findDissenters(block, written, !i)) {
        if (piece.fixed)
          this.refuseMove(piece, `it no longer agrees with ${other?.path() ?? SEQUENCE}`);
        part(piece);
      }
    });
    if (strategy === PACK) for (const piece of shares) if (piece.refused) part(piece);
    return parted.size > size ? group(keepsPlace) : blocks;
  }

  private refuseMove(piece: Piece, cause: string): void {
    this.waiting[piece.index].complain(`its placement is fixed, but ${cause}`);
  }

  private putTogether(plan: Plan, written: WindowBytes, name: string): void {
    const { draft, pieces, layout } = this;
    const stale = layout?.sequenceEnd === this.sequenceEnd ? layout.inside : [];
    const early = pieces.find(({ position }) => position < written.start);
    const long = pieces.find(({ size, beforeEnd }) => size > beforeEnd!);
    if (long)
      return this.waiting[long.index].complain(
        'the value runs past the end',
        undefined,
        'BAD_LENGTH',
      );
    if (early)
      return this.waiting[early.index].complain(
        'the offset lies before the data',
        undefined,
        'BAD_OFFSET',
      );
    if (!stale.length && liesInOrder(pieces, plan, written, draft.pos)) return;
    draft.pin(written.pos, draft.pos);
    const clash = assemble(draft, pieces, plan, written, stale);
    if (clash) this.report(clash, name);
  }

  /** The writer keeps no list of its fields, so one more pass looks for the other. */
  private report({ piece, position, other, otherPos }: Clash, name: string): void {
    const { draft } = this;
    const found = draft.sought?.pos === otherPos ? draft.sought.path : undefined;
    if (!draft.sought && !draft.outdated && !draft.relocated) {
      draft.sought = { pos: otherPos };
      draft.outdated = name;
    }
    this.waiting[piece.index].complain(
      `${found ?? other?.path() ?? 'another field'} puts a different byte here`,
      position,
    );
  }
}

/** @internal The arrangement of a window that is being written. */
export function arrangementOf(draft: Draft, window: ByteWindow): Arrangement {
  return (window.arrangement ??= new Arrangement(draft, window)) as Arrangement;
}

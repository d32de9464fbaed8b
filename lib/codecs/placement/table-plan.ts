import { GIVE_UP } from '../../compile/program';
import { lcm } from '../../io/bytes';
import { mappedBytes } from '../../io/hidden';
import type { AsRead } from './as-read';
import { type Block, blocksOf, hasGrown } from './blocks';
import type { Place } from './layout';
import type { Piece } from './piece';
import { Plan, SHIFT, STAY } from './plan';
import type { Site } from './site';

/** @internal A target of a `Table`, as a plan wants it. Positions count from the origin. */
export class TablePiece implements Piece {
  readonly last: boolean | undefined;
  readonly step: number;
  old: Place | undefined = undefined;
  readonly was = undefined;
  readonly position = 0;
  readonly pos = 0;
  readonly sealed = false;
  readonly refused = false;

  constructor(
    readonly site: Site,
    private readonly zero: number,
    private readonly origin: number,
    readonly size: number,
    readonly index: number,
    readonly parent: TablePiece | undefined,
  ) {
    this.last = site.rules.last;
    this.step = lcm(site.rules.align, site.rules.unit);
  }

  next(position: number): number {
    return this.site.next(position, this.zero, this.origin);
  }

  reaches(position: number): boolean {
    return this.site.reaches(position, this.zero, this.origin);
  }

  path(): never {
    throw GIVE_UP;
  }
}

/** @internal What is known of the window that a `Table` fills. */
export interface Bounds {
  /** Nothing says where a `'value'` at the top level ends, nor a `'record'`, which others may follow. */
  readonly kind: 'value' | 'record' | 'window';
  /** The size of the window if that never varies, else NaN. */
  readonly fixedEnd: number;
}

type Finder = (holder: object, name: string) => number;

/** So many searches of all the targets take about as long as to index them. */
const MOST_SEARCHES = 32;

/** @internal Returns a function that gives the index that a target had when it was read, or -1. */
export function finderOf(old: AsRead): Finder {
  const { wereLazy } = old;
  let indexed: Finder | undefined;
  let [next, searches] = [0, 0];
  // Mostly a few have come or gone, and the rest are in their order.
  return (holder, name) => {
    if (!wereLazy && old.holderOf(next) === holder && old.nameOf(next) === name) return next++;
    const maySearch = !wereLazy && !mappedBytes(holder) && searches++ < MOST_SEARCHES;
    let index = maySearch ? old.indexOf(holder) : (indexed ??= indexOf(old))(holder, name);
    while (maySearch && index >= 0 && old.nameOf(index) !== name)
      index = old.indexOf(holder, index + 1);
    if (index >= 0) next = index + 1;
    return index;
  };
}

function indexOf(old: AsRead): Finder {
  const byName = new Map<string, Map<unknown, number>>();
  for (let i = 0; i < old.count; i++) {
    const [holder, name] = [old.holderOf(i), old.nameOf(i)];
    if (!byName.has(name)) byName.set(name, new Map());
    // A lazy target may have been read for a copy of its holder, which has the same hidden bytes.
    const hidden = mappedBytes(holder!);
    for (const key of hidden ? [holder, hidden] : [holder]) byName.get(name)!.set(key, i);
  }
  return (holder, name) => {
    const [indexes, hidden] = [byName.get(name), mappedBytes(holder)];
    const index = indexes?.get(holder) ?? (hidden && indexes?.get(hidden)) ?? -1;
    // It has brought a place along, which may be one in this layout.
    if (index < 0 && hidden?.get(name)?.length) throw GIVE_UP;
    return index;
  };
}

/** Whether pieces that share can stay together, so long as their bytes still agree. */
function mayStayShared(blocks: Block[], pieces: TablePiece[]): boolean {
  const shared = new Set<Piece | undefined>();
  for (const { members } of blocks)
    if (members.length > 1) for (const it of members) shared.add(it);
  const isInDoubt = (it: Piece): boolean =>
    shared.has(it.parent) || (shared.has(it) && hasGrown(it));
  return !blocks[0].members.length && !(shared.size && pieces.some(isInDoubt));
}

/** @internal The plan that an `Arrangement` would come to, unless that has more to decide. */
export function planTable(
  pieces: TablePiece[],
  old: AsRead | undefined,
  sequenceEnd: number,
  { kind, fixedEnd }: Bounds,
): Plan | undefined {
  // The layout of a single target is mostly not kept.
  if (old?.count === 1 || pieces.some(({ site }) => site.rules.isRigid)) return undefined;
  const loaded = pieces.filter((piece) => piece.old);
  const blocks = blocksOf(loaded, 0, old ? old.sequenceEnd - old.origin : sequenceEnd);
  if (!mayStayShared(blocks, pieces)) return undefined;
  const gaps = old?.gapsFromOrigin() ?? [];
  const ends = { sequenceEnd, oldEnd: old ? old.end - old.origin : NaN, fixedEnd };
  const inventory = { pieces, blocks, gaps, ...ends, sealed: false, origin: 0 };
  let plan = new Plan(inventory, pieces.some(({ site }) => site.rules.shifts) ? SHIFT : STAY);
  if (plan.stuck) plan = new Plan(inventory, SHIFT);
  if (!old || kind === 'window' || (kind === 'value' && plan.piecesEnd > sequenceEnd)) return plan;
  // A reader would take whatever lies behind the pieces for something else.
  if (gaps.length) return undefined;
  plan.endWithPieces();
  return plan;
}

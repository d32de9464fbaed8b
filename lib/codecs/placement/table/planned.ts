import { GIVE_UP } from '../../../compile/program';
import type { AsRead } from '../as-read';
import { type Block, blocksOf, hasGrown } from '../blocks';
import type { Place } from '../layout';
import { isMovable, type Piece } from '../piece';
import { Plan, SHIFT, STAY } from '../plan';
import { BASE, OLD, PARENT, POSITION, ROW, type Rows, SIZE } from './rows';
import type { Site } from './site';

/** Stands in for a position that lies before all others. */
const FAR_BACK = -(2 ** 31);

/** A target of a `Table`, as a plan wants it. Positions count from the origin. */
class TablePiece implements Piece {
  readonly site: Site;
  readonly size: number;
  readonly step: number;
  readonly last: boolean | undefined;
  readonly searched: boolean;
  readonly at: number | undefined = undefined;
  readonly beforeEnd: number | undefined = undefined;
  readonly old: Place | undefined = undefined;
  index: number;
  readonly was = undefined;
  readonly position = 0;
  readonly pos = 0;
  readonly sealed: boolean;
  readonly refused = false;
  private readonly zero: number;
  private readonly origin: number;

  constructor(
    rows: Rows,
    readonly row: number,
    readonly parent: TablePiece | undefined,
    read: AsRead | undefined,
  ) {
    const site = (this.site = rows.siteOf(row));
    const { last, isFound, isGiven, floats } = site.rules;
    const i = rows.numbers[row + OLD];
    this.size = rows.numbers[row + SIZE];
    this.step = site.step;
    this.last = last;
    this.sealed = rows.sealed === row;
    this.searched = !!isFound;
    this.index = row / ROW;
    // An offset that turns out to lead before a floating origin is refused.
    this.origin = floats ? FAR_BACK : rows.originOf(row, site);
    this.zero = rows.zeroOf(row, site, this.origin);
    if (i >= 0)
      this.old = { start: read!.startOf(i) - read!.origin, end: read!.endOf(i) - read!.origin };
    if (!isGiven) return;
    const given = rows.surroundings[row + BASE];
    if (given < 0) this.beforeEnd = -given;
    else this.at = this.zero;
  }

  /** Whether the model puts it elsewhere than it was read. */
  hasLeft(oldEnd: number): boolean {
    const { at, beforeEnd, old } = this;
    return !!old && old.start !== (at ?? (beforeEnd ? oldEnd - beforeEnd : old.start));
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

/**
 * Whether pieces that share can stay together, so long as their bytes still agree. Those of the first
 * block share with the fields in sequence.
 */
function mayStayShared(blocks: Block[], pieces: TablePiece[]): boolean {
  const shared = new Set<Piece | undefined>(blocks[0].members);
  for (const { members } of blocks)
    if (members.length > 1) for (const it of members) shared.add(it);
  const isInDoubt = (it: Piece): boolean =>
    shared.has(it.parent) || (shared.has(it) && hasGrown(it));
  return !(shared.size && pieces.some(isInDoubt));
}

/** Whether all that lay among the fields in sequence is still there, and as large. Padding may hold its old bytes. */
function keepsInside(old: AsRead, { members }: Block, sequenceEnd: number): boolean {
  let count = 0;
  for (let i = 0; i < old.count; i++) if (old.startOf(i) < old.sequenceEnd) count++;
  if (count !== members.length || (count && old.sequenceEnd - old.origin !== sequenceEnd))
    return false;
  return members.every((it) => it.size === it.old!.end - it.old!.start);
}

/**
 * The order in which an `Arrangement` writes them. Of those that one piece holds, the ones with a
 * given offset come first. Those that count from the end come last of all, the furthest first.
 */
function inOrderOfWriting(pieces: TablePiece[]): TablePiece[] {
  const held = new Map<TablePiece | undefined, TablePiece[]>();
  for (const it of pieces) if (!held.get(it.parent)?.push(it)) held.set(it.parent, [it]);
  const ordered: TablePiece[] = [];
  const fromEnd: TablePiece[] = [];
  const add = (piece: TablePiece | undefined): void => {
    if (piece) piece.index = ordered.push(piece) - 1;
    const inner = held.get(piece);
    if (!inner) return;
    for (const it of inner) if (it.beforeEnd) fromEnd.push(it);
    for (const it of inner) if (it.at !== undefined) add(it);
    for (const it of inner) if (isMovable(it)) add(it);
  };
  add(undefined);
  for (let sorted = 0; fromEnd.length; add(fromEnd.pop())) {
    if (fromEnd.length > sorted) fromEnd.sort((a, b) => a.beforeEnd! - b.beforeEnd!);
    sorted = fromEnd.length - 1;
  }
  return ordered;
}

function piecesOf(rows: Rows, old: AsRead | undefined): TablePiece[] {
  const { numbers, count } = rows;
  const pieces: TablePiece[] = [];
  for (let at = 0; at < ROW * count; at += ROW) {
    const parent = numbers[at + PARENT];
    pieces.push(new TablePiece(rows, at, parent < 0 ? undefined : pieces[parent / ROW], old));
  }
  return pieces.every(isMovable) ? pieces : inOrderOfWriting(pieces);
}

/** @internal Gives the targets the positions that an `Arrangement` would, unless that has more to decide. */
export function planTable(
  rows: Rows,
  old: AsRead | undefined,
  sequenceEnd: number,
  bounds: Bounds,
): Plan | undefined {
  // The layout of a single target is mostly not kept.
  if (old?.count === 1 && old.id === undefined) return undefined;
  const pieces = piecesOf(rows, old);
  const plan = planFor(pieces, old, sequenceEnd, bounds);
  if (plan)
    for (const { row, index } of pieces) rows.numbers[row + POSITION] = plan.positions[index];
  return plan;
}

function planFor(
  pieces: TablePiece[],
  old: AsRead | undefined,
  sequenceEnd: number,
  { kind, fixedEnd }: Bounds,
): Plan | undefined {
  const oldEnd = old ? old.end - old.origin : NaN;
  if (pieces.some((it) => it.site.rules.isRigid || it.hasLeft(oldEnd))) return undefined;
  const loaded = pieces.filter((piece) => piece.old);
  const blocks = blocksOf(loaded, 0, old ? old.sequenceEnd - old.origin : sequenceEnd);
  if (!mayStayShared(blocks, pieces) || (old && !keepsInside(old, blocks[0], sequenceEnd)))
    return undefined;
  const gaps = old?.gapsFromOrigin() ?? [];
  const inventory = {
    pieces,
    blocks,
    gaps,
    sequenceEnd,
    oldEnd,
    fixedEnd,
    sealed: false,
    origin: 0,
  };
  let plan = new Plan(inventory, pieces.some(({ site }) => site.rules.shifts) ? SHIFT : STAY);
  if (plan.stuck) plan = new Plan(inventory, SHIFT);
  if (pieces.some((it) => it.beforeEnd ?? it.searched)) return plan;
  if (!old || kind === 'window' || (kind === 'value' && plan.piecesEnd > sequenceEnd)) return plan;
  // A reader would take whatever lies behind the pieces for something else.
  if (gaps.length) return undefined;
  plan.endWithPieces();
  return plan;
}

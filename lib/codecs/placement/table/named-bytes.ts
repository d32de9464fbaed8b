import { anchorsRead } from '../anchor-list';
import type { AsRead } from '../as-read';
import { unpackPlace } from '../layout';
import {
  addRemoved,
  areSameMoves,
  isUnmoved,
  type Move,
  MoveList,
  movesOfGaps,
  sortMoves,
  withRemovedAnchors,
} from '../move-list';
import type { Plan } from '../plan';
import { OLD, POSITION, ROW, type Rows, SIZE } from './rows';

/** The numbers that are noted for each anchor. It now lies so far into the target `HOME`, or from the origin if that is -1. */
const [OLD_START, OLD_END, HOME, START, END, NUMBERS] = [0, 1, 2, 3, 4, 5];

/** @internal Where the bytes have gone that a table's `@Offset` fields name. A run goes by what the last one has found. */
export class NamedBytes {
  /** Set once an offset has asked in this run. */
  areWanted = false;
  private known: MoveList | undefined = undefined;
  private anchors: number[] = [];
  /** The value, and the name of its layout. */
  private keeper = { holder: undefined as object | undefined, name: '', origin: 0 };

  constructor(private readonly rows: Rows) {}

  begin(holder: object | undefined, name: string): void {
    this.keeper.holder = holder;
    this.keeper.name = name;
    this.known = undefined;
  }

  startRun(): void {
    this.areWanted = false;
    if (this.anchors.length) this.anchors = [];
  }

  get haveMoved(): boolean {
    return !!this.known?.areAny();
  }

  /** As on a `MoveList`, for an offset. */
  areAny(): boolean {
    this.areWanted = true;
    return this.haveMoved;
  }

  shiftOf(offset: number): number {
    return this.known!.shiftOf(offset);
  }

  addAnchor(kept: Uint8Array, home: number, start: number, end: number): void {
    const old = unpackPlace(kept);
    if (old) this.anchors.push(old.start, old.end, home, start, end);
  }

  /** Called once the targets have their positions. Returns whether this run has gone by the right moves. */
  areConfirmed(old: AsRead | undefined, plan: Plan | undefined, areAllOld: boolean): boolean {
    const anchors = withRemovedAnchors(this.movesOfAnchors(), anchorsRead(this.keeper, 0));
    const isStill =
      !old || (areAllOld && !plan && this.areUnmoved(old) && anchors.every(isUnmoved));
    const found = sortMoves(isStill ? anchors : this.movesOfPieces(old, plan).concat(anchors));
    const isSame = areSameMoves(found, this.known?.moves ?? []);
    if (!isSame) this.known = new MoveList(found);
    return isSame;
  }

  private movesOfAnchors(): Move[] {
    const { anchors, rows } = this;
    const moves: Move[] = [];
    for (let at = 0; at < anchors.length; at += NUMBERS) {
      const zero = rows.positionIn(anchors[at + HOME], 0);
      const [start, end] = [zero + anchors[at + START], zero + anchors[at + END]];
      moves.push([anchors[at + OLD_START], anchors[at + OLD_END], start, end]);
    }
    return moves;
  }

  /** Whether every piece has the place that it had. */
  private areUnmoved(old: AsRead): boolean {
    const { numbers, count } = this.rows;
    for (let at = 0; at < ROW * count; at += ROW) {
      const [i, start] = [numbers[at + OLD], old.origin + numbers[at + POSITION]];
      if (start !== old.startOf(i) || start + numbers[at + SIZE] !== old.endOf(i)) return false;
    }
    return true;
  }

  private movesOfPieces(old: AsRead, plan: Plan | undefined): Move[] {
    const { numbers, count } = this.rows;
    const { origin } = old;
    const moves: Move[] = [];
    for (let at = 0; at < ROW * count; at += ROW) {
      const [i, position] = [numbers[at + OLD], numbers[at + POSITION]];
      if (i < 0 || old.startOf(i) === old.endOf(i)) continue;
      const end = position + numbers[at + SIZE];
      moves.push([old.startOf(i) - origin, old.endOf(i) - origin, position, end]);
    }
    const gaps = old.gapsFromOrigin();
    const placed = plan?.gaps ?? gaps.map((gap) => ({ ...gap, position: gap.start }));
    const layout = { gaps, sequenceEnd: old.sequenceEnd - origin, end: old.end - origin };
    return addRemoved(moves.concat(movesOfGaps(placed)), layout);
  }
}

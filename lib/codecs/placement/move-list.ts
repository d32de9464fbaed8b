import type { Gap, Layout, Place } from './layout';

/**
 * Something that lay between two offsets when it was read, and where it lies now: NaN if an edit has
 * removed it. Of a target that shared its bytes, it also tells whether they are still the same.
 * @internal
 */
export type Move = [oldStart: number, oldEnd: number, start: number, end: number, same?: boolean];

/** Whether a byte that something held is still there. */
function keeps({ 0: oldStart, 2: start, 3: end }: Move, offset: number): boolean {
  return offset - oldStart < end - start;
}

/** @internal */
export function isUnmoved(move: Move): boolean {
  return move[0] === move[2] && move[1] === move[3];
}

/** @internal */
export function areSameMoves(these: Move[], those: Move[]): boolean {
  const isSame = (move: Move, i: number): boolean =>
    move.every((it, j) => Object.is(it, those[i][j]));
  return these.length === those.length && these.every(isSame);
}

/** @internal */
export function movesOfGaps(gaps: readonly (Gap & { position: number })[]): Move[] {
  return gaps.map(({ start, position, bytes: { length } }) => [
    start,
    start + length,
    position,
    position + length,
  ]);
}

/** @internal Adds to the moves of a layout's pieces and gaps the bytes that nothing holds any more. Padding is made anew, and does not count. */
export function addRemoved(
  moves: Move[],
  layout: Pick<Layout, 'gaps' | 'sequenceEnd' | 'end'>,
): Move[] {
  const padding = layout.gaps.filter((gap) => !gap.bytes.some(Boolean));
  const held = [
    ...moves,
    ...padding.map((gap) => [gap.start, gap.start + gap.bytes.length]),
  ] as Move[];
  let reached = layout.sequenceEnd;
  for (const [start, end] of [...held.sort((a, b) => a[0] - b[0]), [layout.end, layout.end]]) {
    if (start > reached) moves.push([reached, start, NaN, NaN]);
    reached = Math.max(reached, end);
  }
  return moves;
}

/** @internal The moves of the anchors that have been written, and of the others that were `read`. */
export function withRemovedAnchors(anchors: Move[], read: Place[]): Move[] {
  const isAt = ({ start, end }: Place, i: number): boolean =>
    anchors[i]?.[0] === start && anchors[i][1] === end;
  if (read.every(isAt)) return anchors;
  const ends = new Map<number, number[]>();
  for (const [start, end] of anchors) if (!ends.get(start)?.push(end)) ends.set(start, [end]);
  const removed = read.filter(({ start, end }) => !ends.get(start)?.includes(end));
  return anchors.concat(removed.map(({ start, end }): Move => [start, end, NaN, NaN]));
}

/** @internal As a `MoveList` takes them; none if nothing has moved. */
export function sortMoves(moves: Move[]): Move[] {
  // Of those that start together, the shortest comes last, and so is followed.
  return moves.every(isUnmoved) ? [] : moves.sort((a, b) => a[0] - b[0] || b[1] - a[1]);
}

/** @internal Moves in rising order, among which an offset's own is found without a look at them all. */
export class MoveList {
  /** For each move, the index of the last one before it that ended later, or -1. */
  private readonly wider: number[] = [];
  /** For each move, the last one up to it that has not been removed. */
  private readonly remaining: (Move | undefined)[] = [];

  constructor(readonly moves: Move[]) {
    const { wider, remaining } = this;
    moves.forEach((move, i) => {
      let before = i - 1;
      while (before >= 0 && moves[before][1] <= move[1]) before = wider[before];
      wider.push(before);
      remaining.push(Number.isNaN(move[2]) ? remaining.at(-1) : move);
    });
  }

  areAny(): boolean {
    return this.moves.length > 0;
  }

  /** How far the byte at an old offset has gone, or NaN if an edit has removed it. */
  shiftOf(offset: number): number {
    const move = this.at(offset);
    if (!move) return 0;
    const { 0: oldStart, 1: oldEnd, 2: start, 3: end } = move;
    if (offset >= oldEnd) return end - oldEnd;
    return keeps(move, offset) ? start - oldStart : NaN;
  }

  /** The move that an offset goes by: the innermost that holds it, or else the last before it. */
  private at(offset: number): Move | undefined {
    const { moves } = this;
    let low = 0;
    let high = moves.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (moves[middle][0] <= offset) low = middle + 1;
      else high = middle;
    }
    // Of targets that shared the byte, one that an edit has changed is the last resort.
    let changed: Move | undefined;
    for (let i = low - 1; i >= 0; i = offset < moves[i][1] ? i - 1 : this.wider[i]) {
      const { 1: oldEnd, 4: same } = moves[i];
      if (offset >= oldEnd) continue;
      if (same ?? !changed) return moves[i];
      if (same === false && !(changed && keeps(changed, offset))) changed = moves[i];
    }
    return changed ?? (low ? this.remaining[low - 1] : undefined);
  }
}

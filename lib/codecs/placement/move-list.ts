/**
 * Something that lay between two offsets when it was read, and where it lies now: NaN if an edit has
 * removed it. Of a target that shared its bytes, it also tells whether they are still the same.
 * @internal
 */
export type Move = [oldStart: number, oldEnd: number, start: number, end: number, same?: boolean];

/** @internal Whether a byte that something held is still there. */
export function keeps([oldStart, , start, end]: Move, offset: number): boolean {
  return offset - oldStart < end - start;
}

/** @internal Moves in rising order, among which an offset's own is found without a look at them all. */
export class MoveList {
  /** For each move, the index of the last one before it that ended later, or -1. */
  private readonly wider: number[] = [];
  /** For each move, the last one up to it that has not been removed. */
  private readonly remaining: (Move | undefined)[] = [];

  constructor(private readonly moves: Move[]) {
    const { wider, remaining } = this;
    moves.forEach((move, i) => {
      let before = i - 1;
      while (before >= 0 && moves[before][1] <= move[1]) before = wider[before];
      wider.push(before);
      remaining.push(Number.isNaN(move[2]) ? remaining.at(-1) : move);
    });
  }

  /** The move that an offset goes by: the innermost that holds it, or else the last before it. */
  at(offset: number): Move | undefined {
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

import type { Draft } from '../writing/draft';
import type { WindowBytes } from './blocks';
import { isMovable, type Piece } from './piece';
import type { Plan } from './plan';

/** @internal A byte on which a piece disagrees with what is there already. */
export interface Clash {
  piece: Piece;
  /** Its absolute offset, and the index at which the other's byte was written. */
  position: number;
  otherPos: number;
  /** Undefined if the other is among the fields in sequence. */
  other: Piece | undefined;
}

/** @internal Whether the pieces were written just where they belong, one behind the other. */
export function liesInOrder(
  pieces: Piece[],
  plan: Plan,
  written: WindowBytes,
  pos: number,
): boolean {
  const base = written.start - written.pos;
  return (
    plan.end === base + pos &&
    !plan.gaps.length &&
    pieces.every((piece) => piece.position === base + piece.pos)
  );
}

/** @internal Writes zeros from the end of the fields in sequence to that of the window. */
export function blank(draft: Draft, pieces: Piece[], plan: Plan, sequenceEnd: number): void {
  const count = plan.end - sequenceEnd;
  let filled = 0;
  for (const { size } of pieces) filled += size;
  for (const { bytes } of plan.gaps) filled += bytes.length;
  // Only the rest can be due to a stale offset, against which `pad` guards.
  draft.pad(Math.max(count - filled, 0), 0);
  const at = draft.take(Math.min(count, filled));
  draft.bytes.fill(0, at, draft.pos);
  if (draft.free) draft.freeMap().fill(1, at, draft.pos);
}

/**
 * Moves the pieces of a window from where they were written to where the plan has them. Padding
 * and gaps give way to any other byte. `stale` has the starts and ends of padding to be cleared.
 * @internal
 */
export function assemble(
  draft: Draft,
  pieces: Piece[],
  plan: Plan,
  { start, pos: first, sequenceEnd }: WindowBytes,
  stale: number[],
): Clash | undefined {
  const behind = first + sequenceEnd - start;
  const source = draft.bytes.slice(behind, draft.pos);
  const spare = draft.free && draft.freeMap().slice(behind, draft.pos);
  draft.truncate(behind);
  blank(draft, pieces, plan, sequenceEnd);
  const { bytes, free } = draft;
  const indexOf = (position: number): number => first + position - start;
  for (let n = 0; free && n < stale.length; n += 2) {
    const past = indexOf(Math.min(stale[n + 1], sequenceEnd));
    for (let i = Math.max(indexOf(stale[n]), first); i < past; i++) if (free[i]) bytes[i] = 0;
  }
  for (const gap of plan.gaps) bytes.set(gap.bytes, indexOf(gap.position));
  const ordered = free
    ? [...pieces.filter(isMovable), ...pieces.filter((it) => !isMovable(it))]
    : pieces;
  const clashAt = (piece: Piece, i: number, others: Piece[]): Clash => {
    const position = piece.position + i;
    const covers = (it: Piece): boolean =>
      position >= it.position &&
      position < it.position + it.size &&
      !spare?.[it.pos - behind + position - it.position];
    const other = others.find(covers);
    const otherPos = other ? other.pos + position - other.position : indexOf(position);
    return { piece, position, other, otherPos };
  };
  for (const [n, piece] of ordered.entries()) {
    const [from, to, { size }] = [piece.pos - behind, indexOf(piece.position), piece];
    if (!free || !free.subarray(to, to + size).includes(0)) {
      bytes.set(source.subarray(from, from + size), to);
      free?.set(spare!.subarray(from, from + size), to);
      continue;
    }
    for (let i = 0; i < size; i++) {
      if (free[to + i]) {
        bytes[to + i] = source[from + i];
        free[to + i] = spare![from + i];
      } else if (!spare![from + i] && bytes[to + i] !== source[from + i]) {
        return clashAt(piece, i, ordered.slice(0, n));
      }
    }
  }
  // Without a map of the padding, pieces should overlap only where they have agreed to.
  for (const [n, piece] of free ? [] : pieces.entries()) {
    const [from, to] = [piece.pos - behind, indexOf(piece.position)];
    for (let i = 0; i < piece.size; i++)
      if (bytes[to + i] !== source[from + i]) return clashAt(piece, i, pieces.slice(n + 1));
  }
  return undefined;
}

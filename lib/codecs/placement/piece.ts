import { gapTo } from '../../io/bytes';
import type { Place } from './layout';

/** @internal What an offset asks of the place of its target. */
export interface Demands {
  /** The absolute offset, if the model gives it. */
  at?: number;
  /** How far before the end it starts, if the model gives that. */
  beforeEnd?: number;
  /** Set if it goes behind the pieces that do not ask for this. */
  last?: boolean;
  /** Set if it is found by a search from the end, so that nothing may follow its window. */
  searched?: boolean;
  /** Set if it is read after the rest of the value. */
  lazy?: boolean;
  /** Set if it must not move. */
  fixed?: boolean;
  /** Set if it lies in a table that some other piece holds. */
  based?: boolean;
  /** Set if its offset counts from its own position. */
  relative?: boolean;
  /** It moves by multiples of this. */
  step: number;
  /** The first absolute offset from `position` on that suits a new target, if its offset and its origin move so far. */
  next(position: number, moved?: number, originMoved?: number): number;
  /** Whether the offset can name an absolute position, its width aside. */
  reaches(position: number): boolean;
}

/** @internal A target, as one pass has written it. Offsets are absolute. */
export interface Piece extends Demands {
  /** Its index in the order of the model. */
  index: number;
  /** The piece that holds its offset, unless the fields in sequence do. */
  parent: Piece | undefined;
  /** The same for the start of the class that its offset counts from. */
  originIn?: Piece;
  /** The piece with `last` that its offset counts from, directly or not. A new place must lie behind that. */
  follows?: Piece;
  /** Where it was read, and the same if the writer is to go by that. */
  was: Place | undefined;
  old: Place | undefined;
  /** Where it was written as if it lay, and where its bytes are in the buffer. */
  position: number;
  pos: number;
  size: number;
  /** Set if it reads to the end of its window. */
  sealed: boolean;
  /** Set if its offset could not hold `position`. */
  refused: boolean;
  /** Names its field. */
  path(): string;
}

/**
 * The first position from `position` on that lies a multiple of `align` from the `origin`, and one of
 * `unit` from the `zero`. If none does, the unit has its way, since no offset could do otherwise.
 * @internal
 */
export function roundUp(
  position: number,
  align: number,
  origin: number,
  unit: number,
  zero: number,
): number {
  position += gapTo(align, position - origin);
  const first = position + gapTo(unit, position - zero);
  for (let at = first; at < first + align * unit; at += unit)
    if ((at - origin) % align === 0) return at;
  return first;
}

/** @internal Whether the writer chooses the place of a piece. */
export function isMovable({ at, beforeEnd }: Demands): boolean {
  return at === undefined && beforeEnd === undefined;
}

/** @internal */
export function goesLast({ last, beforeEnd, sealed, at }: Piece): boolean {
  return !!(last || beforeEnd) || (sealed && at === undefined);
}

/** @internal The same for a piece that is given a new place. */
export function comesLate(piece: Piece): boolean {
  return goesLast(piece) || !!piece.follows;
}

/** @internal Whether a piece looks into the one that holds it, and so goes wherever that does. */
export function isRider({ at, parent }: Piece): boolean {
  return !!parent && at! >= parent.position && at! < parent.position + parent.size;
}

/**
 * Of two that go last, the one that holds the other's offset comes later, unless that counts from
 * it. Those that are searched for come last of all, and as a model looks for them from the end, its
 * first is the last.
 * @internal
 */
export function byLateness(a: Piece, b: Piece): number {
  if (a.follows ?? b.follows)
    return byLateness(a.follows ?? a, b.follows ?? b) || a.index - b.index;
  if (a.searched && b.searched) return b.index - a.index;
  return (
    Number(!!a.searched) - Number(!!b.searched) || depthOf(b) - depthOf(a) || a.index - b.index
  );
}

function depthOf({ parent }: Piece): number {
  return parent ? 1 + depthOf(parent) : 0;
}

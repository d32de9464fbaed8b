import { digestOf } from './layout';
import { isMovable, type Piece } from './piece';

/** @internal Pieces that shared bytes when they were read, and so move as one. */
export interface Block {
  /** Where they lay. */
  start: number;
  end: number;
  members: Piece[];
}

/** @internal The bytes of a pass, with the fields in sequence first. */
export interface WindowBytes {
  bytes: Uint8Array;
  /** Marks the bytes that are only padding. */
  free: Uint8Array | undefined;
  /** The absolute offset of the window, its index, and the absolute end of its fields in sequence. */
  start: number;
  pos: number;
  sequenceEnd: number;
}

/** @internal Groups pieces by their old places. The first block is that of the fields in sequence. */
export function blocksOf(pieces: Piece[], start: number, sequenceEnd: number): Block[] {
  const blocks: Block[] = [{ start, end: sequenceEnd, members: [] }];
  const sorted = [...pieces].sort((a, b) => a.old!.start - b.old!.start || a.old!.end - b.old!.end);
  for (const piece of sorted) {
    const { start, end } = piece.old!;
    const last = blocks[blocks.length - 1];
    if (start >= last.end) blocks.push({ start, end, members: [piece] });
    else {
      last.members.push(piece);
      last.end = Math.max(last.end, end);
    }
  }
  return blocks;
}

/** @internal How many bytes a block takes now. */
export function sizeOf({ start, members }: Block): number {
  let size = 0;
  for (const piece of members) size = Math.max(size, piece.old!.start - start + piece.size);
  return size;
}

/** @internal */
export function hasGrown({ old, size }: Piece): boolean {
  return size > old!.end - old!.start;
}

/**
 * The members of a block that no longer agree with the others, each with one that it disagrees
 * with. Those that cannot move have the first claim to a byte, then those that have not changed.
 * @internal
 */
export function findDissenters(
  block: Block,
  written: WindowBytes,
  isFirst: boolean,
): Map<Piece, Piece | undefined> {
  const dissenters = new Map<Piece, Piece | undefined>();
  const { members } = block;
  if (members.length < (isFirst ? 1 : 2)) return dissenters;
  const { bytes, free, sequenceEnd } = written;
  const rank = (piece: Piece): number => {
    if (!isMovable(piece) || piece.fixed) return 0;
    const same = digestOf(bytes, piece.pos, piece.pos + piece.size) === piece.old!.digest;
    return same ? 1 : 2;
  };
  const ranked = members.map((piece) => ({ piece, rank: rank(piece) }));
  ranked.sort((a, b) => a.rank - b.rank || a.piece.index - b.piece.index);
  const first = Math.max(block.start, members[0].old!.start);
  const canvas = new Uint8Array(block.start + sizeOf(block) - first);
  const taken = new Uint8Array(canvas.length);
  const sequenceAt = written.pos - written.start;
  const shown = isFirst ? Math.min(canvas.length, sequenceEnd - first) : 0;
  for (let i = 0; i < shown; i++) {
    canvas[i] = bytes[sequenceAt + first + i];
    taken[i] = free?.[sequenceAt + first + i] ? 0 : 1;
  }
  const staying: Piece[] = [];
  const hasTable = members.some(({ based }) => based);
  for (const { piece, rank } of ranked) {
    const { old, pos, size } = piece;
    const at = old!.start - first;
    let i = 0;
    while (i < size && (!taken[at + i] || free?.[pos + i] || canvas[at + i] === bytes[pos + i]))
      i++;
    // In the fields in sequence, room to grow would be taken from whatever follows.
    const outgrows = hasGrown(piece) && (isFirst || !(hasTable && isTable(piece, block)));
    const isLost = isFirst && !piece.reaches(old!.start);
    if (isMovable(piece) && (i < size || isLost || (outgrows && rank))) {
      const byte = old!.start + i;
      const covers = (it: Piece): boolean =>
        it.old!.start <= byte && byte < it.old!.start + it.size;
      // Only the error about a fixed piece names the other.
      dissenters.set(piece, piece.fixed ? staying.find(covers) : undefined);
      continue;
    }
    staying.push(piece);
    for (i = 0; i < size; i++) {
      if (free?.[pos + i] || taken[at + i]) continue;
      canvas[at + i] = bytes[pos + i];
      taken[at + i] = 1;
    }
  }
  return dissenters;
}

/** In a block that has a table, whether the others lie in a piece, and must go wherever it goes. */
function isTable({ old, based }: Piece, { start, end }: Block): boolean {
  return !based && old!.start === start && old!.end === end;
}

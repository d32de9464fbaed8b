import { plural } from '../../io/errors';
import { type Block, hasGrown, sizeOf } from './blocks';
import type { Gap } from './layout';
import { isMovable, type Piece } from './piece';
import type { Inventory, Plan } from './plan';

/** @internal How an error names the first block. */
export const SEQUENCE = 'the fields in sequence';

function isFixed({ members }: Block): boolean {
  return members.some(({ fixed }) => fixed);
}

function nameOf({ start }: Gap): string {
  return `the bytes at ${start}, which no field covers`;
}

/** Returns a function that gives those that start in a range. Both they and the ranges must rise. */
function scannerOf<T extends Block | Gap>(all: T[]): (start: number, end: number) => T[] {
  let first = 0;
  return (start, end) => {
    while (all[first]?.start < start) first++;
    let past = first;
    while (all[past]?.start < end) past++;
    return all.slice(first, past);
  };
}

/** A piece that lies on a fixed block. A new one is put before those that go last, even if they cannot make room. */
function findIntruder(fixed: Block[], { inventory, positions }: Plan): [Block, Piece] | undefined {
  const startOf = ({ index }: Piece): number => positions[index];
  const pinned = new Set(fixed.flatMap(({ members }) => members));
  const placed = inventory.pieces
    .filter((it) => isMovable(it) && it.size && !pinned.has(it))
    .sort((a, b) => startOf(a) - startOf(b));
  let next = 0;
  for (const block of fixed.filter((it) => it !== inventory.blocks[0])) {
    while (next < placed.length && startOf(placed[next]) + placed[next].size <= block.start) next++;
    const size = sizeOf(block);
    if (size && placed[next] && startOf(placed[next]) < block.start + size)
      return [block, placed[next]];
  }
  return undefined;
}

/** @internal A piece that must not move, and what it has run into or what has run into it. */
export function findCollision(
  inventory: Inventory,
  plan: Plan,
): [Piece, cause: string] | undefined {
  const { blocks, gaps, oldEnd, sequenceEnd } = inventory;
  const fixed = blocks.filter(isFixed);
  const first = fixed.find((block) => block !== blocks[0] && sizeOf(block) > 0);
  if (first && first.start < sequenceEnd)
    return [
      first.members[0],
      `${SEQUENCE} have grown ${plural(sequenceEnd - first.start)} into it`,
    ];
  const [blocksIn, gapsIn] = [scannerOf(blocks), scannerOf(gaps)];
  for (const block of fixed) {
    const end = block.start + sizeOf(block);
    if (end <= block.end || block.end >= oldEnd) continue;
    const next = blocksIn(block.end, end).find((it) => it !== block && sizeOf(it));
    const gap = gapsIn(block.end, end).find((it) =>
      it.bytes.subarray(0, end - it.start).some(Boolean),
    );
    const other = next?.members[0].path() ?? (gap && nameOf(gap));
    if (other) return [block.members.find(hasGrown)!, `it has grown into ${other}`];
  }
  const last = fixed.at(-1);
  if (!last) return undefined;
  const [crowded, intruder] = findIntruder(fixed, plan) ?? [];
  if (crowded) return [crowded.members[0], `there is no room before it for ${intruder!.path()}`];
  const pushed = plan.gaps.find(
    ({ start, position, bytes }) =>
      start < last.start && position > last.start && bytes.some(Boolean),
  );
  return pushed && [last.members[0], `there is no room before it for ${nameOf(pushed)}`];
}

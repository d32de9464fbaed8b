import type { Change, Sequence } from './sequence';

/** @internal A place in each of two sequences from which they are equal for a while. */
export type Anchor = [a: number, b: number];

/** About how many runs are looked up at most. In a longer stretch, their hashes choose which. */
const SAMPLES = 2 ** 16;
/** How far `nearestShift` looks. */
const REACH = 4096;
/** Stands for the place of a run that has several. */
const REPEATED = -1;
const FACTOR = 0x9e3779b1;

/** The places of some runs of `size` items, by their hash. */
function placesOf(
  items: Sequence,
  from: number,
  to: number,
  size: number,
  rarity: number,
): Map<number, number> {
  const places = new Map<number, number>();
  let oldest = 1;
  for (let i = 0; i < size; i++) oldest = Math.imul(oldest, FACTOR);
  const threshold = 2 ** 32 / rarity;
  for (let at = from, hash = 0; at < to; at++) {
    const leaving = at - size >= from ? Math.imul(items[at - size] + 1, oldest) : 0;
    hash = (Math.imul(hash, FACTOR) + items[at] + 1 - leaving) | 0;
    if (Math.imul(hash, FACTOR) >>> 0 >= threshold || at + 1 - size < from) continue;
    places.set(hash, places.has(hash) ? REPEATED : at + 1 - size);
  }
  return places;
}

function sameRun(a: Sequence, b: Sequence, aAt: number, bAt: number, size: number): boolean {
  for (let i = 0; i < size; i++) if (a[aAt + i] !== b[bAt + i]) return false;
  return true;
}

/** The most anchors that are in order in the second sequence too. */
function longestChain(anchors: Anchor[]): Anchor[] {
  const lastOfLength: number[] = [];
  const previous = anchors.map(([, place], index) => {
    let low = 0;
    for (let high = lastOfLength.length; low < high;) {
      const middle = (low + high) >> 1;
      if (anchors[lastOfLength[middle]][1] < place) low = middle + 1;
      else high = middle;
    }
    lastOfLength[low] = index;
    return low ? lastOfLength[low - 1] : -1;
  });
  const chain: Anchor[] = [];
  for (let at = lastOfLength.at(-1) ?? -1; at >= 0; at = previous[at]) chain.push(anchors[at]);
  return chain.reverse();
}

/** @internal Runs that occur exactly once on each side of a region, in order. */
export function uniqueAnchors(
  a: Sequence,
  b: Sequence,
  { aFrom, aTo, bFrom, bTo }: Change,
  size: number,
): Anchor[] {
  const rarity = Math.ceil(Math.max(aTo - aFrom, bTo - bFrom) / SAMPLES);
  const inB = placesOf(b, bFrom, bTo, size, rarity);
  const anchors: Anchor[] = [];
  for (const [hash, aAt] of placesOf(a, aFrom, aTo, size, rarity)) {
    const bAt = inB.get(hash) ?? REPEATED;
    if (aAt !== REPEATED && bAt !== REPEATED && sameRun(a, b, aAt, bAt, size))
      anchors.push([aAt, bAt]);
  }
  return longestChain(anchors);
}

/** @internal For data that repeats: where it goes on after a short insertion or deletion at the start. */
export function nearestShift(
  a: Sequence,
  b: Sequence,
  { aFrom, aTo, bFrom, bTo }: Change,
  size: number,
): Anchor[] {
  const resumes = ([aAt, bAt]: Anchor): boolean =>
    aAt + size <= aTo && bAt + size <= bTo && sameRun(a, b, aAt, bAt, size);
  for (let shift = 1; shift < Math.min(REACH, Math.max(aTo - aFrom, bTo - bFrom)); shift++) {
    const candidates: Anchor[] = [
      [aFrom + shift, bFrom + shift],
      [aFrom, bFrom + shift],
      [aFrom + shift, bFrom],
    ];
    const found = candidates.find(resumes);
    if (found) return [found];
  }
  return [];
}

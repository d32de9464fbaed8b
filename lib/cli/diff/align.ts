// A shortest edit script, as text tools compute, serves binary data badly: among zeros it explains a
// changed number as a deletion and an insertion. Here a shift must pay for itself.
import { type Anchor, nearestShift, uniqueAnchors } from './anchors';
import type { Change, Sequence } from './sequence';

/** @internal What suits one kind of sequence. */
export interface Tuning {
  /** The lengths of the runs that may prove that two places correspond, as they are tried. */
  anchorSizes: number[];
  /** Changes with no more equal items than this between them are one. */
  bridge: number;
  /** How many changed items a shift is as bad as. */
  shiftCost: number;
}

/** @internal */
export const BYTES: Tuning = { anchorSizes: [8, 32, 4], bridge: 2, shiftCost: 4 };
/** @internal */
export const ELEMENTS: Tuning = { anchorSizes: [1, 4], bridge: 0, shiftCost: 0.25 };

/** Each level costs a pass over what is left. */
const DEPTH = 32;

function shiftOf({ aFrom, aTo, bFrom, bTo }: Change): number {
  return bTo - bFrom - (aTo - aFrom);
}

/**
 * Where to put the one insertion or deletion among `count` pairs, so that they are most alike. `gain`
 * tells how much more alike a pair is before the shift than after it. Of equal places, the last wins.
 * @internal
 */
export function bestSplit(count: number, gain: (index: number) => number): number {
  let [split, best, score] = [0, 0, 0];
  for (let i = 0; i < count; i++) {
    if ((score += gain(i)) < best) continue;
    best = score;
    split = i + 1;
  }
  return split;
}

/** @internal The changes that turn `a` into `b`, in order. */
export function align(a: Sequence, b: Sequence, tuning: Tuning): Change[] {
  const { anchorSizes, bridge, shiftCost } = tuning;

  function append(changes: Change[], change: Change): void {
    const last = changes.at(-1);
    if (!last || change.aFrom - last.aTo > bridge) return void changes.push(change);
    last.aTo = change.aTo;
    last.bTo = change.bTo;
  }

  function costOf(changes: Change[]): number {
    let cost = 0;
    for (const change of changes) {
      const shift = Math.abs(shiftOf(change));
      const replaced = Math.min(change.aTo - change.aFrom, change.bTo - change.bFrom);
      cost += replaced + (shift && shiftCost + shift / 2);
    }
    return cost;
  }

  function compareInPlace(changes: Change[], aFrom: number, bFrom: number, count: number): void {
    for (let i = 0; i < count; i++) {
      const start = i;
      while (i < count && a[aFrom + i] !== b[bFrom + i]) i++;
      if (i === start) continue;
      append(changes, {
        aFrom: aFrom + start,
        aTo: aFrom + i,
        bFrom: bFrom + start,
        bTo: bFrom + i,
      });
    }
  }

  function withOneShift(region: Change): Change[] {
    const { aFrom, aTo, bFrom, bTo } = region;
    const count = Math.min(aTo - aFrom, bTo - bFrom);
    const [aLate, bLate] = [aTo - count, bTo - count];
    const gain = (i: number): number =>
      +(a[aFrom + i] === b[bFrom + i]) - +(a[aLate + i] === b[bLate + i]);
    const split = shiftOf(region) ? bestSplit(count, gain) : count;
    const changes: Change[] = [];
    compareInPlace(changes, aFrom, bFrom, split);
    if (shiftOf(region))
      append(changes, {
        aFrom: aFrom + split,
        aTo: aLate + split,
        bFrom: bFrom + split,
        bTo: bLate + split,
      });
    compareInPlace(changes, aLate + split, bLate + split, count - split);
    return changes;
  }

  function between(anchors: Anchor[], region: Change, depth: number): Change[] {
    const changes: Change[] = [];
    let { aFrom, bFrom } = region;
    for (const [aAt, bAt] of [...anchors, [region.aTo, region.bTo]]) {
      if (aAt < aFrom || bAt < bFrom) continue;
      for (const change of solve({ aFrom, aTo: aAt, bFrom, bTo: bAt }, depth + 1))
        append(changes, change);
      for (
        aFrom = aAt, bFrom = bAt;
        aFrom < region.aTo && bFrom < region.bTo && a[aFrom] === b[bFrom];
        bFrom++
      )
        aFrom++;
    }
    return changes;
  }

  function solve({ aFrom, aTo, bFrom, bTo }: Change, depth: number): Change[] {
    for (; aFrom < aTo && bFrom < bTo && a[aFrom] === b[bFrom]; bFrom++) aFrom++;
    for (; aFrom < aTo && bFrom < bTo && a[aTo - 1] === b[bTo - 1]; bTo--) aTo--;
    const region = { aFrom, aTo, bFrom, bTo };
    const plain = withOneShift(region);
    const cost = costOf(plain);
    // Two shifts would cost more than that.
    if (aFrom === aTo || bFrom === bTo || cost <= 2 * shiftCost || depth === DEPTH) return plain;
    let anchors: Anchor[] = [];
    for (const size of anchorSizes)
      if (!anchors.length) anchors = uniqueAnchors(a, b, region, size);
    if (!anchors.length) anchors = nearestShift(a, b, region, 2 * anchorSizes[0]);
    if (!anchors.length) return plain;
    const anchored = between(anchors, region, depth);
    return costOf(anchored) < cost ? anchored : plain;
  }

  return solve({ aFrom: 0, aTo: a.length, bFrom: 0, bTo: b.length }, 0);
}

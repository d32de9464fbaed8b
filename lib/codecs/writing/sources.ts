import { sameData } from '../core/compare';

/** @internal The source of an element that was not read. */
export const NEW = -1;

/** @internal Where the elements of an edited array come from. */
export interface Sources {
  /** For each element, the index at which it was read, or {@link NEW}. No index occurs twice. */
  indexes: number[];
  /** The first element that could as well have a source with another tag, or -1. */
  doubt: number;
}

type List = readonly unknown[];
type TagAt = (index: number) => string;

/**
 * Works out from two states of an array what became of its elements. An object is known by its
 * identity, and anything else only by its value, so that some edits have several readings.
 * @internal
 */
export function findSources(before: List, given: List, tagAt: TagAt): Sources {
  const after = withOriginals(before, given);
  return (
    (after.length < before.length && afterRemoval(before, after, tagAt)) ||
    (after.length > before.length && afterInsertion(before, after)) ||
    afterEdits(before, after) ||
    afterMoves(before, after, tagAt)
  );
}

function isObject(value: unknown): boolean {
  return typeof value === 'object' && value !== null;
}

/** A converter makes its objects anew each time, so an equal one at the same index stands in. */
function withOriginals(before: List, after: List): List {
  const [old, present] = [new Set(before), new Set(after)];
  return Array.from(after, (item, i) =>
    isObject(item) && !old.has(item) && !present.has(before[i]) && sameData(item, before[i])
      ? before[i]
      : item,
  );
}

/** The earliest indexes in `whole` at which all of `part` occurs in order, or else the latest. */
function embed(part: List, whole: List, latest = false): number[] | undefined {
  const found: number[] = [];
  const from = (list: List, i: number): number => (latest ? list.length - 1 - i : i);
  for (let i = 0; i < whole.length && found.length < part.length; i++) {
    if (Object.is(whole[from(whole, i)], part[from(part, found.length)]))
      found.push(from(whole, i));
  }
  if (found.length < part.length) return undefined;
  return latest ? found.reverse() : found;
}

function indexesByValue(list: List): Map<unknown, number[]> {
  const groups = new Map<unknown, number[]>();
  list.forEach((item, i) => groups.get(item)?.push(i) ?? groups.set(item, [i]));
  return groups;
}

/** Numbers the elements so that equal values have one number until their tag changes. */
function runsOfTags(groups: Map<unknown, number[]>, tagAt: TagAt): number[] {
  const runs: number[] = [];
  for (const group of groups.values()) {
    group.forEach((index, n) => {
      runs[index] = n && runs[group[n - 1]] + +(tagAt(index) !== tagAt(group[n - 1]));
    });
  }
  return runs;
}

function afterRemoval(before: List, after: List, tagAt: TagAt): Sources | undefined {
  const indexes = embed(after, before);
  if (!indexes) return undefined;
  const latest = embed(after, before, true)!;
  const runs = runsOfTags(indexesByValue(before), tagAt);
  return { indexes, doubt: indexes.findIndex((index, i) => runs[index] !== runs[latest[i]]) };
}

function afterInsertion(before: List, after: List): Sources | undefined {
  const earliest = embed(before, after);
  if (!earliest) return undefined;
  const latest = embed(before, after, true)!;
  const pushed = earliest.at(-1) === before.length - 1;
  const unshifted = latest[0] === after.length - before.length;
  const indexes = after.map(() => NEW);
  (unshifted && !pushed ? latest : earliest).forEach((at, index) => (indexes[at] = index));
  return { indexes, doubt: -1 };
}

/** The values that are no longer at their index. */
function displaced(before: List, after: List): Set<unknown> {
  return new Set(before.filter((item, i) => i >= after.length || !Object.is(item, after[i])));
}

/** Undefined if a value has turned up at another index, or if the array is another one altogether. */
function afterEdits(before: List, after: List): Sources | undefined {
  const gone = displaced(before, after);
  const stays = (item: unknown, i: number): boolean =>
    i < before.length && Object.is(item, before[i]);
  if (after.some((item, i) => gone.has(item) && !stays(item, i))) return undefined;
  if (after.length !== before.length && !after.some(stays)) return undefined;
  return { indexes: after.map((_, i) => (i < before.length ? i : NEW)), doubt: -1 };
}

function afterMoves(before: List, after: List, tagAt: TagAt): Sources {
  const groups = indexesByValue(before);
  const runs = runsOfTags(groups, tagAt);
  const used = new Map<unknown, number>();
  const indexes = after.map((item) => {
    const count = used.get(item) ?? 0;
    used.set(item, count + 1);
    return groups.get(item)?.[count] ?? NEW;
  });
  // `shift()` and `push(12)` make [11, 12] of [10, 11], and so does adding 1 to each.
  const mayBeEdits =
    after.length === before.length &&
    indexes.includes(NEW) &&
    !after.some((item, i) => isObject(item) && indexes[i] !== NEW && indexes[i] !== i);
  const doubt = after.findIndex(
    (item, i) =>
      runs[groups.get(item)?.at(-1) ?? NEW] || (mayBeEdits && tagAt(indexes[i]) !== tagAt(i)),
  );
  return { indexes, doubt };
}

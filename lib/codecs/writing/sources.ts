import { sameData } from '../core/compare';

/** @internal The source of an element that was not read. */
export const NEW = -1;

type List = readonly unknown[];

/** @internal Where the elements of an edited array come from. */
export interface Sources {
  readonly before: List;
  readonly after: List;
  /** For each element, the index at which it was read, or {@link NEW}. No index occurs twice. */
  readonly indexes: number[];
  /** Set for the kinds of edit that may have another reading. */
  readonly edit: 'removal' | 'moves' | undefined;
}

/**
 * Works out from two states of an array what became of its elements. An object is known by its
 * identity, and anything else only by its value, so that some edits have several readings.
 * @internal
 */
export function findSources(before: List, given: List): Sources {
  const after = withOriginals(before, given);
  const kept = after.length < before.length && embed(after, before);
  const sure =
    kept ||
    (after.length > before.length && afterInsertion(before, after)) ||
    afterEdits(before, after);
  const edit = kept ? 'removal' : sure ? undefined : 'moves';
  return { before, after, indexes: sure ?? afterMoves(before, after), edit };
}

/** @internal */
export function isObject(value: unknown): boolean {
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

/** @internal The earliest indexes in `whole` at which all of `part` occurs in order, or else the latest. */
export function embed(part: List, whole: List, latest = false): number[] | undefined {
  const found: number[] = [];
  const from = (list: List, i: number): number => (latest ? list.length - 1 - i : i);
  for (let i = 0; i < whole.length && found.length < part.length; i++) {
    if (Object.is(whole[from(whole, i)], part[from(part, found.length)]))
      found.push(from(whole, i));
  }
  if (found.length < part.length) return undefined;
  return latest ? found.reverse() : found;
}

/** @internal */
export function indexesByValue(list: List): Map<unknown, number[]> {
  const groups = new Map<unknown, number[]>();
  list.forEach((item, i) => groups.get(item)?.push(i) ?? groups.set(item, [i]));
  return groups;
}

function afterInsertion(before: List, after: List): number[] | undefined {
  const earliest = embed(before, after);
  if (!earliest) return undefined;
  const latest = embed(before, after, true)!;
  const pushed = earliest.at(-1) === before.length - 1;
  const unshifted = latest[0] === after.length - before.length;
  const indexes = after.map(() => NEW);
  (unshifted && !pushed ? latest : earliest).forEach((at, index) => (indexes[at] = index));
  return indexes;
}

/** The values that are no longer at their index. */
function displaced(before: List, after: List): Set<unknown> {
  return new Set(before.filter((item, i) => i >= after.length || !Object.is(item, after[i])));
}

/** Undefined if a value has turned up at another index, or if the array is another one altogether. */
function afterEdits(before: List, after: List): number[] | undefined {
  const gone = displaced(before, after);
  const stays = (item: unknown, i: number): boolean =>
    i < before.length && Object.is(item, before[i]);
  if (after.some((item, i) => gone.has(item) && !stays(item, i))) return undefined;
  if (after.length !== before.length && !after.some(stays)) return undefined;
  return after.map((_, i) => (i < before.length ? i : NEW));
}

function afterMoves(before: List, after: List): number[] {
  const groups = indexesByValue(before);
  const used = new Map<unknown, number>();
  return after.map((item) => {
    const count = used.get(item) ?? 0;
    used.set(item, count + 1);
    return groups.get(item)?.[count] ?? NEW;
  });
}

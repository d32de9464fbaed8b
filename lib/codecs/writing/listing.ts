import type { CopyOf } from '../../io/followers';
import { type Hidden, hiddenBytes } from '../../io/hidden';
import { asRead, elementsOf } from '../core/lazy';
import { findSources, type Sources } from './sources';

/** @internal A place among the hidden bytes of some instance, such as `rows[2]`. */
export interface Spot {
  hidden: Hidden | undefined;
  place: string;
}

/** @internal Gives what tells the elements apart, if they themselves do not. */
export type KeysOf = (items: readonly unknown[]) => unknown[];

/** An array as it was read. Its elements' hidden bytes are named by the indexes that they had. */
interface Listing extends Spot {
  keys: readonly unknown[];
}

/** @internal Where to find the hidden bytes of the elements of an array that has changed. */
export interface Moves extends Spot, Pick<Sources, 'indexes'> {
  /** The first element that could as well have a source with another tag, or -1. */
  doubt: number;
}

/** @internal Why an array with a {@link Moves.doubt} cannot be saved. */
export const TAG_IN_DOUBT =
  "the array has changed in a way that leaves this value's tag in doubt; " +
  'give each case a class, whose instances carry their tags';

/** An array may move to another instance, and a new one, as from `filter`, may take its place. */
const byArray = /* @__PURE__ */ new WeakMap<object, Listing>();
const byPlace = /* @__PURE__ */ new WeakMap<Hidden, Map<string, Listing>>();

const grouped = /* @__PURE__ */ new WeakMap<Hidden, [size: number, Map<string, string[]>]>();

/** @internal */
export const listings: {
  /** Until some array has been noted, generated code need not ask whether one has changed. */
  any: boolean;
  /** The first union with tags brings it along. */
  findDoubt?(spot: Spot, sources: Sources): number;
} = { any: false };

/** @internal Notes an array whose elements may have hidden bytes. */
export function noteListing({ hidden, place }: Spot, items: unknown[], keysOf?: KeysOf): void {
  if (!hidden) return;
  const listing = { hidden, place, keys: keysOf?.(items) ?? elementsOf(items) };
  listings.any = true;
  byArray.set(items, listing);
  byPlace.set(hidden, (byPlace.get(hidden) ?? new Map<string, Listing>()).set(place, listing));
}

/** @internal Notes for the clone of an array, or of what holds some, what is noted for the original. */
export function copyListings(original: object, copyOf: CopyOf): void {
  const copied = ({ hidden, place, keys }: Listing): Listing => ({
    hidden: copyOf(hidden),
    place,
    keys: keys.map((key) => copyOf(asRead(key))),
  });
  const own = byArray.get(original);
  if (own) byArray.set(copyOf(original), copied(own));
  const hidden = hiddenBytes.get(original)!;
  const held = byPlace.get(hidden);
  if (held) byPlace.set(copyOf(hidden), new Map([...held].map(([at, it]) => [at, copied(it)])));
}

/** @internal The names of the hidden bytes inside an array or an element, without its own place. */
export function namesBelow({ hidden, place }: Spot): string[] {
  if (!hidden) return [];
  const known = grouped.get(hidden);
  // A lazy pointer may have added some since.
  let groups = known?.[0] === hidden.size ? known[1] : undefined;
  if (!groups) {
    grouped.set(hidden, [hidden.size, (groups = new Map())]);
    for (const name of hidden.keys()) {
      for (const { index } of name.matchAll(/\[|(?<=\])/g)) {
        const [head, tail] = [name.slice(0, index), name.slice(index)];
        if (!groups.get(head)?.push(tail)) groups.set(head, [tail]);
      }
    }
  }
  return groups.get(place) ?? [];
}

/** @internal Undefined if the elements' hidden bytes, if any, are at `spot` under their indexes. */
export function findMoves(
  spot: Spot,
  items: readonly unknown[],
  keysOf?: KeysOf,
): Moves | undefined {
  const listing = byArray.get(items) ?? byPlace.get(spot.hidden!)?.get(spot.place);
  if (!listing) return undefined;
  const { hidden, place } = listing;
  const keys = listing.keys.map(asRead);
  const now = keysOf?.(items) ?? items;
  const unchanged = now.length === keys.length && keys.every((key, i) => Object.is(key, now[i]));
  if (unchanged && hidden === spot.hidden && place === spot.place) return undefined;
  const sources = findSources(keys, now);
  const doubt = listings.findDoubt?.(listing, sources) ?? -1;
  return { hidden, place, indexes: sources.indexes, doubt };
}

/** @internal Where the element that is now at `index` has its hidden bytes. */
export function elementSpot(
  { hidden, place, indexes }: Spot & Partial<Sources>,
  index: number,
): Spot {
  return { hidden, place: `${place}[${indexes?.[index] ?? index}]` };
}

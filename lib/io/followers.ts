/** @internal Gives the copy that a clone has made of an object; anything else is itself. */
export type CopyOf = <T>(original: T) => T;

/** @internal The maps whose entries a clone gets too. */
export const followers = new Set<WeakMap<object, unknown>>();

/**
 * Makes `clone` copy a `WeakMap`'s entries along with their keys. It is for a codec that remembers
 * how its values were stored. Call it once for each map.
 * @example
 * const spellings = followClones(new WeakMap<object, string>());
 * const point = new Point();
 * spellings.set(point, 'long');
 * spellings.get(clone(point)); // => 'long'
 */
export function followClones<Facts>(facts: WeakMap<object, Facts>): WeakMap<object, Facts> {
  followers.add(facts);
  return facts;
}

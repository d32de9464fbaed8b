import type { Fields } from '../../io/frame';
import type { Input } from '../../io/input';

/**
 * The lazy values of one holder, which is given again, as it may be reached through a proxy or an
 * heir. Only a model that has any needs the code for this.
 * @internal
 */
export interface Lazies {
  /** What stands behind a property that has been neither read nor assigned. */
  at(holder: object, key: string | number): Lazy | undefined;
  /** As `Object.assign`, but what is still lazy stays so. */
  assign(copy: Fields, holder: Fields): Fields;
  /** Whether a property of both would read as the very same value, which need not be read for that. */
  shares(holder: object, other: object, key: string): boolean;
}

/**
 * Names an unlisted function that gives a holder's lazy values. Unlike an entry in a `WeakMap`, it is
 * found through a proxy, and costs the collector nothing.
 * @internal
 */
export const LAZIES = /* @__PURE__ */ Symbol('lazy');

/** @internal */
export function laziesOf(holder: object): Lazies | undefined {
  return (holder as { [LAZIES]?: () => Lazies })[LAZIES]?.();
}

/** @internal A copy of an array, in which what is still lazy stands for itself. */
export function elementsOf(items: readonly unknown[]): unknown[] {
  const lazies = laziesOf(items);
  return lazies ? Array.from(items.keys(), (i) => lazies.at(items, i) ?? items[i]) : items.slice();
}

/** @internal What one of those was read as. One that cannot be read is no longer in any array that is saved. */
export function asRead(element: unknown): unknown {
  try {
    return force(element);
  } catch {
    return element;
  }
}

/** @internal A target that has not been read yet. Only a model that has any needs `LazyValue`. */
export abstract class Lazy {
  /** Reads the target, and leaves its property alone. */
  abstract load(): unknown;

  /** Has its value pass through a function as it is read, with a cursor at its place. */
  pipe?(step: (input: Input, value: unknown) => unknown): void;

  /** Makes a property that reads the target on first access, and is an ordinary one after that. */
  abstract install(holder: object, key: string | number): void;

  /** Reads it now, as an access to its property would. */
  abstract resolve(): unknown;
}

/** @internal The value itself, for whatever must look at it now. */
export function force(value: unknown): unknown {
  return value instanceof Lazy ? force(value.load()) : value;
}

import type { Fields, Key } from '../../io/frame';
import type { Input } from '../../io/input';

/** @internal The lazy values of one holder. */
export type Lazies = Map<Key, Lazy>;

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

/** @internal A target that has not been read yet. Only a model that has any needs `LazyValue`. */
export abstract class Lazy {
  /** Set once its property has a value, read or assigned. */
  protected held: { value: unknown } | undefined = undefined;
  /** The one that it stands for in a copy of its holder, or else itself. */
  protected original: Lazy = this;

  /** What stands behind a property that has been neither read nor assigned. */
  static at(holder: object, key: string | number): Lazy | undefined {
    const lazy = laziesOf(holder)?.get(Array.isArray(holder) ? +key : key);
    const isWaiting = lazy && !lazy.held && Object.getOwnPropertyDescriptor(holder, key)?.get;
    return isWaiting ? lazy : undefined;
  }

  /** A copy of an array, in which what is still lazy stands for itself. */
  static elementsOf(items: readonly unknown[]): unknown[] {
    if (!laziesOf(items)) return items.slice();
    return Array.from(items.keys(), (i) => Lazy.at(items, i) ?? items[i]);
  }

  /** What one of those was read as. One that cannot be read is no longer in any array that is saved. */
  static asRead(element: unknown): unknown {
    try {
      return force(element);
    } catch {
      return element;
    }
  }

  /** As `Object.assign`, but what is still lazy stays so. */
  static assign(copy: Fields, holder: Fields): Fields {
    if (!laziesOf(holder)?.size) return Object.assign(copy, holder);
    for (const key of Object.keys(holder)) {
      const lazy = Lazy.at(holder, key);
      if (lazy) lazy.copy().install(copy, key);
      else copy[key] = holder[key];
    }
    return copy;
  }

  /** Whether a property of both would read as the very same value, which need not be read for that. */
  static isShared(a: object, b: object, key: string): boolean {
    const lazy = Lazy.at(a, key);
    return !!lazy && lazy.original === Lazy.at(b, key)?.original;
  }

  /** Reads the target, and leaves its property alone. */
  abstract load(): unknown;

  /** Has its value pass through a function as it is read, with a cursor at its place. */
  pipe?(step: (input: Input, value: unknown) => unknown): void;

  protected abstract copy(): Lazy;

  /** Makes a property that reads the target on first access, and is an ordinary one after that. */
  abstract install(holder: object, key: string | number): void;

  /** Reads it now, as an access to its property would. */
  abstract resolve(): unknown;
}

/** @internal The value itself, for whatever must look at it now. */
export function force(value: unknown): unknown {
  return value instanceof Lazy ? force(value.load()) : value;
}

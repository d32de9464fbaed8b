import type { Fields } from '../../io/frame';

/** The objects that have had a lazy property. */
const holders = /* @__PURE__ */ new WeakSet<object>();
/** The lazy values, by the getters that stand for them. */
const byGetter = /* @__PURE__ */ new WeakMap<object, Lazy>();

/** @internal A target that has not been read yet. */
export class Lazy {
  /** Set once its property has a value, read or assigned. */
  private held: { value: unknown } | undefined = undefined;
  private get: (() => unknown) | undefined = undefined;

  /** The one that it stands for in a copy of its holder, or else itself. */
  private original: Lazy = this;

  constructor(readonly load: () => unknown) {}

  /** What stands behind a property that has been neither read nor assigned. */
  static at(holder: object, key: string | number): Lazy | undefined {
    const lazy = byGetter.get(Object.getOwnPropertyDescriptor(holder, key)?.get as object);
    return lazy?.held ? undefined : lazy;
  }

  /** A copy of an array, in which what is still lazy stands for itself. */
  static elementsOf(items: readonly unknown[]): unknown[] {
    if (!holders.has(items)) return items.slice();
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
    if (!holders.has(holder)) return Object.assign(copy, holder);
    for (const key of Object.keys(holder)) {
      const lazy = Lazy.at(holder, key);
      if (lazy) lazy.copy().install(copy, key);
      else copy[key] = holder[key];
    }
    return copy;
  }

  /** Whether a property of both would read as the very same value, which need not be read for that. */
  static isShared(a: object, b: object, key: string): boolean {
    const lazy = holders.has(a) && Lazy.at(a, key);
    return !!lazy && lazy.original === Lazy.at(b, key)?.original;
  }

  private copy(): Lazy {
    const copy = new Lazy(() => this.resolve());
    copy.original = this.original;
    return copy;
  }

  /** Makes a property that reads the target on first access, and is an ordinary one after that. */
  install(holder: object, key: string | number): void {
    const hold = (value: unknown): unknown => {
      this.held = { value };
      // A frozen holder keeps the accessor, which then answers from `held`.
      Reflect.defineProperty(holder, key, { value, writable: true });
      return value;
    };
    const get = (): unknown => (this.held ? this.held.value : hold(force(this.load())));
    holders.add(holder);
    byGetter.set((this.get = get), this);
    Object.defineProperty(holder, key, { get, set: hold, enumerable: true, configurable: true });
  }

  /** Reads it now, as an access to its property would. */
  resolve(): unknown {
    return this.get ? this.get() : force(this);
  }
}

/** @internal The value itself, for whatever must look at it now. */
export function force(value: unknown): unknown {
  return value instanceof Lazy ? force(value.load()) : value;
}

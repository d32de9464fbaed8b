import { GIVE_UP } from '../../compile/program';
import type { Fields } from '../../io/frame';
import { makeRoomForHidden } from '../../io/hidden';

type Key = string | number;
type Lazies = Map<Key, Lazy>;

/**
 * Names an unlisted function that gives a holder's lazy values. Unlike an entry in a `WeakMap`, it is
 * found through a proxy, and costs the collector nothing.
 * @internal
 */
export const LAZIES = /* @__PURE__ */ Symbol('lazy');

const laziesOf = (holder: object): Lazies | undefined =>
  (holder as { [LAZIES]?: () => Lazies })[LAZIES]?.();

/** Instances share their accessors, or an engine would turn each instance into a hash table. */
const accessors = /* @__PURE__ */ new Map<Key, PropertyDescriptor>();

function accessorOf(key: Key): PropertyDescriptor {
  const accessor = accessors.get(key) ?? {
    get(this: object): unknown {
      return laziesOf(this)!.get(key)!.resolve();
    },
    set(this: object, value: unknown): void {
      laziesOf(this)!.get(key)!.hold(value);
    },
    enumerable: true,
    configurable: true,
  };
  if (typeof key === 'string') accessors.set(key, accessor);
  return accessor;
}

/** An engine also does that to change the kind of a property, but not to replace the last one. */
function dropIfLast(holder: object, key: Key): void {
  if (typeof key === 'string' && Object.isExtensible(holder) && Object.keys(holder).pop() === key)
    Reflect.deleteProperty(holder, key);
}

/** While a function is tried that must read no lazy value, whether it has wanted one. */
let wanted: boolean | undefined;

/** @internal Whether a test holds without any lazy value being read for it, or anything thrown. */
export function holdsAlready(test: () => boolean): boolean {
  const outer = wanted;
  wanted = false;
  try {
    return test() && !wanted;
  } catch {
    return false;
  } finally {
    wanted = outer;
  }
}

/** @internal A target that has not been read yet. */
export class Lazy {
  /** Set once its property has a value, read or assigned. */
  private held: { value: unknown } | undefined = undefined;
  private holder: object | undefined = undefined;
  private key: Key = 0;

  /** The one that it stands for in a copy of its holder, or else itself. */
  private original: Lazy = this;

  constructor(readonly load: () => unknown) {}

  /** What stands behind a property that has been neither read nor assigned. */
  static at(holder: object, key: Key): Lazy | undefined {
    const lazy = laziesOf(holder)?.get(Array.isArray(holder) ? +key : key);
    return lazy && !lazy.held && Object.getOwnPropertyDescriptor(holder, key)?.get
      ? lazy
      : undefined;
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

  private copy(): Lazy {
    const copy = new Lazy(() => this.resolve());
    copy.original = this.original;
    return copy;
  }

  /** Makes a property that reads the target on first access, and is an ordinary one after that. */
  install(holder: object, key: Key): void {
    this.holder = holder;
    this.key = key = Array.isArray(holder) ? +key : key;
    dropIfLast(holder, key);
    if (!Object.hasOwn(holder, LAZIES)) {
      makeRoomForHidden(holder);
      const lazies: Lazies = new Map();
      Object.defineProperty(holder, LAZIES, { value: () => lazies });
    }
    laziesOf(holder)!.set(key, this);
    Object.defineProperty(holder, key, accessorOf(key));
  }

  /** Gives its property a value. A frozen holder keeps the accessor, which then answers from `held`. */
  hold(value: unknown): unknown {
    const { key } = this;
    const holder = this.holder!;
    this.held = { value };
    dropIfLast(holder, key);
    const ordinary = { value, writable: true, enumerable: true, configurable: true };
    if (Reflect.defineProperty(holder, key, ordinary)) laziesOf(holder)!.delete(key);
    return value;
  }

  /** Reads it now, as an access to its property would. */
  resolve(): unknown {
    if (!this.holder) return force(this);
    if (this.held) return this.held.value;
    if (wanted === undefined) return this.hold(force(this.load()));
    wanted = true;
    throw GIVE_UP;
  }
}

/** @internal The value itself, for whatever must look at it now. */
export function force(value: unknown): unknown {
  return value instanceof Lazy ? force(value.load()) : value;
}

import { GIVE_UP } from '../../compile/program';
import type { Fields } from '../../io/frame';
import { makeRoomForHidden } from '../../io/hidden';
import { force, type Lazies, LAZIES, laziesOf, Lazy } from './lazy';

type Key = string | number;

class LazyProperties implements Lazies {
  /** Most holders have just one, and a map would take more memory than they do. */
  private first: LazyValue | undefined = undefined;
  private others: Map<Key, LazyValue> | undefined = undefined;

  get(key: Key): LazyValue | undefined {
    return this.first?.key === key ? this.first : this.others?.get(key);
  }

  add(lazy: LazyValue): void {
    this.remove(lazy.key);
    if (this.first) (this.others ??= new Map()).set(lazy.key, lazy);
    else this.first = lazy;
  }

  remove(key: Key): void {
    if (this.first?.key === key) this.first = undefined;
    else this.others?.delete(key);
  }

  at(holder: object, key: Key): LazyValue | undefined {
    const lazy = this.get(Array.isArray(holder) ? +key : key);
    const isWaiting = lazy && !lazy.held && Object.getOwnPropertyDescriptor(holder, key)?.get;
    return isWaiting ? lazy : undefined;
  }

  assign(copy: Fields, holder: Fields): Fields {
    if (!this.first && !this.others?.size) return Object.assign(copy, holder);
    for (const key of Object.keys(holder)) {
      const lazy = this.at(holder, key);
      if (lazy) lazy.copy().install(copy, key);
      else copy[key] = holder[key];
    }
    return copy;
  }

  shares(holder: object, other: object, key: string): boolean {
    const lazy = this.at(holder, key);
    return !!lazy && lazy.original === propertiesOf(other)?.at(other, key)?.original;
  }
}

function propertiesOf(holder: object): LazyProperties | undefined {
  return laziesOf(holder) as LazyProperties | undefined;
}

/** Instances share their accessors, or an engine would turn each instance into a hash table. */
const accessors = /* @__PURE__ */ new Map<Key, PropertyDescriptor>();

function accessorOf(key: Key): PropertyDescriptor {
  const accessor = accessors.get(key) ?? {
    get(this: object): unknown {
      return propertiesOf(this)!.get(key)!.resolve();
    },
    set(this: object, value: unknown): void {
      propertiesOf(this)!.get(key)!.hold(value);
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

/** @internal A lazy target, with the property that stands for it. */
export abstract class LazyValue extends Lazy {
  /** Set once its property has a value, read or assigned. */
  held: { value: unknown } | undefined = undefined;
  /** The one that it stands for in a copy of its holder, or else itself. */
  original: Lazy = this;
  private holder: object | undefined = undefined;
  key: Key = 0;

  copy(): LazyValue {
    const copy = new LazyResult(() => this.resolve());
    copy.original = this.original;
    return copy;
  }

  install(holder: object, key: Key): void {
    this.holder = holder;
    this.key = key = Array.isArray(holder) ? +key : key;
    dropIfLast(holder, key);
    if (!Object.hasOwn(holder, LAZIES)) {
      makeRoomForHidden(holder);
      const lazies = new LazyProperties();
      Object.defineProperty(holder, LAZIES, { value: () => lazies });
    }
    propertiesOf(holder)!.add(this);
    Object.defineProperty(holder, key, accessorOf(key));
  }

  /** Gives its property a value. A frozen holder keeps the accessor, which then answers from `held`. */
  hold(value: unknown): unknown {
    const { key } = this;
    const holder = this.holder!;
    this.held = { value };
    dropIfLast(holder, key);
    const ordinary = { value, writable: true, enumerable: true, configurable: true };
    if (Reflect.defineProperty(holder, key, ordinary)) propertiesOf(holder)!.remove(key);
    return value;
  }

  resolve(): unknown {
    if (!this.holder) return force(this);
    if (this.held) return this.held.value;
    if (wanted === undefined) return this.hold(force(this.load()));
    wanted = true;
    throw GIVE_UP;
  }
}

/** @internal The result of a function that has not been called yet. */
export class LazyResult extends LazyValue {
  constructor(private readonly compute: () => unknown) {
    super();
  }

  load(): unknown {
    return this.compute();
  }
}

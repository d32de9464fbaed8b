/** @internal The hidden bytes of one instance, by place. */
export type Hidden = Map<string, Uint8Array>;

/** @internal What is known about the hidden bytes of all the instances of one prototype. */
export class Hiding {
  /** Whether any instance has some. If not, a write need not look. */
  any = false;
  /** Whether any has them in a {@link Hidden}. */
  mapped = false;
  /** Takes from an instance what generated code has kept in a cheaper form. */
  take: ((holder: object) => Hidden | undefined) | undefined = undefined;
}

const hidings = new WeakMap<object, Hiding>();
const ofSealed = new WeakMap<object, Hidden>();

/** A class that extends it adds its private fields to any object. */
class Adder {
  constructor(holder: object) {
    return holder;
  }
}

/**
 * Keeps the map in a private field of its holder. A layout leads back to its holder, and in a
 * `WeakMap` would keep every value that was read alive until the next full collection.
 */
class Maps extends Adder {
  #hidden: Hidden | undefined;

  static get(holder: object): Hidden | undefined {
    if (Object(holder) !== holder) return undefined;
    return #hidden in holder ? holder.#hidden : ofSealed.get(holder);
  }

  static set(holder: object, hidden: Hidden | undefined): void {
    if (#hidden in holder) holder.#hidden = hidden;
    else if (Object.isExtensible(holder)) new Maps(holder).#hidden = hidden;
    else if (hidden) ofSealed.set(holder, hidden);
  }
}

/** @internal `count` changes whenever something is hidden, and `cheaply` is set once a `take` is. */
export const hides = { count: 0, cheaply: false };

/** @internal */
export function hidingOf(prototype: object): Hiding {
  if (!hidings.has(prototype)) hidings.set(prototype, new Hiding());
  return hidings.get(prototype)!;
}

/** @internal An instance's hidden bytes, unless they are still in the cheaper form. */
export function mappedBytes(holder: object): Hidden | undefined {
  return Maps.get(holder);
}

function get(holder: object): Hidden | undefined {
  let hidden = Maps.get(holder);
  if (hidden || !hides.cheaply || typeof holder !== 'object') return hidden;
  for (let above = holder; !hidden && (above &&= Object.getPrototypeOf(above) as object);)
    hidden = hidings.get(above)?.take?.(holder);
  if (hidden) set(holder, hidden);
  return hidden;
}

function set(holder: object, hidden: Hidden): void {
  const prototype = (Object.getPrototypeOf(holder) as object | null) ?? holder;
  hidingOf(prototype).take?.(holder);
  // An instance may stand in for one of its base class, but no class stands in for a plain object.
  for (let each = prototype; each && !hidingOf(each).mapped;) {
    hidingOf(each).any = hidingOf(each).mapped = true;
    each = Object.getPrototypeOf(each) as object;
    if (each === Object.prototype) break;
  }
  Maps.set(holder, hidden);
}

/**
 * Bytes that no property holds, by instance and then by place. They never show in `Object.keys`,
 * JSON or an equality check.
 * @internal
 */
export const hiddenBytes = { get, set, has: (holder: object): boolean => !!get(holder) };

/** @internal Adds the field for an object's hidden bytes now, so that a later property stays its last. */
export function makeRoomForHidden(holder: object): void {
  Maps.set(holder, Maps.get(holder));
}

/** @internal Changes whenever something is hidden. */
export function hideCount(): number {
  return hides.count;
}

/** @internal Changes {@link hideCount}. */
export function countHide(): void {
  hides.count = (hides.count + 1) & 0x3fffffff;
}

/** @internal */
export function hide(holder: object, place: string, bytes: Uint8Array): void {
  countHide();
  const hidden = get(holder);
  if (hidden) hidden.set(place, bytes);
  else set(holder, new Map<string, Uint8Array>().set(place, bytes));
}

/** @internal Gives a value the bytes that were gathered before it existed, if it can hold any. */
export function adopt(value: unknown, hidden: Hidden | undefined): void {
  if (typeof value !== 'object' || !value || !hidden?.size) return;
  // The same map if possible, since arrays are noted by it.
  if (!get(value)) set(value, hidden);
  for (const [place, bytes] of hidden) hide(value, place, bytes);
}

/** @internal The hidden bytes of one instance, by place. */
export type Hidden = Map<string, Uint8Array>;

/**
 * Bytes that no property holds, by instance and then by place. Being outside the instance, they
 * never show in `Object.keys`, JSON or an equality check.
 * @internal
 */
export const hiddenBytes = new WeakMap<object, Hidden>();

/** @internal The prototypes of those instances. For any other class, a write need not look. */
export const hidingPrototypes = new WeakSet<object>();

let hides = 0;

/** @internal Changes whenever something is hidden. */
export function hideCount(): number {
  return hides;
}

/** @internal */
export function hide(holder: object, place: string, bytes: Uint8Array): void {
  hides = (hides + 1) & 0x3fffffff;
  hidingPrototypes.add((Object.getPrototypeOf(holder) as object | null) ?? holder);
  hiddenBytes.set(holder, (hiddenBytes.get(holder) ?? new Map()).set(place, bytes));
}

/** @internal Gives a value the bytes that were gathered before it existed, if it can hold any. */
export function adopt(value: unknown, hidden: Hidden | undefined): void {
  if (typeof value !== 'object' || !value || !hidden?.size) return;
  // The same map if possible, since arrays are noted by it.
  if (!hiddenBytes.has(value)) hiddenBytes.set(value, hidden);
  for (const [place, bytes] of hidden) hide(value, place, bytes);
}

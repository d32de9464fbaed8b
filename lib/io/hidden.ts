/**
 * Bytes that no property holds, by instance and then by place. Being outside the instance, they
 * never show in `Object.keys`, JSON or an equality check.
 * @internal
 */
export const hiddenBytes = new WeakMap<object, Map<string, Uint8Array>>();

/** @internal The prototypes of those instances. For any other class, a write need not look. */
export const hidingPrototypes = new WeakSet<object>();

/** @internal */
export function hide(holder: object, place: string, bytes: Uint8Array): void {
  hidingPrototypes.add((Object.getPrototypeOf(holder) as object | null) ?? holder);
  hiddenBytes.set(holder, (hiddenBytes.get(holder) ?? new Map()).set(place, bytes));
}

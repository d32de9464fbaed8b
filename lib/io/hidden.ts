/**
 * Bytes that no property holds, by instance and then by place. Being outside the instance, they
 * never show in `Object.keys`, JSON or an equality check.
 * @internal
 */
export const hiddenBytes = new WeakMap<object, Map<string, Uint8Array>>();

/** @internal */
export function hide(holder: object, place: string, bytes: Uint8Array): void {
  hiddenBytes.set(holder, (hiddenBytes.get(holder) ?? new Map()).set(place, bytes));
}

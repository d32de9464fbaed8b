import type { Hidden } from './hidden';

/**
 * Most values that are read are never saved, so hidden bytes that take work to make are made when
 * they are first wanted. Until then a stand-in holds their place, and leads to what makes them.
 * @internal
 */
export const unsettled = /* @__PURE__ */ new WeakMap<Uint8Array, () => void>();

/** @internal Makes whatever is still missing among the hidden bytes of a value and of its parts. */
export function settleHidden(hidden: Hidden | undefined): Hidden | undefined {
  for (const bytes of hidden?.values() ?? []) unsettled.get(bytes)?.();
  return hidden;
}

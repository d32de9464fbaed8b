import { type Hidden, hide } from './hidden';

/**
 * Most values that are read are never saved, so hidden bytes that take work to make are made when
 * they are first wanted. Until then a stand-in holds their place, and leads to what makes them.
 * In a `WeakMap`, that would keep the whole value alive until the next full collection.
 * @internal
 */
export interface StandIn extends Uint8Array {
  make?: () => void;
}

/** @internal `make` must replace the stand-in, or remove it. */
export function standInFor(make: () => void): StandIn {
  const standIn: StandIn = new Uint8Array();
  standIn.make = (): void => {
    make();
    standIn.make = undefined;
  };
  return standIn;
}

/** @internal Hides a stand-in that is no array. Its `make` must also unset itself. */
export function hideStandIn(holder: object, place: string, standIn: Pick<StandIn, 'make'>): void {
  hide(holder, place, standIn as StandIn);
}

/** @internal Makes the bytes that a stand-in holds the place of. Other bytes are left alone. */
export function settle(bytes: StandIn | undefined): void {
  bytes?.make?.();
}

/** @internal Makes whatever is still missing among the hidden bytes of a value and of its parts. */
export function settleHidden(hidden: Hidden | undefined): Hidden | undefined {
  const pending = (): StandIn[] => [...(hidden?.values() ?? [])].filter((it: StandIn) => it.make);
  // To make a layout reads its lazy targets, which may leave more to make.
  for (let all = pending(); all.length; all = pending()) all.forEach(settle);
  return hidden;
}

import { NO_BYTES } from '../../io/bytes';
import { countHide, hide, mappedBytes } from '../../io/hidden';
import type { Input } from '../../io/input';

// An array follows its elements' hidden bytes only if it sees that some have come by the time that
// it ends, and the places of targets come later.

/** @internal Says that the current value, if it is an element, will have hidden bytes of some kind. */
export function expectHidden(input: Input, kind: string): void {
  const { self, owner } = input.frame;
  if (self) return;
  if (owner.self && mappedBytes(owner.self)) countHide();
  else input.keep(kind, NO_BYTES);
}

/** @internal The same for generated code, which knows the holder and the place. */
export function markElement(holder: object, name: string): void {
  if (mappedBytes(holder)) countHide();
  else hide(holder, name, NO_BYTES);
}

import type { Fields } from '../io/frame';
import { hiddenBytes } from '../io/hidden';
import type { Output, Shadow } from '../io/output';

/** @internal How each model makes a new instance, by its prototype. */
export const creators = new WeakMap<object, () => Fields>();

/** @internal The writer never changes the user's object: it corrects a copy. */
export function shadowOf(output: Output, self: Fields): Shadow {
  const { shadows } = output.planned();
  const shadow = shadows.get(self) ?? { latest: self };
  shadows.set(self, shadow);
  return shadow;
}

function copyWith(
  output: Output,
  shadow: Shadow,
  self: Fields,
  name: string,
  value: unknown,
): Fields {
  const prototype = Object.getPrototypeOf(self) as object;
  const create = creators.get(prototype);
  const blank = create ? output.call(create) : Array.isArray(self) ? [] : Object.create(prototype);
  const copy: Fields = Object.assign(blank, self);
  copy[name] = value;
  const hidden = hiddenBytes.get(self);
  if (hidden) hiddenBytes.set(copy, hidden);
  output.planned().shadows.set(copy, shadow);
  return copy;
}

/** @internal Lets later fields see a value as it will read back. It lasts for this pass alone. */
export function assume(output: Output, name: string, value: unknown): void {
  const { owner } = output.frame;
  owner.self = copyWith(output, shadowOf(output, owner.self!), owner.self!, name, value);
}

/** @internal Changes a field for all later passes, and returns the corrected copy. */
export function correct(
  output: Output,
  shadow: Shadow,
  [name, ...deeper]: string[],
  value: unknown,
): Fields {
  if (deeper.length) {
    const part = shadow.latest[name];
    if (typeof part !== 'object' || !part) output.refuse(`an object in ${name}`, part);
    // A shadow of its own, since the same object may also stand where it needs no correction.
    value = correct(output, { ...shadowOf(output, part as Fields) }, deeper, value);
  }
  return (shadow.latest = copyWith(output, shadow, shadow.latest, name, value));
}

import type { Fields } from '../io/frame';
import { hiddenBytes } from '../io/hidden';
import type { Output, Shadow } from '../io/output';

/** @internal How each model makes a new instance, by its prototype. */
export const creators = new WeakMap<object, () => Fields>();

/** @internal The writer never changes the user's object: it corrects a copy. */
export function shadowOf(output: Output, self: Fields): Shadow {
  const { shadows } = output.planned();
  const shadow = shadows.get(self) ?? { original: self, latest: self };
  shadows.set(self, shadow);
  return shadow;
}

function copyWith(output: Output, self: Fields, name: string, value: unknown): Fields {
  const prototype = Object.getPrototypeOf(self) as object;
  const create = creators.get(prototype);
  const blank = create ? output.call(create) : Object.create(prototype);
  const copy: Fields = Object.assign(blank, self, { [name]: value });
  const hidden = hiddenBytes.get(self);
  if (hidden) hiddenBytes.set(copy, hidden);
  output.planned().shadows.set(copy, shadowOf(output, self));
  return copy;
}

/** @internal Lets later fields see a value as it will read back. It lasts for this pass alone. */
export function assume(output: Output, name: string, value: unknown): void {
  const { owner } = output.frame;
  owner.self = copyWith(output, owner.self!, name, value);
}

/** @internal Changes a field for all later passes, and returns the corrected copy. */
export function correct(output: Output, self: unknown, path: string[], value: unknown): Fields {
  if (typeof self !== 'object' || !self) output.refuse(`an object with ${path[0]}`, self);
  const shadow = shadowOf(output, self as Fields);
  const [name, ...deeper] = path;
  const part = deeper.length ? correct(output, shadow.latest[name], deeper, value) : value;
  return (shadow.latest = copyWith(output, shadow.latest, name, part));
}

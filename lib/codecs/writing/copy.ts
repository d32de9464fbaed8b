import type { Fields } from '../../io/frame';
import { hiddenBytes } from '../../io/hidden';
import { laziesOf } from '../core/lazy';
import type { DraftFrame } from './draft-frame';

/** @internal How each model makes a new instance, by its prototype. */
export const creators = /* @__PURE__ */ new WeakMap<object, () => Fields>();

/** @internal What lies at a path in a value, if anything does. */
export function valueAt(value: unknown, path: readonly string[]): unknown {
  for (const name of path) value = (value as Fields | undefined)?.[name];
  return value;
}

/** @internal Sets a property that `Object.keys`, JSON and equality checks pass over. */
export function putUnlisted(self: object, name: string, value: unknown): void {
  Object.defineProperty(self, name, {
    value,
    enumerable: false,
    writable: true,
    configurable: true,
  });
}

function copyUnlisted(copy: Fields, self: Fields): void {
  const names = Object.getOwnPropertyNames(self);
  const listed = Object.keys(self);
  // Both are in the same order.
  for (let i = 0, found = 0; i - found < names.length - listed.length; i++) {
    if (names[i] === listed[found]) found++;
    else putUnlisted(copy, names[i], self[names[i]]);
  }
}

/** @internal A copy for the writer to correct. It never changes the user's object. */
export function copyOf(self: Fields): Fields {
  const prototype = Object.getPrototypeOf(self) as object;
  // The constructor runs, since a callback may use private state.
  const blank =
    creators.get(prototype)?.() ?? (Array.isArray(self) ? [] : Object.create(prototype));
  const copy = (laziesOf(self) ?? Object).assign(blank, self) as Fields;
  if (!Array.isArray(self)) copyUnlisted(copy, self);
  shareHidden(copy, self);
  return copy;
}

/** @internal */
export function shareHidden(copy: object, self: object): void {
  const hidden = hiddenBytes.get(self);
  if (hidden) hiddenBytes.set(copy, hidden);
}

/** @internal A copy with one part changed. */
export function copyWith(self: Fields, path: readonly string[], value: unknown): Fields {
  if (typeof self !== 'object' || !self) return self;
  const copy = copyOf(self);
  const name = path[0];
  copy[name] = path.length > 1 ? copyWith(self[name] as Fields, path.slice(1), value) : value;
  return copy;
}

/** @internal Lets whatever looks at a model's instance see a field as it will read back. */
export function assume(frame: DraftFrame, path: readonly string[], value: unknown): void {
  frame.edits++;
  if (frame.self !== frame.given && path.length === 1) frame.self![path[0]] = value;
  else frame.self = copyWith(frame.self!, path, value);
}

/** @internal As {@link copyWith}, for many changes to one value. It copies each part of that once. */
export class Corrector {
  private readonly copies = new Set<unknown>();

  with(self: unknown, [name, ...rest]: readonly string[], value: unknown): unknown {
    if (name === undefined) return value;
    const part = this.with((self as Fields)[name], rest, value);
    if (this.copies.has(self)) (self as Fields)[name] = part;
    else this.copies.add((self = copyWith(self as Fields, [name], part)));
    return self;
  }
}

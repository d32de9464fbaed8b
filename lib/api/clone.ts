import { sameData } from '../codecs/core/compare';
import { LAZIES } from '../codecs/core/lazy';
import { LazyResult } from '../codecs/core/lazy-value';
import { isDate, isPlainObject } from '../codecs/core/shape';
import { copyLeftovers } from '../codecs/layout/leftovers';
import type { Model } from '../codecs/model/model';
import { putUnlisted } from '../codecs/writing/copy';
import { copyListings } from '../codecs/writing/listing';
import { tagOf } from '../io/bytes';
import { BinaryError, show } from '../io/errors';
import { type CopyOf, followers } from '../io/followers';
import type { Fields } from '../io/frame';
import { hiddenBytes } from '../io/hidden';
import { badArgument, checkNoOptions } from '../io/options';
import { settleHidden } from '../io/unsettled';
import { coderOf, isModelClass } from '../schema/models';
import { assign } from './create';
import { decode } from './decode';
import { encode } from './encode';

/**
 * Makes a deep copy that saves to the same bytes: it keeps the hidden bytes and the placement.
 * `changes` are then set on it, as they are.
 * @example clone(create(Point, { x: 1, y: 2 }), { y: 5 }); // => { x: 1, y: 5 }
 */
export function clone<T>(value: T, changes?: NoInfer<Partial<T>>, ...none: []): T {
  checkNoOptions(none);
  const cloner = new Cloner();
  const copy = cloner.copy(value);
  cloner.finish();
  if (changes === undefined) return copy;
  if (Object.is(copy, value)) badArgument(`${show(value)} has no properties to change`);
  return assign(copy as Fields, changes, modelOf(value as object)) as T;
}

function modelOf(value: object): Model | undefined {
  const type = (Object.getPrototypeOf(value) as object | null)?.constructor;
  return !isPlainObject(value) && isModelClass(type) ? (coderOf(type) as Model) : undefined;
}

/** A copy of what holds no other values, or undefined. */
function copyOfLeaf(value: object): object | undefined {
  if (isDate(value)) return new Date(+value);
  if (tagOf(value) === 'ArrayBuffer') return (value as ArrayBuffer).slice(0);
  if (!ArrayBuffer.isView(value)) return undefined;
  const { buffer, byteOffset, byteLength } = value;
  if (tagOf(value) === 'DataView')
    return new DataView(buffer.slice(byteOffset, byteOffset + byteLength));
  // Not its own `slice`, since that of a Buffer does not copy.
  return Uint8Array.prototype.slice.call(value);
}

/** The empty copy to fill. Undefined where all the state is out of sight, as in a `URL`. */
function blankLike(value: object, model: Model | undefined): object | undefined {
  if (model) return model.create();
  if (Array.isArray(value)) return new Array<unknown>(value.length);
  if (tagOf(value) === 'Map') return new Map();
  if (tagOf(value) === 'Set') return new Set();
  if (!isPlainObject(value) && !Object.keys(value).length) return undefined;
  return Object.create(Object.getPrototypeOf(value) as object | null) as object;
}

/** What a class that marshals itself writes, unless it cannot do so alone. */
function bytesOf(value: object): Uint8Array | undefined {
  try {
    return encode(value);
  } catch (error) {
    if (!(error instanceof BinaryError)) throw error;
    return undefined;
  }
}

/** Copies each object once, so that what was shared is shared in the copy. */
class Cloner {
  private readonly copies = new Map<unknown, unknown>();
  private readonly copyOf: CopyOf = (original) => (this.copies.get(original) as never) ?? original;
  /** Properties that are no part of the data, and may lead anywhere. */
  private readonly unlisted: [copy: object, key: string, value: unknown][] = [];

  copy<T>(value: T): T {
    if (typeof value !== 'object' || !value) return value;
    if (!this.copies.has(value)) this.copyAnew(value);
    return this.copyOf(value);
  }

  /** Gives the copies what is known of their originals, in terms of each other. */
  finish(): void {
    const { copies, copyOf } = this;
    const pairs = [...copies] as [object, object][];
    for (const [original, copy] of pairs) {
      const hidden = hiddenBytes.get(original);
      if (hidden && !copies.has(hidden)) {
        const own = new Map<string, Uint8Array>();
        for (const [place, bytes] of hidden) {
          if (!copies.has(bytes)) copies.set(bytes, copyLeftovers(bytes, copyOf));
          own.set(place, copyOf(bytes));
        }
        copies.set(hidden, own);
      }
      if (hidden) hiddenBytes.set(copy, copyOf(hidden));
      for (const facts of followers) if (facts.has(original)) facts.set(copy, facts.get(original));
    }
    for (const [original] of pairs) copyListings(original, copyOf);
    for (const [copy, key, value] of this.unlisted) putUnlisted(copy, key, copyOf(value));
  }

  private copyAnew(value: object): void {
    settleHidden(hiddenBytes.get(value));
    const leaf = copyOfLeaf(value);
    const model = leaf || Array.isArray(value) ? undefined : modelOf(value);
    const copy = leaf ?? blankLike(value, model);
    if (copy) this.copies.set(value, copy);
    if (leaf || !copy) return;
    if (copy instanceof Map)
      for (const [key, item] of value as typeof copy) copy.set(this.copy(key), this.copy(item));
    else if (copy instanceof Set)
      for (const item of value as typeof copy) copy.add(this.copy(item));
    else if (Array.isArray(copy))
      for (let i = 0; i < copy.length; i++) this.copyProperty(value, copy, i);
    else this.copyProperties(value as Fields, copy as Fields);
    if (!model?.manual) return;
    // Private fields can be reached only through the bytes.
    const bytes = bytesOf(value);
    if (bytes && !sameData(bytes, bytesOf(copy))) this.copies.set(value, decode(model.type, bytes));
  }

  private copyProperties(value: Fields, copy: Fields): void {
    for (const key of Object.keys(copy)) if (!Object.hasOwn(value, key)) delete copy[key];
    for (const key of Reflect.ownKeys(value) as string[]) {
      if ((key as unknown) === LAZIES) continue;
      const { enumerable, value: held } = Object.getOwnPropertyDescriptor(value, key)!;
      // An arrow function that the constructor has made is bound to the right instance.
      if (typeof held === 'function' && typeof copy[key] === 'function' && Object.hasOwn(copy, key))
        continue;
      if (!enumerable) this.unlisted.push([copy, key, value[key]]);
      else {
        // An inherited name, such as `__proto__`, is only ever data.
        if (key in copy && !Object.hasOwn(copy, key))
          Object.defineProperty(copy, key, { writable: true, enumerable, configurable: true });
        this.copyProperty(value, copy, key);
      }
    }
  }

  /** A lazy value is read now, before the original can be edited. One that fails will fail again. */
  private copyProperty(value: object, copy: object, key: string | number): void {
    let held: unknown;
    try {
      held = (value as Fields)[key];
    } catch (error) {
      if (!(error instanceof BinaryError)) throw error;
      const fail = (): never => {
        throw error;
      };
      return new LazyResult(fail).install(copy, key);
    }
    (copy as Fields)[key] = this.copy(held);
  }
}

import { U32 } from 'bytetag';
import { Random } from '../workloads/random';

/** Reads or writes one record at an index, and returns the index after it. */
export type Step<T> = (bytes: Buffer, view: DataView, at: number, item: T) => number;

/** A small model with its hand-written twin. The benchmark times an array of its records. */
export interface Shape<T extends object = object> {
  Item: new () => T;
  /** The fields of a new record. Counts, sizes and checksums are left for the writer. */
  make(random: Random, index: number): Partial<T>;
  read: Step<T>;
  /** It derives what bytetag derives, and may take the buffer to be large enough. */
  write: Step<T>;
  /** How many records there are. Default: 5,000. */
  count?: number;
  /** Set if the bytes hold something that no property does, which a new record therefore lacks. */
  loadedOnly?: boolean;
  /** Changes the records that were read, before they are written. */
  edit?(items: T[]): void;
  /** Writes what follows all the records, such as the targets of their pointers. */
  finish?(bytes: Buffer, view: DataView, at: number, items: T[]): number;
  /** The most times hand-written code that reading and writing may take. Default: 4 and 4. */
  limits?: [read: number, write: number];
}

export function shape<T extends object>(Item: new () => T, rest: Omit<Shape<T>, 'Item'>): Shape<T> {
  return { Item, ...rest };
}

export function fail(): never {
  throw new Error('bad input');
}

/** A record of an id and one more field. */
export interface One<Value> {
  id: number;
  value: Value;
}

/** The shape of such a record, from the field's decorators and the code for the field alone. */
export function field<Value>(
  decorators: unknown[],
  make: (random: Random) => Value,
  read: Step<One<Value>>,
  write: (bytes: Buffer, view: DataView, at: number, value: Value) => number,
  options?: Partial<Shape<One<Value>>>,
): Shape<One<Value>> {
  const example = make(new Random());
  const initial = (typeof example === 'object' ? undefined : example) as Value;
  class Item {
    @U32 id = 0;
    value = initial;
  }
  // The calls that experimentalDecorators would emit.
  for (const decorate of decorators as PropertyDecorator[]) decorate(Item.prototype, 'value');
  return {
    ...options,
    Item,
    make: (random, id) => ({ id, value: make(random) }),
    read(bytes, view, at, item) {
      item.id = view.getUint32(at, true);
      return read(bytes, view, at + 4, item);
    },
    write(bytes, view, at, item) {
      view.setUint32(at, item.id, true);
      return write(bytes, view, at + 4, item.value);
    },
  };
}

/** The same for a field that always takes `size` bytes. */
export function fixed<Value>(
  decorators: unknown[],
  size: number,
  make: (random: Random) => Value,
  get: (view: DataView, at: number, bytes: Buffer) => Value,
  set: (view: DataView, at: number, value: Value, bytes: Buffer) => unknown,
  options?: Partial<Shape<One<Value>>>,
): Shape<One<Value>> {
  return field(
    decorators,
    make,
    (bytes, view, at, item) => ((item.value = get(view, at, bytes)), at + size),
    (bytes, view, at, value) => (set(view, at, value, bytes), at + size),
    options,
  );
}

export const below = (limit: number) => (random: Random) => random.below(limit);
export const getU16 = (view: DataView, at: number) => view.getUint16(at, true);
export const setU16 = (view: DataView, at: number, value: number) =>
  view.setUint16(at, value, true);
export const getU32 = (view: DataView, at: number) => view.getUint32(at, true);
export const setU32 = (view: DataView, at: number, value: number) =>
  view.setUint32(at, value, true);

export const someBytes = (random: Random, length: number) =>
  new Uint8Array(length).map(() => 1 + random.below(255));

/** For few bytes, a loop is faster than `slice` and `set`. */
export function copyOut(bytes: Uint8Array, at: number, length: number): Uint8Array {
  const copy = new Uint8Array(length);
  for (let i = 0; i < length; i++) copy[i] = bytes[at + i];
  return copy;
}

export function copyIn(bytes: Uint8Array, at: number, part: Uint8Array): number {
  for (let i = 0; i < part.length; i++) bytes[at + i] = part[i];
  return at + part.length;
}

import type { Random } from '../workloads/random';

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

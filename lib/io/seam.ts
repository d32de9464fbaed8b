import type { Input } from './input';
import type { Output } from './output';
import type { TextOptions } from './text-options';
import type { Codec, Prefix, Type } from './types';

/** Where a value that is read or written by hand ends: after so many bytes, or as a prefix says. */
export interface LengthOptions {
  /** The number of bytes. */
  length?: number;
  /** What stores the number of bytes, in front of them. */
  prefix?: Prefix;
}

/**
 * What the reader and the writer need from the rooms above, which they may not import.
 * `turn` is absent for a top-level value, and otherwise counts the values of a hand-written codec.
 * @internal
 */
export interface Seam {
  read(input: Input, type: Type, turn: number | undefined): unknown;
  write(output: Output, value: unknown, type: Type | undefined, turn: number | undefined): void;
  fixedSize(type: Type): number | undefined;
  str(options?: TextOptions & LengthOptions): Codec<string>;
  prefix(prefix: Prefix): Codec<number>;
}

/** @internal Filled in by `lib/api/wiring.ts`. */
export const seam = {} as Seam;

import type { Callback } from '../io/cursor';
import type { Input } from '../io/input';
import type { Output } from '../io/output';
import type { Codec, Type } from '../io/types';
import type { CountSpec } from './count';
import type { Reference } from './reference';
import type { Shape } from './shape';

/** @internal A generated function. */
export type Generated<F> = F & {
  /** Set if it calls no coder and needs no frame. */
  alone: boolean;
  /** Set if it also needs no `DataView`, and when writing, no more room than it fills. */
  direct: boolean;
};

/** @internal Reads a value. If it throws, the coders read again to find the exact error. */
export type FastRead = Generated<(input: Input) => unknown>;

/** @internal Writes a value, or returns false to leave anything unusual to the coders. */
export type FastWrite = Generated<(output: Output, value: unknown) => boolean>;

/** @internal A codec bound to its place in a model: the meaning of some bytes, in both directions. */
export abstract class Coder {
  abstract readonly shape: Shape;
  /** Generated on first use; null where there is nothing to gain. */
  fastRead: FastRead | null | undefined = undefined;
  fastWrite: FastWrite | null | undefined = undefined;
  /** The size of every value, or NaN; measured by the first call that wants it. Pointers make it NaN. */
  fixedBytes: number | undefined = undefined;

  abstract read(input: Input): unknown;

  /** Returns the value as it will read back, if that differs and a callback may care. */
  abstract write(output: Output, value: unknown): unknown;

  /** The bit offset at which a value that begins at `start` ends; NaN if that depends on the data. */
  end(_start: number): number {
    return NaN;
  }

  /** The alignment that a C compiler would give. */
  alignment(): number {
    return 1;
  }
}

/** @internal A coder that adds to another, and by default leaves its measures alone. */
export abstract class Wrapper extends Coder {
  shape: Shape;

  constructor(readonly inner: Coder) {
    super();
    this.shape = inner.shape;
  }

  override end(start: number): number {
    return this.inner.end(start);
  }

  override alignment(): number {
    return this.inner.alignment();
  }
}

/** @internal The bit offset after `count` bytes that begin on the first fresh byte from `start`. */
export function afterBytes(start: number, count: number): number {
  return 8 * (Math.ceil(start / 8) + count);
}

/** @internal A change of bit order starts a fresh byte, which `end` does not allow for. */
export const [MSB_FIRST, LSB_FIRST, BOTH_BIT_ORDERS] = [1, 2, 3];

/** @internal What a codec may ask of the field that it is bound to, and tell it. */
export interface Scope {
  /** Whether bit fields take the least significant bit first. */
  readonly lsb: boolean;
  /** Set if the field may begin or end inside a byte. */
  packed: boolean;
  /** The bit orders that its runs use: {@link MSB_FIRST}, {@link LSB_FIRST} or both. */
  bitOrders: number;
  /** Set if writing the field may correct an earlier one. */
  derives: boolean;
  /** Set if some of the value's bytes lie elsewhere, behind a pointer. */
  jumps: boolean;
  /** Set if a callback or a dotted path looks at the instance. */
  watches: boolean;
  /** Set if something gets a context, and so may look at the instances above. */
  looksUp: boolean;
  bind(type: Type): Coder;
  /** Finds an earlier field by its name or dotted path. */
  reference(path: string): Reference;
  /** Notes what a callback may see. Its argument at `index` is the instance, and a context follows. */
  watch(callback: Callback, index: number): void;
  /** A name for some kind of hidden bytes that is unique within the field. */
  unique(kind: string): string;
}

/** @internal What a {@link Codec} really is: a way to make a coder for any field. */
export class Recipe<T = unknown> implements Codec<T> {
  declare readonly valueType: T;

  constructor(
    readonly make: (scope: Scope, count?: CountSpec) => Coder,
    /** Whether `@Length` and its kin measure this value itself, rather than repeat it. */
    readonly measurable: false | 'bytes' | 'elements' = false,
  ) {}
}

/** @internal Binds a part that begins and ends on a byte border, whatever it holds. */
export function bindWhole(scope: Scope, bind: () => Coder): Coder {
  const { packed } = scope;
  const coder = bind();
  scope.packed = packed;
  return coder;
}

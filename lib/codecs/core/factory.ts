import type { UserFunction } from '../../io/cursor';
import type { Integer } from '../../io/integer';
import type { Codec, Type } from '../../io/types';
import type { Coder } from './coder';
import type { Shape } from './shape';
import type { DerivedPath } from './traits';

/** @internal An earlier field that a name or a dotted path leads to. */
export interface FoundField extends DerivedPath {
  readonly shape: Shape;
  /** False for something like `items.length`, which can only be checked. */
  readonly settable: boolean;
}

/** @internal What a codec may ask about the field that it is being bound to. */
export interface Binder {
  /** The field's name, and the model so far. A top-level codec has neither. */
  readonly name: string;
  readonly model: Coder | undefined;
  /** The layers of every field in order, by its name. A class's own magic has the empty name. */
  readonly declared: ReadonlyMap<string, Layers>;
  /** Whether bit fields take the least significant bit first. */
  readonly lsb: boolean;
  bind(type: Type): Coder;
  findField(path: string): FoundField;
  /** Gives the `FieldRef` to a field of an enclosing model. With a `deriver`, the writer sets it. */
  findOuter(path: string, deriver?: object): FoundField;
  /** Refuses a callback that plainly uses an unread field of its argument at `index`. */
  checkUse(callback: UserFunction, index: number): void;
  /** How many arrays of the field lie around what is being bound. */
  arrays: number;
  /** A name for some kind of hidden bytes that is unique within the field. */
  unique(kind: string): string;
}

/** @internal What a {@link Codec} really is: a way to make a coder for any field. */
export class CoderFactory<T = unknown> implements Codec<T> {
  declare readonly valueType: T;

  constructor(
    /** `count` holds the options of the decorator that measures the value, if one does. */
    readonly make: (binder: Binder, count?: object) => Coder,
    /** Whether `@Length` and its kin measure this value itself, rather than repeat it. */
    readonly measurable: false | 'bytes' | 'elements' = false,
    /** Set if that is all there is to it, so that a peek needs no coder. */
    readonly integer?: Integer,
  ) {}
}

/** @internal The layers around a property's value, from the inside out. */
export const LAYER_ORDER = [
  'members',
  'magic',
  'repeat',
  'process',
  'size',
  'convert',
  'asserts',
  'endian',
  'reserved',
  'pool',
  'anchor',
  'at',
  'derive',
  'checksum',
  'natural',
  'alignBefore',
  'alignAfter',
  'skip',
] as const;

/** @internal What one decorator adds around a property's value. */
export interface Layer {
  wrap(inner: CoderFactory, layers: Layers): CoderFactory;
  /** The decorator's options, for the layers that must take them into account. */
  readonly options?: object;
  /** The value of a property that has no value decorator. */
  readonly value?: Type;
  /** Layers that every property of the class gets, unless it has its own. */
  readonly everyField?: Layers;
  /** Makes the finished `Field` into one that is read on first access. */
  delays?(field: object, binder: Binder): object;
}

/** @internal What the decorators of one property say. */
export type Layers = { [Name in (typeof LAYER_ORDER)[number]]?: Layer } & {
  /** Null where `@Field` leaves the type to reflection. */
  value?: Type | null;
  /** The `FieldMaker` of a field that may be absent. */
  when?: UserFunction;
};

/** @internal The usual layer, which puts one coder around another. */
export function layer(wrap: (inner: Coder, binder: Binder) => Coder, options?: object): Layer {
  return {
    options,
    wrap: (inner) => new CoderFactory((binder) => wrap(inner.make(binder), binder)),
  };
}

/** @internal The same for a layer that applies to each item, and leaves measuring to the value. */
export function itemLayer(wrap: (inner: Coder, binder: Binder) => Coder): Layer {
  return {
    wrap: ({ make, measurable }) =>
      new CoderFactory((binder, count) => wrap(make(binder, count), binder), measurable),
  };
}

/** @internal Binds a value that fills its window, if it is of a kind that can. */
export function bindFilling(binder: Binder, { make, measurable }: CoderFactory): Coder {
  return make(binder, measurable ? {} : undefined);
}

/** @internal */
export function factoryOf(type: Type): CoderFactory {
  return type instanceof CoderFactory ? type : new CoderFactory((binder) => binder.bind(type));
}

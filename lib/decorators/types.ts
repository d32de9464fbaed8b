/** What a decorator is told about a property that it may stand on, in either decorator mode. */
export type PropertySite = string | { kind: 'field'; static: false; private: false };

/** The declared type of the property that a decorator stands on. */
export type PropertyType<Target, Site> = Site extends { access: { get(instance: never): infer P } }
  ? P
  : Site extends keyof Target
    ? Target[Site]
    : unknown;

/** Appears in the compiler's message when a property's type does not suit its decorator. */
export interface PropertyMustBe<Value> {
  /** The type that the decorator reads and writes. */
  readonly propertyMustBe: Value;
}

/** Appears in the compiler's message for a `Buffer` property, which would get a plain `Uint8Array`. */
export interface PropertyMustBeUint8ArrayNotBuffer {
  /** The type that the decorator reads and writes. */
  readonly propertyMustBe: Uint8Array;
}

type Primitive = string | number | bigint | boolean;

/** The type itself, or that of its elements. */
type ItemOf<P> = P extends readonly (infer Item)[] ? Item : P;

/** Whether `P` is for primitives and `Value` for objects. A string may well have all of a class's members. */
type IsOtherKind<P, Value> = [ItemOf<P>] extends [never]
  ? false
  : [ItemOf<P>] extends [Primitive]
    ? [Extract<ItemOf<Value>, Primitive>] extends [never]
      ? true
      : false
    : false;

/** Whether `P` is for Node's `Buffer`, and `Value` is bytes of the plain kind. */
type IsMistakenBuffer<P, Value> = [ItemOf<P>, ItemOf<Value>] extends [
  { readUInt8: unknown },
  Uint8Array,
]
  ? [ItemOf<P>] extends [never]
    ? false
    : [ItemOf<Value>] extends [{ readUInt8: unknown }]
      ? false
      : true
  : false;

/**
 * What a decorator returns: `void` if a property of type `P` can hold the value or an array of it, and
 * else a type that names the mistake. The compiler shows a wrong return type in its first line.
 */
export type Holds<P, Value> = unknown extends P | Value
  ? void
  : IsOtherKind<NonNullable<P>, Value> extends true
    ? PropertyMustBe<Value>
    : IsMistakenBuffer<NonNullable<P>, NonNullable<Value>> extends true
      ? PropertyMustBeUint8ArrayNotBuffer
      : [NonNullable<P>] extends [Value | readonly Value[]]
        ? void
        : [Value] extends [P]
          ? void
          : [Value[]] extends [P]
            ? void
            : PropertyMustBe<Value>;

/** As {@link Holds}, but it is enough that the property suits one member of a union. */
export type HoldsAny<P, Value> = void extends (
  Value extends unknown ? Holds<P, Value> | Holds<ItemOf<P>, Value> : never
)
  ? void
  : Holds<P, Value>;

/** A decorator for a property that holds a `Value`, or an array of them. */
export interface ValueDecorator<Value> {
  // A call with wrong options ends up here with no site, and must not cause a second error.
  <Target, Site extends PropertySite>(
    target: Target,
    site: Site,
  ): PropertySite extends Site ? FieldDecorator : Holds<PropertyType<Target, Site>, Value>;
}

/** The same for a property of `Self`. The compiler infers `Self` from where it stands. */
export interface OwnValueDecorator<Self, Value> {
  <Target, Site extends PropertySite>(
    target: Target & (Self | undefined),
    site: Site & (string | ClassFieldDecoratorContext<Self>),
  ): Holds<PropertyType<Target, Site>, Value>;
  /** The compiler infers `Self` through this one. */
  (target: Self | undefined, site: string | ClassFieldDecoratorContext<Self>): void;
}

/** A decorator for a property of `Self` that holds some of the members of the union `Value`. */
export interface UnionDecorator<Self, Value> {
  <Target, Site extends PropertySite>(
    target: Target & (Self | undefined),
    site: Site & (string | ClassFieldDecoratorContext<Self>),
  ): HoldsAny<PropertyType<Target, Site>, Value>;
  /** The compiler infers `Self` through this one. */
  (target: Self | undefined, site: string | ClassFieldDecoratorContext<Self>): void;
}

/**
 * A value decorator that may be used bare or called. Where `@Convert` changes the property's
 * type, name that type in the call: `@U16<string>()`.
 */
export type BareValueDecorator<Value, Options = never> = ValueDecorator<Value> &
  (<Property = Value>(options?: Options) => ValueDecorator<NoInfer<Property>>);

/** `Property` if it was named, for a field with `@Convert`; else the decorator's own `Value`. */
export type Either<Property, Value> = [Property] extends [never] ? Value : Property;

/** A decorator for any property of `Self`. The compiler infers `Self` from where it stands. */
export type FieldDecorator<Self = unknown> = (
  target: Self | undefined,
  site: string | ClassFieldDecoratorContext<Self>,
) => void;

/** A decorator for the property `Key` of `Self`. The compiler infers both. */
export type KeyedDecorator<Self, Key> = (
  target: Self | undefined,
  site: (Key & string) | (ClassFieldDecoratorContext<Self> & { name: Key }),
) => void;

/** The type of the property `Key` of `Self`. */
export type ValueAt<Self, Key> = Key extends keyof Self ? Self[Key] : unknown;

/** A decorator for a class. */
export type StructDecorator = (
  target: abstract new (...args: never[]) => unknown,
  context?: ClassDecoratorContext,
) => void;

/** The name of a property of `Self`. */
export type FieldName<Self> = unknown extends Self ? string : keyof Self & string;

/** What a path may name inside a value. In a union, any member's properties count. */
type StepInto<Value> = Value extends string | readonly unknown[] | ArrayBufferView
  ? 'length' | 'byteLength' | `${number}${'' | `.${string}`}`
  : Value extends Primitive | ((...args: never[]) => unknown)
    ? never
    : `${FieldName<Value> | number}${'' | `.${string}`}`;

type OwnPath<Self> = unknown extends Self
  ? string
  : {
      [Key in keyof Self & string]-?:
        Key | `${Key}.${unknown extends Self[Key] ? string : StepInto<NonNullable<Self[Key]>>}`;
    }[keyof Self & string];

/**
 * The name of a property of `Self`, or a dotted path into one, of which two steps are checked. A
 * path that starts with `$outer.` leads to a field of an enclosing class.
 */
export type FieldPath<Self> = OwnPath<Self> | `$outer.${string}`;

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

/** `unknown` if a property of type `P` can hold the value or an array of it; else an error. */
export type Holds<P, Value> = unknown extends P | Value
  ? unknown
  : [NonNullable<P>] extends [Value | readonly Value[]]
    ? unknown
    : [Value] extends [P]
      ? unknown
      : [Value[]] extends [P]
        ? unknown
        : PropertyMustBe<Value>;

/** A decorator for a property that holds a `Value`, or an array of them. */
export interface ValueDecorator<Value> {
  <Target, Site extends PropertySite>(
    target: Target,
    site: Site & Holds<PropertyType<Target, Site>, Value>,
  ): void;
}

/**
 * A value decorator that may be used bare or called. Where `@Convert` changes the property's
 * type, name that type in the call: `@U16<string>()`.
 */
export type BareValueDecorator<Value, Options = never> = ValueDecorator<Value> &
  (<Property = Value>(...options: [] | [options: Options]) => ValueDecorator<NoInfer<Property>>);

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

/**
 * The name of a property of `Self`, or a dotted path into one, of which two steps are checked. A
 * path that starts with `$outer.` leads to a field of an enclosing class.
 */
export type FieldPath<Self> = unknown extends Self
  ? string
  : | {
        [Key in keyof Self & string]-?:
          Key | `${Key}.${FieldName<NonNullable<Self[Key]>> | number}${'' | `.${string}`}`;
      }[keyof Self & string]
    | `$outer.${string}`;

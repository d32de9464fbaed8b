/** A class whose instances are `T`. */
export type Class<T = object> = new (...args: never[]) => T;

/**
 * How one kind of value is stored. Make one with the members of `codec`. `Self` only tells the compiler
 * what the callbacks in a codec get, from where the codec stands.
 */
// eslint-disable-next-line @typescript-eslint/no-unused-vars
export interface Codec<T = unknown, Self = unknown> {
  /** Carries the value's type for the compiler. It does not exist at run time. */
  readonly valueType: T;
}

/** What `codec.struct` makes. */
export interface StructCodec<T = unknown, Fields = object> extends Codec<T> {
  /** The fields as they were given, to spread into another struct. */
  readonly fields: Fields;
}

/** An annotated class, a codec, or for recursion a function that returns a class or a struct. */
export type Type<T = unknown, Self = unknown> =
  Class<T> | (() => Class<T> | StructCodec<T>) | Codec<T, Self>;

/** The value that a {@link Type} reads and writes. */
export type ValueOf<T> =
  T extends Codec<infer V>
    ? V
    : T extends Class<infer V>
      ? V
      : T extends () => Class<infer V> | StructCodec<infer V>
        ? V
        : never;

/** A prefix: an unsigned integer of so many **bits**, or any integer codec. */
export type Prefix = 8 | 16 | 24 | 32 | 64 | Codec<number | bigint>;

/** Where a value that is read or written by hand ends: after so many bytes, or as a prefix says. */
export interface LengthOptions {
  /** The number of bytes. */
  length?: number;
  /** What stores the number of bytes, in front of them. */
  prefix?: Prefix;
}

/**
 * Options of the type `Known`, whose exact values the compiler infers as `Given`. With a parameter of
 * the type `Given` itself, it would accept any key.
 */
export type Only<Given, Known> = [Given] extends [never] ? Given : Known;

import type { BigIntName, NumberName } from '../io/numbers';
import { forEachNumber } from '../io/numbers';
import type { ByteOrder } from '../io/options';
import type { TextOptions } from '../io/text-options';
import type { Codec, Type, ValueOf } from '../io/types';
import { varintFormat, type VarintOptions, type VarintValue } from '../io/varint';
import type { Amount } from './amount';
import { bindArray } from './array';
import { BitsCoder, type BitsOptions, type BitsValue } from './bits';
import { BooleanCoder } from './boolean';
import { BytesCoder } from './bytes';
import { CodePointCoder } from './code-point';
import { bindWhole, Recipe } from './coder';
import { ConstantCoder } from './constant';
import { bindCount, bindInteger, type CountOptions } from './count';
import { type CustomCodec, CustomCoder } from './custom';
import { endianRecipe } from './endian';
import { EntryCoder, MapCoder } from './map';
import { littleEndian, numberRecipe, VarintCoder } from './number';
import { OptionalCoder, SentinelCoder } from './optional';
import { PointerCoder, type PointerOptions } from './pointer';
import { ConvertCoder, type Converter } from './rules';
import { FixedCoder, type FixedOptions, TimestampCoder, type TimestampOptions } from './scaled';
import { TextCoder } from './text';
import { type TypedArrayClass, TypedArrayCoder } from './typed-array';
import { type Cases, TaggedCoder } from './union';
import { bindWindow, type ClampOptions } from './window';

/** A codec per fixed-width number: `u16` inherits its byte order, `u16be` and `u16le` fix it. */
export type NumberCodecs = Record<NumberName, Codec<number>> & Record<BigIntName, Codec<bigint>>;

/** The value of a pointer with the given options. */
export type PointerValue<T, O> = O extends { nullable: true | number | bigint } ? T | null : T;

const numbers = forEachNumber<Codec>(numberRecipe) as NumberCodecs;

function hasCount({ length, prefix }: CountOptions): boolean {
  return length !== undefined || prefix !== undefined;
}

/** The codecs that are not fixed-width numbers. */
export const compoundCodecs = {
  /** One byte; anything but zero is true. */
  bool: new Recipe((scope) => new BooleanCoder(scope.bind(numbers.u8))) as Codec<boolean>,

  /** One bit, as a boolean. */
  flag: new Recipe((scope) => new BooleanCoder(new BitsCoder(scope, 1))) as Codec<boolean>,

  /** One Unicode character, stored as a 32-bit number. */
  codePoint: new Recipe((scope) => new CodePointCoder(scope.bind(numbers.u32))) as Codec<string>,

  /** An integer of 1 to 64 bits; a bigint above 53. */
  bits<const W extends Amount, const O extends BitsOptions = object>(
    width: W,
    options?: O,
  ): Codec<BitsValue<W, O>> {
    return new Recipe((scope) => new BitsCoder(scope, width, options));
  },

  /** An unsigned LEB128 integer. */
  varint<const O extends VarintOptions = { bits: 32 }>(options?: O): Codec<VarintValue<O>> {
    return new Recipe(() => new VarintCoder(varintFormat(false, options)));
  },

  /** A zigzag LEB128 integer. */
  zigzag<const O extends VarintOptions = { bits: 32 }>(options?: O): Codec<VarintValue<O>> {
    return new Recipe(() => new VarintCoder(varintFormat(true, options)));
  },

  /** A fixed-point number. */
  fixed(options: FixedOptions): Codec<number> {
    return new Recipe((scope) => new FixedCoder(scope, options ?? {}));
  },

  /** A `Date`, stored as a number of units since an epoch. */
  timestamp(stored: Codec<number | bigint>, options?: TimestampOptions): Codec<Date> {
    return new Recipe((scope) => new TimestampCoder(scope, bindInteger(scope, stored), options));
  },

  /** Text with a length or a prefix, with `rest` up to the window's end, and else terminated. */
  str<Self = never>(
    options: TextOptions & CountOptions<Self> & { rest?: boolean } = {},
  ): Codec<string> {
    const spec = hasCount(options) || options.rest ? options : undefined;
    return new Recipe((scope) => new TextCoder(scope, options, spec));
  },

  /** Bytes with a length or a prefix, and else up to the window's end. */
  bytes<Self = never>(options?: CountOptions<Self>): Codec<Uint8Array> {
    return new Recipe((scope) => new BytesCoder(bindCount(scope, options)));
  },

  /** An array with a length or a prefix, and else up to the window's end. */
  array<T, Self = never>(element: Type<T>, options?: CountOptions<Self>): Codec<T[]> {
    return new Recipe((scope) =>
      bindArray(scope, () => scope.bind(element), bindCount(scope, options)),
    );
  },

  /** A typed array, counted in elements. `endian` applies to them and to a prefix in bits. */
  typedArray<T, Self = never>(
    type: TypedArrayClass<T>,
    options: CountOptions<Self> = {},
  ): Codec<T> {
    return new Recipe(
      (scope, count = options) => {
        const le = littleEndian(options.endian);
        return new TypedArrayCoder(type as TypedArrayClass, bindCount(scope, count), le);
      },
      !hasCount(options) && 'elements',
    );
  },

  /** A `Map`, stored as each key and then its value. A key that occurs twice is an error. */
  map<K, V, Self = never>(
    key: Type<K>,
    value: Type<V>,
    options?: CountOptions<Self>,
  ): Codec<Map<K, V>> {
    return new Recipe((scope) => {
      let entry!: EntryCoder;
      const bindEntry = (): EntryCoder =>
        (entry = new EntryCoder(scope.bind(key), scope.bind(value)));
      return new MapCoder(bindArray(scope, bindEntry, bindCount(scope, options)), entry);
    });
  },

  /** A presence byte, then the value if that is 1; otherwise `undefined`. */
  optional<T>(type: Type<T>): Codec<T | undefined> {
    return new Recipe(
      (scope) => new OptionalCoder(scope.bind(type), scope.bind(numbers.u8), undefined),
    );
  },

  /**
   * A value or `null`. With a `sentinel`, null is stored as that value of the type, or of
   * `storedAs`, such as a length of -1. Without one, a presence byte comes first.
   */
  nullable<T, S = T>(
    type: Type<T>,
    options?: { sentinel: S; storedAs?: Codec<S> },
  ): Codec<T | null> {
    return new Recipe((scope) => {
      const inner = scope.bind(type);
      if (!options) return new OptionalCoder(inner, scope.bind(numbers.u8), null);
      const { sentinel, storedAs } = options;
      return new SentinelCoder(inner, storedAs ? scope.bind(storedAs) : inner, sentinel);
    });
  },

  /** A tag, then the type that it selects. */
  tagged<const C extends Cases>(tag: Codec, cases: C): Codec<ValueOf<C[keyof C]>> {
    return new Recipe((scope) => new TaggedCoder(scope, scope.bind(tag), cases));
  },

  /** An offset, and the value found there. */
  pointer<T, const O extends PointerOptions = object>(
    offset: Codec<number | bigint>,
    type: Type<T>,
    options?: O,
  ): Codec<PointerValue<T, O>> {
    return new Recipe((scope) => {
      const stored = bindInteger(scope, offset);
      return new PointerCoder(
        scope,
        stored,
        bindWhole(scope, () => scope.bind(type)),
        options,
      );
    });
  },

  /** A value in a window whose size in bytes is a length or a prefix: the twin of `@Size`. */
  sized<T, Self = never>(type: Type<T>, options: CountOptions<Self> & ClampOptions): Codec<T> {
    return new Recipe((scope) => bindWindow(scope, options, () => scope.bind(type)));
  },

  /** A value with a byte order for all that is nested in it: the twin of `@Endian`. */
  endian<T>(order: ByteOrder, type: Type<T>): Codec<T> {
    return endianRecipe(order, type);
  },

  /** A value that is stored as another. */
  convert<Stored, T>(type: Type<Stored>, converter: Converter<Stored, T>): Codec<T> {
    return new Recipe((scope) => new ConvertCoder(scope, scope.bind(type), converter));
  },

  /** A value that takes no bytes, such as the `null` case of a union. */
  constant<const T extends string | number | bigint | boolean | null | undefined>(
    value: T,
  ): Codec<T> {
    return new Recipe(() => new ConstantCoder(value));
  },

  /** A value that is read and written by hand. */
  custom<T>(custom: CustomCodec<T>): Codec<T> {
    return new Recipe((scope) => new CustomCoder(scope, custom as CustomCodec<unknown>));
  },
};

/** Every value decorator's twin, for elements, prefixes and shapes without a class. */
export const codec: Readonly<NumberCodecs & typeof compoundCodecs> = Object.freeze({
  ...numbers,
  ...compoundCodecs,
});

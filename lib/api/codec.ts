import { type CustomCodec, CustomCoder } from '../by-hand/custom';
import { arrayCodec } from '../codecs/containers/array';
import { mapCodec } from '../codecs/containers/map';
import { nullableCodec } from '../codecs/containers/nullable';
import { oneOfCodec } from '../codecs/containers/one-of';
import { OptionalCoder } from '../codecs/containers/optional';
import { switchCodec } from '../codecs/containers/switch';
import { taggedCodec, type TaggedOptions } from '../codecs/containers/tagged';
import type { Cases } from '../codecs/containers/union';
import { CoderFactory } from '../codecs/core/factory';
import type { TypedArrayClass } from '../codecs/core/shape';
import { endianCodec } from '../codecs/layout/endian';
import { processCodec, type ProcessOptions, type Processor } from '../codecs/layout/process';
import { type SizeOptions, sizedCodec } from '../codecs/layout/window';
import { delimitedCodec, type DelimitedOptions } from '../codecs/marks/delimited';
import type { Mark, MarkOptions } from '../codecs/marks/end-mark';
import { terminatedCodec } from '../codecs/marks/terminated';
import { whileCodec } from '../codecs/marks/while';
import type { Amount, Compute } from '../codecs/operands/amount';
import { argsCodec } from '../codecs/operands/args';
import type { CountOptions } from '../codecs/operands/count';
import { operands } from '../codecs/operands/field-ref';
import { PeekingCallback } from '../codecs/operands/peeking-callback';
import { backReferenceCodec, type BackReferenceOptions } from '../codecs/placement/back-reference';
import { offsetCodec } from '../codecs/placement/byte-offset';
import { pointerCodec, type PointerOptions } from '../codecs/placement/pointer';
import { bitsCodec, type BitsOptions, type BitsValue } from '../codecs/values/bits';
import { boolCodec, flagCodec } from '../codecs/values/boolean';
import { bytesCodec } from '../codecs/values/bytes';
import { CodePointCoder } from '../codecs/values/code-point';
import { ConstantCoder } from '../codecs/values/constant';
import { ConvertCoder, type Converter } from '../codecs/values/convert';
import { digitsCodec, type DigitsOptions, type DigitsValue } from '../codecs/values/digits';
import { fixedCodec, type FixedOptions } from '../codecs/values/fixed-point';
import { floatCodec } from '../codecs/values/float';
import { intCodec, type IntOptions, type IntValue } from '../codecs/values/int';
import { numberCodec, unsigned } from '../codecs/values/number';
import { timestampCodec, type TimestampOptions } from '../codecs/values/timestamp';
import { textCodec } from '../codecs/values/text';
import { typedArrayCodec } from '../codecs/values/typed-array';
import { varintCodec } from '../codecs/values/varint';
import { DERIVER } from '../codecs/writing/deriver';
import { type BigIntName, forEachNumber, type NumberName } from '../io/numbers';
import { type ByteOrder, checkNoOptions } from '../io/options';
import type { TextOptions } from '../io/text-options';
import type { Codec, Only, StructCodec, Type, ValueOf } from '../io/types';
import type { VarintOptions, VarintValue, ZigZagOptions } from '../io/varint';
import { reused, reusedByOptions } from './reuse';
import {
  structCodec,
  type StructCodecOptions,
  type StructFields,
  type StructValue,
} from './struct';

/** A codec per fixed-width number: `u16` inherits its byte order, `u16be` and `u16le` fix it. */
export type NumberCodecs = Record<NumberName, Codec<number>> & Record<BigIntName, Codec<bigint>>;

/** The value of a pointer with the given options. */
export type PointerValue<T, O> = O extends { nullable: true | number | bigint } | { lenient: true }
  ? T | null
  : T;

const derivingText = (options: Parameters<typeof textCodec>[0]): Codec<string> =>
  textCodec(options, DERIVER);

const numbers = /* @__PURE__ */ forEachNumber<Codec>((format, le) =>
  (format.kind === 'f' ? floatCodec : numberCodec)(format, le),
) as NumberCodecs;

/** The codecs that are not fixed-width numbers. */
export const compoundCodecs = {
  /** One byte; anything but zero is true. */
  bool: boolCodec as Codec<boolean>,

  /** One bit, as a boolean. */
  flag: /* @__PURE__ */ flagCodec(),

  /** One Unicode character, stored as a 32-bit number. */
  codePoint: /* @__PURE__ */ new CoderFactory(
    () => new CodePointCoder(unsigned(4)),
  ) as Codec<string>,

  /**
   * An integer of 1 to 64 bits; a bigint above 53.
   * @example decode(codec.array(codec.bits(4), { length: 2 }), fromHex('1f')); // => [1, 15]
   */
  bits<const W extends Amount, const O extends BitsOptions = object>(
    width: W,
    options?: Only<O, BitsOptions>,
  ): Codec<BitsValue<W, O>> {
    return reused(bitsCodec<BitsValue<W, O>>, width, options);
  },

  /**
   * An integer of 1 to 32 bytes; a bigint above 6.
   * @example decode(codec.int({ bytes: 5 }), fromHex('0000000001')); // => 2 ** 32
   */
  int<const O extends IntOptions>(options: Only<O, IntOptions>): Codec<IntValue<O>> {
    return reusedByOptions(intCodec<IntValue<O>>, options);
  },

  /**
   * An integer in groups of seven bits; by default unsigned LEB128.
   * @example decode(codec.varint(), fromHex('ac02')); // => 300
   */
  varint<const O extends VarintOptions = { bits: 32 }>(
    options?: Only<O, VarintOptions>,
  ): Codec<VarintValue<O>> {
    return reused(varintCodec<VarintValue<O>>, false, options);
  },

  /**
   * A signed varint in zigzag form, as in Protocol Buffers.
   * @example decode(codec.zigzag(), fromHex('03')); // => -2
   */
  zigzag<const O extends ZigZagOptions = { bits: 32 }>(
    options?: Only<O, ZigZagOptions>,
  ): Codec<VarintValue<O>> {
    return reused(varintCodec<VarintValue<O>>, true, options);
  },

  /**
   * An unsigned integer as text, in a field of so many bytes.
   * @example decode(codec.digits(3, { radix: 8 }), fromHex('363434')); // => 0o644
   */
  digits<const O extends DigitsOptions = object>(
    width: number,
    options?: Only<O, DigitsOptions>,
  ): Codec<DigitsValue<O>> {
    return reused(digitsCodec<DigitsValue<O>>, width, options);
  },

  /**
   * A fixed-point number.
   * @example decode(codec.fixed({ whole: 4, fraction: 4 }), fromHex('18')); // => 1.5
   */
  fixed(options: FixedOptions): Codec<number> {
    return fixedCodec(options);
  },

  /**
   * A `Date`, stored as a number of units since an epoch.
   * @example decode(codec.timestamp(codec.u32be), fromHex('0000003c')); // => new Date(60_000)
   */
  timestamp(stored: Codec<number | bigint>, options?: TimestampOptions): Codec<Date> {
    return timestampCodec(stored, options);
  },

  /**
   * Text with a length or a prefix, with `rest` up to the window's end, and else terminated.
   * @example decode(codec.str({ prefix: 8 }), fromHex('02 6869')); // => 'hi'
   */
  str<Self = unknown>(
    options: TextOptions & CountOptions<Self> & { rest?: boolean } = {},
  ): Codec<string, Self> {
    return reusedByOptions(derivingText, options);
  },

  /**
   * Bytes with a length or a prefix, and else up to the window's end.
   * @example decode(codec.bytes({ length: 2 }), fromHex('0102')); // => Uint8Array.of(1, 2)
   */
  bytes<Self = unknown>(options?: CountOptions<Self>): Codec<Uint8Array, Self> {
    return reusedByOptions(bytesCodec, options);
  },

  /**
   * An array with a length or a prefix, and else up to the window's end.
   * @example decode(codec.array(codec.u8, { prefix: 8 }), fromHex('02 0708')); // => [7, 8]
   */
  array<T, Self = unknown>(
    element: Type<T, NoInfer<Self>>,
    options?: CountOptions<Self>,
  ): Codec<T[], Self> {
    return reused(arrayCodec<T>, element, options);
  },

  /**
   * An array that goes on while a test holds before each element: the twin of `@While`.
   * @example decode(codec.while(codec.u8, (_, { previous }) => previous !== 0), fromHex('0700')); // => [7, 0]
   */
  while<T, Self = unknown>(
    element: Type<T, NoInfer<Self>>,
    test: Compute<Self, unknown>,
    ...none: []
  ): Codec<T[], Self> {
    checkNoOptions(none);
    return whileCodec(element, test);
  },

  /**
   * An array up to a mark that is not one of its elements: the twin of `@Terminated`.
   * @example decode(codec.terminated(codec.str({ prefix: 8 }), 0), fromHex('0161 00')); // => ['a']
   */
  terminated<T, Self = unknown>(
    element: Type<T, NoInfer<Self>>,
    mark: Mark,
    options?: MarkOptions,
  ): Codec<T[], Self> {
    return terminatedCodec(element, mark, options);
  },

  /**
   * A model without a class, whose values are plain objects.
   * @example
   * const Line = codec.struct({ size: codec.u8, text: codec.str({ length: 'size' }) });
   * decode(Line, fromHex('02 6869')); // => { size: 2, text: 'hi' }
   */
  struct<const Fields extends StructFields>(
    fields: Fields,
    options?: StructCodecOptions,
  ): StructCodec<StructValue<Fields>, Fields> {
    return structCodec(fields, options);
  },

  /**
   * A typed array, counted in elements. `endian` applies to them and to a prefix in bits.
   * @example decode(codec.typedArray(Int16Array), fromHex('ffff')); // => Int16Array.of(-1)
   */
  typedArray<T, Self = unknown>(
    type: TypedArrayClass<T>,
    options: CountOptions<Self> = {},
  ): Codec<T, Self> {
    return typedArrayCodec(type, options, DERIVER);
  },

  /**
   * A `Map`, stored as each key and then its value. A key that occurs twice is an error.
   * @example decode(codec.map(codec.str(), codec.u8), fromHex('6100 07')).get('a'); // => 7
   */
  map<K, V, Self = unknown>(
    key: Type<K, NoInfer<Self>>,
    value: Type<V, NoInfer<Self>>,
    options?: CountOptions<Self>,
  ): Codec<Map<K, V>, Self> {
    return mapCodec(key, value, options);
  },

  /**
   * A presence byte, then the value if that is 1; otherwise `undefined`.
   * @example decode(codec.optional(codec.u8), fromHex('01 07')); // => 7
   */
  optional<T, Self = unknown>(
    type: Type<T, NoInfer<Self>>,
    ...none: []
  ): Codec<T | undefined, Self> {
    checkNoOptions(none);
    return new CoderFactory((binder) => new OptionalCoder(binder, binder.bind(type), undefined));
  },

  /**
   * A value or `null`. With a `sentinel`, null is stored as that value of the type, or of
   * `storedAs`, such as a length of -1. Without one, a presence byte comes first.
   * @example decode(codec.nullable(codec.i8, { sentinel: -1 }), fromHex('ff')); // => null
   */
  nullable<T, S = T, Self = unknown>(
    type: Type<T, NoInfer<Self>>,
    options?: { sentinel: S; storedAs?: Codec<S> },
  ): Codec<T | null, Self> {
    return nullableCodec(type, options);
  },

  /**
   * A tag, then the type that it selects.
   * @example
   * const type = codec.tagged(codec.u8, { 1: codec.u8, 2: codec.str() });
   * decode(type, fromHex('02 686900')); // => 'hi'
   */
  tagged<const C extends Cases<Self>, Self = unknown>(
    tag: Codec,
    cases: C,
    options?: TaggedOptions<NoInfer<keyof C>>,
  ): Codec<ValueOf<C[keyof C]>, Self> {
    return taggedCodec(tag, cases, options);
  },

  /**
   * The first of several types that reads: the twin of `@OneOf`.
   * @example decode(codec.oneOf(Point, codec.u8), fromHex('07')); // => 7
   */
  oneOf<const Types extends Type[]>(...types: Types): Codec<ValueOf<Types[number]>> {
    return oneOfCodec(types);
  },

  /**
   * One of several types, chosen by an earlier field or a function: the twin of `@Switch`.
   * @example
   * `@U8 width = 1;`
   * `@Rest @Field(codec.switch('width', { 1: codec.u8, 2: codec.u16 })) values = [7];`
   */
  switch<const C extends Cases<Self>, Default = never, Self = unknown>(
    selector: string | Compute<Self, unknown>,
    cases: C,
    options?: { default?: Type<Default, NoInfer<Self>> },
  ): Codec<ValueOf<C[keyof C]> | NoInfer<Default>, Self> {
    return switchCodec(selector, cases, options);
  },

  /**
   * A value whose callbacks get a function's result as `context.args`.
   * @example `@Field(codec.args(Point, () => ({ version: 2 }))) point = new Point();`
   */
  args<T, Self = unknown>(
    type: Type<T, NoInfer<Self>>,
    args: Compute<Self, unknown>,
    ...none: []
  ): Codec<T, Self> {
    checkNoOptions(none);
    return argsCodec(type, args);
  },

  /**
   * A value in the transformed bytes of the rest of the window: the twin of `@Process`.
   * @example const block = codec.sized(codec.process(zlib, Point), { prefix: 32 });
   */
  process<T, Self = unknown>(
    processor: Processor<Self>,
    type: Type<T, NoInfer<Self>>,
    options?: ProcessOptions,
  ): Codec<T, Self> {
    return processCodec(processor, type, options);
  },

  /**
   * An offset, and the value found there.
   * @example decode(codec.pointer(codec.u8, codec.str()), fromHex('01 686900')); // => 'hi'
   */
  pointer<T, const O extends PointerOptions = object, Self = unknown>(
    offset: Codec<number | bigint>,
    type: Type<T, NoInfer<Self>>,
    options?: Only<O, PointerOptions<Self>>,
  ): Codec<PointerValue<T, O>, Self> {
    return pointerCodec(offset, type, options);
  },

  /**
   * An offset that only names a byte, and follows it when it moves: the twin of `@Offset`.
   * @example const chunkOffsets = codec.array(codec.offset(codec.u32be), { prefix: 32 });
   */
  offset<T extends number | bigint>(stored: Codec<T>, ...none: []): Codec<T> {
    checkNoOptions(none);
    return offsetCodec(stored);
  },

  /**
   * A value that is stored in full, or else as the offset of an earlier copy, as a name is in DNS.
   * @example
   * const word = codec.backReference(codec.u8, codec.str(), { mark: 0x80 });
   * decode(codec.array(word), fromHex('686900 80')); // => ['hi', 'hi']
   */
  backReference<T, Self = unknown>(
    offset: Codec<number>,
    type: Type<T, NoInfer<Self>>,
    options: BackReferenceOptions,
  ): Codec<T, Self> {
    return backReferenceCodec(offset, type, options);
  },

  /**
   * A value in a window whose size in bytes is a length or a prefix: the twin of `@Size`.
   * @example decode(codec.sized(codec.u8, { prefix: 8 }), fromHex('02 07ff')); // => 7
   */
  sized<T, Self = unknown>(
    type: Type<T, NoInfer<Self>>,
    options: CountOptions<Self> & SizeOptions,
  ): Codec<T, Self> {
    return sizedCodec(type, options);
  },

  /**
   * A value in a window that runs up to the first mark: the twin of `@Delimited`.
   * @example decode(codec.delimited(codec.str({ rest: true }), '\n'), fromHex('610a')); // => 'a'
   */
  delimited<T, Self = unknown>(
    type: Type<T, NoInfer<Self>>,
    mark: Mark,
    options?: DelimitedOptions<Self>,
  ): Codec<T, Self> {
    return delimitedCodec(type, mark, options);
  },

  /**
   * A value with a byte order for all that is nested in it: the twin of `@Endian`.
   * @example decode(codec.endian('big', codec.array(codec.u16)), fromHex('0001')); // => [1]
   */
  endian<T, Self = unknown>(
    order: ByteOrder,
    type: Type<T, NoInfer<Self>>,
    ...none: []
  ): Codec<T, Self> {
    checkNoOptions(none);
    return endianCodec(order, type);
  },

  /**
   * A value that is stored as another.
   * @example
   * const year = codec.convert(codec.u8, { read: (n) => n + 1900, write: (n) => n - 1900 });
   */
  convert<Stored, T, Self = unknown>(
    type: Type<Stored, NoInfer<Self>>,
    converter: Converter<Stored, T>,
    ...none: []
  ): Codec<T, Self> {
    checkNoOptions(none);
    return new CoderFactory(
      (binder) => new ConvertCoder(binder.bind(type), converter, binder.unique('stored')),
    );
  },

  /**
   * A value that takes no bytes, such as the `null` case of a union.
   * @example const maybe = codec.tagged(codec.u8, { 0: codec.constant(null), 1: codec.u32 });
   */
  constant<const T extends string | number | bigint | boolean | null | undefined>(
    value: T,
    ...none: []
  ): Codec<T> {
    checkNoOptions(none);
    return new CoderFactory(() => new ConstantCoder(value));
  },

  /**
   * A value that is read and written by hand.
   * @example
   * const inverted = codec.custom<number>({
   *   read: (reader) => 255 - reader.u8(),
   *   write: (writer, value) => void writer.u8(255 - value),
   * });
   */
  custom<T>(custom: CustomCodec<T>, ...none: []): Codec<T> {
    checkNoOptions(none);
    return new CoderFactory((binder) => new CustomCoder(binder, custom as CustomCodec<unknown>));
  },
};

function allCodecs(): Readonly<NumberCodecs & typeof compoundCodecs> {
  operands.Callback = PeekingCallback;
  // `Object.assign` would make a hash table of so many properties, which slows a callback that peeks.
  return Object.freeze({ ...numbers, ...compoundCodecs });
}

/** Every value decorator's twin, for elements, prefixes and shapes without a class. */
export const codec: Readonly<NumberCodecs & typeof compoundCodecs> = /* @__PURE__ */ allCodecs();

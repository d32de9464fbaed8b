import { CoderFactory } from '../codecs/core/factory';
import { digitsCodec, type DigitsOptions, type DigitsValue } from '../codecs/values/digits';
import { fixedCodec, type FixedOptions } from '../codecs/values/fixed-point';
import { FloatCoder } from '../codecs/values/float';
import { intCodec, type IntOptions, type IntValue } from '../codecs/values/int';
import { NumberCoder } from '../codecs/values/number';
import { timestampCodec, type TimestampOptions } from '../codecs/values/timestamp';
import { varintCodec } from '../codecs/values/varint';
import { numberFormat } from '../io/numbers';
import { type ByteOrder, checkChoice, checkOptions, littleEndian } from '../io/options';
import type { Codec, Only } from '../io/types';
import type { VarintOptions, VarintValue, ZigZagOptions } from '../io/varint';
import { annotate, bareOrCalled } from './annotate';
import type { BareValueDecorator, Either, ValueDecorator } from './types';

/** Options of a fixed-width number. */
export interface NumberOptions {
  /** This value's byte order. Default: that of the class, the enclosing field or the call. */
  endian?: ByteOrder;
}

/** Options of a 64-bit integer. */
export interface WideOptions extends NumberOptions {
  /** With `'number'` the value is a number, and an error past 2^53. Default: `'bigint'`. */
  as?: 'number' | 'bigint';
}

/** A decorator of a fixed-width number. */
export type NumberDecorator = BareValueDecorator<number, NumberOptions>;

/** A decorator of a 64-bit integer. */
export type WideDecorator = ValueDecorator<bigint> &
  (<Property = never, const O extends WideOptions = object>(
    options?: Only<O, WideOptions>,
  ) => ValueDecorator<NoInfer<Either<Property, O extends { as: 'number' } ? number : bigint>>>);

/** A decorator of a varint. */
export type VarintDecorator<Options = VarintOptions> = ValueDecorator<number> &
  (<Property = never, const O extends VarintOptions = { bits: 32 }>(
    options?: Only<O, Options>,
  ) => ValueDecorator<NoInfer<Either<Property, VarintValue<O>>>>);

function fixedWidth(kind: 'u' | 'i', bits: number): never {
  return bareOrCalled((options: WideOptions = {}) => {
    const value = new CoderFactory(() => {
      checkOptions(options, bits === 64 ? 'endian as' : 'endian');
      const { endian, as } = options;
      checkChoice('as', as, 'number', 'bigint');
      return new NumberCoder(numberFormat(kind, bits / 8), littleEndian(endian), as === 'number');
    });
    return annotate(kind.toUpperCase() + bits, { value });
  });
}

function float(bits: number): never {
  return bareOrCalled((options: NumberOptions = {}) => {
    const value = new CoderFactory((binder) => {
      checkOptions(options, 'endian');
      return new FloatCoder(binder, numberFormat('f', bits / 8), littleEndian(options.endian));
    });
    return annotate(`F${bits}`, { value });
  });
}

/**
 * An unsigned 8-bit integer.
 * @example `@U8 level = 0;`
 */
export const U8: NumberDecorator = /* @__PURE__ */ fixedWidth('u', 8);
/**
 * A signed 8-bit integer.
 * @example `@I8 transpose = -12;`
 */
export const I8: NumberDecorator = /* @__PURE__ */ fixedWidth('i', 8);
/**
 * An unsigned 16-bit integer.
 * @example `@U16({ endian: 'big' }) port = 80;`
 */
export const U16: NumberDecorator = /* @__PURE__ */ fixedWidth('u', 16);
/**
 * A signed 16-bit integer.
 * @example `@Rest @I16 samples: number[] = [];`
 */
export const I16: NumberDecorator = /* @__PURE__ */ fixedWidth('i', 16);
/**
 * An unsigned 24-bit integer.
 * @example `@U24 colour = 0xff8800;`
 */
export const U24: NumberDecorator = /* @__PURE__ */ fixedWidth('u', 24);
/**
 * A signed 24-bit integer.
 * @example `@I24 sample = 0;`
 */
export const I24: NumberDecorator = /* @__PURE__ */ fixedWidth('i', 24);
/**
 * An unsigned 32-bit integer.
 * @example `@U32 size = 0;`
 */
export const U32: NumberDecorator = /* @__PURE__ */ fixedWidth('u', 32);
/**
 * A signed 32-bit integer.
 * @example `@I32({ endian: 'big' }) offset = -1;`
 */
export const I32: NumberDecorator = /* @__PURE__ */ fixedWidth('i', 32);
/**
 * An unsigned 64-bit integer, as a bigint.
 * @example
 * `@U64 id = 0n;`
 * `@U64({ as: 'number' }) size = 0;`
 */
export const U64: WideDecorator = /* @__PURE__ */ fixedWidth('u', 64);
/**
 * A signed 64-bit integer, as a bigint.
 * @example `@I64 balance = -1n;`
 */
export const I64: WideDecorator = /* @__PURE__ */ fixedWidth('i', 64);
/**
 * An IEEE 754 half-precision float.
 * @example `@F16 weight = 0.5;`
 */
export const F16: NumberDecorator = /* @__PURE__ */ float(16);
/**
 * An IEEE 754 single-precision float.
 * @example `@F32 gain = 1;`
 */
export const F32: NumberDecorator = /* @__PURE__ */ float(32);
/**
 * An IEEE 754 double-precision float.
 * @example `@F64({ endian: 'big' }) tempo = 120;`
 */
export const F64: NumberDecorator = /* @__PURE__ */ float(64);

/**
 * An integer of 1 to 32 bytes; a bigint above 6.
 * @example
 * `@Int({ bytes: 6, endian: 'big' }) address = 0;`
 * `@Int({ bytes: 16 }) id = 0n;`
 */
export function Int<Property = never, const O extends IntOptions = IntOptions>(
  options: Only<O, IntOptions>,
): ValueDecorator<NoInfer<Either<Property, IntValue<O>>>> {
  return annotate('Int', { value: intCodec(options) });
}

/**
 * An unsigned integer as text, in a field of so many bytes. It keeps its spelling while unchanged.
 * @example `@Digits(12, { radix: 8, terminator: '\0' }) size = 0;`
 */
export function Digits<Property = never, const O extends DigitsOptions = object>(
  width: number,
  options?: Only<O, DigitsOptions>,
): ValueDecorator<NoInfer<Either<Property, DigitsValue<O>>>> {
  return annotate('Digits', { value: digitsCodec(width, options) });
}

/**
 * An integer in groups of seven bits; by default unsigned LEB128.
 * @example
 * `@Varint length = 300;`
 * `@Varint({ bits: 28, endian: 'big' }) deltaTime = 0;`
 */
export const Varint: VarintDecorator = /* @__PURE__ */ bareOrCalled((options?: VarintOptions) =>
  annotate('Varint', { value: varintCodec(false, options) }),
);

/**
 * A signed varint in zigzag form: 0, -1, 1, -2 are stored as 0, 1, 2, 3.
 * @example `@ZigZag change = -1;`
 */
export const ZigZag: VarintDecorator<ZigZagOptions> = /* @__PURE__ */ bareOrCalled(
  (options?: VarintOptions) => annotate('ZigZag', { value: varintCodec(true, options) }),
);

/**
 * A fixed-point number. It is rounded to the nearest step on write.
 * @example `@Fixed({ whole: 16, fraction: 16 }) version = 1.5;`
 */
export function Fixed<Property = number>(options: FixedOptions): ValueDecorator<NoInfer<Property>> {
  return annotate('Fixed', { value: fixedCodec(options) });
}

/**
 * A `Date`, stored as a number of units since an epoch.
 * @example `@Timestamp(codec.u64, { unit: 'ms' }) created = new Date();`
 */
export function Timestamp<Property = Date>(
  stored: Codec<number | bigint>,
  options?: TimestampOptions,
): ValueDecorator<NoInfer<Property>> {
  return annotate('Timestamp', { value: timestampCodec(stored, options) });
}

import { magicLayer } from '../codecs/checks/magic';
import { oneOfCodec } from '../codecs/containers/one-of';
import { switchCodec } from '../codecs/containers/switch';
import { taggedCodec, type TaggedOptions } from '../codecs/containers/tagged';
import type { Cases } from '../codecs/containers/union';
import { captureLayers } from '../codecs/model/capture';
import type { Amount, Compute } from '../codecs/operands/amount';
import { argsCodec } from '../codecs/operands/args';
import { bitsCodec, type BitsOptions, type BitsValue } from '../codecs/values/bits';
import { boolCodec, flagCodec } from '../codecs/values/boolean';
import { MEASURABLE_BYTES } from '../codecs/values/bytes';
import type { Signature } from '../codecs/values/signature';
import { measurableText } from '../codecs/values/text';
import { virtualCodec } from '../codecs/values/virtual';
import type { BitOrderOptions } from '../io/bit-fields';
import type { TextOptions } from '../io/text-options';
import type { Codec, Only, Type, ValueOf } from '../io/types';
import { annotate, bareOrCalled, noOptions } from './annotate';
import type {
  BareValueDecorator,
  Either,
  FieldDecorator,
  FieldPath,
  OwnValueDecorator,
  UnionDecorator,
  ValueDecorator,
} from './types';

/**
 * One byte; anything but zero is true.
 * @example `@Bool muted = false;`
 */
export const Bool: BareValueDecorator<boolean> = /* @__PURE__ */ bareOrCalled((options?: unknown) =>
  annotate('Bool', { value: boolCodec }, [options, '']),
);

/**
 * One bit, as a boolean.
 * @example
 * `@Flag loop = false;`
 * `@Bits(7) level = 0;`
 */
export const Flag: BareValueDecorator<boolean, BitOrderOptions> = /* @__PURE__ */ bareOrCalled(
  (options?: BitOrderOptions) =>
    annotate('Flag', { value: flagCodec(options) }, [options, 'bitOrder']),
);

/**
 * An integer of 1 to 64 bits; a bigint above 53. An earlier field or a function may give the width.
 * @example
 * `@Bits(4) version = 4;`
 * `@Bits(4) headerWords = 5;`
 */
export function Bits<
  Property = never,
  const W extends number = number,
  const O extends BitsOptions = object,
>(
  width: W,
  options?: Only<O, BitsOptions>,
): ValueDecorator<NoInfer<Either<Property, BitsValue<W, O>>>>;
/** A bit field whose width is an earlier field, or a function's result. */
export function Bits<Self>(
  width: Amount<Self, NoInfer<FieldPath<Self>>>,
  options?: BitsOptions,
): FieldDecorator<Self>;
export function Bits(width: Amount, options?: BitsOptions): unknown {
  return annotate('Bits', { value: bitsCodec(width, options) });
}

/**
 * Text. Alone it is NUL-terminated; a length or a size window counts its bytes.
 * @example
 * `@Str terminated = '';`
 * `@Length(16) @Str({ encoding: 'latin1' }) fixed = '';`
 */
export const Str: BareValueDecorator<string, TextOptions> = /* @__PURE__ */ bareOrCalled(
  (options?: TextOptions) => annotate('Str', { value: measurableText(options) }),
);

/**
 * Raw bytes. They need a length or a size window.
 * @example `@Length(16) @Bytes hash = new Uint8Array(16);`
 */
export const Bytes: BareValueDecorator<Uint8Array> = /* @__PURE__ */ bareOrCalled(
  (options?: unknown) => annotate('Bytes', { value: MEASURABLE_BYTES }, [options, '']),
);

/** Options of `@Field`. */
export interface FieldOptions<Self = never> {
  /** Gives `context.args` for the callbacks in this field. It is asked anew for each element. */
  args?: Compute<Self, unknown>;
}

/**
 * A nested model or any codec. Without an argument, the type comes from the property.
 * @example `@Field(Point) centre = new Point();`
 */
export const Field: ValueDecorator<unknown> &
  (<Property = never, Value = unknown, Self = unknown>(
    type?: Type<Value, NoInfer<Self>>,
    options?: FieldOptions<Self>,
  ) => OwnValueDecorator<Self, NoInfer<Either<Property, Value>>>) = /* @__PURE__ */ bareOrCalled(
  (...given: [type?: Type, options?: FieldOptions]) => {
    const [type, options] = given;
    const value = type && options?.args !== undefined ? argsCodec(type, options.args) : type;
    return annotate('Field', { value: given.length ? value : null }, [options, 'args']);
  },
);

/**
 * A constant, checked on read and written on write. On a class it comes before the first field.
 * On a property it is that property; a number goes with an integer decorator.
 * @example `@Magic('RIFF') class Riff { @U32 size = 0; @Magic('WAVE') form = 'WAVE'; }`
 */
export function Magic(
  magic: Signature | number | bigint,
  ...none: []
): (target: unknown, site?: unknown) => void {
  const facts = { magic: magic === undefined ? magic : magicLayer(magic) };
  return annotate('Magic', facts, noOptions(none), facts);
}

/**
 * Keeps what a function gives at this place, for getters and later callbacks. The property takes no
 * bytes and is not enumerable. The writer works it out anew.
 * @example `@Capture((_, context) => context.index) index!: number;`
 */
export function Capture<Self>(source: Compute<Self, unknown>, ...none: []): FieldDecorator<Self> {
  return annotate('Capture', captureLayers(source), noOptions(none));
}

/**
 * The property takes no bytes, and is computed on read. On write it is ordinary data, which later
 * fields may derive, and which the fields that it was computed from must store with `@Derive`.
 * @example
 * `@Derive((self) => self.count - 1) @U8 last = 0;`
 * `@Virtual((self) => self.last + 1) count = 1;`
 */
export function Virtual<Self>(source: Compute<Self, unknown>, ...none: []): FieldDecorator<Self> {
  return annotate('Virtual', { value: source && virtualCodec(source) }, noOptions(none));
}

/** Options of `@Switch`. */
export interface SwitchOptions<Default = unknown, Self = unknown> {
  /** The type for any key that has no case. Without it, such a key is an error. */
  default?: Type<Default, Self>;
}

/**
 * One of several types, chosen by an earlier field or a function. A field is derived on write.
 * @example
 * `@U8 kind = 1;`
 * `@Switch('kind', { 1: Point, 2: codec.str() }) body: Point | string = '';`
 */
export function Switch<Self, const C extends Cases<Self> = Cases, Default = never>(
  selector: NoInfer<FieldPath<Self>> | Compute<Self, unknown>,
  cases: C,
  options?: SwitchOptions<Default, NoInfer<Self>>,
): UnionDecorator<Self, NoInfer<ValueOf<C[keyof C]> | Default>> {
  return annotate('Switch', { value: switchCodec(selector, cases, options) });
}

/**
 * A tag of its own, then the type that the tag selects.
 * @example `@Tagged(codec.u8, { 1: Point, 2: codec.str() }) body: Point | string = '';`
 */
export function Tagged<Property = never, const C extends Cases<Self> = Cases, Self = unknown>(
  tag: Codec,
  cases: C,
  options?: TaggedOptions<NoInfer<keyof C>>,
): OwnValueDecorator<Self, NoInfer<Either<Property, ValueOf<C[keyof C]>>>> {
  return annotate('Tagged', { value: taggedCodec(tag, cases, options) });
}

/**
 * The first of several types that reads. If none does, the error says why for each.
 * @example `@OneOf(Point, codec.u8) body: Point | number = 0;`
 */
export function OneOf<Property = never, const Types extends Type[] = Type[]>(
  ...types: Types
): ValueDecorator<NoInfer<Either<Property, ValueOf<Types[number]>>>> {
  return annotate('OneOf', { value: oneOfCodec(types) });
}

import { countLayer, untilLayer } from '../codecs/containers/array';
import { processLayer, type ProcessOptions, type Processor } from '../codecs/layout/process';
import { type SizeOptions, sizeLayer } from '../codecs/layout/window';
import {
  DELIMITED_OPTIONS,
  delimitedLayer,
  type DelimitedOptions,
} from '../codecs/marks/delimited';
import type { Mark, MarkOptions } from '../codecs/marks/end-mark';
import { terminatedLayer } from '../codecs/marks/terminated';
import { whileLayer } from '../codecs/marks/while';
import type { Amount, Compute, ScaleOptions } from '../codecs/operands/amount';
import { derivable, type PrefixOptions } from '../codecs/operands/count';
import type { Context } from '../io/context';
import type { Prefix } from '../io/types';
import { annotate, bareOrCalled, noOptions } from './annotate';
import type { FieldDecorator, FieldPath, KeyedDecorator, ValueAt } from './types';

/** A test of one value, given the instance so far and its context. */
export type Test<Value, Self> = {
  // As a method, so that a callback may narrow its parameters' types.
  test(value: Value, self: Self, context: Context): unknown;
}['test'];

/** The element of an array type. */
export type ElementOf<T> = T extends readonly (infer Element)[] ? Element : unknown;

/**
 * How many: bytes of `@Str` and `@Bytes`, or elements of anything else, which becomes an array.
 * @example
 * `@U8 count = 0;`
 * `@Length('count') @U16 ports: number[] = [];`
 */
export function Length<Self>(
  amount: Amount<Self, NoInfer<FieldPath<Self>>>,
  options?: ScaleOptions<Self> & {
    /** Takes a count below zero for zero. */
    clamp?: boolean;
  },
): FieldDecorator<Self> {
  return annotate(
    'Length',
    {
      repeat: amount === undefined ? amount : countLayer(derivable({ ...options, length: amount })),
    },
    [options, 'unit includes clamp'],
  );
}

/**
 * As `@Length`, with the number stored in front: in so many **bits**, or by a codec.
 * @example `@LengthPrefixed(16) @Str title = '';`
 */
export function LengthPrefixed<Self>(
  prefix: Prefix,
  options?: PrefixOptions<Self>,
): FieldDecorator<Self> {
  return annotate(
    'LengthPrefixed',
    {
      repeat:
        prefix === undefined ? prefix : countLayer({ ...options, prefix, deriver: undefined }),
    },
    [options, 'unit includes endian'],
  );
}

/**
 * As `@Length`, up to the end of the window or of the input.
 * @example `@Rest @Bytes body = new Uint8Array();`
 */
export const Rest: FieldDecorator & (() => FieldDecorator) = /* @__PURE__ */ bareOrCalled(
  (options?: unknown) =>
    annotate('Rest', { repeat: countLayer({ deriver: undefined }) }, [options, '']),
);

/**
 * An array that ends with, and includes, the first element that passes the test.
 * @example `@Until((line) => line === '') @Str lines = ['first', ''];`
 */
export function Until<Self, Key>(
  isLast: Test<ElementOf<NonNullable<ValueAt<Self, Key>>>, Self>,
  ...none: []
): KeyedDecorator<Self, Key> {
  return annotate('Until', { repeat: isLast && untilLayer(isLast) }, noOptions(none));
}

/**
 * An array that goes on while a test holds before each element.
 * @example
 * `@While((_, context) => context.peek(codec.u8) !== 0xee) @U16 items: number[] = [];`
 * `@U8 end = 0xee;`
 */
export function While<Self>(test: Compute<Self, unknown>, ...none: []): FieldDecorator<Self> {
  return annotate('While', { repeat: test && whileLayer(test) }, noOptions(none));
}

/**
 * As `@Length`, up to a mark that is no part of the value. Among numbers, a number is an element's value.
 * @example `@Terminated(0xffff) @U16 ids: number[] = [];`
 */
export function Terminated(mark: Mark, options?: MarkOptions): FieldDecorator {
  const repeat = mark === undefined ? mark : terminatedLayer(mark, options);
  return annotate('Terminated', { repeat }, [options, 'consume required']);
}

/**
 * A window of so many bytes, which the value cannot read past.
 * @example
 * `@U32 size = 0;`
 * `@Size('size') @Rest @Field(Point) points: Point[] = [];`
 */
export function Size<Self>(
  amount: Amount<Self, NoInfer<FieldPath<Self>>>,
  options?: ScaleOptions<Self> & SizeOptions,
): FieldDecorator<Self> {
  return annotate(
    'Size',
    { size: amount === undefined ? amount : sizeLayer({ ...options, length: amount }) },
    [options, 'unit includes clamp bits'],
  );
}

/**
 * As `@Size`, with the size stored in front: in so many **bits**, or by a codec.
 * @example `@SizePrefixed(16) @Rest @Field(Point) points: Point[] = [];`
 */
export function SizePrefixed<Self>(
  prefix: Prefix,
  options?: PrefixOptions<Self> & SizeOptions,
): FieldDecorator<Self> {
  return annotate(
    'SizePrefixed',
    { size: prefix === undefined ? prefix : sizeLayer({ ...options, prefix }) },
    [options, 'unit includes endian clamp bits'],
  );
}

/**
 * As `@Size`, with a window that runs up to the first mark.
 * @example `@Delimited('\r\n') @Str line = '';`
 */
export function Delimited<Self>(
  mark: Mark,
  options?: DelimitedOptions<Self, NoInfer<FieldPath<Self>>>,
): FieldDecorator<Self> {
  const size = mark === undefined ? mark : delimitedLayer(mark, options);
  return annotate('Delimited', { size }, [options, DELIMITED_OPTIONS]);
}

/**
 * Transforms the bytes of the field's window, or all that are left, before the value is read.
 * @example `@SizePrefixed(32) @Process(zlib) @Str text = '';`
 */
export function Process<Self>(
  processor: Processor<Self>,
  options?: ProcessOptions,
): FieldDecorator<Self> {
  return annotate('Process', { process: processor && processLayer(processor, options) }, [
    options,
    'endsItself',
  ]);
}

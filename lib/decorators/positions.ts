import type { Amount, ScaleOptions } from '../codecs/amount';
import { Recipe } from '../codecs/coder';
import { TellCoder } from '../codecs/tell';
import { codec } from '../codecs/index';
import type { FillOptions } from '../codecs/padding';
import type { PointerOptions } from '../codecs/pointer';
import type { Codec, Type } from '../io/types';
import { annotate, bareOrCalled } from './annotate';
import type {
  BareValueDecorator,
  Either,
  FieldDecorator,
  FieldPath,
  ValueDecorator,
} from './types';

/** Options of `@Align`. */
export interface AlignOptions extends FillOptions {
  /** Pads after the field, not before it. */
  after?: boolean;
}

/**
 * With an amount, passes over so many bytes before the field. Without one, marks a reserved field:
 * its own width is passed over, and the property is left alone. The bytes are written back.
 */
export const Skip: FieldDecorator &
  (<Self>(
    amount?: Amount<Self, NoInfer<FieldPath<Self>>> | FillOptions,
    options?: FillOptions & ScaleOptions<Self>,
  ) => FieldDecorator<Self>) = bareOrCalled(
  (amount?: Amount | FillOptions, options?: FillOptions) =>
    annotate(
      'Skip',
      amount === undefined || typeof amount === 'object'
        ? { reserved: { ...amount, ...options } }
        : { skip: { ...options, amount } },
    ),
);

/** Pads before the field, or after it, to a multiple of `n` bytes from the origin. */
export function Align(n: number, options?: AlignOptions): FieldDecorator {
  return annotate('Align', {
    [options?.after ? 'alignAfter' : 'alignBefore']: { ...options, multiple: n },
  });
}

/** The value lies at an offset from the origin, or if that is negative, from the end. */
export function At<Self>(
  offset: Amount<Self, NoInfer<FieldPath<Self>>>,
  options?: ScaleOptions<Self>,
): FieldDecorator<Self> {
  return annotate('At', { at: { ...options, offset } });
}

/** An offset, and the value found there. The writer places the value and fills the offset in. */
export function Pointer<Property = never, Value = unknown>(
  offset: Codec<number | bigint>,
  type: Type<Value>,
  options?: PointerOptions,
): ValueDecorator<NoInfer<Either<Property, Value>>> {
  return annotate('Pointer', { value: codec.pointer(offset, type, options) });
}

/** The current offset from the origin. It takes no bytes. */
export const Tell: BareValueDecorator<number> = bareOrCalled(() =>
  annotate('Tell', { value: new Recipe((scope) => new TellCoder(scope)) }),
);

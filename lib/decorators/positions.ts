import { CoderFactory } from '../codecs/core/factory';
import { alignLayer, type FillOptions, skipLayer } from '../codecs/layout/padding';
import { reservedLayer } from '../codecs/layout/reserved';
import type { Amount, ScaleOptions } from '../codecs/operands/amount';
import { atLayer, type AtOptions } from '../codecs/placement/at';
import { TARGET_OPTIONS } from '../codecs/placement/options';
import { pointerCodec, type PointerOptions } from '../codecs/placement/pointer';
import { TellCoder } from '../codecs/values/tell';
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
  ) => FieldDecorator<Self>) = /* @__PURE__ */ bareOrCalled(
  (amount?: Amount | FillOptions, options?: FillOptions) => {
    if (amount !== undefined && typeof amount !== 'object')
      return annotate('Skip', { skip: skipLayer(amount, options) }, [
        options,
        'fill unit includes',
      ]);
    const given = { ...amount, ...options };
    return annotate('Skip', { reserved: reservedLayer(given) }, [given, 'fill']);
  },
);

/** Pads before the field, or after it, to a multiple of `n` bytes from the origin. */
export function Align(n: number, options?: AlignOptions): FieldDecorator {
  const { after, fill } = options ?? {};
  const facts = { [after ? 'alignAfter' : 'alignBefore']: alignLayer(n, fill, after) };
  return annotate('Align', facts, [options, 'after fill']);
}

/** The value lies at an offset from the origin, or if that is negative, from the end. */
export function At<Self>(
  offset: Amount<Self, NoInfer<FieldPath<Self>>>,
  options?: AtOptions<Self>,
): FieldDecorator<Self> {
  const names = `unit includes in ${TARGET_OPTIONS}`;
  return annotate('At', { at: atLayer(offset, options) }, [options, names]);
}

/** An offset, and the value found there. The writer places the value and fills the offset in. */
export function Pointer<Property = never, Value = unknown>(
  offset: Codec<number | bigint>,
  type: Type<Value>,
  options?: PointerOptions,
): ValueDecorator<NoInfer<Either<Property, Value>>> {
  return annotate('Pointer', { value: pointerCodec(offset, type, options) });
}

/** The current offset from the origin. It takes no bytes. */
export const Tell: BareValueDecorator<number> = /* @__PURE__ */ bareOrCalled((options?: unknown) =>
  annotate('Tell', { value: new CoderFactory(() => new TellCoder()) }, [options, '']),
);

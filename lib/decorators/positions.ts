import { CoderFactory } from '../codecs/core/factory';
import { alignLayer, type FillOptions, skipLayer } from '../codecs/layout/padding';
import { reservedLayer } from '../codecs/layout/reserved';
import type { Amount, ScaleOptions } from '../codecs/operands/amount';
import { anchorLayer } from '../codecs/placement/anchor';
import { atLayer, type AtOptions } from '../codecs/placement/at';
import { offsetCodec } from '../codecs/placement/byte-offset';
import { TARGET_OPTIONS } from '../codecs/placement/options';
import { pointerCodec, type PointerOptions } from '../codecs/placement/pointer';
import { poolLayer, type PoolOptions } from '../codecs/placement/pool/pool';
import { searchLayer, type SignatureSearch } from '../codecs/placement/search';
import { TellCoder } from '../codecs/values/tell';
import type { Codec, Type } from '../io/types';
import { annotate, bareOrCalled, noOptions } from './annotate';
import type {
  BareValueDecorator,
  Either,
  FieldDecorator,
  FieldPath,
  OwnValueDecorator,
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
 * @example `@Skip(2) @U16 size = 0;`
 */
export const Skip: ValueDecorator<unknown> &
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

/**
 * Pads before the field, or after it, to a multiple of `n` bytes from the origin.
 * @example `@Align(4) @U32 size = 0;`
 */
export function Align(n: number, options?: AlignOptions): FieldDecorator {
  const { after, fill } = options ?? {};
  const facts = { [after ? 'alignAfter' : 'alignBefore']: alignLayer(n, fill, after) };
  return annotate('Align', facts, [options, 'after fill']);
}

/**
 * The value lies at an offset from the origin, or if that is negative, from the end.
 * @example
 * `@U32 offset = 0;`
 * `@At('offset') @Str title = '';`
 */
export function At<Self>(
  offset: Amount<Self, NoInfer<FieldPath<Self>>> | SignatureSearch,
  options?: AtOptions<Self>,
): FieldDecorator<Self> {
  if (typeof offset === 'object' && offset)
    return annotate('At', { at: searchLayer(offset) }, [options, '']);
  const names = `unit includes in ${TARGET_OPTIONS}`;
  return annotate('At', { at: atLayer(offset, options) }, [options, names]);
}

/**
 * An offset, and the value found there. The writer places the value and fills the offset in.
 * @example `@Pointer(codec.u32, codec.str()) title = '';`
 */
export function Pointer<Property = never, Value = unknown, Self = unknown>(
  offset: Codec<number | bigint>,
  type: Type<Value, NoInfer<Self>>,
  options?: PointerOptions<Self, NoInfer<FieldPath<Self>>>,
): OwnValueDecorator<Self, NoInfer<Either<Property, Value>>> {
  return annotate('Pointer', { value: pointerCodec(offset, type, options) });
}

/**
 * An offset that only names a byte of an `@Anchor` field, of a target or of a gap. The property
 * holds the number that was read, and the writer stores where that byte has gone.
 * @example
 * `@Offset(codec.u32) firstFrame = 0;`
 * `@Anchor @Rest @Bytes frames = new Uint8Array();`
 */
export function Offset<Value extends number | bigint>(
  stored: Codec<Value>,
  ...none: []
): ValueDecorator<Value> {
  return annotate('Offset', { value: stored && offsetCodec(stored) }, noOptions(none));
}

/**
 * An `@Offset` may name the bytes of this field, and follows them when they move.
 * @example `@Anchor @Rest @Bytes frames = new Uint8Array();`
 */
export const Anchor: FieldDecorator & (() => FieldDecorator) = /* @__PURE__ */ bareOrCalled(
  (options?: unknown) => annotate('Anchor', { anchor: anchorLayer() }, [options, '']),
);

/**
 * These bytes hold the targets of the pointers whose `pool` names them, and grow as those need.
 * @example
 * `@Pointer(codec.u8, codec.str(), { pool: 'names' }) name = '';`
 * `@Pool @LengthPrefixed(8) @Bytes names = new Uint8Array();`
 */
export const Pool: FieldDecorator & (<Self>(options?: PoolOptions<Self>) => FieldDecorator<Self>) =
  /* @__PURE__ */ bareOrCalled((options?: PoolOptions) =>
    annotate('Pool', { pool: poolLayer(options) }, [options, 'erase']),
  );

/**
 * The current offset from the origin. It takes no bytes.
 * @example `@Tell position = 0;`
 */
export const Tell: BareValueDecorator<number> = /* @__PURE__ */ bareOrCalled((options?: unknown) =>
  annotate('Tell', { value: new CoderFactory(() => new TellCoder()) }, [options, '']),
);

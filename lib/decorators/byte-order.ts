import { CoderFactory } from '../codecs/core/factory';
import { ByteOrderMarkCoder } from '../codecs/layout/byte-order-mark';
import { endianLayer } from '../codecs/layout/endian';
import type { Compute } from '../codecs/operands/amount';
import { type Signature, signatureBytes } from '../codecs/values/signature';
import type { ByteOrder } from '../io/options';
import { annotate, bareOrCalled, noOptions } from './annotate';
import type { BareValueDecorator, FieldDecorator } from './types';

/** The two marks of `@ByteOrderMark`. */
export interface ByteOrderMarkOptions {
  /** The bytes that mean big-endian. Default: FE FF. */
  big?: Signature;
  /** The bytes that mean little-endian. Default: FF FE. */
  little?: Signature;
}

/**
 * `'big'` or `'little'`, in force for the rest of the class and all that is nested in it.
 * @example `@ByteOrderMark({ big: 'MM', little: 'II' }) order: ByteOrder = 'little';`
 */
export const ByteOrderMark: BareValueDecorator<ByteOrder, ByteOrderMarkOptions> =
  /* @__PURE__ */ bareOrCalled((options: ByteOrderMarkOptions = {}) => {
    const { big = [0xfe, 0xff], little = [0xff, 0xfe] } = options;
    const value = new CoderFactory(
      () => new ByteOrderMarkCoder(signatureBytes(big), signatureBytes(little)),
    );
    return annotate('ByteOrderMark', { value }, [options, 'big little']);
  });

/**
 * The byte order of this field, its prefixes, and all that is nested in it.
 * @example `@Endian('big') @LengthPrefixed(16) @U32 offsets: number[] = [];`
 */
export function Endian<Self>(
  order: ByteOrder | Compute<Self, ByteOrder>,
  ...none: []
): FieldDecorator<Self> {
  return annotate('Endian', { endian: order && endianLayer(order) }, noOptions(none));
}

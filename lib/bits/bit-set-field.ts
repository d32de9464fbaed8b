import { afterBytes, Coder } from '../codecs/core/coder';
import { CoderFactory } from '../codecs/core/factory';
import type { Shape } from '../codecs/core/shape';
import {
  bindCount,
  type Count,
  COUNT_OPTIONS,
  type CountOptions,
  derivable,
  hasCount,
  writeCounted,
} from '../codecs/operands/count';
import { varintCodec } from '../codecs/values/varint';
import type { Draft } from '../codecs/writing/draft';
import { annotate, bareOrCalled } from '../decorators/annotate';
import type { BareValueDecorator } from '../decorators/types';
import { type BitOrderOptions, isLsb } from '../io/bit-fields';
import { sameBytes } from '../io/bytes';
import { BinaryError, show } from '../io/errors';
import { type Input, startsWith } from '../io/input';
import { badArgument, type BitOrder, checkOptions } from '../io/options';
import type { Codec } from '../io/types';
import { BitSet } from './bit-set';

/** How a `BitSet` is stored. A length or a prefix counts bits. */
export interface BitSetFieldOptions<Self = never> extends CountOptions<Self>, BitOrderOptions {
  /** Tendermint's form: a LEB128 number of bits, then the bits, or `null` if there are none. */
  compact?: boolean;
}

/** The letters `null`. The first is also how a length of 110 is stored. */
const NULL = /* @__PURE__ */ Uint8Array.of(0x6e, 0x75, 0x6c, 0x6c);

class BitSetCoder extends Coder {
  readonly shape: Shape;

  constructor(
    private readonly count: Count | undefined,
    private readonly bitOrder: BitOrder,
    private readonly compact: boolean,
    /** The name under which spare bits travel with the instance, after their mask. */
    private readonly kind: string,
  ) {
    super();
    this.include(count);
    this.shape = {
      kind: 'custom',
      toPlain(set) {
        if (set instanceof BitSet) return set.toString(compact ? '_x' : '01');
        throw new BinaryError('BAD_VALUE', `expected a BitSet, got ${show(set)}`);
      },
      fromPlain: (text) => BitSet.fromString((compact && text === null ? '' : text) as string),
    };
  }

  read(input: Input): BitSet {
    input.closeBits();
    const { position } = input;
    const length = this.count?.read(input) ?? 8 * input.remainingFrom(position);
    if (this.compact && !length)
      input.fail('BAD_LENGTH', 'an empty set must be stored as null', position);
    if (this.compact && length === NULL[0] && input.position === position + 1) {
      input.seek(position);
      if (sameBytes(input.borrow(4), NULL)) return new BitSet();
      input.seek(position + 1);
    }
    const bytes = input.borrow(Math.ceil(length / 8));
    const mask = this.spareMask(length);
    const spare = bytes[bytes.length - 1] & mask;
    if (spare) input.keep(this.kind, Uint8Array.of(mask, spare));
    return BitSet.fromBytes(bytes, { bitOrder: this.bitOrder, length });
  }

  write(draft: Draft, set: unknown): void {
    if (!(set instanceof BitSet)) draft.refuse('a BitSet', set);
    const { count, compact, bitOrder } = this;
    const { length } = set;
    if (!count && length % 8) draft.fail('BAD_LENGTH', `${length} bits do not make whole bytes`);
    const at = draft.take(0);
    if (compact && !length) return draft.put(NULL);
    const bytes = set.toBytes({ bitOrder });
    const kept = draft.kept(this.kind);
    if (kept?.[0] === this.spareMask(length)) bytes[bytes.length - 1] |= kept[0] & kept[1];
    writeCounted(draft, count, bytes, length);
    if (compact && startsWith(draft.bytes, at, NULL) && length === NULL[0]) {
      draft.fail('BAD_VALUE', 'these 110 bits would read back as null', draft.base + at);
    }
  }

  /** The bits of the last byte that lie past the set's end. */
  private spareMask(length: number): number {
    const spare = -length & 7;
    return this.bitOrder === 'lsb' ? (0xff00 >> spare) & 0xff : (1 << spare) - 1;
  }

  override end(start: number): number {
    return afterBytes(start, Math.ceil((this.count?.fixed ?? NaN) / 8));
  }
}

/**
 * A `BitSet` in whole bytes: with a length or a prefix, compact, or else up to the window's end.
 * @example decode(bitSetCodec({ length: 3 }), fromHex('a0')).get(2); // => true
 */
export function bitSetCodec<Self = never>(options: BitSetFieldOptions<Self> = {}): Codec<BitSet> {
  const { compact = false } = options;
  const counted = hasCount(options);
  return new CoderFactory(
    (binder, count = options) => {
      checkOptions(options, `${COUNT_OPTIONS} bitOrder compact`);
      if (compact && (counted || options.bitOrder)) {
        badArgument('the compact form has its own length and bit order');
      }
      const lsb = options.bitOrder ? isLsb(options) : binder.lsb && !compact;
      const spec = compact ? { prefix: varintCodec<number>(false) } : count;
      return new BitSetCoder(
        bindCount(binder, derivable(spec)),
        lsb ? 'lsb' : 'msb',
        compact,
        binder.unique('spare'),
      );
    },
    !counted && !compact && 'elements',
  );
}

/**
 * A `BitSet`. `@Length` and `@LengthPrefixed` count its bits, as its own options do.
 * @example `@LengthPrefixed(16) @BitSetField pieces = new BitSet();`
 */
export const BitSetField: BareValueDecorator<BitSet, BitSetFieldOptions> =
  /* @__PURE__ */ bareOrCalled((options?: BitSetFieldOptions) =>
    annotate('BitSetField', { value: bitSetCodec(options) }),
  );

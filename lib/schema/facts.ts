import type { Amount, ScaleOptions } from '../codecs/amount';
import type { ChecksumAlgorithm } from '../codecs/checksum';
import type { Signature } from '../codecs/constant';
import type { CountOptions } from '../codecs/count';
import type { FillOptions } from '../codecs/padding';
import type { Processor } from '../codecs/process';
import type { Converter, EnumLike } from '../codecs/rules';
import type { ClampOptions } from '../codecs/window';
import type { Callback } from '../io/cursor';
import type { BitOrder, ByteOrder } from '../io/options';
import type { Type } from '../io/types';

/** Options of a whole class. A subclass inherits those that it does not set. */
export interface StructOptions {
  /** The byte order of the fields that name none, and of all nested in them. */
  endian?: ByteOrder;
  /** Which bit of a byte this class's bit fields take first. Default: `'msb'`. */
  bitOrder?: BitOrder;
  /**
   * With `'c'`, fields get their natural alignment, and the class its tail padding. With `'bits'`,
   * the class continues a run of bits and leaves it open. Otherwise it takes whole bytes.
   */
  layout?: 'bytes' | 'bits' | 'c';
  /** Makes offsets and alignment count from this class's start. */
  origin?: boolean;
  /** With `false`, instances are made without running the constructor or initial values. */
  construct?: boolean;
}

/** @internal What the decorators of one property say. Each slot holds one decorator's word. */
export interface Facts {
  /** Null where `@Field` leaves the type to reflection. */
  value?: Type | null;
  repeat?: CountOptions & { until?: Callback };
  size?: CountOptions & ClampOptions;
  process?: Processor<never>;
  at?: ScaleOptions & { offset: Amount };
  endian?: ByteOrder | Callback;
  when?: string | Callback;
  skip?: FillOptions & ScaleOptions & { amount: Amount };
  reserved?: FillOptions;
  alignBefore?: FillOptions & { multiple: number };
  alignAfter?: FillOptions & { multiple: number };
  magic?: Signature | number | bigint;
  members?: { source: EnumLike; open?: boolean };
  convert?: Converter<unknown, unknown, never>;
  checksum?: { algorithm: ChecksumAlgorithm; from?: string; to?: string };
  /** The one slot that may be filled many times. */
  asserts?: { test: Callback; message?: string }[];
}

/** @internal What the decorators of a class itself say. */
export interface ClassFacts {
  options?: StructOptions;
  magic?: Signature | number | bigint;
}

/** @internal One use of a decorator. */
export interface Annotation {
  /** The decorator's name, for messages. */
  decorator: string;
  /** Undefined on a class. */
  property: string | undefined;
  facts: Facts & ClassFacts;
  /** Why the decorator cannot stand where it does. It is reported at the model's first use. */
  problem: string | undefined;
}

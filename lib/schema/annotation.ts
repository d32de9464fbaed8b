import type { Layers } from '../codecs/core/factory';
import type { ClassLayout } from '../codecs/model/model';
import type { BitOrder, ByteOrder } from '../io/options';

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
  /**
   * What an edit does to the pieces of a value that was loaded through offsets: the others `'stay'`
   * where they are (the default), `'shift'` to make room, or are `'fixed'` and refuse it.
   */
  placement?: 'stay' | 'shift' | 'fixed';
  /** With `false`, instances are made without running the constructor or initial values. */
  construct?: boolean;
}

/** @internal What decorators say about a property or a class. Each slot holds one decorator's word. */
export type Facts = Layers & {
  options?: StructOptions;
  /** What the class's options add to its fields. */
  layouts?: Partial<Record<string, () => ClassLayout>>;
};

/** @internal One use of a decorator. */
export interface Annotation {
  /** The decorator's name, for messages. */
  decorator: string;
  /** Undefined on a class. */
  property: string | undefined;
  facts: Facts;
  /** The decorator's options, and the names that it knows. */
  accepts: [options: unknown, names: string] | undefined;
  /** Why the decorator cannot stand where it does. It is reported at the model's first use. */
  problem: string | undefined;
}

import { assertLayer } from '../codecs/checks/assert';
import { checksumLayer } from '../codecs/checks/checksum';
import { deriveLayer } from '../codecs/checks/derive';
import type { DeriveContext } from '../codecs/checks/final-context';
import type { ChecksumAlgorithm } from '../codecs/checks/sums/algorithm';
import { EnumCoder, type EnumLike } from '../codecs/checks/enum';
import type { Coder } from '../codecs/core/coder';
import { itemLayer, layer } from '../codecs/core/factory';
import { conditionOf } from '../codecs/layout/condition';
import type { Compute } from '../codecs/operands/amount';
import { ConvertCoder, type Converter } from '../codecs/values/convert';
import { annotate, noOptions } from './annotate';
import type { Test } from './lengths';
import type { FieldDecorator, FieldName, FieldPath, KeyedDecorator, ValueAt } from './types';

/** Options of `@Enum`. */
export interface EnumOptions {
  /** Lets values through that are not members. */
  open?: boolean;
}

/** The fields that a checksum covers. */
export interface ChecksumOptions<Self = unknown> {
  /** The first field. Default: the start of the class. */
  from?: FieldName<Self>;
  /** The last field. Default: the one before the checksum. */
  to?: FieldName<Self>;
  /** What each of its own bytes counts as, if they are among those covered. Default: 0. */
  fill?: number;
  /** Covers the targets of the `@At` and `@Pointer` fields among them, in place of their offsets. */
  targets?: boolean;
  /** Covers the decoded bytes of the `@Process` fields among them, in place of the stored ones. */
  decoded?: boolean;
  /** Covers every byte from the origin to the end of the file, or of the origin's window. */
  whole?: boolean;
  /**
   * With `false`, a wrong checksum is read as it is, and saved so until the data changes. A function
   * decides that for each value whose checksum is wrong.
   */
  verify?: boolean | ((self: Self) => boolean);
}

/**
 * The field is present only if an earlier field or a function is truthy.
 * @example
 * `@U8 version = 1;`
 * `@If((self) => self.version > 1) @U32 flags?: number;`
 */
export function If<Self>(
  condition: NoInfer<FieldPath<Self>> | Compute<Self, unknown>,
  ...none: []
): FieldDecorator<Self> & { readonly conditional?: true } {
  return annotate(
    'If',
    { when: condition === undefined ? condition : conditionOf(condition) },
    noOptions(none),
  );
}

/**
 * The value must be a member of an enum, an object of constants or a list.
 * @example `@Enum([8, 16, 24]) @U8 bitsPerSample = 16;`
 */
export function Enum(members: EnumLike, options?: EnumOptions): FieldDecorator {
  const check = itemLayer((inner) => (options?.open ? inner : new EnumCoder(inner, members)));
  return annotate('Enum', { members: check }, [options, 'open']);
}

/**
 * The finished value must pass a test, on read and on write.
 * @example `@Assert((n) => n <= 127, 'must be a MIDI note') @U8 note = 60;`
 */
export function Assert<Self, Key>(
  test: Test<NonNullable<ValueAt<Self, Key>>, Self>,
  message?: string,
): KeyedDecorator<Self, Key> {
  return annotate('Assert', { asserts: assertLayer(test, message) }, noOptions([message]));
}

/**
 * Maps between the stored value and the property. If their types differ, name the property's in
 * the value decorator, as in `@U16<string>()`.
 * @example `@Convert({ read: (n) => n + 1900, write: (year) => year - 1900 }) @U8 year = 2000;`
 */
export function Convert<Self, Key, Stored = number>(
  converter: Converter<Stored, NoInfer<NonNullable<ValueAt<Self, Key>>>, Self>,
  ...none: []
): KeyedDecorator<Self, Key> {
  const wrap = (inner: Coder): Coder =>
    new ConvertCoder(inner, converter as Converter<unknown, unknown>);
  return annotate('Convert', { convert: converter && layer(wrap) }, noOptions(none));
}

/**
 * The field holds a checksum of others: verified on read, and computed on write.
 * @example
 * `@Str text = '';`
 * `@Checksum('crc32') @U32 crc = 0;`
 */
export function Checksum<Self>(
  algorithm: ChecksumAlgorithm<Self>,
  options?: NoInfer<ChecksumOptions<Self>>,
): FieldDecorator<Self> {
  return annotate('Checksum', { checksum: checksumLayer(algorithm, options) }, [
    options,
    'from to fill targets decoded whole verify',
  ]);
}

/** The function of a `@Derive`. It must be pure, as it runs more than once. */
export type Derivation<Self, Result> = {
  // As a method, so that a callback may narrow the context's type.
  derive(self: Self, context: DeriveContext): Result;
}['derive'];

/**
 * The writer computes the value, from any fields, later ones too. It is read as it is stored.
 * @example
 * `@Derive((self) => +(self.note !== undefined)) @U8 hasNote = 0;`
 * `@If('hasNote') @Str note?: string;`
 */
export function Derive<Self, Key>(
  compute: Derivation<Self, Derived<NoInfer<ValueAt<Self, Key>>>>,
  ...none: []
): KeyedDecorator<Self, Key> {
  return annotate('Derive', { derive: compute && deriveLayer(compute) }, noOptions(none));
}

/** What a `@Derive` may give for a property. Any integer field takes a number, a bigint or a boolean. */
export type Derived<Value> = Value extends number | bigint ? number | bigint | boolean : Value;

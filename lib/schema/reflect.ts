import { BytesCoder } from '../codecs/bytes';
import { Recipe } from '../codecs/coder';
import { bindCount } from '../codecs/count';
import { codec } from '../codecs/index';
import { TextCoder } from '../codecs/text';
import type { TypedArrayClass } from '../codecs/typed-array';
import { badArgument, checkOptions } from '../io/options';
import type { TextOptions } from '../io/text-options';
import type { Class, Type } from '../io/types';

/** @internal The value of `@Str`, whose length is given by other decorators. */
export function measurableText(options: TextOptions = {}): Recipe<string> {
  return new Recipe((scope, count) => {
    checkOptions(options, 'encoding terminator pad invalid');
    return new TextCoder(scope, options, count);
  }, 'bytes');
}

/** @internal The value of `@Bytes`. */
export const MEASURABLE_BYTES = new Recipe<Uint8Array>((scope, count) => {
  if (!count) badArgument('bytes need @Length, @LengthPrefixed, @Size, @SizePrefixed or @Rest');
  return new BytesCoder(bindCount(scope, count));
}, 'bytes');

/** @internal The type of a property that has no value decorator. */
export function reflectType(designed: unknown, initial: () => unknown): Type {
  // A union or an interface is recorded as Object, which says nothing.
  const known = typeof designed === 'function' && designed.name !== 'Object';
  const type = (known ? designed : initial()?.constructor) as Class | undefined;
  const name = type?.name ?? 'Object';
  if (name === 'String') return measurableText();
  if (name === 'Boolean') return codec.bool;
  if (name === 'Uint8Array' || name === 'Buffer') return MEASURABLE_BYTES;
  if (type && 'BYTES_PER_ELEMENT' in type) return codec.typedArray(type as TypedArrayClass);
  if (name === 'Number' || name === 'BigInt')
    badArgument('a number needs a width: add @U8, @I32, @F64 or the like');
  if (/^(Object|Array|Map|Date)$/.test(name)) {
    badArgument('its type is unknown; add a value decorator such as @U8, @Str or @Field(Type)');
  }
  return type!;
}

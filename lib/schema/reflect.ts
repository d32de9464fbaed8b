import type { TypedArrayClass } from '../codecs/core/shape';
import { boolCodec } from '../codecs/values/boolean';
import { type BufferClass, MEASURABLE_BYTES, measurableBuffer } from '../codecs/values/bytes';
import { measurableText } from '../codecs/values/text';
import { typedArrayCodec } from '../codecs/values/typed-array';
import { badArgument } from '../io/options';
import type { Class, Type } from '../io/types';

/** @internal The type of a property that has no value decorator. */
export function reflectType(designed: unknown, initial: () => unknown): Type {
  // A union or an interface is recorded as Object, which says nothing.
  const known = typeof designed === 'function' && designed.name !== 'Object';
  const type = (known ? designed : initial()?.constructor) as Class | undefined;
  const name = type?.name ?? 'Object';
  if (name === 'String') return measurableText();
  if (name === 'Boolean') return boolCodec;
  if (name === 'Uint8Array') return MEASURABLE_BYTES;
  if (name === 'Buffer') return measurableBuffer(type as unknown as BufferClass);
  if (type && 'BYTES_PER_ELEMENT' in type) return typedArrayCodec(type as TypedArrayClass);
  if (name === 'Number' || name === 'BigInt')
    badArgument('a number needs a width: add @U8, @I32, @F64 or the like');
  if (/^(Object|Array|Map|Date)$/.test(name)) {
    badArgument('its type is unknown; add a value decorator such as @U8, @Str or @Field(Type)');
  }
  return type!;
}

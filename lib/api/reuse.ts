import { rememberedCodec } from '../by-hand/passing';
import { CoderFactory } from '../codecs/core/factory';
import { isPlainObject } from '../codecs/core/shape';
import type { Codec } from '../io/types';

/** Anything else may change, or be another one in each call. */
function isSteady(value: unknown): boolean {
  return Object(value) !== value || value instanceof CoderFactory;
}

function areSteady(options: object | undefined): boolean {
  return !isPlainObject(options) || Object.values(options!).every(isSteady);
}

/**
 * The same codec for the same simple arguments. One that is spelt out where it is used, as in
 * `context.peek(codec.str({ length: 4 }))`, is then built and compiled only once.
 * @internal
 */
export function reused<T, Subject, O extends object | undefined>(
  make: (subject: Subject, options: O) => Codec<T>,
  subject: Subject,
  options: O,
): Codec<T> {
  return areSteady(options) && isSteady(subject)
    ? rememberedCodec(make, subject, options)
    : make(subject, options);
}

function apply<T, O>(make: (options: O) => Codec<T>, options: O): Codec<T> {
  return make(options);
}

/** @internal The same for a codec that has only options. */
export function reusedByOptions<T, O extends object | undefined>(
  make: (options: O) => Codec<T>,
  options: O,
): Codec<T> {
  return areSteady(options) ? rememberedCodec(apply<T, O>, make, options) : make(options);
}

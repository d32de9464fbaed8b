import { CoderFactory } from '../codecs/core/factory';
import { isPlainObject } from '../codecs/core/shape';
import type { Codec } from '../io/types';

/** A length may differ in every call, so only so many codecs are remembered. */
const MOST = 1024;

/** One step for each name and each value among the options. */
interface Step {
  next: Map<unknown, Step>;
  codec?: Codec;
}

let first: Step | undefined;
let count = 0;

/** @internal What `make` has given before for the same arguments, or else gives now. */
export function rememberedCodec<T, O extends object | undefined, Subject>(
  make: (subject: Subject, options: O) => Codec<T>,
  subject: Subject,
  options: O,
): Codec<T> {
  // The codec says what is wrong with any other.
  if (options !== undefined && !isPlainObject(options)) return make(subject, options);
  if (!first || count > MOST) [first, count] = [{ next: new Map() }, 0];
  let step = after(after(first, make), subject);
  for (const name in options)
    step = after(after(step, name), (options as Record<string, unknown>)[name]);
  if (!step.codec) {
    step.codec = make(subject, options && { ...options });
    count++;
  }
  return step.codec as Codec<T>;
}

function withoutCode<T, O>(make: (options: O) => Codec<T>, options: O): Codec<T> {
  const factory = make(options) as CoderFactory;
  return new CoderFactory((binder) => factory.make(binder).neverGenerate());
}

/**
 * The codec for the options of one call, such as `reader.str({ prefix: 8 })`. Binding it takes far
 * longer than using it, so it is remembered; generating its code would take longer still.
 * @internal
 */
export function passingCodec<T, O extends object | undefined>(
  make: (options: O) => Codec<T>,
  options: O,
): Codec<T> {
  return rememberedCodec(withoutCode<T, O>, make, options);
}

function after({ next }: Step, key: unknown): Step {
  let step = next.get(key);
  if (!step) next.set(key, (step = { next: new Map() }));
  return step;
}

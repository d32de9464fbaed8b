import type { Program } from '../../compile/program';
import { hidingOf, mappedBytes } from '../../io/hidden';
import { isPlainObject, leavesOf, type Shape } from '../core/shape';
import { creators } from './copy';

/** @internal Those of the classes whose instances a value may be. */
export function prototypesIn(shape: Shape): object[] {
  return leavesOf(shape).flatMap((leaf) => (leaf.kind === 'model' ? [leaf.model.prototype] : []));
}

/** @internal Whether a value of some shape is a model's, and so can carry hidden bytes with it. */
export function isInstance(value: unknown, shape: Shape): value is object {
  if (isPlainObject(value)) return prototypesIn(shape).includes(Object.prototype);
  return !!value && creators.has(Object.getPrototypeOf(value) as object);
}

/**
 * The expression of the hidden bytes among which an instance carries its own tag and leftovers.
 * It looks nothing up unless some instance of its class has any.
 * @internal
 */
export function emitCarried(code: Program, shape: Shape, value: string): string {
  const flags = prototypesIn(shape).map((each) => `${code.constant(hidingOf(each))}.mapped`);
  return `(${flags.join('||') || false}?${code.constant(mappedBytes)}(${value}):undefined)`;
}

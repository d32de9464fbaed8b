import type { Coder } from '../codecs/coder';
import { isPlainObject } from '../codecs/shape';
import { EncodeError, show } from '../io/errors';
import type { Class, Type } from '../io/types';
import { coderOf, knownCoder } from '../schema/models';

/** @internal The coder that writes a value: that of `type`, or else of the value's class. */
export function coderFor(value: unknown, type: Type | undefined): Coder {
  if (type !== undefined) return coderOf(type);
  const own = (value as object | undefined)?.constructor as Class;
  const known = knownCoder(own);
  if (known) return known;
  const builtIn = isPlainObject(value) || Array.isArray(value) || ArrayBuffer.isView(value);
  if (value && typeof value === 'object' && !builtIn) return coderOf(own);
  throw new EncodeError('BAD_VALUE', `${show(value)} has no model; name one with the type option`);
}

/** The number of bytes that every value of a type takes, or undefined if it varies. */
export function fixedSizeOf(type: Type): number | undefined {
  const size = fixedBytes(coderOf(type));
  return Number.isNaN(size) ? undefined : size;
}

/** @internal The same of a coder, with NaN if it varies. */
export function fixedBytes(coder: Coder): number {
  return (coder.fixedBytes ??= Math.ceil(coder.end(0) / 8));
}

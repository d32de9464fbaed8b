import { cLayout } from '../codecs/layout/c-layout';
import type { StructOptions } from '../schema/annotation';
import { annotate } from './annotate';
import type { StructDecorator } from './types';

/** @internal */
export const STRUCT_OPTIONS = 'endian bitOrder layout origin placement construct';

/**
 * Options of a whole class. A class with decorated fields needs it only to set some.
 * @example `@Struct({ endian: 'big' }) class Header { @U16 version = 1; }`
 */
export const Struct: StructDecorator & ((options?: StructOptions) => StructDecorator) = ((
  first?: unknown,
  context?: unknown,
): unknown => {
  const bare = typeof first === 'function';
  const options = bare ? {} : ((first ?? {}) as StructOptions);
  const decorator: (...args: unknown[]) => void = annotate(
    'Struct',
    undefined,
    [options, STRUCT_OPTIONS],
    { options, layouts: { c: cLayout } },
  );
  return bare ? decorator(first, context) : decorator;
}) as never;

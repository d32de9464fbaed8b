import { BinaryError, show } from '../io/errors';

/** How bits are numbered within a byte. */
export interface BitOrderOptions {
  /** Whether a byte starts with its highest bit (`'msb'`, the default) or its lowest (`'lsb'`). */
  bitOrder?: 'msb' | 'lsb';
}

/** @internal */
export function refuse(reason: string): never {
  throw new BinaryError('BAD_ARGUMENT', reason);
}

/** @internal Returns `value` if it is an integer from `min` to `max`. */
export function checked(name: string, value: number, max = 2 ** 32 - 1, min = 0): number {
  return Number.isInteger(value) && value >= min && value <= max
    ? value
    : refuse(`${name} must be an integer from ${min} to ${max}, got ${show(value)}`);
}

/** @internal Returns `value` if it is one of two choices. */
export function either<T>(name: string, value: T, first: T, second: T): T {
  return value === first || value === second
    ? value
    : refuse(`${name} must be ${show(first)} or ${show(second)}, got ${show(value)}`);
}

/** @internal Whether the options put the highest bit of a byte first. */
export function isMsb({ bitOrder = 'msb' }: BitOrderOptions): boolean {
  return either('bitOrder', bitOrder, 'msb', 'lsb') === 'msb';
}

import { PEEKED } from '../../io/context';
import type { UserFunction } from '../../io/cursor';
import { type Integer, integerAt } from '../../io/integer';
import { usesOnly } from './usage';

/** @internal Whether a {@link Glimpse} can be its context. */
export function onlyGlimpses(callback: UserFunction): boolean {
  return (
    usesOnly(callback, 'peek()') &&
    !/\bpeek\b(?!\([\w$.]*\.[ui](8|16|24|32)(be|le)?\))/.test(`${callback}`)
  );
}

/**
 * The context of a function that only peeks at integers, among the bytes that generated code has
 * between two indexes. It is so small that an engine need not make it.
 * @internal
 */
export class Glimpse {
  /** Set if there were too few, so that the answer does not count. */
  isShort = false;
  /** As on a `LiveContext`. */
  measured = 0;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly start: number,
    private readonly end: number,
    private readonly le: boolean,
  ) {}

  peek(type?: { integer?: Integer }): number {
    const integer = type?.integer;
    this.measured = PEEKED;
    if (integer && this.start + integer.size <= this.end)
      return integerAt(this.bytes, this.start, integer, this.le);
    this.isShort = true;
    return 0;
  }
}

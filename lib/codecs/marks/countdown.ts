import { GIVE_UP } from '../../compile/program';
import type { EndCheck } from '../writing/draft-context';

/** @internal Checks, at its window's end, an array whose test goes by nothing but how many bytes remain. */
export class Countdown implements EndCheck {
  /** The absolute offsets of its elements, and then that of its end. */
  readonly borders: number[] = [];

  constructor(
    private readonly test: (self: undefined, context: { remaining: number }) => unknown,
  ) {}

  holds(end: number): boolean {
    const { borders, test } = this;
    for (let i = 0; i < borders.length; i++) {
      const goesOn = !!test(undefined, { remaining: Math.max(end - borders[i], 0) });
      if (goesOn !== i < borders.length - 1) return false;
    }
    return true;
  }

  fail(): never {
    throw GIVE_UP;
  }
}

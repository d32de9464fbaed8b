/**
 * What a run of generated code takes for granted, in the order in which it does so: an offset that
 * something sees, a count that cannot be patched, the position of a target. The next run starts from
 * what this one has found.
 * @internal
 */
export class Guesses {
  values: unknown[] = [];
  private taken = 0;
  /** Set if some were wrong, so that another run may end better. */
  hasLearnt = false;
  /** Set if the run is in vain, and goes on only to learn. */
  isDoubted = false;
  /** Set if the next run will guess other things, and so cannot go by this list. */
  areOutdated = false;

  startRun(isFirst: boolean): void {
    if (isFirst && this.values.length) this.values = [];
    this.taken = 0;
    this.hasLearnt = this.isDoubted = this.areOutdated = false;
  }

  /** Takes a first guess, unless an earlier run has a better one. Returns its index. */
  take(first: unknown): number {
    if (this.taken === this.values.length) this.values.push(first);
    return this.taken++;
  }

  correct(index: number, value: unknown): void {
    if (this.values[index] === value) return;
    this.values[index] = value;
    this.hasLearnt = this.isDoubted = true;
  }

  /** The same for a number that may have been guessed as a bigint. */
  correctNumber(index: number, value: number): void {
    this.correct(index, typeof this.values[index] === 'bigint' ? BigInt(value) : value);
  }
}

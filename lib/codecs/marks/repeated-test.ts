import type { WriteProgram } from '../../compile/write-program';
import { type Callback, Expectation } from '../operands/callback';
import { PeekingCallback } from '../operands/peeking-callback';
import { usesOnly } from '../operands/usage';
import type { Draft } from '../writing/draft';
import type { DraftContext } from '../writing/draft-context';
import { Countdown } from './countdown';

/** One guess for many elements of an array. */
class Expectations extends Expectation {
  /** The offset and the index of each. */
  private readonly places = [this.context.at, this.context.innerIndex!];

  /** Takes on the same guess for another element, if a copy of its context would differ only in that. */
  absorb(callback: Callback, guess: unknown, shared: DraftContext): boolean {
    const isSame = callback === this.callback && guess === this.guess;
    if (!isSame || !differsOnlyInPlace(this.context, shared)) return false;
    this.places.push(shared.at, shared.innerIndex!);
    return true;
  }

  override holds(end: number): boolean {
    const { context, places } = this;
    for (let i = 0; i < places.length; i += 2) {
      context.at = places[i];
      context.innerIndex = context.indexes[context.depth - 1] = places[i + 1];
      if (!super.holds(end)) return false;
    }
    return true;
  }
}

function differsOnlyInPlace(copy: DraftContext, other: DraftContext): boolean {
  const { depth, inner, arrays, indexes, innerItems, innerStart } = copy;
  const own = depth - 1;
  if (other.frame !== copy.frame || other.depth !== depth || other.le !== copy.le) return false;
  if (other.innerItems !== innerItems || other.args !== copy.args) return false;
  if ((other.innerStart ?? other.cursor.windowStart) !== innerStart) return false;
  for (let i = 0; i < depth; i++) {
    if (other.inner[i] !== inner[i] || other.arrays[i] !== arrays[i]) return false;
    if (i < own && arrays[i]?.index !== indexes[i]) return false;
  }
  return (
    !arrays[own] || (arrays[own].index === other.innerIndex && indexes[own] === copy.innerIndex)
  );
}

/** The variable of that of the array in progress. */
function countdownOf({ levels }: WriteProgram): string {
  return `${levels.at(-1)!.key}_countdown`;
}

/** @internal A condition that is asked before each element of an array, and so must be quick. */
export class RepeatedTest extends PeekingCallback {
  private readonly onlyCounts = usesOnly(this.callback, 'remaining');

  /** Checks that it holds at the element that began at an absolute offset. The bytes that it may peek at are there now. */
  emitHolds(code: WriteProgram, start: string): void {
    if (this.glimpses && !code.origin) return this.emitCheck(code, 'true', start);
    if (this.countsIn(code)) return this.emitBorder(code, start);
    const answer = this.contextual
      ? code.ask(this.emitAskLate(code, 'true', start), this.sightIn(code))
      : this.emitForesee(code);
    code.doubtIf(`!${answer}`);
  }

  /** Checks that it fails after the last element. `isOnce` denies that the array is in a loop. */
  emitFails(code: WriteProgram, isOnce: boolean): void {
    if (this.countsIn(code)) this.emitCountdown(code);
    else code.doubtIf(this.emitForesee(code, 'false', undefined, undefined, isOnce));
  }

  private countsIn(code: WriteProgram): boolean {
    return this.onlyCounts && !code.origin;
  }

  private emitBorder(code: WriteProgram, at: string): void {
    const made = `new ${code.constant(Countdown)}(${code.constant(this.callback)})`;
    const [index, countdown] = [code.levels.at(-1)!.key, countdownOf(code)];
    code.emit(`if(${index}===0)var ${countdown}=${made};${countdown}.borders.push(${at});`);
  }

  private emitCountdown(code: WriteProgram): void {
    this.emitBorder(code, code.position);
    code.contexts++;
    code.emit(`io.placed++;io.checks.push(${countdownOf(code)});`);
  }

  /** One check serves all the elements. */
  override expect(draft: Draft, guess: unknown, item: unknown, shared: DraftContext): void {
    const { checks } = draft;
    const last = checks[checks.length - 1];
    // Such a check would have shown in the length of the list.
    if (last instanceof Expectations && last.absorb(this, guess, shared)) draft.lookUps++;
    else checks.push(new Expectations(this, shared.snapshot(checks.length), guess, item));
  }
}

import type { Program } from '../../compile/program';
import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram } from '../../compile/write-program';
import type { Draft } from '../writing/draft';
import { CHECKING } from '../writing/draft-context';
import { Callback, emitRefutes, emitMayChange, Expectation } from './callback';
import { Glimpse, onlyGlimpses } from './glimpse';

/** @internal A callback of `(self, context)`. If it only peeks at integers, generated code gives it a `Glimpse`. */
export class PeekingCallback extends Callback {
  protected readonly glimpses = onlyGlimpses(this.callback);

  override emitAsk(code: ReadProgram): string {
    if (!this.glimpses) return super.emitAsk(code);
    const [answer, glimpse] = this.emitGlimpse(code, code.here, 'lim');
    code.emit(`${code.context}.measured=${glimpse}.measured;`);
    code.emit(`if(${glimpse}.isShort)${answer}=${super.emitAsk(code)};`);
    return answer;
  }

  override emitForesee(
    code: WriteProgram,
    guess?: string,
    item?: string,
    position = code.position,
    isOnce = code.inField,
  ): string {
    // A table's bytes are not final.
    if (!guess || !isOnce || !this.glimpses || code.origin || !code.mayPostpone)
      return super.emitForesee(code, guess, item, position, isOnce);
    const [at, expected] = [code.let(position), code.let(guess)];
    code.emit('io.placed++;');
    code.postpone(() => this.emitCheck(code, expected, at));
    return expected;
  }

  /** The variables of its answer and of its context, which has the bytes between two indexes. */
  private emitGlimpse(code: Program, start: string, end: string): [string, string] {
    const glimpse = code.let(`new ${code.constant(Glimpse)}(b,${start},${end},${code.le})`);
    return [code.let(`${code.constant(this.callback)}(undefined,${glimpse})`), glimpse];
  }

  /** Checks a guess by the bytes from `at` to here, or else leaves that to the window's end. */
  protected emitCheck(code: WriteProgram, guess: string, at: string): void {
    const end = `${emitMayChange(code, at)}?0:${code.here}`;
    const [answer, glimpse] = this.emitGlimpse(code, `${at}-io.base`, end);
    code.contexts++;
    code.emit(
      `if(${glimpse}.isShort)${code.constant(this)}.expectAt(io,${guess},${at},${code.le});else`,
    );
    code.giveUpIf(emitRefutes(code, answer, guess));
  }

  expectAt(draft: Draft, guess: unknown, at: number, le: boolean): void {
    const context = Object.assign(draft.context(at), { le, stage: CHECKING });
    draft.placed++;
    draft.checks.push(new Expectation(this, context, guess, undefined));
  }
}

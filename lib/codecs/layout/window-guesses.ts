import type { AskingWindow, WriteProgram } from '../../compile/write-program';
import { type Callback, sameAnswer } from '../operands/callback';
import { usesOnly } from '../operands/usage';
import { CHECKING } from '../writing/draft-context';

/** @internal What generated code has guessed in a window. It is made just before that opens. */
export class WindowGuesses implements AskingWindow {
  /** For each guess, the variable of whether it was made, and the condition that it was wrong. */
  readonly guesses: [made: string, wrong: string][] = [];
  /** The number of levels around it, and the program's `confined` directly inside it. */
  private readonly depth: number;
  private readonly confined: number;

  constructor(private readonly code: WriteProgram) {
    this.depth = code.levels.length;
    this.confined = code.confined + 1;
  }

  /** In a loop, the variables will have moved on by its end, and other `args` will be gone. */
  private get isAtHand(): boolean {
    const { confined, levels } = this.code;
    return this.confined === confined && levels.slice(this.depth).every(({ model }) => model);
  }

  takesOver({ callback, aboutItem }: Callback, guess: string, at: string): string | undefined {
    const { code } = this;
    if (!this.isAtHand || code.origin || aboutItem || !usesOnly(callback, 'remaining'))
      return undefined;
    const expected = code.let(guess);
    const answer = `${code.constant(callback)}(undefined,{remaining:io.base+io.pos-${at}})`;
    code.emit('io.placed++;');
    this.guesses.push([code.let('true'), `!${code.constant(sameAnswer)}(${answer},${expected})`]);
    return expected;
  }

  takesOn(callback: Callback, guess: string, at: string, item?: string): boolean {
    const { code } = this;
    if (!this.isAtHand) return false;
    const { context } = code;
    const expected = code.let(guess);
    const again = code.withOrder(undefined, () =>
      callback.emitCall(code, item && code.let(item), at),
    );
    const real = `${context}.end=io.base+io.pos,${context}.stage=${CHECKING},${again}`;
    this.guesses.push([code.let('true'), `!${code.constant(sameAnswer)}((${real}),${expected})`]);
    return true;
  }
}

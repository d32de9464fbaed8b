import type { AskingWindow, WriteProgram } from '../../compile/write-program';
import { type Callback, sameAnswer } from '../operands/callback';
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

  takesOn(callback: Callback, guess: string, at: string, item?: string): boolean {
    const { code } = this;
    // In a loop, the variables will have moved on by then, and other `args` will be gone.
    const isInLoop = code.levels.slice(this.depth).some(({ model }) => !model);
    if (this.confined !== code.confined || isInLoop) return false;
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

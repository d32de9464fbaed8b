import { type Callback, type Cursor, wantsContext } from '../io/cursor';
import { show } from '../io/errors';
import { badArgument } from '../io/options';
import type { Output } from '../io/output';
import type { Scope } from './coder';
import type { Reference } from './reference';

/** @internal A user's function of `(self, context)`, or if `aboutItem`, `(item, self, context)`. */
export class Query {
  readonly contextual: boolean;

  constructor(
    scope: Scope,
    readonly callback: Callback,
    readonly aboutItem = false,
  ) {
    checkFunction(callback);
    scope.watch(callback, +aboutItem);
    this.contextual = wantsContext(callback, aboutItem ? 2 : 1);
  }

  ask(cursor: Cursor, item?: unknown, at = cursor.position): unknown {
    try {
      return this.run(cursor, item, at);
    } catch (cause) {
      cursor.blame(cause, at);
    }
  }

  /**
   * Asks while writing. If the answer depends on bytes that are still to come, it takes `guess`,
   * and checks that once the window is complete. `excuse` may accept another answer.
   */
  foresee(
    output: Output,
    guess: unknown,
    item?: unknown,
    at = output.position,
    excuse?: (answer: unknown) => boolean,
  ): unknown {
    output.measured = false;
    try {
      const answer = this.askUpTo(output, at, item, at);
      if (!output.measured) return answer;
    } catch (error) {
      if (!output.measured) throw error;
    }
    const expected: unknown = typeof guess === 'function' ? guess() : guess;
    const check = output.later((end: number) => {
      const answer = this.askUpTo(output, end, item, at);
      if (sameAnswer(answer, expected) || excuse?.(answer)) return;
      const reason = `with the bytes that follow, the callback gives ${show(answer)}`;
      output.fail('BAD_VALUE', `${reason}, but the value needs ${show(expected)}`, at);
    });
    output.planned().checks.push(check);
    return expected;
  }

  private askUpTo(output: Output, end: number, item: unknown, at: number): unknown {
    output.toldEnd = end;
    try {
      return this.ask(output, item, at);
    } finally {
      output.toldEnd = NaN;
    }
  }

  private run(cursor: Cursor, item: unknown, at: number): unknown {
    const callback = this.callback as (...args: unknown[]) => unknown;
    const { self } = cursor.frame.owner;
    const context = this.contextual ? cursor.context(at) : undefined;
    return this.aboutItem ? callback(item, self, context) : callback(self, context);
  }
}

/** @internal Whether a callback's answer bears out a guess: a condition, a key or an amount. */
export function sameAnswer(answer: unknown, guess: unknown): boolean {
  return (
    answer === guess ||
    (typeof guess === 'boolean' ? !!answer === guess : `${answer}` === `${guess}`)
  );
}

/** @internal An earlier field or a function. */
export type Operand = Reference | Query;

/** @internal */
export function bindOperand(scope: Scope, source: string | Callback): Operand {
  return typeof source === 'string' ? scope.reference(source) : new Query(scope, source);
}

/** @internal */
export function checkFunction(value: unknown): void {
  if (typeof value !== 'function') badArgument(`expected a function, got ${show(value)}`);
}

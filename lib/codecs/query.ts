import { type Callback, type Cursor, wantsContext } from '../io/cursor';
import { show } from '../io/errors';
import { badArgument } from '../io/options';
import { NOT_YET_KNOWN, type Output } from '../io/output';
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
    scope.inspect(callback, +aboutItem);
    this.contextual = wantsContext(callback, aboutItem ? 2 : 1);
    scope.watches ||= !aboutItem || callback.length !== 1;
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
   * and checks that once the window is complete.
   */
  foresee(output: Output, guess: unknown, item?: unknown, at = output.position): unknown {
    try {
      return this.run(output, item, at);
    } catch (cause) {
      if (cause !== NOT_YET_KNOWN) output.blame(cause, at);
    }
    return this.defer(output, typeof guess === 'function' ? guess() : guess, item, at);
  }

  private defer(output: Output, guess: unknown, item: unknown, at: number): unknown {
    const check = output.later((end: number) => {
      let answer;
      output.knownEnd = end;
      try {
        answer = this.ask(output, item, at);
      } finally {
        output.knownEnd = undefined;
      }
      if (typeof guess === 'boolean' ? !!answer === guess : `${answer}` === `${guess}`) return;
      const reason = `with the bytes that follow, the callback gives ${show(answer)}`;
      output.fail('BAD_VALUE', `${reason}, but the value needs ${show(guess)}`, at);
    });
    output.planned().checks.push(check);
    return guess;
  }

  private run(cursor: Cursor, item: unknown, at: number): unknown {
    const callback = this.callback as (...args: unknown[]) => unknown;
    const { self } = cursor.frame.owner;
    const context = this.contextual ? cursor.context(at) : undefined;
    return this.aboutItem ? callback(item, self, context) : callback(self, context);
  }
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

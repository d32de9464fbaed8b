import { GIVE_UP, type Program } from '../../compile/program';
import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram } from '../../compile/write-program';
import type { LiveContext } from '../../io/context';
import type { Cursor, UserFunction } from '../../io/cursor';
import { show } from '../../io/errors';
import { checkFunction } from '../../io/options';
import type { Binder } from '../core/factory';
import { CAPTURES, LOOKS, LOOKS_UP, MEASURES, Part } from '../core/traits';
import { Draft } from '../writing/draft';
import { type DraftContext, PLENTY } from '../writing/draft-context';

/** @internal Whether a function may take the argument that follows its first `others`. */
export function takesMore(callback: UserFunction, others: number): boolean {
  return callback.length === 0 || callback.length > others;
}

/** @internal Whether a callback's answer bears out a guess: a condition, a key or an amount. */
export function sameAnswer(answer: unknown, guess: unknown): boolean {
  return (
    answer === guess ||
    (typeof guess === 'boolean' ? !!answer === guess : `${answer}` === `${guess}`)
  );
}

/** @internal What to do about an answer that the window's end does not bear out. */
export interface Leniency {
  /** Whether the answer is as good as the guess. */
  accepts?(answer: unknown): boolean;
  /** Takes the guess back and asks for another pass. Returns whether it could. */
  retract?(): boolean;
}

/** @internal A user's function of `(self, context)`, or if `aboutItem`, `(item, self, context)`. */
export class Callback extends Part {
  readonly contextual: boolean;
  /** Whether the data of the instance is all that the answer depends on. */
  readonly selfContained: boolean;
  /** Whether the last answer depended on how many bytes remain. */
  measured = false;

  constructor(
    binder: Binder,
    readonly callback: UserFunction,
    readonly aboutItem = false,
  ) {
    super();
    checkFunction(callback);
    binder.checkUse(callback, +aboutItem);
    this.contextual = takesMore(callback, aboutItem ? 2 : 1);
    const earlier = (binder.model as { fields?: Part[] } | undefined)?.fields ?? [];
    this.selfContained = !this.contextual && !earlier.some(({ traits }) => traits & CAPTURES);
    this.traits = this.contextual ? LOOKS | LOOKS_UP | MEASURES : LOOKS;
  }

  ask(cursor: Cursor, item?: unknown, at = cursor.position, end?: number): unknown {
    const context = this.contextual ? cursor.context(at) : undefined;
    if (context && end !== undefined) (context as DraftContext).end = end;
    if (cursor instanceof Draft) cursor.consulted++;
    try {
      return this.run(item, cursor.frame.owner.reveal(), context);
    } catch (cause) {
      return cursor.blame(cause, at);
    } finally {
      this.measured = !!context?.measured;
    }
  }

  /**
   * Asks while writing. If the answer depends on bytes that are still to come, it takes `guess`,
   * and checks that once the window is complete.
   */
  foresee(
    draft: Draft,
    guess: unknown,
    item?: unknown,
    at = draft.position,
    { accepts, retract }: Leniency = {},
  ): unknown {
    try {
      const answer = this.ask(draft, item, at, at);
      if (!this.measured) return answer;
    } catch (error) {
      // The end was only supposed. With the real one, the check asks again.
      if (!this.measured) throw error;
    }
    const expected: unknown = typeof guess === 'function' ? guess() : guess;
    const resume = draft.bookmark();
    let answer: unknown;
    draft.checks.push({
      holds: (end) => {
        answer = resume(() => this.ask(draft, item, at, end));
        return sameAnswer(answer, expected) || !!accepts?.(answer);
      },
      fail: () => {
        const reason = `with the bytes that follow, the callback gives ${show(answer)}`;
        if (!retract?.())
          resume(() =>
            draft.fail('BAD_VALUE', `${reason}, but the value needs ${show(expected)}`, at),
          );
      },
    });
    return expected;
  }

  /**
   * Asks while writing, where the value gives no guess at the answer. It supposes that so many bytes
   * are `left`, or what an earlier pass found. If that matters and is wrong, another pass follows.
   */
  suppose(draft: Draft, left = PLENTY): unknown {
    if (!this.contextual) return this.ask(draft);
    const { frame, position } = draft;
    const name = `${frame.key}?${frame.tickets++}`;
    const supposed = position + (frame.recall<number>(name) ?? left);
    const answer = this.ask(draft, undefined, position, supposed);
    if (!this.measured) return answer;
    draft.guessed = true;
    draft.checks.push({
      holds: (end) => end === supposed,
      fail(end) {
        frame.note(name, end - position);
        draft.outdated = 'the bytes that remain';
      },
    });
    return answer;
  }

  private run(item: unknown, self: unknown, context: LiveContext | undefined): unknown {
    const callback = this.callback as (...args: unknown[]) => unknown;
    return this.aboutItem ? callback(item, self, context) : callback(self, context);
  }

  /** The expression of a call. `at` is an absolute offset. */
  emitAsk(code: ReadProgram, item?: string, at = code.position): string {
    return this.emitCall(code, item, at);
  }

  /** The twin of `foresee`. Without a guess, the twin of `ask`. */
  emitForesee(code: WriteProgram, guess?: string, item?: string, position = code.position): string {
    if (!this.contextual) return code.ask(this.emitCall(code, item, ''));
    const { context } = code;
    const at = code.let(position);
    const call = this.emitCall(code, item, at);
    const end = guess ? at : 'NaN';
    const answer = code.ask(`(${context}.measured=false,${context}.end=${end},${call})`);
    if (!guess) return answer;
    code.block(`if(${context}.measured)`, () => {
      code.instance?.onUse?.();
      code.emit(`${answer}=${guess};`);
      code.emit(
        `${code.constant(this)}.expect(io,${answer},${item},${code.owner?.self},${context});`,
      );
    });
    return answer;
  }

  /** Leaves a check for generated code's guess. */
  expect(draft: Draft, guess: unknown, item: unknown, self: unknown, shared: DraftContext): void {
    const context = shared.snapshot();
    draft.checks.push({
      holds: (end) => sameAnswer(this.run(item, self, Object.assign(context, { end })), guess),
      fail() {
        throw GIVE_UP;
      },
    });
  }

  private emitCall(code: Program, item: string | undefined, at: string): string {
    const self = code.owner?.self ?? 'undefined';
    const given = [item ?? [], self, this.contextual ? code.contextAt(at) : []];
    return `${code.constant(this.callback)}(${given.flat()})`;
  }
}

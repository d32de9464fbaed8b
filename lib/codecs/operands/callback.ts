import { GIVE_UP, type Program } from '../../compile/program';
import type { ReadProgram } from '../../compile/read-program';
import { isInSight, type Path, WriteProgram } from '../../compile/write-program';
import { COUNTED, type LiveContext, PEEKED } from '../../io/context';
import type { Cursor, UserFunction } from '../../io/cursor';
import { show } from '../../io/errors';
import { checkFunction } from '../../io/options';
import type { Binder } from '../core/factory';
import { isPrimitive, type Shape } from '../core/shape';
import { ASKS_UP, JUDGES, LOOKS, LOOKS_UP, MEASURES, Part } from '../core/traits';
import { Draft } from '../writing/draft';
import { CHECKING, type DraftContext, EARLY, GUESSING } from '../writing/draft-context';
import { derivationsOf } from '../writing/emitted-field';
import { emitStandIn, shapeAt } from '../writing/stand-in';
import { lookUpsOf, sightOf, within } from './usage';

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

/** @internal The condition that an answer does not bear out a guess. */
export function emitRefutes(code: Program, answer: string, guess: string): string {
  return `${answer}!==${guess}&&!${code.constant(sameAnswer)}(${answer},${guess})`;
}

/** @internal The condition that some of the bytes from an absolute offset to here are not final. */
export function emitMayChange(code: WriteProgram, at: string): string {
  const fields = [...(derivationsOf(code)?.fields.values() ?? [])];
  return [
    'io.reserved.length>0||io.free!==undefined',
    ...fields.map((it) => it.isOpenFrom(`${at}-io.base`)),
  ].join('||');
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
  /** The fields that come before its own. */
  readonly earlier: readonly Part[] | undefined;
  /** Whether the last answer depended on the bytes that follow, and whether on their number. */
  measured = false;
  counted = false;
  readonly takesSelf: boolean;
  /** The shape of its item, which its coder may tell. */
  itemShape: Shape | undefined = undefined;

  constructor(
    binder: Binder,
    readonly callback: UserFunction,
    readonly aboutItem = false,
  ) {
    super();
    checkFunction(callback);
    binder.checkUse(callback, +aboutItem);
    this.contextual = takesMore(callback, aboutItem ? 2 : 1);
    this.takesSelf = takesMore(callback, +aboutItem);
    this.earlier = (binder.model as { fields?: Part[] } | undefined)?.fields?.slice();
    this.traits =
      (this.contextual ? LOOKS | LOOKS_UP | ASKS_UP | MEASURES : LOOKS) | (aboutItem ? JUDGES : 0);
  }

  ask(cursor: Cursor, item?: unknown, at = cursor.position, end?: number): unknown {
    const context = this.contextual ? cursor.context(at) : undefined;
    if (context && end !== undefined) (context as DraftContext).end = end;
    return this.askIn(cursor, context, item, at);
  }

  askIn(cursor: Cursor, context: LiveContext | undefined, item: unknown, at: number): unknown {
    const { frame } = cursor;
    if (cursor instanceof Draft) cursor.consulted++;
    try {
      frame.owner.reveal();
      return this.run(item, this.takesSelf ? frame.ownerAt(frame.key) : frame.owner.self, context);
    } catch (cause) {
      return cursor.blame(cause, at);
    } finally {
      this.measured = !!context?.measured;
      this.counted = this.measured && !!(context!.measured & COUNTED);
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
    if (!this.contextual) return this.ask(draft, item, at);
    const context = draft.context(at);
    context.end = at;
    try {
      const answer = this.askIn(draft, context, item, at);
      if (!this.measured) return answer;
    } catch (error) {
      // The end was only supposed. With the real one, the check asks again.
      if (!this.measured) throw error;
    }
    const expected: unknown = typeof guess === 'function' ? guess() : guess;
    const bookmark = draft.bookmark();
    let answer: unknown;
    draft.checks.push({
      holds: (end) => {
        context.end = end;
        context.stage = CHECKING;
        answer = bookmark.resume(() => this.askIn(draft, context, item, at));
        return sameAnswer(answer, expected) || !!accepts?.(answer);
      },
      fail: () => {
        const reason = `with the bytes that follow, the callback gives ${show(answer)}`;
        if (!retract?.())
          bookmark.resume(() =>
            draft.fail('BAD_VALUE', `${reason}, but the value needs ${show(expected)}`, at),
          );
      },
    });
    return expected;
  }

  run(item: unknown, self: unknown, context: LiveContext | undefined): unknown {
    const callback = this.callback as (...args: unknown[]) => unknown;
    return this.aboutItem ? callback(item, self, context) : callback(self, context);
  }

  /** The expression of a call. `at` is an absolute offset. */
  emitAsk(code: ReadProgram, item?: string, at = code.position): string {
    return this.emitCall(code, item, at);
  }

  /** The expression of a call while writing, if it takes no context. */
  emitPeek(code: WriteProgram, item?: string): string {
    return this.emitCall(code, item, '');
  }

  /** The twin of `foresee`. Without a guess, the twin of `ask`. `isOnce` denies that it is in a loop. */
  emitForesee(
    code: WriteProgram,
    guess?: string,
    item?: string,
    position = code.position,
    isOnce = code.inField,
  ): string {
    const sight = this.sightIn(code);
    // To ask again would show it the same item, whatever has been derived in that since.
    if (item && !isPrimitive(this.itemShape))
      code.instance?.onUse?.(undefined, this.sightOfItem(code));
    if (!this.contextual) return code.ask(this.emitPeek(code, item), sight);
    const at = code.let(position);
    const taken = guess && code.window?.takesOver(this, guess, at);
    if (taken) return taken;
    const { context } = code;
    const answer = code.ask(this.emitStaged(code, item, at, guess ? at : 'NaN', GUESSING), sight);
    if (!guess) return answer;
    code.block(`if(${context}.measured)`, () => {
      code.instance?.onUse?.(undefined, sight);
      code.emit(`${answer}=${guess};`);
      if (code.window?.takesOn(this, answer, at, item)) return;
      // The bytes that it peeks at are mostly there once its model is complete.
      const check = (): void =>
        code.giveUpIf(emitRefutes(code, this.emitAskLate(code, answer, at, item), answer));
      code.block(`if(${context}.measured===${PEEKED})`, () =>
        isOnce && code.mayPostpone ? code.postpone(check) : this.emitExpect(code, answer, item),
      );
      code.block('else', () => this.emitExpect(code, answer, item));
    });
    return answer;
  }

  /** Asks once the bytes from `at` to here are written. A peek at them needs no later check. */
  emitAskLate(code: WriteProgram, guess: string, at: string, item?: string): string {
    const stage = `${emitMayChange(code, at)}?${GUESSING}:${EARLY}`;
    const answer = code.let(this.emitStaged(code, item, at, code.position, stage));
    code.block(`if(${code.context}.measured)`, () => {
      code.emit(`${answer}=${guess};`);
      this.emitExpect(code, answer, item);
    });
    return answer;
  }

  private emitStaged(
    code: WriteProgram,
    item: string | undefined,
    at: string,
    end: string,
    stage: number | string,
  ): string {
    const { context } = code;
    const steps = ['measured=0', `end=${end}`, `stage=${stage}`].map((it) => `${context}.${it}`);
    return `(${steps},${this.emitCall(code, item, at)})`;
  }

  private emitExpect(code: WriteProgram, guess: string, item: string | undefined): void {
    code.emit(`${code.constant(this)}.expect(io,${guess},${item},${code.context});`);
  }

  /** Leaves a check for generated code's guess. */
  expect(draft: Draft, guess: unknown, item: unknown, shared: DraftContext): void {
    const { checks } = draft;
    checks.push(new Expectation(this, shared.snapshot(checks.length), guess, item));
  }

  private get lookUps(): string[][] {
    return this.contextual ? lookUpsOf(this.callback, 1 + +this.aboutItem) : [];
  }

  /** The parts of the nearest instance that it may look at. */
  sightIn(code: Program): Path[] {
    return this.lookUps.length ? [[]] : [...this.sightOfSelf(code), ...this.sightOfItem(code)];
  }

  private sightOfSelf(code: Program): Path[] {
    return sightOf(this.callback, +this.aboutItem, shapeAt(code.owner));
  }

  private sightOfItem({ fieldName }: Program): Path[] {
    const inItem = this.aboutItem ? sightOf(this.callback, 0, this.itemShape) : [];
    return inItem.map((path) => [fieldName, ...path]);
  }

  private emitSelf(code: Program): string {
    const sight = this.sightOfSelf(code);
    if (code instanceof WriteProgram) {
      for (const [name, ...chain] of this.lookUps) {
        // A function above this one has been told that anything may be looked at.
        const level = code.models.at(name === 'root' ? 0 : -2);
        if (name !== 'root' && name !== 'parent') code.seeAll();
        else if (level) code.see([within(shapeAt(level), chain)], level);
      }
      if (!isPrimitive(this.itemShape)) code.see(this.sightOfItem(code));
      // A later check takes the instance from the context.
      const standIn = this.contextual ? void code.see(sight) : emitStandIn(code, sight);
      if (standIn) return standIn;
    }
    // To show only the earlier elements of the current array takes a copy.
    const seesField = this.takesSelf && isInSight(sight, [code.fieldName]);
    return seesField ? code.seenSelf : `${code.owner?.self}`;
  }

  emitCall(code: Program, item: string | undefined, at: string): string {
    const context = this.contextual ? code.contextAt(at) : [];
    return `${code.constant(this.callback)}(${[item ?? [], this.emitSelf(code), context].flat()})`;
  }
}

/** @internal A guess of generated code, which leaves it to the coders to say what is wrong. */
export class Expectation {
  constructor(
    protected readonly callback: Callback,
    protected readonly context: DraftContext,
    protected readonly guess: unknown,
    private readonly item: unknown,
  ) {}

  holds(end: number): boolean {
    const { context } = this;
    context.end = end;
    return sameAnswer(this.callback.run(this.item, context.self, context), this.guess);
  }

  fail(): never {
    throw GIVE_UP;
  }
}

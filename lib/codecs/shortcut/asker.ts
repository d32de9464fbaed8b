import { GIVE_UP } from '../../compile/program';
import { COUNTED } from '../../io/context';
import type { Key } from '../../io/frame';
import type { Callback } from '../operands/callback';
import type { Draft } from '../writing/draft';
import { CHECKING, DraftContext, type EndCheck, GUESSING } from '../writing/draft-context';
import type { DraftFrame } from '../writing/draft-frame';

/** @internal What a step makes of a callback's answer, such as the case that it selects. */
export type Meaning<T> = (answer: unknown) => T;

/** A context that serves one callback after another. */
class MovingContext extends DraftContext {
  declare frame: DraftFrame;

  ask({ callback, frame, key, at, le }: Question, end: number, stage: number): unknown {
    this.frame = frame;
    this.key = key;
    this.at = at;
    this.le = le;
    this.end = end;
    this.stage = stage;
    this.measured = 0;
    const answer = callback.run(undefined, frame.reveal(), this);
    if (this.measured & ~COUNTED) throw GIVE_UP;
    return answer;
  }
}

/** A callback at its place. If it has asked what remains, the window's end must bear out a guess. */
class Question implements EndCheck {
  readonly frame: DraftFrame;
  readonly key: Key;
  readonly at: number;
  readonly le: boolean;
  guess: unknown = undefined;

  constructor(
    draft: Draft,
    private readonly context: MovingContext,
    readonly callback: Callback,
    private readonly meaning: Meaning<unknown>,
  ) {
    this.frame = draft.frame;
    this.key = draft.frame.key;
    this.at = draft.position;
    this.le = draft.le;
  }

  holds(end: number): boolean {
    return this.meaning(this.context.ask(this, end, CHECKING)) === this.guess;
  }

  fail(): never {
    throw GIVE_UP;
  }
}

/** @internal Asks the callbacks of one shortcut. They may count the bytes that remain, but not peek at them. */
export class Asker {
  private context: MovingContext | undefined = undefined;

  constructor(private readonly draft: Draft) {}

  /** The twin of `Callback.foresee`, in a field of an instance. */
  foresee<T>(
    callback: Callback,
    meaning: Meaning<T>,
    guess: (value: unknown, draft: Draft) => T,
    value: unknown,
  ): T {
    const { draft } = this;
    if (!callback.contextual)
      return meaning(callback.run(undefined, draft.frame.reveal(), undefined));
    const context = (this.context ??= new MovingContext(draft, draft.frame, 0));
    const question = new Question(draft, context, callback, meaning);
    const answer = context.ask(question, question.at, GUESSING);
    if (!context.measured) return meaning(answer);
    draft.checks.push(question);
    return (question.guess = guess(value, draft));
  }
}

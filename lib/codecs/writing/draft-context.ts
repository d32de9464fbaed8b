import { GIVE_UP } from '../../compile/program';
import {
  type ContextWindow,
  COUNTED,
  type InstanceTest,
  LiveContext,
  PEEKED,
} from '../../io/context';
import type { Fields } from '../../io/frame';
import { type Integer, integerAt } from '../../io/integer';
import type { Output } from '../../io/output';
import type { DraftFrame } from './draft-frame';
import type { EarlierElements } from './earlier-elements';

/** @internal An answer about the bytes that remain, which only the window's end can bear out. */
export interface EndCheck {
  holds(end: number): boolean;
  fail(end: number): void;
}

/** What a context needs of its `Draft`. */
interface Pass extends Output {
  frame: DraftFrame;
  placed: number;
  lookUps: number;
  consulted: number;
  guessed: boolean;
  mayShift: boolean;
  readonly checks: EndCheck[];
  revise(frame: DraftFrame, name: string, value: unknown, what: string): void;
}

/** @internal The bytes that are first supposed to remain. With none, optional data would be left out. */
export const PLENTY = 2 ** 16;

/**
 * What the writer does with an answer that depends on later bytes. It drops it for a guess from the
 * value; or uses it until a later pass knows better; or drops it unless the bytes up to `end`, which
 * are final, were enough; or checks it, now that the window is complete.
 * @internal
 */
export const GUESSING = 0,
  SUPPOSING = 1,
  EARLY = 2,
  CHECKING = 3;

/** @internal The context of a callback during a write. */
export class DraftContext extends LiveContext {
  declare readonly cursor: Pass;
  /** The end of the window that the callback is told of, supposed or real; NaN if there is no guess. */
  end = NaN;
  stage = GUESSING;
  /** Set if the callback has peeked at bytes of which nothing is known yet. */
  blind = false;
  /** For each of `inner`, the array in progress in it, if callbacks may care. */
  arrays: (EarlierElements | undefined)[] = [];

  /** In a copy, the indexes that those had reached. */
  readonly indexes: (number | undefined)[] = [];
  private copies: DraftContext[] | undefined = undefined;

  get hasGuess(): boolean {
    return this.stage === CHECKING || (this.end >= this.at && this.stage !== SUPPOSING);
  }

  override get position(): number {
    this.usePosition();
    return this.at;
  }

  override get remaining(): number {
    this.cursor.placed++;
    this.measured |= COUNTED;
    if (this.end >= this.at) return this.end - this.at;
    // A target that was misplaced in this pass may have lain behind the real end.
    return this.stage === CHECKING ? 0 : this.windowEnd()() - this.at;
  }

  override get window(): ContextWindow {
    this.usePosition();
    return super.window;
  }

  private usePosition(): void {
    const { cursor } = this;
    cursor.placed++;
    if (!this.generated) cursor.guessed ||= cursor.mayShift;
  }

  /** Without a guess at the answer, the window may be kept, and so its end is supposed at once. */
  protected override windowEnd(): () => number {
    const { at, end } = this;
    if (this.hasGuess) return () => at + this.remaining;
    if (this.generated) throw GIVE_UP;
    const fixed = this.cursor.window.end;
    const first = fixed >= at ? fixed - at : end >= at ? end - at : PLENTY;
    const same = (real: number, known = first): boolean => real === known;
    const left = this.learn("the window's size", (real) => real - at, same) ?? first;
    return () => at + left;
  }

  /** What an earlier pass found at the window's end. If this one finds otherwise, another follows. */
  learn<T>(
    what: string,
    find: (end: number) => T,
    same: (found: T, known: T | undefined) => boolean,
  ): T | undefined {
    const draft = this.cursor;
    const { frame } = draft;
    const name = frame.nextName();
    const known = frame.recall<T>(name);
    draft.guessed = true;
    draft.consulted++;
    draft.checks.push({
      holds: (end) => same(find(end), known),
      fail(end) {
        draft.revise(frame, name, find(end), what);
      },
    });
    return known;
  }

  protected override peekAtHand(integer: Integer): number | undefined {
    const { at, end, stage, cursor } = this;
    if (stage === EARLY && at + integer.size <= end)
      return integerAt(cursor.bytes, at - cursor.base, integer, this.le);
    if (stage !== GUESSING || !(end >= at)) return undefined;
    cursor.placed++;
    this.measured |= PEEKED;
    return 0;
  }

  override get previous(): unknown {
    this.cursor.consulted++;
    return super.previous;
  }

  protected override enclosing(test?: InstanceTest): unknown {
    this.cursor.lookUps++;
    this.cursor.consulted++;
    return super.enclosing(test);
  }

  protected override innerAt(level: number): unknown {
    const self = this.inner[level] as Fields;
    return this.arrays[level]?.holder(self, this.indexes[level]) ?? self;
  }

  /** The instance of generated code's callback. */
  get self(): unknown {
    return this.depth ? this.innerAt(this.depth - 1) : undefined;
  }

  /**
   * A copy that generated code will not change for its next callback. It serves the check at `index`
   * of the pass's list, and so may replace the copy of a check that was there before.
   */
  snapshot(index: number): DraftContext {
    const copy = ((this.copies ??= [])[index] ??= new DraftContext(this.cursor, this.frame, 0));
    const { depth, inner, arrays } = this;
    for (let i = 0; i < depth; i++) {
      if (copy.inner[i] !== inner[i]) copy.inner[i] = inner[i];
      if (copy.arrays[i] !== arrays[i]) copy.arrays[i] = arrays[i];
      copy.indexes[i] = arrays[i]?.index;
    }
    copy.depth = depth;
    copy.at = this.at;
    copy.key = this.key;
    copy.complete = this.complete;
    copy.le = this.le;
    copy.innerItems = this.innerItems;
    copy.stage = CHECKING;
    copy.innerIndex = this.innerIndex;
    copy.innerStart = this.innerStart ?? this.cursor.windowStart;
    (copy.held ??= [undefined])[0] = this.args;
    return copy;
  }
}

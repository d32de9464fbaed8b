import { GIVE_UP } from '../../compile/program';
import { type ContextWindow, LiveContext } from '../../io/context';
import type { Output } from '../../io/output';
import type { DraftFrame } from './draft-frame';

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
  outdated: string | undefined;
  readonly checks: EndCheck[];
}

/** @internal The bytes that are first supposed to remain. With none, optional data would be left out. */
export const PLENTY = 2 ** 16;

/** @internal The context of a callback during a write. */
export class DraftContext extends LiveContext {
  declare protected readonly cursor: Pass;
  /** The end of the window that the callback is told of, supposed or real; NaN if it may not ask. */
  end = NaN;

  override get position(): number {
    this.usePosition();
    return this.at;
  }

  override get remaining(): number {
    this.cursor.placed++;
    this.measured = true;
    return this.end >= this.at ? this.end - this.at : super.remaining;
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

  /** Where the value gives no guess at the answer, it supposes an end, which a later pass corrects. */
  override windowEnd(): number {
    if (this.end >= this.at) return super.windowEnd();
    if (this.generated) throw GIVE_UP;
    const { cursor: draft, at } = this;
    const { frame, window } = draft;
    const name = `${frame.key}?${frame.tickets++}`;
    const left = frame.recall<number>(name) ?? (window.end >= at ? window.end - at : PLENTY);
    draft.guessed = true;
    draft.consulted++;
    draft.checks.push({
      holds: (end) => end === at + left,
      fail(end) {
        frame.note(name, end - at);
        draft.outdated = "the window's size";
      },
    });
    return at + left;
  }

  protected override enclosing(test: (self: unknown, distance: number) => unknown): unknown {
    this.cursor.lookUps++;
    this.cursor.consulted++;
    return super.enclosing(test);
  }

  /** A copy that generated code will not change for its next callback. */
  snapshot(): DraftContext {
    const copy = new DraftContext(this.cursor, this.frame, this.at);
    copy.inner = this.inner.slice();
    copy.depth = this.depth;
    copy.innerIndex = this.innerIndex;
    copy.innerStart = this.innerStart ?? this.cursor.windowStart;
    copy.held = [this.args];
    return copy;
  }
}

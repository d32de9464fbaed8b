import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram } from '../../compile/write-program';
import { hideCount } from '../../io/hidden';
import type { Input } from '../../io/input';
import { Attempt, checkMismatch } from '../containers/attempt';
import { freezeFrom, readsAt } from '../containers/claims';
import type { Coder } from '../core/coder';
import { keepText, keptText } from '../core/hidden-text';
import { type Draft, giveUpKept } from '../writing/draft';
import { arrangementOf } from './arrangement';
import { claimToEnd, surveyOf } from './survey';

/** @internal What a lenient pointer does where its target cannot be read, or it is cut off itself. */
export class Dangling {
  constructor(
    private readonly kind: string,
    private readonly target: Coder,
  ) {}

  /** Whether the window ends within the `size` bytes of the offset. They are then left to the gaps. */
  isCutOff(input: Input, size: number): boolean {
    if (!(size > 0) || input.has(size)) return false;
    this.keep(input, '');
    return true;
  }

  /** Gives null where `read` fails, and keeps the offset as it was stored. */
  read(input: Input, stored: number | bigint, position: number, read: () => unknown): unknown {
    const attempt = new Attempt(input);
    const { home } = input;
    try {
      return read();
    } catch (error) {
      checkMismatch(input, error);
      attempt.fail();
      this.keep(input, `${stored},${+(position >= home.end)}`);
      return null;
    }
  }

  /** The twin of `read`, for a leaf. Where `jump` fails, `follow` has the coder try. */
  emitRead(code: ReadProgram, jump: () => string, follow: () => string): string {
    code.flush();
    const hides = `${code.constant(hideCount)}()`;
    const kept = [undefined, code.position, 'io.end', hides];
    const [value, back, end, hidden] = kept.map((it) => code.let(it));
    const { refusal } = code;
    code.refusal = '';
    code.block('try', () => code.emit(`${value}=${jump()};`));
    code.refusal = refusal;
    code.block('catch', () => {
      code.giveUpIf(`${hides}!==${hidden}`);
      code.emit(`io.setEnd(${end});io.seek(${back});${code.reload}`);
      code.emit(`${value}=${follow()};`);
    });
    return value;
  }

  /** For the branch that writes a null, which is left to `recall` if it was read so. */
  emitAbsent(code: WriteProgram): void {
    code.giveUpIf(code.kept(this.kind));
  }

  private keep(input: Input, text: string): void {
    const { home, shared } = input;
    // Whatever there is of the target must be kept, so the window needs a layout.
    claimToEnd(input, home);
    surveyOf(home, shared);
    home.namesBytes = true;
    keepText(input, this.kind, text);
  }

  /**
   * What to store for a null that was read so: the old offset, or `'nothing'` if that was cut off.
   * Undefined if it was not, or if an edit has made the old bytes mean something else.
   */
  recall(
    draft: Draft,
    size: number,
    positionOf: (stored: bigint) => number,
  ): bigint | 'nothing' | undefined {
    const { frame, home, position } = draft;
    const kept = draft.fresh ? undefined : keptText(draft, this.kind);
    const name = frame.nextName();
    if (kept === undefined) return undefined;
    const arrangement = arrangementOf(draft, home);
    home.ownsRest = true;
    if (frame.recall(name)) return undefined;
    const [, digits, wasOutside] = /^(-?\d+),([01])$/.exec(kept) ?? [];
    const stored = digits === undefined ? 'nothing' : BigInt(digits);
    if (stored === 'nothing' && draft.window !== home) {
      // A size window has cut it off, and keeps what there was of it.
      const holds = (end: number): boolean => end - position < size;
      draft.checks.push({ holds, fail: () => giveUpKept(draft, frame, name) });
      return stored;
    }
    const target = stored === 'nothing' ? NaN : positionOf(stored);
    const bookmark = draft.bookmark();
    (home.after ??= []).push(() => {
      const { layout, gapsAreUnmoved } = arrangement;
      const end = draft.position;
      const isSame = end === layout?.end && gapsAreUnmoved;
      // An edit may have changed the bytes of the target, or put some where the window had ended.
      const holds =
        stored === 'nothing'
          ? isSame && end - position < size
          : (+wasOutside ? target >= end : gapsAreUnmoved) &&
            !bookmark.resume(() => readsAt(draft, this.target, target));
      if (!holds) giveUpKept(draft, frame, name);
      else if (stored !== 'nothing') freezeFrom(draft, home.start);
    });
    return stored;
  }
}

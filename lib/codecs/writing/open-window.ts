import type { ByteWindow } from '../../io/cursor';
import { plural } from '../../io/errors';
import type { Draft } from './draft';

/** @internal A window that is being written, with what must be restored after it. */
export class OpenWindow {
  protected readonly window: ByteWindow;
  private readonly home: ByteWindow;
  private readonly origin: number;
  private readonly sealed: number;
  private readonly jobs: number;
  protected checks: number;

  /** `size` is NaN unless the model fixes it. With `isHome`, offsets count from here. */
  constructor(
    protected readonly draft: Draft,
    size = NaN,
    isHome = false,
  ) {
    const { position } = draft;
    this.window = draft.window;
    this.home = draft.home;
    this.origin = draft.origin;
    this.sealed = draft.sealed;
    this.jobs = draft.jobs.length;
    this.checks = draft.checks.length;
    draft.window = { start: position, end: position + size, reach: 0 };
    draft.sealed = -1;
    if (!isHome) return;
    draft.home = draft.window;
    draft.origin = position;
  }

  /** Ends the window's own fields, and writes the values that they point to. */
  flush(): void {
    const { draft } = this;
    draft.closeBits();
    draft.window.arrangement?.flush(this.jobs);
  }

  /** Checks all that depends on where the window ends. */
  close(end = this.draft.position): void {
    const { draft } = this;
    checkSeal(draft);
    checkEnd(draft, this.checks, end);
    if (!draft.relocated) for (const action of draft.window.after ?? []) draft.attempt(action);
    draft.window = this.window;
    draft.home = this.home;
    draft.origin = this.origin;
    draft.sealed = this.sealed;
  }
}

/** @internal One whose size an amount gives. */
export class SizedWindow extends OpenWindow {
  /** Asks a question that concerns the window around this one, such as this one's size. */
  outside<T>(ask: () => T): T {
    const { draft } = this;
    const { window, checks } = draft;
    const own = checks.splice(this.checks);
    draft.window = this.window;
    try {
      return ask();
    } finally {
      draft.window = window;
      this.checks = checks.length;
      for (const check of own) checks.push(check);
    }
  }
}

/** @internal Refuses bytes that have followed a value which reads to the end. */
export function checkSeal(draft: Draft): void {
  const { sealed, position } = draft;
  if (sealed < 0 || position <= sealed) return;
  const reason = 'would follow a value that reads to the end of its window, and become part of it';
  draft.complain('BAD_LENGTH', `${plural(position - sealed)} ${reason}`, sealed);
}

/** @internal Runs the checks from the index `first` on, now that their window ends here. */
export function checkEnd(draft: Draft, first: number, position = draft.position): void {
  const { checks } = draft;
  if (checks.length === first) return;
  // Nearly always they all hold, and then nothing needs a way back.
  try {
    while (checks.length > first && checks[checks.length - 1].holds(position)) checks.pop();
  } catch {
    // It is asked again, and fails in its turn.
  }
  if (checks.length === first) return;
  for (const check of checks.splice(first))
    draft.attempt(() => check.holds(position) || check.fail(position));
}

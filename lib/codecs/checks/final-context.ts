import { Contents, type Span } from '../../io/contents';
import { type Context, type ContextWindow, LiveContext } from '../../io/context';
import type { Cursor } from '../../io/cursor';
import { show } from '../../io/errors';
import { badArgument } from '../../io/options';
import { JUMPS } from '../core/traits';
import type { Model } from '../model/model';
import type { Bookmark } from '../writing/bookmark';
import type { Draft } from '../writing/draft';
import type { EndCheck } from '../writing/draft-context';
import type { Occurrence } from './late-value';

/** What the function of `@Derive` can know: all that a context does, once everything has its place. */
export interface DeriveContext<Parent = unknown, Root = unknown, Args = unknown> extends Omit<
  Context<Parent, Root, Args>,
  'peek'
> {
  /** The offset from the origin of a field of this class; with `@At` or `@Pointer`, of its target. */
  offsetOf(field: string): number;
  /** How many bytes that field or target takes. An absent one takes none. */
  sizeOf(field: string): number;
}

/** @internal The context of a function that is asked once its field's surroundings are complete. */
export class FinalContext extends LiveContext implements DeriveContext {
  /** Set once it has been asked what is not known yet. Its answers are then zeros, and worth nothing. */
  isEarly = false;

  /** `end` is that of the window; NaN while the writer has not reached it. */
  constructor(
    override readonly cursor: Cursor & LiveContext['cursor'],
    private readonly occurrence: Pick<Occurrence, 'at' | 'windowStart' | 'complete'>,
    private readonly end: number,
    private readonly isGuess = false,
  ) {
    super(cursor, cursor.frame, occurrence.at);
    this.complete = occurrence.complete ?? Infinity;
  }

  override get remaining(): number {
    return this.isKnown() ? this.end - this.at : 0;
  }

  override get window(): ContextWindow {
    const start = this.occurrence.windowStart;
    return { start, size: this.isKnown() ? this.end - start : 0 };
  }

  protected override peekAt(): never {
    badArgument('@Derive and @Virtual cannot peek; use the later field itself');
  }

  get offsetOf(): DeriveContext['offsetOf'] {
    return (field) => this.spansOf(field)[0].start - this.cursor.origin;
  }

  get sizeOf(): DeriveContext['sizeOf'] {
    return (field) => this.spansOf(field).reduce((size, { start, end }) => size + end - start, 0);
  }

  private spansOf(field: string): Span[] {
    const { model, marks, contents, self } = this.frame;
    const index = field ? indexIn((model as Model).declared.keys(), field) : -1;
    if (index < 0) badArgument(`${show(field)} is not a field of this class`);
    if (!this.isKnown()) return [{ start: this.cursor.origin, end: this.cursor.origin }];
    // Lazy targets must be read to be measured.
    if (Array.isArray(self![field])) Array.from(self![field]);
    const targets = Contents.of(contents?.targets, field);
    return targets.length
      ? targets
      : [{ start: marks![2 * index + 1], end: marks![2 * index + 2] }];
  }

  /** To throw would take far longer than the rest of a record's write. */
  private isKnown(): boolean {
    if (this.end >= 0) return true;
    if (!this.isGuess) badArgument('nothing has its place yet');
    this.isEarly = true;
    return false;
  }
}

function indexIn(names: Iterable<string>, name: string): number {
  let index = 0;
  for (const each of names) {
    if (each === name) return index;
    index++;
  }
  return -1;
}

/** @internal Whether an instance may still be incomplete after its last field. */
export function hasJumps(model: Model): boolean {
  return model.fields.some(({ traits }) => traits & JUMPS);
}

/** Notes where its window ends, and later runs a check as if in its field. */
class FinalCheck implements EndCheck {
  private end = -1;
  private readonly bookmark: Bookmark;

  constructor(
    private readonly draft: Draft,
    private readonly check: (end: number) => void,
  ) {
    this.bookmark = draft.bookmark(undefined, true);
  }

  holds(end: number): boolean {
    this.end = end;
    return true;
  }

  fail(): void {}

  run(): void {
    const { draft, bookmark, check, end } = this;
    if (!draft.relocated) draft.attempt(() => bookmark.resume(() => check(end < 0 ? NaN : end)));
  }
}

/**
 * Runs a check of the current field: at once if it is local, and else when everything has its
 * place. Only then does it get the window's end.
 * @internal
 */
export function whenFinal(draft: Draft, local: boolean, check: (end: number) => void): void {
  if (local) return void draft.attempt(() => check(NaN));
  const final = new FinalCheck(draft, check);
  draft.placed++;
  draft.checks.push(final);
  // It waits for the derived fields that are closed last, since one that grows moves what follows.
  draft.lastly.push(() => draft.lastly.push(final.run.bind(final)));
}

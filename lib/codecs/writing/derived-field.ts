import { show } from '../../io/errors';
import type { Coder } from '../core/coder';
import { sameValue } from '../core/compare';
import type { DerivedPath } from '../core/traits';
import { assume, valueAt } from './copy';
import { type Draft, giveUpKept } from './draft';
import type { DraftFrame, Guess, Guesses } from './draft-frame';
import { canWait, Slot } from './slot';

/** It tells a derived field from a value, without bringing all its code into a bundle. */
class Pending {}

/** @internal */
export function isDerived(value: unknown): value is DerivedField {
  return value instanceof Pending;
}

/**
 * A field whose value follows from a later one, such as a count. Until then it has a guess: what
 * the property holds, or what an earlier pass found. If anything used a wrong guess, another pass
 * follows.
 * @internal
 */
export class DerivedField extends Pending implements Guess {
  value: unknown;
  /** Set once the value is known. */
  settled = false;
  slot: Slot | undefined = undefined;
  /** Set if its guess is what an earlier pass found. */
  readonly isLearnt: boolean;
  private readonly guess: unknown;
  private used = false;

  constructor(
    private readonly draft: Draft,
    /** The frame of the outermost model that derives it. */
    readonly frame: DraftFrame,
    readonly target: DerivedPath,
  ) {
    super();
    const learnt = frame.recall<[unknown]>(target.name);
    this.value = this.guess = learnt ? learnt[0] : valueAt(frame.self, target.path);
    this.isLearnt = !!learnt;
    if (learnt) assume(frame, target.path, this.value);
  }

  use(): void {
    this.draft.consulted++;
    if (!this.settled) this.used = this.draft.guessed = true;
  }

  /** Has a nested instance, from which `name` leads to it, show what it holds so far. */
  showIn(frame: DraftFrame, name: string): void {
    const path = name.split('.');
    if (!Object.is(valueAt(frame.self, path), this.value)) assume(frame, path, this.value);
  }

  /** Stands in for the field's coder. Returns the value as it will read back, if that differs. */
  reserve(coder: Coder): unknown {
    const { draft } = this;
    if (!canWait(coder)) {
      this.use();
      const written = coder.write(draft, this.value);
      if (written !== undefined && !sameValue(written, this.value)) this.fix(written);
      return written;
    }
    // A kept layout is right only for offsets of the width that they had.
    const guess = draft.home.arrangement?.layout && this.guess;
    this.slot = new Slot(draft, coder, guess, undefined, () => {
      this.use();
      if (this.settled) this.slot!.put(this.value);
      else this.slot!.putGuess(this.value);
    });
    return undefined;
  }

  /** Says that the field will read back as `value`, whatever is derived. */
  fix(value: unknown): void {
    this.value = value;
    this.settled = true;
  }

  /** Makes the field hold `value`. `path` leads to it from the model of `owner`. */
  derive(value: unknown, { path, name }: DerivedPath, owner = this.draft.frame.owner): void {
    const { draft, slot } = this;
    if (this.settled) {
      if (sameValue(value, this.value)) return;
      const other = `elsewhere it must be ${show(this.value)}`;
      return draft.complain('CONFLICT', `needs ${name} to be ${show(value)}, but ${other}`);
    }
    this.fix(value);
    if (!sameValue(value, this.guess)) {
      if (owner.watched) assume(owner, path, value);
      if (this.used) this.learn([value]);
    }
    if (slot?.fixed) slot.put(value);
  }

  /** Takes back what a value that has been undone derived. */
  reopen(): void {
    this.settled = false;
    this.value = this.guess;
    if (this.draft.frame.owner === this.frame) assume(this.frame, this.target.path, this.guess);
  }

  /** Has the next pass start from a value, or without one, from what the property holds. */
  learn(value?: [unknown]): void {
    this.draft.revise(this.frame, this.target.name, value, this.target.name);
  }

  /** Has the next pass start from the property again, unless this one has been stale. */
  forget(): void {
    giveUpKept(this.draft, this.frame, this.target.name, null);
  }

  /** Writes the guess if nothing has derived a value. */
  close(): void {
    this.settled = true;
    this.slot?.fill(this.value, this.target.path.length === 1);
  }
}

/** @internal Writes a value, or reserves its place if it is still to be derived. */
export function writeOrReserve(draft: Draft, coder: Coder, value: unknown): unknown {
  return isDerived(value) && !coder.surrounds ? value.reserve(coder) : coder.write(draft, value);
}

/** @internal */
export type DerivedFields = Guesses<DerivedField>;

/** @internal The derived field at a dotted path in a frame's value, if there is one. */
export function derivedAt(frame: DraftFrame, name: string): DerivedField | undefined {
  let each = frame.derived as DerivedFields | undefined;
  while (each && each.name !== name) each = each.next;
  return each?.field;
}

import type { Level, Program } from '../../compile/program';
import type { WriteProgram, Written } from '../../compile/write-program';
import { isBytes } from '../../io/bytes';
import type { ByteWindow, Cursor } from '../../io/cursor';
import { snapshotOf } from '../../io/frame';
import type { Input } from '../../io/input';
import { type Coder, TABLE, Wrapper } from '../core/coder';
import { sameData } from '../core/compare';
import type { Binder } from '../core/factory';
import { DECIDES, type DerivedPath, JUMPS, PACKED } from '../core/traits';
import type { Finisher } from '../model/emitted-model';
import type { Model } from '../model/model';
import type { Guesses } from '../placement/table/guesses';
import type { TableProgram } from '../placement/table/program';
import { assume } from '../writing/copy';
import { ALL_CODE, Draft, NOTED } from '../writing/draft';
import { stillDisagrees } from './disagreement';

/** @internal One occurrence of a field whose value is known late. */
export interface Occurrence {
  /** The absolute offset of the field, its window, and where a callback sees that start. */
  at: number;
  window: ByteWindow;
  windowStart: number;
  /** As on a frame, for a function that a reader asks at the field. Others see whole arrays. */
  complete?: number;
  /** What was read or what the property holds, and what this pass has written. */
  stored: unknown;
  written?: unknown;
  /** In a table, which has no notes, the guess that the next run goes by. */
  guess?: [guesses: Guesses, index: number];
}

/**
 * A field whose value follows from what comes after it. A pass writes a guess, and once the value
 * can be computed, has the next pass write that if it differs.
 * @internal
 */
export abstract class LateValue extends Wrapper implements Finisher {
  readonly field: DerivedPath;
  /** Where a frame keeps this field's occurrence. */
  private readonly index: number;
  /** The name under which a pass notes its value. */
  private readonly note: string;
  /** In a table, the variable of the occurrence in each instance. */
  private readonly occurrences = new WeakMap<Level, string>();

  constructor(binder: Binder, inner: Coder) {
    super(inner);
    const { name } = binder;
    this.field = { path: [name], name, direct: true };
    this.note = `${name}:late`;
    this.traits |= DECIDES;
    this.index = (binder.model as Model).finishers.push(this) - 1;
  }

  emits(purpose: number): boolean {
    return purpose === TABLE && !(this.inner.traits & (JUMPS | PACKED));
  }

  /** What the first pass writes. */
  protected abstract guess(draft: Draft, occurrence: Occurrence): unknown;

  /** Called after the model's last field. It has the stored value checked, then or later. */
  protected abstract finishRead(input: Input, occurrence: Occurrence): void;

  /** Called after the model's last field. It has `conclude` called, then or later. */
  protected abstract finishWrite(draft: Draft, occurrence: Occurrence): void;

  read(input: Input): unknown {
    const occurrence = this.begin(input, undefined);
    return (occurrence.stored = this.inner.read(input));
  }

  write(draft: Draft, value: unknown): unknown {
    const { frame } = draft;
    const { name } = this.field;
    const occurrence = this.begin(draft, frame.given![name]);
    const guess = this.bestGuess(draft, occurrence);
    const isHeld = Object.is(guess, value) || (isBytes(guess) && sameData(guess, value));
    occurrence.written = isHeld ? value : (value = guess);
    // A wrong guess may not even fit, which the next pass cures.
    draft.guessed = true;
    draft.consulted++;
    // Mostly one pass will do. In later ones, what lies above must see late changes at once, which takes a copy.
    if (!isHeld || draft.pass > 1) assume(frame, [name], value);
    return this.inner.write(draft, value) ?? value;
  }

  protected bestGuess(draft: Draft, occurrence: Occurrence): unknown {
    const learnt = draft.frame.recall<[unknown]>(this.note);
    return learnt ? learnt[0] : this.guess(draft, occurrence);
  }

  protected begin(cursor: Cursor, stored: unknown): Occurrence {
    const { position: at, window, windowStart } = cursor;
    const occurrence = { at, window, windowStart, stored };
    (cursor.frame.unfinished ??= [])[this.index] = occurrence;
    return occurrence;
  }

  finish(cursor: Cursor): void {
    const { frame } = cursor;
    const occurrence = frame.unfinished?.[this.index] as Occurrence | undefined;
    if (!occurrence) return;
    frame.key = this.field.name;
    if (cursor instanceof Draft) this.finishWrite(cursor, occurrence);
    else this.finishRead(cursor as Input, occurrence);
  }

  /** As `finish`, for generated code, which has come by the field at the absolute offset `at`. */
  takeOver(cursor: Cursor, at: number, stored: unknown, written: unknown, marks: number[]): void {
    cursor.frame.marks ??= marks;
    Object.assign(this.begin(cursor, stored), { at, written });
    this.finish(cursor);
  }

  /** In a table with frames, writes what that guesses, and leaves the rest to the coder. */
  override emitWrite(code: WriteProgram, held: string): Written {
    if (!code.origin) return super.emitWrite(code, held);
    const { guesses, instance, owner } = code as TableProgram;
    const occurrence = code.callOut(`${code.constant(this)}.beginGuessed(io,${held},${guesses})`);
    const value = code.let(`${occurrence}.written`);
    const written = this.inner.emitWrite(code, value);
    instance!.prepare(`${occurrence}=undefined;`);
    this.occurrences.set(owner!, occurrence);
    return written ? code.let(`${written}??${value}`) : value;
  }

  beginGuessed(draft: Draft, held: unknown, guesses: Guesses): Occurrence {
    const occurrence = this.begin(draft, held);
    const index = guesses.take(this.guess(draft, occurrence));
    occurrence.guess = [guesses, index];
    occurrence.written = guesses.values[index];
    return occurrence;
  }

  emitFinish(code: Program): void {
    const { frame, marks = [] } = code.owner!;
    code.block(`if(${this.occurrences.get(code.owner!)})`, () =>
      code.callOut(`(${frame}.marks??=[${marks}],${code.constant(this)}.finish(io))`),
    );
  }

  /** The value to write, given what the model computes. */
  protected choose(draft: Draft, { stored }: Occurrence, computed: unknown): unknown {
    return stillDisagrees(draft, computed) ? stored : computed;
  }

  protected conclude(draft: Draft, occurrence: Occurrence, value: unknown): void {
    if (sameData(value, occurrence.written)) return;
    if (occurrence.guess) return occurrence.guess[0].correct(occurrence.guess[1], value);
    const { frame } = draft;
    const { name, path } = this.field;
    // To end a pass of generated code takes several times as long as another one, which mostly heeds the note.
    if (draft.code === ALL_CODE && !sameData(frame.recall(this.note), [value])) {
      frame.note(this.note, [value]);
      draft.outdated ??= NOTED;
    } else draft.revise(frame, this.note, [value], name);
    assume(frame, path, value);
  }
}

/** @internal Runs an action once the top-level value has been read, as if in the current field. */
export function afterRead(input: Input, action: (cursor: Input) => void): void {
  const cursor = input.fork();
  cursor.frame = snapshotOf(input.frame);
  (input.shared.checks ??= []).push(() => action(cursor));
}

/** @internal Where a window ends for a value that has been read. A record ends before the input does. */
export function endOf({ shared }: Input, window: ByteWindow): number {
  return shared.whole?.[0] === window ? shared.whole[1] : window.end;
}

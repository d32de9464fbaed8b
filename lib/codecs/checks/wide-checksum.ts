import type { Level, Program } from '../../compile/program';
import type { ReadProgram } from '../../compile/read-program';
import { WriteProgram, type Written } from '../../compile/write-program';
import { Contents, type Span } from '../../io/contents';
import type { Cursor } from '../../io/cursor';
import type { Input } from '../../io/input';
import { badArgument, checkCount } from '../../io/options';
import { type Coder, READING } from '../core/coder';
import type { Binder } from '../core/factory';
import { isNumeric, typedNumber } from '../core/shape';
import { JUMPS, LOOKS } from '../core/traits';
import type { Model } from '../model/model';
import { takesMore } from '../operands/callback';
import { emitBytesOf, type SoleTarget, soleTargetOf } from '../placement/measured-target';
import type { TableProgram } from '../placement/table/program';
import type { Draft } from '../writing/draft';
import { emitGuess, emitPresence } from './correction';
import { COMPUTED, storedOrComputed } from './disagreement';
import { afterRead, endOf, LateValue, type Occurrence } from './late-value';
import { markOf } from './marked';
import {
  type ChecksumAlgorithm,
  checkSum,
  type Summer,
  summerOf,
  type SumOptions,
} from './sums/algorithm';

/** Gives the bytes between two absolute offsets. */
type Fetch = (span: Span) => Uint8Array;

/** @internal A checksum over more than bytes in sequence: targets, decoded bytes, or a whole file. */
export class WideChecksum extends LateValue {
  private readonly sum: Summer;
  private readonly fill: number;
  /** The fields that it covers, with their marks. */
  private readonly covered: [name: string, mark: number][] = [];
  private readonly own: number;
  private readonly model: Model;
  /** Set if it is a plain number whose algorithm needs no instance. */
  private readonly isPlain: boolean;
  /** In generated code, the condition that it is there, the variable of its value, and what emits its correction. */
  private readonly emitted = new WeakMap<
    Level,
    [isPresent: string, held: string, correct?: (sum: string) => void]
  >();

  constructor(
    binder: Binder,
    inner: Coder,
    algorithm: ChecksumAlgorithm,
    private readonly options: SumOptions,
  ) {
    super(binder, inner);
    const { from, to, whole, targets, decoded, fill = 0 } = options;
    this.sum = summerOf(algorithm);
    this.fill = checkCount('fill', fill, 0, 255);
    this.own = markOf(binder, binder.name);
    // Its model must go on after a guess that fails, and have its windows made.
    this.traits |= LOOKS | JUMPS;
    (this.model = binder.model as Model).collector = Contents;
    const looks = typeof algorithm === 'function' && takesMore(algorithm, 1);
    this.isPlain = !looks && !inner.traits && isNumeric(inner.shape);
    if (whole) {
      if (from ?? to ?? (targets || decoded))
        badArgument('whole covers everything, so it takes no from, to, targets or decoded');
      return;
    }
    const first = from === undefined ? 0 : markOf(binder, from);
    const last = to === undefined ? this.own - 2 : markOf(binder, to);
    [...binder.declared.keys()].forEach((name, i) => {
      if (2 * i + 1 >= first && 2 * i + 1 <= last) this.covered.push([name, 2 * i + 1]);
    });
    if (!this.covered.length)
      badArgument("@Checksum covers nothing; 'to' must not come before 'from'");
  }

  protected guess(_: Draft, { stored }: Occurrence): unknown {
    return stored ?? typedNumber(0, this.shape);
  }

  protected finishRead(input: Input, { stored }: Occurrence): void {
    afterRead(input, (cursor) => {
      const { home, frame } = cursor;
      const bytes = cursor.fork();
      bytes.setEnd(home.end);
      const fetch: Fetch = ({ start, end }) => (bytes.seek(start), bytes.borrow(end - start));
      const whole = { start: Math.max(home.start, cursor.origin), end: endOf(cursor, home) };
      frame.contents!.whenRead(
        this.covered.map(([name]) => name),
        () => {
          const sum = this.compute(cursor, fetch, whole);
          checkSum(cursor, stored, sum, this.ownSpan(cursor).start, this.options.verify);
        },
      );
    });
  }

  protected finishWrite(draft: Draft, occurrence: Occurrence): void {
    const bookmark = draft.bookmark();
    const start = Math.max(draft.home.start, draft.origin);
    const fetch: Fetch = ({ start, end }) => {
      const [first, past] = [start - draft.base, end - draft.base];
      draft.pin(first, past);
      // An offset from outside its window may not lay anything over padding that has been summed.
      draft.free?.fill(0, first, past);
      return draft.bytes.subarray(first, past);
    };
    draft.placed++;
    (draft.home.after ??= []).push(() =>
      bookmark.resume(() => {
        const sum = this.compute(draft, fetch, { start, end: draft.position });
        this.conclude(draft, occurrence, this.choose(draft, occurrence, sum));
      }),
    );
  }

  measures(field: string): boolean {
    const isCovered = !!this.options.targets && this.covered.some(([name]) => name === field);
    return isCovered || field === this.field.name;
  }

  /** Defined if all that it covers is one target, as the data of an archive's entry is. */
  get onlyTarget(): SoleTarget | undefined {
    const { covered, options } = this;
    const isSole = this.isPlain && covered.length === 1 && options.targets && !options.decoded;
    return isSole ? soleTargetOf(this.model, covered[0][0]) : undefined;
  }

  override emits(purpose: number): boolean {
    return (purpose === READING && !!this.onlyTarget?.isReadInline) || super.emits(purpose);
  }

  override emitRead(code: ReadProgram): string {
    const stored = this.inner.emitRead(code);
    this.emitted.set(code.owner!, [emitPresence(code), stored]);
    return stored;
  }

  override emitWrite(code: WriteProgram, held: string): Written {
    if (!this.onlyTarget) return super.emitWrite(code, held);
    const { guesses } = code as TableProgram;
    const stored = code.let(held);
    const guess = code.let(
      `${guesses}.take(${stored}??${code.constant(typedNumber(0, this.shape))})`,
    );
    const value = code.let(`${guesses}.values[${guess}]`);
    const redoIf = (condition: string, sum: string): void =>
      code.emit(`if(${condition})${guesses}.correct(${guess},${sum});`);
    const [, patch] = emitGuess(code, this.field.name, this.inner, value, redoIf);
    const correct = (sum: string): void =>
      patch ? code.block(`if(${sum}!==${value})`, () => patch(sum)) : redoIf('true', sum);
    this.emitted.set(code.owner!, [emitPresence(code), stored, correct]);
    return value;
  }

  override emitFinish(code: Program): void {
    if (!this.onlyTarget) return super.emitFinish(code);
    const [isPresent, stored, correct] = this.emitted.get(code.owner!)!;
    code.block(`if(${isPresent})`, () => {
      const bytes = emitBytesOf(code, ...this.covered[0]);
      const sum = code.let(
        `${code.constant(typedNumber)}(${code.constant(this.sum)}(${bytes}),${code.constant(this.shape)})`,
      );
      if (code instanceof WriteProgram) {
        const kept = code.let(code.kept(COMPUTED));
        code.emit(
          `if(${kept})${sum}=${code.constant(storedOrComputed)}(${kept},${stored},${sum});`,
        );
        return correct!(sum);
      }
      // The coders report a wrong one only after the whole value, and know what its own bytes count as.
      const [, start, end] = bytes;
      const [own, past] = [0, 1].map((i) => `${code.owner!.marks![this.own + i]}-io.base`);
      code.giveUpIf(`${sum}!==${stored}||${start}<0||${own}<${end}&&${past}>${start}`);
    });
  }

  private ownSpan({ frame: { marks, contents } }: Cursor): Span {
    return (
      contents!.targets?.get(this.field.name) ?? {
        start: marks![this.own],
        end: marks![this.own + 1],
      }
    );
  }

  private compute(cursor: Cursor, fetch: Fetch, whole: Span): unknown {
    const { marks, contents } = cursor.frame;
    const { targets, decoded } = this.options;
    const parts = this.options.whole
      ? [whole]
      : this.covered.flatMap(([name, mark]): (Span | Uint8Array)[] => {
          const plain = decoded ? Contents.of(contents!.decoded, name) : [];
          const far = targets ? Contents.of(contents!.targets, name) : [];
          return plain.length
            ? plain
            : far.length
              ? far
              : [{ start: marks![mark], end: marks![mark + 1] }];
        });
    const sizeOf = (part: Span | Uint8Array): number =>
      'start' in part ? part.end - part.start : part.length;
    const bytes = new Uint8Array(parts.reduce((size, part) => size + sizeOf(part), 0));
    const own = this.ownSpan(cursor);
    let at = 0;
    for (const part of parts) {
      bytes.set('start' in part ? fetch(part) : part, at);
      if ('start' in part && own.start < part.end && own.end > part.start) {
        const shift = at - part.start;
        bytes.fill(
          this.fill,
          shift + Math.max(own.start, part.start),
          shift + Math.min(own.end, part.end),
        );
      }
      at += sizeOf(part);
    }
    const sum = cursor.call(() => this.sum(bytes, 0, bytes.length, cursor.frame.reveal()));
    return typedNumber(sum, this.shape);
  }
}

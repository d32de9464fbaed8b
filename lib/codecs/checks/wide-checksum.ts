import { Contents, type Span } from '../../io/contents';
import type { Cursor } from '../../io/cursor';
import type { Input } from '../../io/input';
import { badArgument, checkCount } from '../../io/options';
import type { Coder } from '../core/coder';
import type { Binder } from '../core/factory';
import { typedNumber } from '../core/shape';
import { JUMPS, LOOKS } from '../core/traits';
import type { Model } from '../model/model';
import type { Draft } from '../writing/draft';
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
    (binder.model as Model).collector = Contents;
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

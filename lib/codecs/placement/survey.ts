import type { ByteWindow, SharedState } from '../../io/cursor';
import { BinaryError } from '../../io/errors';
import type { Input } from '../../io/input';
import { hideStandIn } from '../../io/unsettled';
import { type Alone, AsRead } from './as-read';
import { expectHidden } from './element-mark';
import { packPlace } from './layout';
import { placementAt } from './options';

/** @internal */
export type Undo = NonNullable<SharedState['undo']>;

/** @internal A lazy target. `load` calls `read` unless that has been done. */
export interface Expected {
  undo: Undo | undefined;
  load(): unknown;
  read(): unknown;
}

/** @internal Finds what the offsets in one window lead to, however late some of them are followed. */
export class Survey {
  private readonly found: AsRead;
  /** The lazy targets, and how many of them have not been read. */
  private lazy: (Expected | undefined)[] | undefined = undefined;
  private unread = 0;
  private hasReadAll = false;
  /** From the end of the window until its gaps are copied, a cursor on its bytes. */
  private input: Input | undefined = undefined;

  constructor(
    private readonly window: ByteWindow,
    private readonly shared: SharedState,
  ) {
    this.found = new AsRead(window.keeper!, shared);
  }

  get settled(): boolean {
    return this.found.id !== undefined;
  }

  /** Notes that the current field's value lay between two offsets. */
  note(input: Input, kind: string, start: number, end: number, alone?: Alone): void {
    const { found } = this;
    // A value that failed may be tried again after the layout has been made.
    if (this.settled) {
      const { origin, id } = found;
      return input.keep(kind, packPlace({ start: start - origin, end: end - origin, id }));
    }
    const { owner } = input.frame;
    if (this.isEmpty) this.begin(input, placementAt(owner) ? undefined : alone);
    expectHidden(input, kind);
    this.add(owner.self, input.place(kind), start, end);
  }

  get isEmpty(): boolean {
    return !this.found.count;
  }

  /** Comes before the first target is added. */
  begin({ origin }: Input, alone: Alone): void {
    this.found.alone = origin === this.found.origin ? alone : undefined;
  }

  add(holder: object | undefined, name: string, start: number, end: number): void {
    if (this.shared.undo) this.mayUndo(this.found.count);
    this.found.add(holder, name, start, end);
  }

  /** What a failed read had read belongs to no value. */
  private mayUndo(index: number): void {
    this.shared.undo!.push(() => this.found.empty(index));
  }

  /** Notes a lazy target, whose `load` must go by way of {@link readLazy}. */
  expect(target: Expected): void {
    const index = (this.lazy ??= []).push(target) - 1;
    this.unread++;
    this.found.wereLazy = true;
    if (this.shared.undo) this.mayLose(target, index);
  }

  /** It is lost with a value that holds it and fails, whether it has been read by then or not. */
  private mayLose(target: Expected, index: number): void {
    this.shared.undo!.push(() => {
      if (this.lazy![index] === target) this.lazy![index] = undefined;
      runUndo(target.undo ?? []);
    });
  }

  readLazy(target: Expected): unknown {
    const { shared, found } = this;
    const outer = shared.undo;
    const undo = (shared.undo = target.undo ??= []);
    try {
      const value = target.read();
      const [{ input }, { end }] = [this, found];
      if (--this.unread || !input || input.source) return value;
      this.copyGaps();
      outer?.push(() => {
        if (this.settled) return;
        [this.input, found.end, found.digests] = [input, end, undefined];
      });
      return value;
    } catch (error) {
      runUndo(undo);
      throw error;
    } finally {
      shared.undo = outer;
    }
  }

  /** Returns a function that forgets all that is noted from now on. */
  checkpoint(): () => void {
    const { found, unread } = this;
    const [count, lazyCount] = [found.count, this.lazy?.length ?? 0];
    return () => {
      found.truncate(count);
      if (this.lazy) found.wereLazy = (this.lazy.length = lazyCount) > 0;
      this.unread = unread;
    };
  }

  /** Called where the fields in sequence end. Without an `end`, the furthest piece sets it, unless one counts from there. */
  finish(input: Input, end = NaN): void {
    const { found, shared, window } = this;
    if (window.ownsRest && window.reach === window.end) end = window.end;
    input.tracer?.endSequence(input, end);
    const { position } = input;
    found.sequenceEnd = position;
    found.end = end >= 0 ? end : -1;
    // The input may change once it has been read. A file is not read further than is asked.
    if (this.unread || input.source) this.input = input.fork();
    else {
      found.copyGaps(input);
      input.seek(position);
    }
    if (this.input || shared.lazy || shared.owed || this.lazy) found.rest = this;
    else {
      this.conclude();
      // To keep anything alive costs a small record several times as much as to read it.
      if (found.isImplied && found.alone === 'nothing') return found.unmark();
      if (shared.whole?.[0] === window) found.root = { loose: (shared.loose ??= {}) };
    }
    const { holder = (shared.loose ??= {}), name } = found.keeper;
    hideStandIn(holder, name, found);
  }

  /** Returns whether every lazy target could be read. */
  readAll(): boolean {
    if (this.hasReadAll) return !this.unread;
    // Even a target that has been replaced is read, since its bytes must not pass for a gap.
    const { pointerBytes } = this.shared;
    this.shared.settling = true;
    for (const target of this.lazy ?? []) {
      try {
        target?.load();
      } catch (error) {
        // Whatever still needs the target meets the error again. Its bytes stay, as a gap.
        if (!(error instanceof BinaryError)) throw error;
      }
    }
    this.shared.settling = false;
    // Nobody has asked for these reads, so they must not use up the limit for those who do.
    this.shared.pointerBytes = pointerBytes;
    if (this.input) this.copyGaps();
    this.conclude();
    this.hasReadAll = true;
    this.lazy &&= [];
    return !this.unread;
  }

  /** An offset that only names a byte goes by the layout, which must then be kept. */
  private conclude(): void {
    if (this.window.namesBytes) this.found.alone = undefined;
  }

  private copyGaps(): void {
    this.found.copyGaps(this.input!);
    this.input = undefined;
  }
}

function runUndo(undo: Undo): void {
  for (const step of undo.splice(0)) step();
}

/** @internal The survey of a window, if anything can keep its layout. */
export function surveyOf(window: ByteWindow, shared: SharedState): Survey | undefined {
  return (window.survey ??= window.keeper && new Survey(window, shared)) as Survey;
}

/** @internal Says that anything up to a window's end may belong to a target. Only a record's own end must wait to be told. */
export function claimToEnd({ eager }: Input, home: ByteWindow): void {
  if (home.end < Infinity && (!eager || home.sized || home.processed)) home.reach = home.end;
}

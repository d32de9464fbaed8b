import type { ByteWindow, Keeper, SharedState } from '../../io/cursor';
import { BinaryError } from '../../io/errors';
import { hiddenBytes, hide } from '../../io/hidden';
import type { Input } from '../../io/input';
import { type StandIn, standInFor } from '../../io/unsettled';
import { expectHidden } from './element-mark';
import { digestOf, type Gap, packLayout, packPlace } from './layout';
import { placementAt } from './options';

/** @internal A window's pieces in the order in which they were read. Offsets are absolute. */
export interface AsRead {
  starts: readonly number[];
  ends: readonly number[];
  holders: readonly unknown[];
  names: readonly string[];
  gaps: readonly Gap[];
  /** Whether any pieces share bytes. */
  shares: boolean;
  /** Set if some were lazy, so that the order may be another than the model's. */
  wereLazy: boolean;
  origin: number;
  sequenceEnd: number;
  end: number;
}

/** @internal */
export type Undo = NonNullable<SharedState['undo']>;

/** @internal A lazy target. `load` calls `read` unless that has been done. */
export interface Expected {
  undo: Undo | undefined;
  load(): unknown;
  read(): unknown;
}

/** It leads to its survey until the layout is made. */
interface LayoutStandIn extends StandIn {
  survey?: Survey;
}

/** @internal What lies behind the hidden bytes of a layout, unless that has been made. */
export function asRead(standIn: LayoutStandIn): AsRead | undefined {
  return standIn.survey?.asRead();
}

/** An engine gives a list room for about so many elements at its first. */
const FEW = 16;

/** @internal What the offsets in one window have led to. From it, the window's layout is made. */
export class Survey {
  /** For each target, its absolute start and end, and where its place will be hidden. */
  private starts: number[] = [];
  private ends: number[] = [];
  private holders: (object | undefined)[] = [];
  private names: string[] = [];
  /** The lazy targets, and how many of them have not been read. */
  private readonly lazy: (Expected | undefined)[] = [];
  private unread = 0;
  private hasReadAll = false;
  /** From the end of the window until its gaps are copied, a cursor on its bytes. */
  private input: Input | undefined = undefined;
  /** The `alone` of the first target's `Destination`. */
  private alone: string | undefined = undefined;
  private sequenceEnd = 0;
  /** Where the window ends, or NaN if it ends with its furthest piece. */
  private end = NaN;
  /** Once the layout has been made, the number that tells it from others. */
  private id: number | undefined = undefined;
  private gaps: Gap[] | undefined = undefined;
  private digests: Map<number, number> | undefined = undefined;

  constructor(
    private readonly keeper: Keeper,
    private readonly shared: SharedState,
  ) {}

  get settled(): boolean {
    return this.id !== undefined;
  }

  /** Notes that the current field's value lay between two offsets. */
  note(input: Input, kind: string, start: number, end: number, alone?: string): void {
    // A value that failed may be tried again after the layout has been made.
    if (this.settled) {
      const { origin } = this.keeper;
      return input.keep(kind, packPlace({ start: start - origin, end: end - origin, id: this.id }));
    }
    const { owner } = input.frame;
    if (!this.starts.length)
      this.alone = placementAt(owner) || input.origin !== this.keeper.origin ? undefined : alone;
    expectHidden(input, kind);
    this.add(owner.self, input.place(kind), start, end);
  }

  /** Whether {@link add} will do in place of {@link note}. */
  get isUnderWay(): boolean {
    return this.starts.length > 0 && !this.settled;
  }

  add(holder: object | undefined, name: string, start: number, end: number): void {
    if (this.shared.undo) this.mayUndo(this.starts.length);
    this.starts.push(start);
    this.ends.push(end);
    this.holders.push(holder);
    this.names.push(name);
  }

  /** What a failed read had read belongs to no value, and so is left to the gaps. */
  private mayUndo(index: number): void {
    this.shared.undo!.push(() => {
      if (index < this.ends.length) this.ends[index] = this.starts[index];
    });
  }

  /** Notes a lazy target, whose `load` must go by way of {@link readLazy}. */
  expect(target: Expected): void {
    const index = this.lazy.push(target) - 1;
    this.unread++;
    if (this.shared.undo) this.mayLose(target, index);
  }

  /** It is lost with a value that holds it and fails, whether it has been read by then or not. */
  private mayLose(target: Expected, index: number): void {
    this.shared.undo!.push(() => {
      if (this.lazy[index] === target) this.lazy[index] = undefined;
      runUndo(target.undo ?? []);
    });
  }

  readLazy(target: Expected): unknown {
    const { shared } = this;
    const outer = shared.undo;
    const undo = (shared.undo = target.undo ??= []);
    try {
      const value = target.read();
      const { input, end } = this;
      if (--this.unread || !input || input.source) return value;
      this.copyGaps();
      outer?.push(() => {
        if (this.settled) return;
        [this.input, this.end] = [input, end];
        this.digests = undefined;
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
    const { starts, ends, holders, names, lazy, unread } = this;
    const [count, lazyCount] = [starts.length, lazy.length];
    return () => {
      starts.length = ends.length = holders.length = names.length = count;
      lazy.length = lazyCount;
      this.unread = unread;
    };
  }

  /** Called where the fields in sequence end. Without an `end`, the furthest piece sets it. */
  finish(input: Input, end = NaN): void {
    input.tracer?.endSequence(input, end);
    const holder = this.keeper.holder ?? (this.shared.loose ??= {});
    [this.input, this.sequenceEnd, this.end] = [input.fork(), input.position, end];
    // The input may change once it has been read. A file is not read further than is asked.
    if (!this.unread && !input.source) this.copyGaps();
    const { whole, lazy } = this.shared;
    const isFinal = whole?.[0].survey === this && !lazy && !this.input;
    // To keep a survey alive costs a small record several times as much as to read it.
    if (isFinal && this.isImplied && this.alone === 'nothing') return this.settle();
    if (!this.lazy.length && this.starts.length < FEW) this.trim();
    const standIn: LayoutStandIn = standInFor(() => {
      standIn.survey = undefined;
      this.settle();
    });
    standIn.survey = this;
    hide(holder, this.keeper.name, standIn);
  }

  /** A list that has grown has room to spare, which would be most of a small record's memory. */
  private trim(): void {
    this.starts = this.starts.slice();
    this.ends = this.ends.slice();
    this.holders = this.holders.slice();
    this.names = this.names.slice();
  }

  /** Undefined if a lazy target cannot be read. */
  asRead(): AsRead | undefined {
    this.readAll();
    if (this.unread) return undefined;
    const { starts, ends, holders, names, sequenceEnd, end } = this;
    const [gaps, shares, wereLazy] = [this.gaps!, !!this.digests, this.lazy.length > 0];
    const { origin } = this.keeper;
    return { starts, ends, holders, names, gaps, shares, wereLazy, origin, sequenceEnd, end };
  }

  private readAll(): void {
    if (this.hasReadAll) return;
    // Even a target that has been replaced is read, since its bytes must not pass for a gap.
    const { pointerBytes } = this.shared;
    this.shared.settling = true;
    for (let i = 0; i < this.lazy.length; i++) {
      try {
        this.lazy[i]?.load();
      } catch (error) {
        // Whatever still needs the target meets the error again. Its bytes stay, as a gap.
        if (!(error instanceof BinaryError)) throw error;
      }
    }
    this.shared.settling = false;
    // Nobody has asked for these reads, so they must not use up the limit for those who do.
    this.shared.pointerBytes = pointerBytes;
    if (this.input) this.copyGaps();
    this.hasReadAll = true;
  }

  /** Whether a new value would get the same layout. Its end must be known, and all offsets read. */
  private get isImplied(): boolean {
    const { starts, ends } = this;
    const isPlain = starts.length === 1 && starts[0] === this.sequenceEnd && ends[0] === this.end;
    return isPlain && !!this.alone && !this.shared.namesBytes;
  }

  private settle(): void {
    this.readAll();
    const { starts, ends, holders, names, digests } = this;
    const { origin, name } = this.keeper;
    const [sequenceEnd, end] = [this.sequenceEnd - origin, this.end - origin];
    const holder = this.keeper.holder ?? this.shared.loose!;
    const id = (this.id = digestOf([
      end,
      ...starts.map((start) => start - origin).sort((a, b) => a - b),
    ]));
    if (this.isImplied) {
      const owner = holders[0] ?? holder;
      hiddenBytes.get(holder)?.delete(name);
      hiddenBytes.get(owner)?.delete(names[0]);
      if (this.alone === 'place') hide(owner, names[0], packPlace({ start: sequenceEnd, end }));
      return;
    }
    const inside: number[] = [];
    starts.forEach((start, i) => {
      const place = { start: start - origin, end: ends[i] - origin, id, digest: digests?.get(i) };
      const owner = holders[i] ?? this.shared.loose;
      if (owner) hide(owner, names[i], packPlace(place));
      if (place.start < sequenceEnd && start < ends[i]) inside.push(place.start, place.end);
    });
    const gaps = this.gaps!.map(({ start, bytes }) => ({ start: start - origin, bytes }));
    hide(holder, name, packLayout({ id, sequenceEnd, end, gaps, inside }));
    this.gaps = undefined;
    holders.length = names.length = this.lazy.length = 0;
  }

  /** Copies what no piece covers, and takes the digests of pieces that share bytes. */
  private copyGaps(): void {
    const { starts, ends } = this;
    const input = this.input!;
    const between = (start: number, end: number): Uint8Array => {
      input.seek(start);
      return input.borrow(end - start);
    };
    const gaps: Gap[] = [];
    let reached = this.sequenceEnd;
    const passTo = (start: number): void => {
      if (start > reached)
        gaps.push({ start: reached, bytes: new Uint8Array(between(reached, start)) });
    };
    const digest = (i: number, twin: number): void => {
      if (i < 0 || this.digests?.has(i)) return;
      const digests = (this.digests ??= new Map<number, number>());
      const known = starts[twin] === starts[i] && ends[twin] === ends[i] && digests.get(twin);
      digests.set(i, known || digestOf(between(starts[i], ends[i])));
    };
    const order = isRising(starts)
      ? undefined
      : [...starts.keys()].sort((a, b) => starts[a] - starts[b]);
    for (let n = 0, furthest = -1; n < starts.length; n++) {
      const i = order ? order[n] : n;
      if (starts[i] < reached) {
        digest(furthest, -1);
        digest(i, order ? order[n - 1] : n - 1);
      }
      passTo(starts[i]);
      if (ends[i] > reached) {
        reached = ends[i];
        furthest = i;
      }
    }
    passTo(this.end);
    this.end = this.end > reached ? this.end : reached;
    [this.gaps, this.input] = [gaps, undefined];
  }
}

function runUndo(undo: Undo): void {
  for (const step of undo.splice(0)) step();
}

function isRising(values: number[]): boolean {
  for (let i = 1; i < values.length; i++) if (values[i] < values[i - 1]) return false;
  return true;
}

/** @internal The survey of a window, if anything can keep its layout. */
export function surveyOf(window: ByteWindow, shared: SharedState): Survey | undefined {
  return (window.survey ??= window.keeper && new Survey(window.keeper, shared)) as Survey;
}

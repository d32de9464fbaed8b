import { Cursor, type Extent } from './cursor';
import { EncodeError, type ErrorCode, type ErrorDetails, show } from './errors';
import { type Fields, OUT_OF_LINE } from './frame';
import { hiddenBytes } from './hidden';

/** @internal A value that is written out of line, once its home window's own fields are done. */
export interface Job {
  home: Extent;
  /** Jobs run in rising order: fixed places, then appended ones, then places from the end. */
  rank: number;
  run(): void;
}

/** @internal Holds the corrected copy of an object, which is written in its place. */
export interface Shadow {
  latest: Fields;
}

/** @internal What the writer learns in one pass over a value and uses in the next. */
export class Plan {
  readonly shadows = new Map<unknown, Shadow>();
  readonly jobs: Job[] = [];
  /** Questions that only the end of the window can answer. */
  readonly checks: ((end: number) => void)[] = [];
  /** The value of each pointer, in the order in which they are met. */
  readonly offsets: number[] = [];
  /** The width that each variable size prefix turned out to need. */
  readonly widths = new Map<unknown, number>();
  pointers = 0;
  /** Marks the bytes that are only padding, once `@At` needs to know. */
  free: Uint8Array | undefined = undefined;
  /** Above zero while jobs run, when it is too late for a model to start again by itself. */
  flushing = 0;
  /** Set while an absent field is written on trial, to see whether it would correct its condition. */
  trial = false;
  /** Hidden marks of present or absent fields that no longer hold. */
  outdated = new Set<Uint8Array>();
}

const MOST_LENIENT_PADDING = 2 ** 24;

/** @internal The cursor of a write. Bytes at and after `pos` are scratch space. */
export class Output extends Cursor {
  /** Where a value that reads to the end of its window ended, or -1. Nothing may follow it. */
  sealed = -1;
  /** Whether this pass only looks for fields to correct, and passes over errors. */
  lenient = false;
  /** The end of the window that callbacks are told of, supposed or real; NaN if they may not ask. */
  toldEnd = NaN;
  /** Made on demand, since most values need none. */
  plan: Plan | undefined = undefined;

  constructor(capacity: number) {
    super();
    this.use(new Uint8Array(capacity));
  }

  use(bytes: Uint8Array): void {
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer);
  }

  planned(): Plan {
    return (this.plan ??= new Plan());
  }

  protected error(code: ErrorCode, reason: string, details: ErrorDetails): EncodeError {
    return new EncodeError(code, reason, details);
  }

  /** Fails for a value of the wrong kind. */
  refuse(expected: string, value: unknown): never {
    this.fail('BAD_VALUE', `expected ${expected}, got ${show(value)}`);
  }

  remainingFrom(position: number): number {
    if (this.toldEnd >= position) return this.toldEnd - position;
    this.fail('BAD_VALUE', 'context.remaining is not known here while writing');
  }

  /** Makes room for `count` more bytes. It may replace `bytes` and `view`. */
  more(count: number): void {
    const { bytes, pos } = this;
    if (pos + count <= bytes.length) return;
    try {
      this.use(new Uint8Array(Math.max(pos + count, Math.min(2 * bytes.length, 2 ** 32))));
    } catch (cause) {
      this.fail('LIMIT', `cannot hold ${pos + count} bytes in memory`, undefined, cause);
    }
    this.bytes.set(bytes);
  }

  /** Passes `count` whole bytes, which the caller must set, and returns the index of the first. */
  take(count: number): number {
    if (this.spareBits) this.closeBits();
    const at = this.pos;
    if (at + count > this.bytes.length) this.more(count);
    this.pos = at + count;
    return at;
  }

  put(bytes: Uint8Array): void {
    const at = this.take(bytes.length);
    this.bytes.set(bytes, at);
  }

  /** Writes bytes that no property holds: those that were read, if they still fit, or `fill`. */
  pad(count: number, fill: number, kept?: Uint8Array): void {
    // The count may be the very value that was refused, and must not be allocated.
    if (this.lenient && count > MOST_LENIENT_PADDING) this.fail('BAD_LENGTH', 'too much padding');
    const at = this.take(count);
    if (kept?.length === count) this.bytes.set(kept, at);
    else this.bytes.fill(fill, at, at + count);
    if (this.plan?.free) {
      this.placed++;
      this.freeMap().fill(1, at, at + count);
    }
  }

  freeMap(): Uint8Array {
    const plan = this.planned();
    const known = plan.free;
    if (known && known.length >= this.pos) return known;
    plan.free = new Uint8Array(this.bytes.length);
    plan.free.set(known ?? []);
    return plan.free;
  }

  /** Drops everything from the index `pos` on. */
  truncate(pos: number): void {
    this.plan?.free?.fill(0, pos, this.pos);
    this.pos = pos;
  }

  /** Asks for another pass over the whole value, since `what` changed after it was written. */
  redo(what: string): void {
    this.frame.upTo().pop()!.corrected = what;
  }

  seal(): void {
    if (this.sealed < 0 || this.position < this.sealed) this.sealed = this.position;
  }

  closeBits(): void {
    if (!this.spareBits) return;
    const kept = this.kept(this.nextBitsKind());
    if (kept?.[0] === this.spareBits) this.bytes[this.pos - 1] |= kept[1] & this.spareMask();
    this.spareBits = 0;
  }

  /** The hidden bytes that the current field read, if any. */
  kept(kind: string): Uint8Array | undefined {
    const holder = this.frame.owner.self ?? this.ledger.loose;
    return holder && hiddenBytes.get(holder)?.get(this.place(kind));
  }

  /** Returns a function that undoes everything written from now on. */
  checkpoint(): () => void {
    const { pos, base, spareBits, lsb, sealed, frame, le, origin, window, home, anchor, plan } =
      this;
    const { bitRuns } = frame.owner;
    const { emptyElements } = this.ledger;
    const open = spareBits && this.bytes[pos - 1];
    const jobs = plan?.jobs.length ?? 0;
    const checks = plan?.checks.length ?? 0;
    const pointers = plan?.pointers ?? 0;
    return () => {
      this.truncate(pos);
      Object.assign(this, {
        base,
        spareBits,
        lsb,
        sealed,
        frame,
        le,
        origin,
        window,
        home,
        anchor,
      });
      frame.owner.bitRuns = bitRuns;
      this.ledger.emptyElements = emptyElements;
      if (spareBits) this.bytes[pos - 1] = open;
      if (!this.plan) return;
      this.plan.jobs.splice(jobs);
      this.plan.checks.splice(checks);
      this.plan.pointers = pointers;
    };
  }

  /** Returns a function that runs `action` later, as if from the current field. */
  later<A>(action: (argument: A) => void): (argument: A) => void {
    const { frame, le, origin, home } = this;
    const frames = frame.upTo();
    const keys = frames.map(({ key }) => key);
    return (argument) => {
      const outer = [this.frame, this.le, this.origin, this.home] as const;
      frames.forEach((each, i) => (each.key = keys[i]));
      [this.frame, this.le, this.origin, this.home] = [frame, le, origin, home];
      const { bitRuns } = frame.owner;
      frame.owner.bitRuns = OUT_OF_LINE;
      action(argument);
      frame.owner.bitRuns = bitRuns;
      [this.frame, this.le, this.origin, this.home] = outer;
    };
  }

  /** Runs `write` in scratch space as if at an absolute offset, and returns the bytes. */
  detached(position: number, write: () => void): Uint8Array {
    const { pos, base } = this;
    this.base = position - pos;
    write();
    this.closeBits();
    const bytes = this.bytes.slice(pos, this.pos);
    this.truncate(pos);
    this.base = base;
    return bytes;
  }
}

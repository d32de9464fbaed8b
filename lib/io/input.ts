import { copyBytes, NO_BYTES } from './bytes';
import { type ByteWindow, Cursor } from './cursor';
import { DecodeError, type ErrorCode, type ErrorDetails, plural } from './errors';
import { hide } from './hidden';
import { checkChoice, type ReadOptions } from './options';

/** @internal Fetches fresh bytes from an offset: `least` or more, unless the data ends first. */
export type Source = (position: number, least: number) => Uint8Array;

/** @internal */
export interface Readable {
  read(input: Input): unknown;
}

/** @internal Watches a read, for `explain`. */
interface Tracer {
  /** Reads a part: a field, an element, or something `(in parentheses)` that has no property. */
  visit(input: Input, label: string | number, part: Readable): unknown;
  /** Reads what a processor has made of the bytes between two offsets. `inside` is a cursor on that. */
  visitDecoded(inside: Input, part: Readable, start: number, end: number): unknown;
  /** Notes that the fields of a window with targets end at the cursor, and the window at `end`. */
  endSequence(input: Input, end: number): void;
}

/** @internal The way to a target, through those that hold its offset. */
export interface Jump {
  target: object;
  position: number;
  outer: Jump | undefined;
  depth: number;
}

/** @internal Thrown when a stream has not yet delivered the bytes up to `shared.wanted`. */
export const STARVED = new DecodeError('END_OF_INPUT', 'the stream has more to come');

/** @internal The cursor of a read: over bytes in memory, a file, or what a stream has sent so far. */
export class Input extends Cursor {
  /** The index past the last byte that is both at hand and inside the window. */
  lim = 0;
  /** The absolute end of the window; `Infinity` in a stream that is still open. */
  end = 0;
  source: Source | undefined = undefined;
  /** Inside a pointer's target, where the bytes begin that have not been counted; else -1. */
  uncounted = -1;
  jump: Jump | undefined = undefined;

  copy = true;
  /** Whether a wrong checksum is an error. */
  verify = true;
  /** Whether generated code may run. */
  compiled = false;
  /** Whether lazy pointers must be read before the call returns, since their bytes will be gone. */
  eager = false;
  tracer: Tracer | undefined = undefined;

  override configure(options: ReadOptions | undefined): this {
    if (options) checkChoice('copy', options.copy, true, false);
    if (options) checkChoice('verify', options.verify, true, false);
    this.copy = options?.copy !== false;
    this.verify = options?.verify !== false;
    return super.configure(options);
  }

  /** Continues at the first of `bytes`, which lies at the absolute offset `base`. */
  attach(bytes: Uint8Array, base: number): void {
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.base = base;
    this.pos = 0;
    this.setEnd(this.end);
  }

  /** Makes some bytes all that there is to read. They lie at the absolute offset `base`. */
  over(bytes: Uint8Array, base = 0): this {
    this.end = base + bytes.length;
    this.attach(bytes, base);
    return this;
  }

  setEnd(end: number): void {
    const { length } = this.bytes;
    const lim = end - this.base;
    this.end = end;
    // As a small integer where it can be one: generated code compares with it all the time.
    this.lim = lim >= length ? length : lim < 2 ** 31 ? lim | 0 : lim;
  }

  /** An independent cursor at the same place. */
  fork(): Input {
    const copy = new Input(this.frame, this.shared);
    // Spelt out, since `Object.assign` would take longer than most pointers' targets.
    copy.bytes = this.bytes;
    copy.view = this.view;
    copy.pos = this.pos;
    copy.base = this.base;
    copy.spareBits = this.spareBits;
    copy.lsb = this.lsb;
    copy.le = this.le;
    copy.origin = this.origin;
    copy.window = this.window;
    copy.home = this.home;
    copy.label = this.label;
    copy.args = this.args;
    copy.limits = this.limits;
    copy.compiled = this.compiled;
    copy.handle = this.handle;
    copy.record = this.record;
    copy.lastRecord = this.lastRecord;
    copy.peeker = this.peeker;
    copy.anchor = this.anchor;
    copy.lim = this.lim;
    copy.end = this.end;
    copy.source = this.source;
    copy.uncounted = this.uncounted;
    copy.jump = this.jump;
    copy.copy = this.copy;
    copy.verify = this.verify;
    copy.eager = this.eager;
    copy.tracer = this.tracer;
    return copy;
  }

  /** A fork to look ahead with. What its offsets lead to is no part of the value's layout. */
  scout(): Input {
    const copy = this.fork();
    const bare = ({ start, end, endBit }: ByteWindow): ByteWindow => ({
      start,
      end,
      endBit,
      reach: 0,
      keeper: undefined,
    });
    copy.home = bare(this.home);
    copy.window = this.window === this.home ? copy.home : bare(this.window);
    return copy;
  }

  protected error(code: ErrorCode, reason: string, details: ErrorDetails): DecodeError {
    return new DecodeError(code, reason, details);
  }

  remainingFrom(position: number): number {
    if (this.end === Infinity) this.starve(Infinity);

    return this.end - position;
  }

  starve(wanted: number): never {
    this.shared.wanted = wanted;
    throw (this.shared.failure = STARVED);
  }

  /** Whether `count` more bytes exist. In a file they need not be at hand. */
  has(count: number): boolean {
    if (this.pos + count <= this.lim) return true;
    if (this.end === Infinity) this.starve(this.position + count);
    return this.position + count <= this.end;
  }

  expect(count: number): void {
    if (!this.has(count)) this.runShort(count, this.end - this.position);
  }

  /** Brings `count` bytes to hand. It may replace `bytes` and `view`, and move `pos`. */
  more(count: number): void {
    this.expect(count);
    if (this.pos + count <= this.lim) return;
    this.attach(this.source!(this.position, count), this.position);
    if (count > this.lim) this.runShort(count, this.lim);
  }

  private runShort(count: number, left: number): never {
    this.fail('END_OF_INPUT', `needs ${plural(count)}, ${left} left`, this.position);
  }

  /** Passes `count` whole bytes, and returns the index of the first. */
  take(count: number): number {
    if (this.spareBits) this.closeBits();
    if (this.pos + count > this.lim) this.more(count);
    const at = this.pos;
    this.pos = at + count;
    return at;
  }

  /** The next bytes as a view, which must not be kept. */
  borrow(count: number): Uint8Array {
    const at = this.take(count);
    return this.bytes.subarray(at, at + count);
  }

  /** The next bytes, for the user to keep. */
  own(count: number): Uint8Array {
    const at = this.take(count);
    return this.copy ? copyBytes(this.bytes, at, count) : this.bytes.subarray(at, at + count);
  }

  /** Moves to an absolute offset that is known to exist. */
  seek(position: number): void {
    const pos = position - this.base;
    this.spareBits = 0;
    if (pos >= 0 && pos <= this.bytes.length) this.pos = pos < 2 ** 31 ? pos | 0 : pos;
    else this.attach(NO_BYTES, position);
  }

  /** How far ahead `pattern` next starts, at a multiple of `step`. Fails if it never does. */
  distanceTo(pattern: Uint8Array, step: number, what = 'terminator'): number {
    this.closeBits();
    for (let distance = 0; ; distance += step) {
      const needed = distance + pattern.length;
      if (this.pos + needed > this.lim) {
        // Before `has`, which a stream leaves by starving.
        this.shared.searchedBytes += distance;
        if (!this.has(needed)) {
          this.fail('END_OF_INPUT', `no ${what} in the ${plural(this.end - this.position)} left`);
        }
        this.more(Math.min(2 * needed, this.end - this.position));
      }
      if (startsWith(this.bytes, this.pos + distance, pattern)) return distance;
    }
  }

  /** Accounts for work that will be done again, so that it cannot multiply. */
  reread(count: number): void {
    const { shared, limits } = this;
    const usual = 64 * (shared.size + shared.decompressedBytes) + 2 ** 20;
    const most = limits.rereadBytes >= 0 ? limits.rereadBytes : usual;
    if ((shared.rereadBytes += count) > most)
      this.exceed('rereadBytes', 'the work of peeks and of alternatives that fail', most);
  }

  /** What an offset lies outside of, for a message whose offsets count from `zero`. */
  boundsFrom(zero = 0): string {
    const { start, end, sized } = this.window;
    if (sized) return `the size window, which runs from ${start - zero} to ${end - zero}`;
    return this.anchor === undefined ? 'the data' : 'the processed data';
  }

  /** Narrows the window to the next `size` bytes, and returns the window around it. */
  open(size: number): ByteWindow {
    this.expect(size);
    const { window, position } = this;
    this.setEnd(position + size);
    this.window = { start: position, end: this.end, reach: 0, sized: true };
    return window;
  }

  closeBits(): void {
    if (!this.spareBits) return;
    const kind = this.nextBitsKind();
    const spare = this.bytes[this.pos - 1] & this.spareMask();
    if (spare) this.keep(kind, Uint8Array.of(this.spareBits, spare));
    this.spareBits = 0;
  }

  /** Lets a copy of some bytes travel with the instance that is being read. */
  keep(kind: string, bytes: Uint8Array): void {
    hide(this.frame.owner.self ?? (this.shared.loose ??= {}), this.place(kind), bytes.slice());
  }

  trace(label: string | number, part: Readable): unknown {
    return this.tracer ? this.tracer.visit(this, label, part) : part.read(this);
  }
}

/** @internal */
export function startsWith(bytes: Uint8Array, at: number, pattern: Uint8Array): boolean {
  for (let i = 0; i < pattern.length; i++) if (bytes[at + i] !== pattern[i]) return false;
  return true;
}

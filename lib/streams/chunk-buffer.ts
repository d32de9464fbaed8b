import { pathOf, readRecord } from '../api/records';
import { newInput } from '../by-hand/binary-reader';
import type { Coder } from '../codecs/core/coder';
import { readValue } from '../codecs/core/root-read';
import { asBytes, type ByteSource, NO_BYTES } from '../io/bytes';
import type { Input } from '../io/input';
import { type Limits, type ReadOptions, resolveLimits } from '../io/options';
import type { Feed } from './feed';

/** @internal What an attempt gives when the bytes so far hold no further record. */
export const NO_RECORD: unique symbol = Symbol();

/** So many bytes may always be read again for one record. Beyond that, retries are rationed. */
const FREE_RETRY_BYTES = 2 ** 14;

/** @internal Options with some changes, which may be to single limits. */
export function overlay(options: ReadOptions, changes: ReadOptions | undefined): ReadOptions {
  return { ...options, ...changes, limits: { ...options.limits, ...changes?.limits } };
}

/**
 * Takes chunks and gives values. A value that runs out of bytes is later read again from its
 * start. No byte is ever overwritten, so values may be views of the buffer.
 * @internal
 */
export class ChunkBuffer {
  /** The size of all the data, where it is known in advance. */
  size = Infinity;
  ended = false;
  limits: Limits;
  /** The absolute offset of the next value. */
  start = 0;
  /** How many bytes the last attempt that failed had looked at. */
  spent = 0;
  private buffer = NO_BYTES;
  /** The absolute offsets of the buffer, and of the end of what has come. */
  private base = 0;
  private received = 0;
  /** The offset that the last attempt needed, and the bytes of all attempts at this value. */
  private wanted = 0;
  private wasted = 0;
  /** The cursor at `start`. One that has failed is in no state to go on, and is dropped. */
  private input: Input | undefined;

  constructor(private options: ReadOptions) {
    this.limits = this.cursor().limits;
  }

  /** How many bytes have come and are not yet read. */
  get held(): number {
    return this.received - this.start;
  }

  /** Whether another attempt would get further than the last. */
  get hopeful(): boolean {
    return this.received >= this.wanted;
  }

  /** Whether to make an attempt now. Trying no more often keeps the work linear in the value's size. */
  get due(): boolean {
    const { held } = this;
    const affordable = this.wasted <= FREE_RETRY_BYTES + 2 * held;
    return this.ended || held > this.limits.recordBytes || (this.hopeful && affordable);
  }

  /** Starts on a value that may be of another type, and have other options. */
  use(options: ReadOptions): void {
    this.wanted = this.wasted = 0;
    if (options === this.options) return;
    this.limits = resolveLimits(options.limits);
    this.options = options;
    this.input = undefined;
  }

  /** The bytes that are held, as a view. */
  unread(): Uint8Array {
    return this.buffer.subarray(this.start - this.base, this.received - this.base);
  }

  /** Passes over bytes that are held. */
  skip(count: number): void {
    this.start += count;
    this.wanted = this.wasted = 0;
    this.input = undefined;
  }

  /** Copies a chunk, since its source may reuse it. */
  push(source: ByteSource): void {
    const chunk = asBytes(source);
    if (this.received - this.base + chunk.length > this.buffer.length) {
      const unread = this.unread();
      this.buffer = new Uint8Array(2 * unread.length + Math.max(chunk.length, 4096));
      this.buffer.set(unread);
      this.base = this.start;
    }
    this.buffer.set(chunk, this.received - this.base);
    this.received += chunk.length;
    this.input = undefined;
  }

  end(): void {
    this.ended = true;
    this.input = undefined;
  }

  /** Takes chunks until an attempt is due. `cost` is the duration of the last one, in ms. */
  async gather(feed: Feed<ByteSource>, cost: number): Promise<void> {
    let timer: ReturnType<typeof setTimeout> | undefined;
    try {
      for (let step; (step = await feed.next());) {
        if (step.done) this.end();
        else this.push(step.value!);
        if (this.due) return;
        // Waiting longer than the last attempt took leaves retries a fixed share of the time.
        if (this.hopeful) timer ??= setTimeout(feed.wake, 2 + 4 * cost);
      }
    } finally {
      clearTimeout(timer);
    }
  }

  /**
   * Reads a value, or with an `index` the record after `previous`. After an error, no byte has been
   * passed. A `guess` looks no further than the longest record, however much is held.
   */
  attempt(coder: Coder, index?: number, previous?: unknown, guess = false): unknown {
    const { start } = this;
    const clipped = guess && this.held > this.limits.recordBytes;
    const input = clipped ? this.clippedCursor() : (this.input ?? this.cursor());
    input.lastRecord = previous;
    this.input = undefined;
    let value: unknown;
    try {
      value = index === undefined ? readAlone(input, coder) : readRecord(input, coder, index);
    } catch (error) {
      if (!input.shared.wanted) {
        this.noteFailure(input);
        throw error;
      }
    }
    // Checked even after a success, since a callback may have swallowed the signal.
    const { wanted } = input.shared;
    if (this.leastEnd(input) - start > this.limits.recordBytes) {
      this.noteFailure(input);
      this.exceed('recordBytes', "the record's size", coder, index);
    }
    if (wanted) {
      this.wanted = wanted;
      this.wasted += this.held;
      return NO_RECORD;
    }
    this.start = input.position;
    this.wanted = this.wasted = 0;
    if (!clipped) this.input = input;
    return value;
  }

  exceed(limit: keyof Limits, what: string, coder: Coder, index?: number): never {
    const input: Input = this.cursor();
    input.label = pathOf(coder);
    input.frame.key = index;
    input.exceed(limit, what);
  }

  /** Where the value of an attempt ends at the earliest. */
  private leastEnd({ position, shared: { wanted } }: Input): number {
    if (!wanted) return position;
    // A value that waits for the end of the data may be no longer than what has come.
    return Math.max(wanted < Infinity ? Math.min(wanted, this.size) : 0, this.received);
  }

  private noteFailure({ position, shared }: Input): void {
    const reached = Math.max(position - this.start, shared.searchedBytes);
    this.spent =
      reached +
      shared.rereadBytes +
      shared.pointerBytes +
      shared.decompressedBytes +
      shared.emptyElements;
  }

  private clippedCursor(): Input {
    const input = this.cursor();
    input.attach(this.unread().subarray(0, this.limits.recordBytes), this.start);
    input.source = (position, least) => input.starve(position + least);
    return input;
  }

  private cursor(): Input {
    const input = newInput(this.options);
    input.end = this.ended ? this.received : Infinity;
    input.eager = true;
    input.attach(this.buffer.subarray(0, this.received - this.base), this.base);
    input.seek(this.start);
    return input;
  }
}

/** As a record, but it has no index in its paths and may take no bytes. */
function readAlone(input: Input, coder: Coder): unknown {
  input.window = { start: input.position, end: input.end, reach: 0 };
  const value = readValue(input, coder);
  input.seek(Math.max(input.position, input.home.reach));
  return value;
}

import type { ByteSource } from '../io/bytes';
import { show } from '../io/errors';
import { badArgument, CALL_OPTIONS, checkCall, type ReadOptions } from '../io/options';
import type { Type } from '../io/types';
import { coderOf } from '../schema/models';
import { ChunkBuffer, NO_RECORD, overlay } from './chunk-buffer';
import { type AbortOptions, type Feed, openFeed, type StreamSource } from './feed';
import { Resync, type SkippedBytes } from './resync';

/** Options of a {@link StreamReader}, or of one of its calls. */
export interface StreamReaderOptions extends ReadOptions {
  /** A reader's signal closes it. A call's signal ends only that call, as a timeout needs. */
  signal?: AbortSignal;
}

/** Options of {@link StreamReader.records}. */
export interface ResyncOptions extends StreamReaderOptions {
  /** Passes over bytes until a record reads. A function is told of what was passed over. */
  resync?: boolean | ((skipped: SkippedBytes) => void);
}

const READER_OPTIONS = `signal ${CALL_OPTIONS}`;

/** What a step gives when nothing more will come. */
const ENDED = Symbol();

/**
 * Reads values of any types from one stream, with one buffer. A decode error takes no bytes and
 * leaves the source open. Calls that overlap are answered in the order in which they were made.
 *
 * @example
 * const reader = new StreamReader([fromHex('07 01'), fromHex('02')]);
 * await reader.read(codec.u8); // => 7
 * await reader.read(Point); // => { x: 1, y: 2 }
 */
export class StreamReader {
  private readonly buffer: ChunkBuffer;
  private readonly feed: Feed<ByteSource>;
  private readonly options: StreamReaderOptions;
  /** What starts each call that waits for its turn. Undefined while no call is at work. */
  private waiting: Set<() => void> | undefined;
  private failure: [error: unknown] | undefined;
  private closed = false;

  constructor(source: StreamSource<ByteSource>, options?: StreamReaderOptions) {
    checkCall(options, READER_OPTIONS);
    this.options = { ...options };
    this.buffer = new ChunkBuffer(this.options);
    this.feed = openFeed(source, options?.signal, true);
    if (options?.signal?.aborted) void this.close();
  }

  /** The offset of the next value, from the start of the stream. */
  get position(): number {
    return this.buffer.start;
  }

  /** A copy of the bytes that have been taken from the source and not yet read. */
  get buffered(): Uint8Array {
    return this.buffer.unread().slice();
  }

  /**
   * Waits for one value. If the stream ends first, that is an `END_OF_INPUT` error.
   *
   * @example
   * const reader = new StreamReader([fromHex('01 02')]);
   * await reader.read(Point, { signal: AbortSignal.timeout(1000) }); // => { x: 1, y: 2 }
   */
  async read<T>(type: Type<T>, options?: StreamReaderOptions): Promise<T> {
    checkCall(options, READER_OPTIONS);
    const coder = coderOf(type);
    const step = (): unknown => this.buffer.attempt(coder);
    const value = await this.inTurn(step, this.optionsWith(options), options?.signal);
    if (value === ENDED) badArgument('the reader is closed');
    return value as T;
  }

  /**
   * Yields back-to-back records until the stream ends or the reader is closed. Inside the loop and
   * after it, other calls go on from the last record.
   *
   * @example
   * const points = new StreamReader([fromHex('01 02')]).records(Point, { resync: true });
   * (await points.next()).value; // => { x: 1, y: 2 }
   */
  async *records<T>(type: Type<T>, options?: ResyncOptions): AsyncGenerator<T, void, undefined> {
    checkCall(options, `resync ${READER_OPTIONS}`);
    const { buffer } = this;
    const [coder, settings] = [coderOf(type), this.optionsWith(options)];
    const wish = options?.resync ?? false;
    if (typeof wish !== 'boolean' && typeof wish !== 'function')
      badArgument(`resync must be true, false or a function, not ${show(wish)}`);
    const resync = wish ? new Resync(buffer, coder, wish === true ? undefined : wish) : undefined;
    let index = 0;
    let previous: unknown;
    const step = (): unknown => {
      const record = !buffer.held
        ? NO_RECORD
        : resync
          ? resync.attempt(index, previous)
          : buffer.attempt(coder, index, previous);
      return record === NO_RECORD && buffer.ended ? ENDED : record;
    };
    for (; ; index++) {
      let record: unknown;
      try {
        record = await this.inTurn(step, settings, options?.signal);
      } finally {
        resync?.report();
      }
      if (record === ENDED) return;
      yield (previous = record as T);
    }
  }

  /**
   * Waits until a byte is there or the stream has ended, and says whether nothing is left.
   *
   * @example
   * await new StreamReader([]).atEnd(); // => true
   */
  async atEnd(options?: AbortOptions): Promise<boolean> {
    checkCall(options, READER_OPTIONS);
    const { buffer } = this;
    const step = (): unknown => (buffer.held ? false : buffer.ended ? ENDED : NO_RECORD);
    return (await this.inTurn(step, this.options, options?.signal)) === ENDED;
  }

  /** Releases the source, unless it has ended: a Node stream is destroyed, and a web stream cancelled. */
  close(): Promise<void> {
    this.closed = true;
    this.feed.wake();
    return this.feed.close();
  }

  private optionsWith(changes: ReadOptions | undefined): ReadOptions {
    return changes ? overlay(this.options, changes) : this.options;
  }

  /** Repeats a step, with more bytes each time, until it gives something. */
  private async inTurn(
    step: () => unknown,
    options: ReadOptions,
    signal?: AbortSignal,
  ): Promise<unknown> {
    const { buffer, feed } = this;
    signal?.throwIfAborted();
    if (this.waiting) await waitIn(this.waiting, signal);
    const waiting = (this.waiting ??= new Set());
    signal?.addEventListener('abort', feed.wake);
    try {
      buffer.use(options);
      for (let retrying = false; ; retrying = true) {
        this.options.signal?.throwIfAborted();
        signal?.throwIfAborted();
        if (this.closed) return ENDED;
        const started = retrying ? performance.now() : 0;
        const result = step();
        if (result !== NO_RECORD) return result;
        // The values that were complete when the source failed have gone out first.
        if (this.failure) throw this.failure[0];
        await this.gather(retrying ? performance.now() - started : 0, signal);
      }
    } finally {
      signal?.removeEventListener('abort', feed.wake);
      const [next] = waiting;
      if (next) next();
      else this.waiting = undefined;
    }
  }

  private async gather(cost: number, signal: AbortSignal | undefined): Promise<void> {
    const { buffer, feed } = this;
    // A wake that falls between two chunks would be lost.
    const next: typeof feed.next = async () =>
      this.closed || signal?.aborted ? undefined : feed.next();
    await buffer
      .gather({ ...feed, next }, cost)
      .catch((error: unknown) => (this.failure = [error]));
    if (buffer.ended) await feed.close();
  }
}

/** Joins a queue, and leaves it when called or aborted. */
function waitIn(queue: Set<() => void>, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve, reject) => {
    const leave = (): void => {
      queue.delete(leave);
      signal?.removeEventListener('abort', leave);
      if (signal?.aborted) reject(signal.reason);
      else resolve();
    };
    queue.add(leave);
    signal?.addEventListener('abort', leave);
  });
}

import fs from 'node:fs';
import { checkCall } from '../io/options';
import type { Type } from '../io/types';
import { STREAM_OPTIONS } from '../streams/feed';
import { NO_RECORD } from '../streams/chunk-buffer';
import { type DecodeStreamOptions, RecordDecoder } from '../streams/record-decoder';
import { BLOCK } from './descriptors';

/** How far {@link records} has come. */
export interface Progress {
  /** The bytes that have been read from the file. */
  bytesRead: number;
  /** The file's size when it was opened. Undefined where there is none, as for a pipe. */
  totalBytes: number | undefined;
}

/** Options of {@link records}. */
export interface RecordsOptions<Header = unknown> extends DecodeStreamOptions<Header> {
  /** Called after each block of 64 KiB or less is read. */
  onProgress?(progress: Progress): void;
}

/** @internal `records` and `createWriter` may share one object. */
export const RECORD_FILE_OPTIONS = `onProgress append ${STREAM_OPTIONS}`;

/**
 * Iterates over a file of back-to-back records, holding only a block of it. `for` blocks and is
 * the faster; `for await` leaves the event loop free. Each loop opens the file and closes it.
 * @example
 * await saveAll([new Point(), new Point()], 'points.bin');
 * for (const point of records(Point, 'points.bin')) console.log(point.x);
 */
export function records<T, Header = unknown>(
  type: Type<T>,
  path: string | URL,
  options: RecordsOptions<Header> = {},
): Iterable<T> & AsyncIterable<T> {
  options ||= {};
  checkCall(options, RECORD_FILE_OPTIONS);
  return {
    [Symbol.iterator]: () => new BlockingRecords(new Scan(type, options), path),
    [Symbol.asyncIterator]: () => awaitRecords(new Scan(type, options), path),
  };
}

/** One pass over a file, apart from its system calls. */
class Scan<T, Header> {
  readonly decoder: RecordDecoder<T, Header>;
  readonly signal: AbortSignal | undefined;
  readonly block = new Uint8Array(BLOCK);
  private bytesRead = 0;

  constructor(
    type: Type<T>,
    private readonly options: RecordsOptions<Header>,
  ) {
    this.decoder = new RecordDecoder(type, options);
    this.signal = options.signal;
  }

  /** How many bytes to ask for. What is appended during the pass is left out. */
  get room(): number {
    this.signal?.throwIfAborted();
    return Math.min(BLOCK, this.decoder.size - this.bytesRead);
  }

  begin(stats: fs.Stats): void {
    // Files that the system makes up as they are read claim to be empty.
    if (stats.isFile() && stats.size) this.decoder.size = stats.size;
  }

  /** Passes on the first `count` bytes of the block. Returns whether to look for records now. */
  accept(count: number): boolean {
    const { decoder } = this;
    const bytesRead = (this.bytesRead += count);
    decoder.push(this.block.subarray(0, count));
    if (!count || bytesRead === decoder.size) decoder.end();
    const totalBytes = decoder.size < Infinity ? decoder.size : undefined;
    if (count) this.options.onProgress?.({ bytesRead, totalBytes });
    // After a short read a pipe is empty, and the next read may wait for long.
    return decoder.due || (count < BLOCK && decoder.hopeful);
  }
}

async function* awaitRecords<T, Header>(
  scan: Scan<T, Header>,
  path: string | URL,
): AsyncGenerator<T, void, undefined> {
  const { decoder, signal, block } = scan;
  const file = await fs.promises.open(path);
  try {
    scan.begin(await file.stat());
    while (!decoder.ended) {
      if (!scan.accept((await file.read(block, 0, scan.room, null)).bytesRead)) continue;
      for (;;) {
        signal?.throwIfAborted();
        const record = decoder.next();
        if (record === NO_RECORD) break;
        yield record;
      }
    }
  } finally {
    await file.close();
  }
}

/** Not a generator, since resuming one costs as much as reading a small record. */
class BlockingRecords<T, Header> implements IterableIterator<T> {
  private fd: number | undefined = undefined;
  private done = false;

  constructor(
    private readonly scan: Scan<T, Header>,
    private readonly path: string | URL,
  ) {}

  next(): IteratorResult<T> {
    const value = this.done ? NO_RECORD : this.read();
    const done = value === NO_RECORD;
    // One literal for both outcomes lets the engine do without the object.
    return { done, value: done ? undefined : value } as IteratorResult<T>;
  }

  return(): IteratorResult<T> {
    const { fd } = this;
    this.done = true;
    this.fd = undefined;
    if (fd !== undefined) fs.closeSync(fd);
    return { done: true, value: undefined };
  }

  [Symbol.iterator](): this {
    return this;
  }

  private read(): T | typeof NO_RECORD {
    const { decoder, signal } = this.scan;
    try {
      do {
        signal?.throwIfAborted();
        const record = decoder.next();
        if (record !== NO_RECORD) return record;
      } while (this.refill());
    } catch (error) {
      this.return();
      throw error;
    }
    this.return();
    return NO_RECORD;
  }

  private refill(): boolean {
    const { scan } = this;
    if (scan.decoder.ended) return false;
    if (this.fd === undefined) scan.begin(fs.fstatSync((this.fd = fs.openSync(this.path, 'r'))));
    while (!scan.accept(fs.readSync(this.fd, scan.block, 0, scan.room, null)));
    return true;
  }
}

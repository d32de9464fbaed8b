import { pathOf, readRecord } from '../api/records';
import { newInput } from '../by-hand/binary-reader';
import type { Coder } from '../codecs/core/coder';
import { readRoot } from '../codecs/core/root-read';
import { isPlainObject } from '../codecs/core/shape';
import { asBytes, type ByteSource, NO_BYTES } from '../io/bytes';
import type { Input } from '../io/input';
import { badArgument, checkCall, type ReadOptions } from '../io/options';
import type { Type } from '../io/types';
import { coderOf } from '../schema/models';
import type { AbortOptions } from './feed';

/** Options of a call that reads records as their bytes arrive. */
export interface DecodeStreamOptions<Header = unknown> extends ReadOptions, AbortOptions {
  /** The type of one value that comes before the records. It is not yielded. */
  header?: Type<Header>;
  /** Receives the header. It may return options for the records, such as `endian` and `args`. */
  onHeader?(header: Header): ReadOptions | void;
}

/** @internal What `next` returns when the bytes so far hold no further record. */
export const NO_RECORD: unique symbol = Symbol();

/** So many bytes may always be read again for one record. Beyond that, retries are rationed. */
const FREE_RETRY_BYTES = 2 ** 14;

/**
 * Takes chunks and gives records. A record that runs out of bytes is later read again from its
 * start. No byte is ever overwritten, so values may be views of the buffer.
 * @internal
 */
export class RecordDecoder<T, Header = unknown> {
  /** The size of all the data, where it is known in advance. */
  size = Infinity;
  ended = false;
  private readonly coder: Coder;
  private header: Coder | undefined;
  private buffer = NO_BYTES;
  /** The absolute offsets of the buffer, of the next record, and of the end of what has come. */
  private base = 0;
  private start = 0;
  private received = 0;
  /** The offset that the last attempt needed, and the bytes of all attempts at this record. */
  private wanted = 0;
  private wasted = 0;
  private index = 0;
  private lastRecord: unknown;
  private limit: number;
  /** The cursor at `start`. One that has failed is in no state to go on, and is dropped. */
  private input: Input | undefined;

  constructor(
    type: Type<T>,
    private options: DecodeStreamOptions<Header> = {},
  ) {
    if (options.onHeader && !options.header) badArgument('onHeader needs the header option');
    this.coder = coderOf(type);
    this.header = options.header && coderOf(options.header);
    this.limit = this.cursor().limits.recordBytes;
  }

  /** Whether another attempt would get further than the last. */
  get hopeful(): boolean {
    return this.received >= this.wanted;
  }

  /** Whether to call `next` now. Trying no more often keeps the work linear in the record's size. */
  get due(): boolean {
    const held = this.received - this.start;
    const affordable = this.wasted <= FREE_RETRY_BYTES + 2 * held;
    return this.ended || held > this.limit || (this.hopeful && affordable);
  }

  /** Copies a chunk, since its source may reuse it. */
  push(source: ByteSource): void {
    const chunk = asBytes(source);
    const { buffer, base, start, received } = this;
    if (received - base + chunk.length > buffer.length) {
      this.buffer = new Uint8Array(2 * (received - start) + Math.max(chunk.length, 4096));
      this.buffer.set(buffer.subarray(start - base, received - base));
      this.base = start;
    }
    this.buffer.set(chunk, received - this.base);
    this.received += chunk.length;
    this.input = undefined;
  }

  end(): void {
    this.ended = true;
    this.input = undefined;
  }

  next(): T | typeof NO_RECORD {
    const { header, start } = this;
    if (start === this.received && !header) return NO_RECORD;
    const input = (this.input ??= this.cursor());
    let value: unknown;
    try {
      value = header ? readRoot(input, header) : readRecord(input, this.coder, this.index);
    } catch (error) {
      if (!input.shared.wanted) throw error;
    }
    // Checked even after a success, since a callback may have swallowed the signal.
    if (input.shared.wanted) return this.starve(input.shared.wanted);
    const end = header ? Math.max(input.position, input.home.reach) : input.position;
    if (end - start > this.limit) this.exceed();
    this.start = end;
    this.wanted = this.wasted = 0;
    if (header) return this.afterHeader(value as Header);
    this.index++;
    this.lastRecord = value;
    return value as T;
  }

  private cursor(): Input {
    const input = newInput(this.options);
    input.end = this.ended ? this.received : Infinity;
    input.eager = true;
    input.lastRecord = this.lastRecord;
    input.attach(this.buffer.subarray(0, this.received - this.base), this.base);
    input.seek(this.start);
    return input;
  }

  private starve(wanted: number): typeof NO_RECORD {
    const { start, received } = this;
    // A record that waits for the end of the data may be no longer than what has come.
    const least = wanted < Infinity ? Math.min(wanted, this.size) : received;
    if (Math.max(least, received) - start > this.limit) this.exceed();
    this.wanted = wanted;
    this.wasted += received - start;
    this.input = undefined;
    return NO_RECORD;
  }

  private exceed(): never {
    const input: Input = this.cursor();
    input.label = pathOf(this.header ?? this.coder);
    if (!this.header) input.frame.key = this.index;
    input.exceed('recordBytes', "the record's size");
  }

  private afterHeader(header: Header): T | typeof NO_RECORD {
    const { options } = this;
    const changes = options.onHeader?.(header) as ReadOptions & { then?: unknown };
    if (changes?.then) badArgument('onHeader must not be async');
    // An instance, such as the header itself, may hold anything else.
    if (isPlainObject(changes)) checkCall(changes);
    this.options = { ...options, ...changes, limits: { ...options.limits, ...changes?.limits } };
    this.header = undefined;
    this.limit = (this.input = this.cursor()).limits.recordBytes;
    return this.next();
  }
}

import { isPlainObject } from '../codecs/core/shape';
import type { Coder } from '../codecs/core/coder';
import { badArgument, checkCall, type ReadOptions } from '../io/options';
import type { Type } from '../io/types';
import { coderOf } from '../schema/models';
import { ChunkBuffer, NO_RECORD, overlay } from './chunk-buffer';
import type { AbortOptions } from './feed';

/** Options of a call that reads records as their bytes arrive. */
export interface DecodeStreamOptions<Header = unknown> extends ReadOptions, AbortOptions {
  /** The type of one value that comes before the records. It is not yielded. */
  header?: Type<Header>;
  /** Receives the header. It may return options for the records, such as `endian` and `args`. */
  onHeader?(header: Header): ReadOptions | void;
}

/** @internal Takes chunks and gives records of one type, after a header if there is one. */
export class RecordDecoder<T, Header = unknown> extends ChunkBuffer {
  private readonly coder: Coder;
  private header: Coder | undefined;
  private index = 0;
  private previous: unknown;

  constructor(
    type: Type<T>,
    private readonly given: DecodeStreamOptions<Header>,
  ) {
    if (given.onHeader && !given.header) badArgument('onHeader needs the header option');
    super(given);
    this.coder = coderOf(type);
    this.header = given.header && coderOf(given.header);
  }

  next(): T | typeof NO_RECORD {
    if (this.header) return this.afterHeader(this.attempt(this.header));
    const record = this.held ? this.attempt(this.coder, this.index, this.previous) : NO_RECORD;
    if (record === NO_RECORD) return record;
    this.index++;
    return (this.previous = record as T);
  }

  private afterHeader(header: unknown): T | typeof NO_RECORD {
    if (header === NO_RECORD) return header;
    const changes = this.given.onHeader?.(header as Header) as ReadOptions & { then?: unknown };
    if (changes?.then) badArgument('onHeader must not be async');
    // An instance, such as the header itself, may hold anything else.
    if (isPlainObject(changes)) checkCall(changes);
    this.header = undefined;
    this.use(overlay(this.given, changes));
    return this.next();
  }
}

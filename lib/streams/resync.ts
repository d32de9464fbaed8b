import { SignatureCoder } from '../codecs/checks/magic';
import type { Coder } from '../codecs/core/coder';
import { Model } from '../codecs/model/model';
import { DecodeError } from '../io/errors';
import { type ChunkBuffer, NO_RECORD } from './chunk-buffer';

/** Bytes at which no record began, and which `resync` has passed over. */
export interface SkippedBytes {
  /** The offset of the first, from the start of the stream. */
  offset: number;
  /** A copy of them. A run of more than 64 KiB comes in several reports. */
  bytes: Uint8Array;
  /** Why no record began at the first. */
  error: DecodeError;
}

/** The most bytes in one report, so that endless noise takes bounded memory. */
const LONGEST_REPORT = 2 ** 16;

/** How many bytes may be read in vain for each that the stream moves on. */
const ALLOWANCE = 1024;

/** @internal Reads records from a buffer, and passes over the bytes at which none begins. */
export class Resync {
  private run: { offset: number; bytes: number[]; error: DecodeError } | undefined;
  /** The bytes read in vain beyond the allowance, as of the offset `settled`. */
  private debt = 0;
  private settled = 0;
  private readonly firstByte: number | undefined;

  constructor(
    private readonly buffer: ChunkBuffer,
    private readonly coder: Coder,
    private readonly onSkip: ((skipped: SkippedBytes) => void) | undefined,
  ) {
    this.firstByte = firstByteOf(coder);
  }

  attempt(index: number, previous: unknown): unknown {
    const { buffer, coder } = this;
    while (buffer.held) {
      if (this.run && this.passNoise()) continue;
      try {
        // Only the first error of a run is shown, and a stack trace is most of an error's cost.
        const read = (): unknown => buffer.attempt(coder, index, previous, true);
        return this.run ? withoutStackTraces(read) : read();
      } catch (error) {
        if (!(error instanceof DecodeError)) throw error;
        this.charge(index);
        this.run ??= { offset: buffer.start, bytes: [], error };
      }
      this.pass(1);
    }
    return NO_RECORD;
  }

  /** Reports what has been passed over since the last report. */
  report(): void {
    const { run, onSkip } = this;
    this.run = undefined;
    if (run) onSkip?.({ ...run, bytes: Uint8Array.from(run.bytes) });
  }

  /** Passes over bytes that need no attempt, and says whether there were any. */
  private passNoise(): boolean {
    if (this.firstByte === undefined) return false;
    const ahead = this.buffer.unread().subarray(0, LONGEST_REPORT - this.run!.bytes.length);
    const found = ahead.indexOf(this.firstByte);
    if (found) this.pass(found < 0 ? ahead.length : found);
    return found !== 0;
  }

  private pass(count: number): void {
    const { bytes } = this.run!;
    const unread = this.buffer.unread();
    for (let i = 0; i < count; i++) bytes.push(unread[i]);
    this.buffer.skip(count);
    if (bytes.length === LONGEST_REPORT) this.report();
  }

  /** False starts that each look far ahead would otherwise take quadratic time. */
  private charge(index: number): void {
    const { buffer } = this;
    this.debt = Math.max(0, this.debt - ALLOWANCE * (buffer.start - this.settled)) + buffer.spent;
    this.settled = buffer.start;
    if (this.debt - ALLOWANCE > buffer.limits.resyncBytes)
      buffer.exceed('resyncBytes', 'the search for a record', this.coder, index);
  }
}

/** The byte that every value begins with, if a magic says so. */
function firstByteOf(coder: Coder): number | undefined {
  const first = coder instanceof Model ? coder.fields[0] : undefined;
  return first?.coder instanceof SignatureCoder && !first.when ? first.coder.bytes[0] : undefined;
}

function withoutStackTraces<T>(action: () => T): T {
  const limit: unknown = Reflect.get(Error, 'stackTraceLimit');
  if (typeof limit !== 'number') return action();
  Reflect.set(Error, 'stackTraceLimit', 0);
  try {
    return action();
  } finally {
    Reflect.set(Error, 'stackTraceLimit', limit);
  }
}

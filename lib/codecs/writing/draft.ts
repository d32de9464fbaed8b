import { GIVE_UP } from '../../compile/program';
import type { ByteWindow } from '../../io/cursor';
import { BinaryError, type ErrorCode, SchemaError } from '../../io/errors';
import type { Fields } from '../../io/frame';
import { hiddenBytes } from '../../io/hidden';
import type { WriteOptions } from '../../io/options';
import type { Part } from '../core/traits';
import { Output } from '../../io/output';
import { Bookmark, Checkpoint } from './bookmark';
import { DraftContext, type EndCheck } from './draft-context';
import { DraftFrame } from './draft-frame';
import { elementSpot, type Spot } from './listing';

/** @internal A value that is written out of line, once its home window's own fields are done. */
export interface Job {
  home: ByteWindow;
  /** Set if another pass can store the value in some other way. */
  onRefusal?(error: unknown): void;
}

/** @internal Bytes that have been reserved, and may still change. */
export interface Reserved {
  /** The indexes of the first and the last, and whether they are final. */
  readonly at: number;
  readonly last: number;
  readonly done: boolean;
  /** Says that they are about to be summed or moved, after which they cannot be patched. */
  pin(): void;
}

/** @internal Which generated functions may run: none, those that call no coder, or all. Shortcuts count as the second kind. */
export const NO_CODE = 0,
  LEAF_CODE = 1,
  ALL_CODE = 2;

/** More padding than this is not made for a count that may be stale. */
const MOST_GUESSED_PADDING = 2 ** 24;

/**
 * A cause of another pass whose note generated code finds too, so that it can make that pass. Only a
 * pool gives it to the coders, whose error may name it.
 * @internal
 */
export const NOTED = 'a pool';

const KEPT = 'what was kept';

const complaints = /* @__PURE__ */ new WeakSet<object>();

/** @internal Whether an error must end the write, whatever a later pass might correct. */
export function isFatal(error: unknown): boolean {
  return !(error instanceof BinaryError) || error instanceof SchemaError || error.code === 'LIMIT';
}

/** @internal The cursor of a write, with all that one pass over a value has left open. */
export class Draft extends Output {
  override frame = new DraftFrame();
  code = NO_CODE;
  /** Where a value that reads to the end of its window ended, or -1. Nothing may follow it. */
  sealed = -1;
  /** Counts the uses of absolute positions: bytes written meanwhile cannot be moved. */
  placed = 0;
  /** Counts the times that a callback has looked at an instance above its own. */
  lookUps = 0;
  /** Counts the questions whose answers could have come from a stale field. */
  consulted = 0;
  /** Set once something has depended on a derived field before its value was known. */
  guessed = false;
  /** Set once a slot of variable width has been reserved, so that positions after it are guesses. */
  mayShift = false;
  /** What changed after it was used, so that the value must be written once more. */
  outdated: string | undefined = undefined;
  /** The target that is being written. */
  job: Job | undefined = undefined;
  /** How deep a corrected target has lain. What is derived from it may take a pass for each level. */
  correctedDepth = 0;
  /** Set if pieces belong elsewhere than they were written, which also takes another pass. */
  relocated = false;
  /** Whether to forget where the pieces of loaded values lay. */
  fresh = false;
  /** The index of a byte that an error is about, and the field that has been found to write it. */
  sought: { pos: number; path?: string } | undefined = undefined;
  pass = 0;
  /** Errors that a stale field may have caused. The first is thrown unless another pass follows. */
  readonly failures: unknown[] = [];
  readonly reserved: Reserved[] = [];
  readonly jobs: Job[] = [];
  readonly checks: EndCheck[] = [];
  /** What waits for all the jobs, and runs at the end of the pass. */
  readonly lastly: (() => void)[] = [];
  /** Marks the bytes that are only padding, if anything is laid over them. */
  free: Uint8Array | undefined = undefined;

  /** The class of the reader that hand-written code gets if a callback peeks. */
  reader: unknown = undefined;

  override configure(options: WriteOptions | undefined): this {
    this.fresh = options?.placement === 'fresh';
    return super.configure(options);
  }

  /** Recalls the layout of the current window. It has gaps to write even if no target is left. */
  arrange({ placer }: Pick<Part, 'placer'>): void {
    placer?.arrange(this as never, this.window as never);
  }

  override enter(self?: Fields, parent = this.frame, watched = false): DraftFrame {
    const frame = (this.frame = new DraftFrame(parent, self));
    frame.watched ||= watched;
    if (frame.depth > this.limits.depth) this.tooDeep();
    return frame;
  }

  override context(at = this.position): DraftContext {
    return this.prepare(new DraftContext(this, this.frame, at));
  }

  /** Where the current value had its hidden bytes when it was read. */
  spot(): Spot {
    const { moved } = this.frame;
    if (!moved) return { hidden: hiddenBytes.get(this.holder!), place: this.trail() };
    const below = this.frame.trail(moved.frame);
    const end = below.indexOf(']');
    const { hidden, place } = elementSpot(moved.moves, +below.slice(1, end));
    return { hidden, place: place + below.slice(end + 1) };
  }

  override kept(kind: string): Uint8Array | undefined {
    if (!this.frame.moved) return super.kept(kind);
    const { hidden, place } = this.spot();
    return hidden?.get(`${place}:${kind}`);
  }

  /** Has another pass follow, which finds a note in a frame. `what` names the cause, for errors. */
  revise(frame: DraftFrame, name: string, value: unknown, what: string): void {
    frame.note(name, value);
    this.outdated = what;
    // Notes do not outlast such a pass, so the rest of it would be in vain.
    if (this.code === ALL_CODE) throw GIVE_UP;
  }

  seal(): void {
    if (this.sealed < 0 || this.position < this.sealed) this.sealed = this.position;
  }

  override pad(count: number, fill: number, kept?: Uint8Array): void {
    if (count > MOST_GUESSED_PADDING && this.guessed && this.pass === 1) {
      this.outdated = 'the padding';
      this.fail('BAD_LENGTH', 'too much padding');
    }
    super.pad(count, fill, kept);
    if (this.free) this.markFree(count);
  }

  /** Says that the last so many bytes are only padding. */
  markFree(count: number): void {
    this.placed++;
    this.freeMap().fill(1, this.pos - count, this.pos);
  }

  freeMap(): Uint8Array {
    const known = this.free;
    if (known && known.length >= this.pos) return known;
    this.free = new Uint8Array(this.bytes.length);
    this.free.set(known ?? []);
    return this.free;
  }

  /** Sets an error aside if another pass may cure it, and else throws it. */
  defer(error: unknown): void {
    if (isFatal(error) || !(this.guessed || this.outdated)) throw error;
    this.failures.push(error);
  }

  /** As `fail`, for a fault that leaves the bytes usable, so that the pass can go on. */
  complain(code: ErrorCode, reason: string, at?: number): void {
    try {
      this.fail(code, reason, at);
    } catch (error) {
      this.defer(error);
      complaints.add(error as object);
    }
  }

  /** The error to report. After a fault that broke a write off, complaints rest on unproven guesses. */
  get chiefFailure(): unknown {
    return this.failures.find((error) => !complaints.has(error as object)) ?? this.failures[0];
  }

  /** Runs `write`, and returns whether it did not fail. A failure is deferred, and adds no bytes. */
  attempt(write: () => void): boolean {
    const checkpoint = this.checkpoint();
    try {
      write();
      return true;
    } catch (error) {
      checkpoint.undo();
      this.defer(error);
      return false;
    }
  }

  /** Pins whatever has reserved a byte between two indexes. Returns whether anything has. */
  pin(start: number, end: number, except?: Reserved): boolean {
    const { reserved } = this;
    let any = false;
    for (let i = reserved.length - 1; i >= 0 && reserved[i].last >= start; i--) {
      if (reserved[i].at >= end || reserved[i] === except) continue;
      reserved[i].pin();
      any = true;
    }
    return any;
  }

  /** The same for bytes that are about to be judged, so that a fault in them may prove none. */
  settle(start: number, end: number): void {
    const { reserved } = this;
    if (!reserved.length || reserved[reserved.length - 1].last < start) return;
    this.guessed = true;
    this.pin(start, end);
  }

  /** Drops everything from the index `pos` on. */
  truncate(pos: number): void {
    const { reserved } = this;
    while (reserved.length && reserved[reserved.length - 1].at >= pos) reserved.pop();
    this.free?.fill(0, pos, this.pos);
    this.pos = pos;
  }

  /** Moves the bytes from the index `from` on into the `size` bytes at `at`, which they replace. */
  insert(at: number, size: number, from: number): void {
    const moved = this.bytes.slice(from, this.pos);
    this.pos -= size;
    this.bytes.copyWithin(at + moved.length, at + size, from).set(moved, at);
    if (this.sealed > this.base + at) this.sealed += moved.length - size;
  }

  checkpoint(): Checkpoint {
    return new Checkpoint(this);
  }

  /**
   * Notes the current field. A target has its own `targetRuns`. Unless it is read at once, it sees
   * the whole of the arrays around it.
   */
  bookmark(targetRuns?: number, isLazy = targetRuns !== undefined): Bookmark {
    const { frame } = this;
    const place = new Bookmark(this, frame);
    // Whatever takes a ticket there later gets a range of its own.
    place.tickets = 1000 * ++frame.tickets;
    if (targetRuns !== undefined) place.bitRuns = targetRuns;
    if (isLazy) place.complete = frame.level;
    return place;
  }

  /** Runs `write` in scratch space as if at an absolute offset, and returns the bytes. */
  detached(position: number, write: () => void): Uint8Array {
    const { pos, base } = this;
    this.base = position - pos;
    write();
    this.closeBits();
    this.pin(pos, this.pos);
    const bytes = this.bytes.slice(pos, this.pos);
    this.truncate(pos);
    this.base = base;
    return bytes;
  }
}

/** @internal As `revise`, to give up for good something that was kept. Stale bytes are no reason to. */
export function giveUpKept(
  draft: Draft,
  frame: DraftFrame,
  name: string,
  value: unknown = true,
): void {
  if (!draft.outdated || draft.outdated === KEPT) draft.revise(frame, name, value, KEPT);
}

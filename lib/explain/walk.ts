import { force, Lazy } from '../codecs/core/lazy';
import { LazyResult } from '../codecs/core/lazy-value';
import { BinaryError, DecodeError } from '../io/errors';
import type { Input, Readable } from '../io/input';
import { type Tail, Targets } from './gaps';

/** @internal Keeps the parts of a read in some form, in which `P` stands for one part. */
export interface PartStore<P> {
  readonly root: P;
  add(name: string | number, parent: P, bitOffset: number): P;
  /** Says that a part, and all in it, lie in the `bytes` that those between two offsets decode to. */
  setDecoded(part: P, bytes: Uint8Array, start: number, end: number): void;
  /** Moves on to the next byte whichever of this part and its ancestors start at `bitOffset`. */
  align(part: P, bitOffset: number): void;
  /** Ends a part where the cursor is. `threw` is true even if a codec goes on to catch the error. */
  close(part: P, cursor: Input, threw: boolean): void;
  setValue(part: P, value: unknown): void;
  /** Merges the element that was read last into the `(more)` part, whose value counts them. */
  fold(element: P): void;
  /** Marks the part in which the read stopped, and all above it. */
  fail(part: P): void;
}

/** @internal When arrays are folded. */
export interface Bounds {
  maxElements?: number;
  maxParts?: number;
  /** Leaves out gaps and what lies in decoded bytes. */
  storedOnly?: boolean;
}

/** @internal Reads, and tells the store of every part. Returns the error that ended the read. */
export function walk<P>(
  input: Input,
  read: Readable['read'],
  store: PartStore<P>,
  { maxElements = Infinity, maxParts = Infinity, storedOnly }: Bounds,
): DecodeError | undefined {
  const { root } = store;
  const size = input.bytes.length;
  const postponed: Lazy[] = [];
  /** Lazy pointers whose parts were folded away, but which a callback may still read. */
  const folded = new Set<Lazy>();
  const targets = new Targets();
  const tails: Tail<P>[] = [];
  /** Set while targets are read only to learn where they lie. */
  let measuring = false;
  let open = root;
  let count = 0;
  let settleStart: (() => void) | undefined;
  /** The innermost part of the failure that is on its way up. */
  let stop: P | undefined;

  /** Only reading tells whether a part continues the run of bits, or starts on a fresh byte. */
  function doubtStart({ frame: { owner } }: Input, part: P, start: number): void {
    const { bitRuns } = owner;
    settleStart = () => {
      settleStart = undefined;
      if (owner.bitRuns !== bitRuns) store.align(part, start);
    };
  }

  function visit(cursor: Input, name: string | number, readable: Readable): unknown {
    const { home, position } = cursor;
    let value;
    if (!measuring) value = visitPart(cursor, name, readable);
    else if ((value = readable.read(cursor)) instanceof Lazy) folded.add(value);
    if (name === '(target)' && !storedOnly) targets.note(home, position, cursor.position);
    return value;
  }

  function visitDecoded(inside: Input, readable: Readable, start: number, end: number): unknown {
    if (storedOnly || measuring) {
      inside.tracer = undefined;
      return readable.read(inside);
    }
    return visitPart(inside, '(decoded)', {
      read() {
        store.setDecoded(open, inside.bytes, start, end);
        return readable.read(inside);
      },
    });
  }

  function endSequence(cursor: Input, end: number): void {
    if (!storedOnly && !measuring) tails.push({ part: open, cursor: cursor.fork(), end });
  }

  function visitPart(cursor: Input, name: string | number, readable: Readable): unknown {
    settleStart?.();
    stop = undefined;
    const parent = open;
    const start = cursor.bitPosition;
    const part = (open = store.add(name, parent, start));
    const before = count++;
    const { length } = postponed;
    const tailCount = tails.length;
    if (cursor.spareBits) doubtStart(cursor, part, start);
    let value;
    try {
      value = readable.read(cursor);
      stop = undefined;
    } catch (error) {
      stop ??= part;
      throw error;
    } finally {
      settleStart?.();
      open = parent;
      store.close(part, cursor, stop !== undefined);
    }
    if (value instanceof Lazy) postponed.push((value = follow(part, value)));
    else store.setValue(part, value);
    // An element is folded only once it is read, so that one that fails is always shown.
    if (typeof name === 'number' && name >= (before < maxParts ? maxElements : 1)) {
      count = before;
      store.fold(part);
      if (tails.length > tailCount) tails.length = tailCount;
      while (postponed.length > length) folded.add(postponed.pop()!);
    }
    return value;
  }

  /** Makes a lazy pointer read its target once, as a child of its own part. */
  function follow(part: P, lazy: Lazy): Lazy {
    let held: [unknown] | undefined;
    const followed: Lazy = new LazyResult(() => {
      if (held) return held[0];
      const outer = open;
      const hasPart = !folded.has(followed);
      if (hasPart) open = part;
      try {
        held = [force(lazy)];
      } catch (error) {
        stop ??= open;
        throw error;
      } finally {
        open = outer;
      }
      if (hasPart) store.setValue(part, held[0]);
      return held[0];
    });
    return followed;
  }

  /** Reads the lazy targets of folded elements, so that their bytes do not pass for gaps. */
  function measureFolded({ shared }: Input): void {
    const { pointerBytes } = shared;
    shared.settling = measuring = true;
    for (const lazy of folded) {
      try {
        lazy.load();
      } catch (error) {
        if (!(error instanceof BinaryError)) throw error;
      }
    }
    shared.settling = measuring = false;
    shared.pointerBytes = pointerBytes;
    stop = undefined;
  }

  function addGaps(tail: Tail<P>): void {
    const { part, cursor } = tail;
    const gaps = targets.gapsIn(tail);
    const shown = Math.min(maxElements, Math.max(maxParts - count, 1));
    open = part;
    for (const [start, end] of gaps.slice(0, shown)) {
      cursor.seek(start);
      visitPart(cursor, '(gap)', { read: () => cursor.borrow(end - start) });
    }
    if (gaps.length > shown) {
      cursor.seek(gaps[shown][0]);
      visitPart(cursor, '(more gaps)', { read: () => gaps.length - shown });
    }
    open = root;
  }

  input.compiled = false;
  input.tracer = { visit, visitDecoded, endSequence };
  let error: DecodeError | undefined;
  try {
    const value = read(input);
    // These come last, since a target's size may be in a later field. The list grows as it goes.
    for (const lazy of postponed) lazy.load();
    store.setValue(root, value);
    if (tails.some((tail) => targets.gapsIn(tail).length)) measureFolded(input);
    tails.forEach(addGaps);
  } catch (thrown) {
    if (!(thrown instanceof DecodeError)) throw thrown;
    error = thrown;
  }
  const left = size - input.position;
  // A decompressor or a codec may find bytes left over too, in the middle of the value.
  const complete = input.end === size && stop === undefined;
  let failed = stop ?? root;
  if (
    left &&
    (error ? complete && error.code === 'TRAILING_BYTES' : input.home.reach <= input.position)
  ) {
    visit(input, '(trailing)', {
      read() {
        failed = open;
        return input.borrow(left);
      },
    });
  }
  store.close(root, input, false);
  if (error) store.fail(failed);
  return error;
}

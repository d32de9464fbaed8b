import { type DecodeOptions, readWhole } from '../api/decode';
import { pathOf } from '../api/records';
import { inputOver } from '../by-hand/binary-reader';
import { force, Lazy } from '../codecs/core/lazy';
import type { ByteSource } from '../io/bytes';
import { DecodeError } from '../io/errors';
import type { Input, Readable } from '../io/input';
import { CALL_OPTIONS, checkCall, checkCount } from '../io/options';
import type { Type } from '../io/types';
import { coderOf } from '../schema/models';
import { type ExplainedPart, Part } from './part';
import { render } from './text';

/** Options of {@link explain}. Elements past a bound are read, but share one `(more)` part. */
export interface ExplainOptions extends DecodeOptions {
  /** How many elements of each array get a part of their own. Default: `Infinity`. */
  maxElements?: number;
  /** The size of the tree from which arrays show their first element only. Default: 250,000. */
  maxParts?: number;
}

/** What {@link explain} found. */
export interface Explanation<T = unknown> {
  /** The tree of all that was read. */
  readonly root: ExplainedPart;
  /** What `decode` would return; `undefined` after a failure. */
  readonly value: T | undefined;
  /** What `decode` would throw. */
  readonly error: DecodeError | undefined;
  /** The annotated hex dump. */
  toString(): string;
}

/** Reads as `decode` does, and tells where every field lies. Bad bytes do not make it throw. */
export function explain<T>(
  type: Type<T>,
  bytes: ByteSource,
  options?: ExplainOptions,
): Explanation<T> {
  checkCall(options, `${CALL_OPTIONS} maxElements maxParts`);
  const read = (input: Input): unknown => readWhole(input, coderOf(type), options);
  return explainRead(type, bytes, read, options) as Explanation<T>;
}

/** @internal Explains any way of reading `type` from the bytes. */
export function explainRead(
  type: Type,
  source: ByteSource,
  read: Readable['read'],
  options: ExplainOptions = {},
): Explanation {
  const { maxElements = Infinity, maxParts = 250_000 } = options;
  if (maxElements !== Infinity) checkCount('maxElements', maxElements);
  if (maxParts !== Infinity) checkCount('maxParts', maxParts);
  const rootName = pathOf(coderOf(type));
  const input = inputOver(source, options);
  const { bytes } = input;
  const root = new Part(rootName, 0);
  const open = [root];
  const postponed: Lazy[] = [];
  let parts = 0;
  let settleStart: (() => void) | undefined;

  function visit(cursor: Input, name: string | number, readable: Readable): unknown {
    settleStart?.();
    const parent = open.at(-1)!;
    const start = cursor.bitPosition;
    const part = new Part(name, start, parent);
    const before = parts++;
    const { length } = postponed;
    const { owner } = cursor.frame;
    const { bitRuns } = owner;
    if (cursor.spareBits) {
      // Only reading tells whether a part continues the run of bits, or starts on a fresh byte.
      settleStart = () => {
        settleStart = undefined;
        if (owner.bitRuns === bitRuns) return;
        for (const each of open) if (each.bitOffset === start) each.bitOffset += 8 - (start % 8);
      };
    }
    open.push(part);
    try {
      part.failed = true;
      part.value = readable.read(cursor);
      part.failed = false;
    } finally {
      settleStart?.();
      open.pop();
      part.bitLength = Math.max(cursor.bitPosition - part.bitOffset, 0);
      if (cursor.lsb) part.bitOrder = 'lsb';
    }
    let { value } = part;
    if (value instanceof Lazy) postponed.push((value = follow(part, value)));
    // An element is folded only once it is read, so that one that fails is always shown.
    if (typeof name === 'number' && name >= (before < maxParts ? maxElements : 1)) {
      parts = before;
      postponed.length = length;
      fold(parent);
    }
    return value;
  }

  /** Makes a lazy pointer read its target once, as a child of its own part. */
  function follow(part: Part, lazy: Lazy): Lazy {
    part.value = undefined;
    return new Lazy(() => {
      if (part.value !== undefined) return part.value;
      open.push(part);
      try {
        return (part.value = force(lazy));
      } catch (thrown) {
        part.fail();
        throw thrown;
      } finally {
        open.pop();
      }
    });
  }

  input.compiled = false;
  input.tracer = { visit };
  let error: DecodeError | undefined;
  try {
    const value = read(input);
    // These come last, since a target's size may be in a later field. The list grows as it goes.
    for (const lazy of postponed) lazy.load();
    root.value = value;
  } catch (thrown) {
    if (!(thrown instanceof DecodeError)) throw thrown;
    error = thrown;
    root.fail();
  }
  const left = bytes.length - input.position;
  // A decompressor or a codec may find bytes left over too, in the middle of the value.
  const complete = input.end === bytes.length && !root.children.at(-1)?.failed;
  if (
    left &&
    (error ? complete && error.code === 'TRAILING_BYTES' : input.home.reach <= input.position)
  ) {
    visit(input, '(trailing)', { read: () => input.borrow(left) });
    if (error) root.children.at(-1)!.fail();
  }
  root.bitLength = input.bitPosition;
  return { root, value: root.value, error, toString: () => render(root, error, bytes) };
}

/** Merges the last child into the `(more)` part, whose value counts the elements in it. */
function fold(parent: Part): void {
  const { bitOffset, bitLength, bitOrder } = parent.children.pop()!;
  let more = parent.children.at(-1);
  if (more?.name !== '(more)') more = new Part('(more)', bitOffset, parent);
  more.bitLength = Math.max(bitOffset + bitLength - more.bitOffset, 0);
  more.bitOrder = bitOrder;
  more.value = ((more.value as number | undefined) ?? 0) + 1;
}

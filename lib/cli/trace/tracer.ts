// The one file through which explain, explore and diff reach into the library's reader.
import { readWhole } from '../../api/decode';
import { pathOf } from '../../api/records';
import { inputOver } from '../../by-hand/binary-reader';
import { force, Lazy } from '../../codecs/core/lazy';
import { readRoot } from '../../codecs/core/root-read';
import { explainRead, type ExplainOptions, type Explanation } from '../../explain/explain';
import { DecodeError } from '../../io/errors';
import type { Input, Readable } from '../../io/input';
import type { Type } from '../../io/types';
import { coderOf } from '../../schema/models';
import type { Layout } from '../layout';
import { Trace } from './trace';

/** @internal When arrays are folded, as in `explain`. */
export type Bounds = Pick<ExplainOptions, 'maxElements' | 'maxParts'>;

/** Reads one value, or with `all`, the records, which only their parts keep. */
function readLayout(input: Input, { type, all, header, options }: Layout): unknown {
  if (!all) return readWhole(input, coderOf(type), options);
  const whole = (of: Type, index?: number): Readable => ({
    read() {
      const value = readRoot(input, coderOf(of), index);
      input.seek(Math.max(input.position, input.home.reach));
      return value;
    },
  });
  // As everywhere else, a record ends where its pointers reach.
  input.eager = true;
  if (header) input.trace('(header)', whole(header));
  for (let index = 0; input.has(1); index++) {
    const offset = input.position;
    input.trace(index, whole(type, index));
    if (input.position > offset) continue;
    throw new DecodeError('LIMIT', 'a record takes no bytes, so they would never end', { offset });
  }
  return undefined;
}

/** @internal `explain`, also of a run of records. */
export function explainLayout(layout: Layout, bytes: Uint8Array, bounds: Bounds): Explanation {
  const options = { ...layout.options, ...bounds };
  return explainRead(layout.type, bytes, (input) => readLayout(input, layout), options);
}

/** @internal The same tree as `explainLayout` gives, as a `Trace`. Without a layout it is bare. */
export function traceLayout(layout: Layout | undefined, bytes: Uint8Array, bounds: Bounds): Trace {
  if (!layout) return new Trace(bytes, '(no model)');
  const { maxElements = Infinity, maxParts = Infinity } = bounds;
  const trace = new Trace(bytes, pathOf(coderOf(layout.type)));
  const input = inputOver(bytes, layout.options);
  const postponed: Lazy[] = [];
  /** Lazy pointers whose parts were folded away, but which a callback may still read. */
  const unfollow = new WeakSet<Lazy>();
  let open = 0;
  let settleStart: (() => void) | undefined;
  /** The innermost part of the failure that is on its way up. */
  let stop: number | undefined;

  /** Only reading tells whether a part continues the run of bits, or starts on a fresh byte. */
  function doubtStart({ frame: { owner } }: Input, part: number, start: number): void {
    const { bitRuns } = owner;
    settleStart = () => {
      settleStart = undefined;
      if (owner.bitRuns === bitRuns) return;
      for (let each = part; each >= 0; each = trace.parents[each]) {
        if (trace.bitOffsets[each] === start) trace.bitOffsets[each] += 8 - (start % 8);
      }
    };
  }

  function visit(cursor: Input, name: string | number, readable: Readable): unknown {
    settleStart?.();
    stop = undefined;
    const parent = open;
    const start = cursor.bitPosition;
    const part = (open = trace.add(name, parent, start));
    const { length } = postponed;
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
      trace.bitLengths[part] = Math.max(cursor.bitPosition - trace.bitOffsets[part], 0);
    }
    if (value instanceof Lazy) postponed.push((value = follow(part, value)));
    else trace.setValue(part, value);
    // An element is folded only once it is read, so that one that fails is always shown.
    if (typeof name === 'number' && name >= (part <= maxParts ? maxElements : 1)) {
      trace.fold(part);
      while (postponed.length > length) unfollow.add(postponed.pop()!);
    }
    return value;
  }

  /** Makes a lazy pointer read its target once, as a child of its own part. */
  function follow(part: number, lazy: Lazy): Lazy {
    let held: [unknown] | undefined;
    const followed: Lazy = new Lazy(() => {
      if (held) return held[0];
      const outer = open;
      const own = !unfollow.has(followed);
      if (own) open = part;
      try {
        held = [force(lazy)];
      } catch (error) {
        stop ??= open;
        throw error;
      } finally {
        open = outer;
      }
      if (own) trace.setValue(part, held[0]);
      return held[0];
    });
    return followed;
  }

  input.compiled = false;
  input.tracer = { visit };
  try {
    const value = readLayout(input, layout);
    // These come last, since a target's size may be in a later field. The list grows as it goes.
    for (const lazy of postponed) lazy.load();
    trace.setValue(0, value);
  } catch (error) {
    if (!(error instanceof DecodeError)) throw error;
    trace.error = error;
    trace.fail(stop ?? 0);
  }
  const { error } = trace;
  const left = bytes.length - input.position;
  // A decompressor or a codec may find bytes left over too, in the middle of the value.
  const complete = input.end === bytes.length && stop === undefined;
  if (
    left &&
    (error ? complete && error.code === 'TRAILING_BYTES' : input.home.reach <= input.position)
  ) {
    visit(input, '(trailing)', { read: () => input.borrow(left) });
    if (error) trace.fail(trace.count - 1);
  }
  trace.bitLengths[0] = input.bitPosition;
  if (postponed.length) trace.reorder();
  return trace;
}

import type { Coder } from '../codecs/core/coder';
import { sameData } from '../codecs/core/compare';
import { force } from '../codecs/core/lazy';
import { PACKED } from '../codecs/core/traits';
import type { Draft } from '../codecs/writing/draft';
import { CHECKING, DraftContext, EARLY } from '../codecs/writing/draft-context';
import { readBack } from '../codecs/writing/read-back';
import { isCompiling } from '../compile/generate';
import { GIVE_UP } from '../compile/program';
import { type LiveContext, PEEKED } from '../io/context';
import { BinaryError, DecodeError } from '../io/errors';
import { Frame } from '../io/frame';
import { Input, STARVED } from '../io/input';
import { integerAt } from '../io/integer';
import type { Type } from '../io/types';
import { coderOf, fixedBytes } from '../schema/models';

interface Peeked {
  type: Type;
  coder: Coder;
  /** The size of a few plain numbers, characters or bytes, which need nothing but their bytes; else 0. */
  size: number;
  uses: number;
  /** What the writer answers until the bytes are there. */
  standIn: [unknown] | undefined;
}

/** The most bytes that are copied, to be read without a cursor of their own. */
const FEW = 64;

const known = /* @__PURE__ */ new WeakMap<object, Peeked>();
let last: Peeked | undefined;
let scratch: Input | undefined;

function lookUp(type: Type): Peeked {
  if (last?.type === type) return last;
  if ((last = known.get(type))) return last;
  const coder = coderOf(type);
  const { shape, traits, standIns } = coder;
  const { kind } = shape.kind === 'array' ? shape.element : shape;
  const isPlain =
    !traits && (standIns || /number|bigint|string|bytes/.test(kind)) && fixedBytes(coder) <= FEW;
  const size = isPlain ? fixedBytes(coder) : 0;
  known.set(type, (last = { type, coder, size, uses: 0, standIn: undefined }));
  return last;
}

function over(bytes: Uint8Array, draft?: Draft): Input {
  const input = new Input();
  input.handle = draft?.reader;
  input.peeker = peek;
  return input.over(bytes);
}

/** Reads such a value, which is at hand. Undefined leaves them to {@link readAhead}. */
function readPlain(peeked: Peeked, bytes: Uint8Array, at: number, le: boolean): unknown {
  const { coder, size } = peeked;
  if (coder.integer) return integerAt(bytes, at, coder.integer, le);
  const input = (scratch ??= over(new Uint8Array(FEW)));
  const { frame } = input;
  // A type that is made anew for each call must not be compiled for each.
  const fast = (peeked.uses > 16 || ++peeked.uses > 16) && isCompiling() && coder.fastRead;
  for (let i = 0; i < size; i++) input.bytes[i] = bytes[at + i];
  input.pos = 0;
  input.le = le;
  try {
    return fast ? fast(input, undefined, 0, false) : coder.read(input);
  } catch {
    input.frame = frame;
    return undefined;
  }
}

/** Reads a value as if it stood alone, so that it leaves nothing with the instances around it. */
function readAhead(ahead: Input, coder: Coder, context: LiveContext): unknown {
  const { shared } = ahead;
  const { loose } = shared;
  // Only the coders keep track of bits.
  if (context.generated && coder.traits & PACKED) throw GIVE_UP;
  const start = context.innerStart;
  if (start !== undefined) ahead.window = { start, end: ahead.end, reach: 0 };
  ahead.home = { ...ahead.home };
  ahead.seek(context.at);
  ahead.spareBits = coder.traits & PACKED ? context.spareBits : 0;
  ahead.le = context.le;
  ahead.lsb = context.lsb;
  ahead.args = context.args;
  ahead.frame = new Frame();
  ahead.frame.depth = context.frame.depth + context.depth;
  ahead.record = 0;
  ahead.tracer = shared.loose = undefined;
  // A type that is made anew for each call must not be compiled for each.
  ahead.compiled = false;
  try {
    const value = force(coder.read(ahead));
    ahead.reread(ahead.position - context.at + 1);
    return value;
  } finally {
    shared.loose = loose;
  }
}

function peekAtInput(context: LiveContext, peeked: Peeked): unknown {
  const input = context.cursor as Input;
  const at = context.at - input.base;
  const atHand = peeked.size && at >= 0 && at + peeked.size <= input.lim;
  const plain = atHand ? readPlain(peeked, input.bytes, at, context.le) : undefined;
  if (plain !== undefined) return plain;
  const ahead = input.scout();
  ahead.attach(input.bytes, input.base);
  try {
    return readAhead(ahead, peeked.coder, context);
  } catch (cause) {
    if (!(cause instanceof DecodeError) || cause === GIVE_UP || cause === STARVED) throw cause;
    // The error belongs to the field that peeks.
    const { code, reason, offset } = cause;
    throw (input.shared.failure = new DecodeError(code, reason, {
      path: input.path(),
      offset,
      cause,
    }));
  }
}

/** Reads what has been written, in a window that ends at `end`. */
function readWritten(context: DraftContext, peeked: Peeked, end: number): unknown {
  const draft = context.cursor as Draft;
  const at = context.at - draft.base;
  const length = Math.min(end - draft.base, draft.pos);
  const { size } = peeked;
  const atHand = size && at + size <= length;
  draft.settle(at, atHand ? at + size : length);
  const plain = atHand ? readPlain(peeked, draft.bytes, at, context.le) : undefined;
  // No target may be laid over padding that has been seen.
  draft.free?.fill(0, at, at + size);
  if (plain !== undefined) return plain;
  const ahead = readBack(draft, end);
  try {
    const value = readAhead(ahead, peeked.coder, context);
    draft.free?.fill(0, at, ahead.position - draft.base);
    return value;
  } catch (cause) {
    if (!(cause instanceof DecodeError) || cause === GIVE_UP) throw cause;
    throw new BinaryError('BAD_VALUE', `a reader could not peek at what follows: ${cause.reason}`);
  }
}

function standInFor(peeked: Peeked, draft: Draft): unknown {
  if (peeked.standIn) return peeked.standIn[0];
  peeked.standIn = [undefined];
  try {
    peeked.standIn[0] = force(peeked.coder.read(over(new Uint8Array(256), draft)));
  } catch {
    // Zeros are no value of the type. The callback's answer does not count yet, nor does its error.
  }
  return peeked.standIn[0];
}

/** Where the value gives no guess at the answer, one pass finds the bytes for the next. */
function peekLater(context: DraftContext, peeked: Peeked): unknown {
  if (context.generated) throw GIVE_UP;
  const draft = context.cursor as Draft;
  const bookmark = draft.bookmark();
  const learnt = context.learn<[unknown]>(
    'the bytes that a callback peeks at',
    (end) => [bookmark.resume(() => draft.call(() => readWritten(context, peeked, end)))],
    sameData,
  );
  context.blind ||= !learnt;
  return learnt ? learnt[0] : standInFor(peeked, draft);
}

function peekAtDraft(context: DraftContext, peeked: Peeked): unknown {
  const draft = context.cursor as Draft;
  const { stage, end, at } = context;
  const { size } = peeked;
  if (stage === CHECKING) return readWritten(context, peeked, end);
  if (stage === EARLY && size && at + size <= end) {
    const plain = readPlain(peeked, draft.bytes, at - draft.base, context.le);
    if (plain !== undefined) return plain;
  }
  draft.placed++;
  if (!context.hasGuess) return peekLater(context, peeked);
  if (context.generated && peeked.coder.traits & PACKED) throw GIVE_UP;
  context.measured |= PEEKED;
  return standInFor(peeked, draft);
}

/** @internal What `context.peek` does. */
export function peek(context: LiveContext, type: Type): unknown {
  const peeked = lookUp(type);
  if (context instanceof DraftContext) return peekAtDraft(context, peeked);
  context.measured |= PEEKED;
  return peekAtInput(context, peeked);
}

import type { Cursor } from '../../io/cursor';
import { type Input, STARVED } from '../../io/input';
import type { Draft } from '../writing/draft';

/** @internal The part of a `BinaryReader` or `BinaryWriter` that lending it to a user's code needs. */
export interface LentHandle {
  turn: number | undefined;
  floats?: { count: number };
  finish(): number;
}

/** @internal What the code passes on is counted from `first`, which names its hidden bytes. */
export function lend(cursor: Cursor, first = 0): LentHandle {
  const handle = new (cursor.handle as new (cursor: Cursor) => LentHandle)(cursor);
  handle.turn = first;
  if (first) handle.floats = { count: first };
  return handle;
}

/** @internal Runs a user's reading code on the cursor. */
export function readByHand<T>(input: Input, read: (reader: never) => T, first?: number): T {
  const { le } = input;
  try {
    return read(lend(input, first) as never);
  } catch (cause) {
    return input.blame(cause);
  } finally {
    input.le = le;
    // eslint-disable-next-line no-unsafe-finally -- the user's code may have swallowed it
    if (input.shared.wanted) throw (input.shared.failure = STARVED);
  }
}

/** @internal Runs a user's writing code on the cursor. */
export function writeByHand(draft: Draft, write: (writer: never) => void, first?: number): void {
  const writer = lend(draft, first);
  const { le } = draft;
  draft.call(write, writer);
  draft.pos = writer.finish();
  draft.le = le;
}

// Whether a reader would take bytes that have been written for an earlier alternative.
import type { SharedState } from '../../io/cursor';
import { DecodeError } from '../../io/errors';
import { Frame } from '../../io/frame';
import { hiddenBytes } from '../../io/hidden';
import { type Input, STARVED } from '../../io/input';
import type { Coder } from '../core/coder';
import { copyWith } from '../writing/copy';
import { type Draft, NO_CODE } from '../writing/draft';
import { readBack } from '../writing/read-back';
import { Attempt, checkMismatch } from './attempt';

/** The frames of the current field for a reader, around a copy of its instance. */
function framesFor({ frame }: Draft): Frame {
  const { owner } = frame;
  owner.reveal();
  const [seen, name] = [
    frame.ownerAt(frame.key),
    `${frame === owner ? frame.key : frame.upTo(owner).at(-2)!.via}`,
  ];
  const self = seen && copyWith(seen, [name], seen[name]);
  if (self) hiddenBytes.set(self, new Map());
  let copy = owner.parent;
  const chain = frame.upTo(owner).reverse();
  for (const [i, { via, items, model, complete }] of chain.entries()) {
    // Those above have moved on since.
    const key = chain[i + 1]?.via ?? frame.key;
    const next: Frame = new Frame(copy, copy === owner.parent ? self : undefined);
    copy = Object.assign(next, { key, via, items, model, complete }) as typeof owner;
  }
  return copy!;
}

/** All the reads of one pass share their limits. */
const budgets = /* @__PURE__ */ new WeakMap<SharedState, SharedState>();

/** @internal What {@link tryReading} gives if the answer depends on what follows. */
export const UNDECIDED = -2;

/**
 * The index of the first of `rivals` that reads at a bit offset of what has been written, or -1. If
 * `open`, more bytes may follow.
 * @internal
 */
export function tryReading(
  draft: Draft,
  rivals: Coder[],
  { start, lsb, le }: { start: number; lsb: boolean; le: boolean },
  open: boolean,
): number {
  // An offset may be wrong, or a target misplaced in this pass.
  if (start < 8 * draft.base || start > 8 * draft.position) return -1;
  const read = (compiled: boolean): number => {
    const input = readBack(draft, draft.position);
    const { size } = input.shared;
    if (!budgets.has(draft.shared)) budgets.set(draft.shared, input.shared);
    input.shared = Object.assign(budgets.get(draft.shared)!, { size, wanted: 0, loose: undefined });
    if (open) input.end = input.window.end = input.home.end = Infinity;
    input.frame = framesFor(draft);
    input.seek(Math.ceil(start / 8));
    Object.assign(input, { spareBits: -start & 7, lsb, le, compiled });
    return rivals.findIndex((rival) => reads(input, rival));
  };
  for (let compiled = draft.code !== NO_CODE; ; compiled = false) {
    try {
      return read(compiled);
    } catch (error) {
      if (compiled) continue;
      if (error === STARVED) return UNDECIDED;
      if (error instanceof DecodeError) draft.fail(error.code, error.reason, Math.floor(start / 8));
      throw error;
    }
  }
}

function reads(input: Input, coder: Coder): boolean {
  const attempt = new Attempt(input);
  try {
    coder.read(input);
    return true;
  } catch (error) {
    checkMismatch(input, error);
    attempt.fail();
    return false;
  }
}

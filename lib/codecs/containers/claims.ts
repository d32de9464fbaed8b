// Whether a reader would take bytes that have been written for something that it tries first.
import type { ByteWindow, SharedState } from '../../io/cursor';
import { DecodeError } from '../../io/errors';
import { Frame } from '../../io/frame';
import { hiddenBytes } from '../../io/hidden';
import { type Input, type Readable, STARVED } from '../../io/input';
import { force } from '../core/lazy';
import { JUMPS } from '../core/traits';
import { copyWith } from '../writing/copy';
import type { Draft } from '../writing/draft';
import type { EndCheck } from '../writing/draft-context';
import { usesCode } from '../writing/generated';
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

/** @internal What might claim the bytes. */
export interface Rival extends Readable {
  readonly traits: number;
}

/** @internal Where some bytes have been written. `window` is given if it is not the draft's any more. */
export interface WrittenAt {
  /** A bit offset. */
  start: number;
  lsb: boolean;
  le: boolean;
  window?: ByteWindow;
}

/**
 * The index of the first of `rivals` that reads at a bit offset of what has been written, or -1. If
 * `open`, more bytes may follow.
 * @internal
 */
export function tryReading(
  draft: Draft,
  rivals: Rival[],
  { start, lsb, le, window }: WrittenAt,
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
    // A window that is misplaced in this pass may reach past the bytes.
    if (window)
      input.setEnd((input.window = { ...window, end: Math.min(window.end, draft.position) }).end);
    input.frame = framesFor(draft);
    input.seek(Math.ceil(start / 8));
    Object.assign(input, { spareBits: -start & 7, lsb, le, compiled });
    return rivals.findIndex((rival) => reads(input, rival));
  };
  for (let compiled = usesCode(draft); ; compiled = false) {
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

/** @internal Whether a target would read at an absolute offset of the home window, which is complete. */
export function readsAt(draft: Draft, target: Rival, position: number): boolean {
  const { home, lsb, le } = draft;
  if (position < home.start) return false;
  const whole = { traits: target.traits, read: (input: Input) => force(target.read(input)) };
  return tryReading(draft, [whole], { start: 8 * position, lsb, le }, false) >= 0;
}

/** @internal Says that the bytes from an absolute offset on have been judged, so that no outer target may change their padding. */
export function freezeFrom(draft: Draft, position: number): void {
  draft.free?.fill(0, Math.max(position, draft.home.start) - draft.base, draft.pos);
}

function reads(input: Input, coder: Rival): boolean {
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

/**
 * Has the window's end show that none of `rivals` reads what has been written. `isClear` may spare
 * the reading, given the index of the first byte. `reasonFor` gets the index of one that reads.
 * @internal
 */
export function watchClaims(
  draft: Draft,
  rivals: Rival[],
  at: WrittenAt,
  reasonFor: (claimant: number) => string,
  isClear?: (pos: number) => boolean,
): void {
  const jumps = rivals.some(({ traits }) => traits & JUMPS);
  const here = Math.floor(at.start / 8);
  const { home } = draft;
  const bookmark = draft.bookmark();
  const ask = (open: boolean): number => bookmark.resume(() => tryReading(draft, rivals, at, open));
  let whateverFollows: number | undefined;
  let claimant = -1;
  const check: EndCheck = {
    holds: (end) => {
      const pos = here - draft.base;
      draft.settle(pos, draft.pos);
      // A read would wait for the whole of a magic, although its first byte differs.
      const isWhole = at.start % 8 === 0 && pos >= 0 && pos < draft.pos && !draft.spareBits;
      const isInner = draft.window !== home;
      if (isWhole && !at.window && !(isInner && draft.free) && isClear?.(pos)) return true;
      if (isInner && (jumps || draft.free)) {
        // Offsets may lead out of this window or into its padding, so the one around it takes over.
        at.window ??= { start: draft.windowStart, end, reach: 0 };
        (draft.window.after ??= []).push(() => draft.checks.push(check));
        return true;
      }
      if (jumps) draft.settle(0, pos);
      claimant = whateverFollows ??= ask(true);
      if (claimant === UNDECIDED && end === draft.position) claimant = ask(false);
      return claimant === -1;
    },
    fail: () => bookmark.resume(() => draft.fail('BAD_VALUE', reasonFor(claimant), here)),
  };
  draft.placed++;
  draft.checks.push(check);
}

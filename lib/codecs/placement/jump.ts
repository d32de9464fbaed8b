import type { ByteWindow } from '../../io/cursor';
import { type Frame, OUT_OF_LINE } from '../../io/frame';
import type { Input, Jump } from '../../io/input';
import type { Coder } from '../core/coder';
import { force } from '../core/lazy';
import type { Alone } from './as-read';
import { placementAt } from './options';
import { type Survey, surveyOf } from './survey';
import { weigh } from './weight';

/** What the default limit allows on top of eight times the input. */
const ALLOWANCE = 2 ** 22;
/** What a jump and a put-off one count as at the most, and the most that a target's byte does. */
const [JUMP_COST, DELAY_COST, HEAVIEST] = [32, 128, 32];
/** How deeply the targets of a real file may nest, and be shared at no extra cost. */
const USUAL_DEPTH = 8;

/** Counts the bytes read through pointers since the last count, so that they cannot multiply. */
function account(input: Input, jumps: number): void {
  let bytes = 0;
  if (input.uncounted >= 0) {
    bytes = Math.abs(input.position - input.uncounted);
    input.uncounted = input.position;
  }
  charge(input, bytes, jumps, input.jump?.depth ?? 0);
}

/** Whether the default limit holds, and pointers have read more than so many times the input. */
function isPast({ shared, limits }: Input, times: number): boolean {
  const size = shared.size + shared.decompressedBytes;
  return shared.pointerBytes > times * size && !(limits.pointerBytes >= 0);
}

/**
 * `depth` is the number of jumps that have led to the bytes. Only shared targets that point to shared
 * targets multiply fast, so nesting uses the allowance up sooner.
 */
function charge(input: Input, bytes: number, jumps: number, depth: number): void {
  const isHeavy = depth > 0 && isPast(input, depth > USUAL_DEPTH ? 2 : 8);
  spend(input, isHeavy ? Math.min(depth, HEAVIEST) * bytes + JUMP_COST * jumps : bytes + jumps);
}

/** Once targets are read again and again, one counts as its words of memory if those outnumber its bytes. */
function chargeMemory(input: Input, value: unknown, bytes: number): void {
  if (typeof value !== 'object' || !value || !isPast(input, 2)) return;
  spend(input, Math.max(weigh(value) - bytes, 0));
}

function spend(input: Input, amount: number): void {
  const { shared, limits } = input;
  const isSet = limits.pointerBytes >= 0;
  const most = isSet
    ? limits.pointerBytes
    : 8 * (shared.size + shared.decompressedBytes) + ALLOWANCE;
  if ((shared.pointerBytes += amount) > most)
    input.exceed('pointerBytes', 'the number of bytes read through pointers', most);
}

function isCycle({ target, position, outer }: Jump): boolean {
  for (; outer; outer = outer.outer)
    if (outer.target === target && outer.position === position) return true;
  return false;
}

/** @internal Where an offset leads. */
export interface Destination {
  /** The absolute offset of the target, and that of the offset itself, for errors. */
  position: number;
  from: number;
  /** The name of its place among the hidden bytes. */
  kind: string;
  /** The bytes that the target must lie in, if not all of the home window. */
  window?: ByteWindow;
  alone?: Alone;
  /** Set if the bytes are another field's, and so no part of what this one measures or sums. */
  isCopy?: boolean;
}

function land(input: Input, target: Coder, position: number): Jump {
  const outer = input.jump;
  input.seek((input.uncounted = position));
  return (input.jump = { target, position, outer, depth: (outer?.depth ?? 0) + 1 });
}

/** @internal Accounts for the rest of the target that the cursor is at the end of. */
export function chargeTarget(input: Input, value: unknown): void {
  account(input, 0);
  chargeMemory(input, value, Math.max(input.position - input.jump!.position, 0));
}

/** @internal Reads a target. The cursor stays where it is. */
export function readAt(input: Input, target: Coder, to: Destination): unknown {
  const { home } = input;
  const { position, window = home } = to;
  account(input, 1);
  const there = input.fork();
  there.window = window;
  there.setEnd(window.end);
  if (position < window.start || !there.has(position - there.position))
    there.fail('BAD_OFFSET', `the offset leads to byte ${position}, outside the data`, to.from);
  const jump = land(there, target, position);
  // Nobody has asked for it, and it would lead on for ever.
  if (input.shared.settling && isCycle(jump))
    there.fail('LIMIT', 'the offsets form a cycle', to.from);
  const { owner } = there.frame;
  const { bitRuns } = owner;
  owner.bitRuns = OUT_OF_LINE;
  const value = force(there.trace('(target)', target));
  there.closeBits();
  owner.bitRuns = bitRuns;
  chargeTarget(there, value);
  home.reach = Math.max(home.reach, there.position);
  surveyOf(home, input.shared)?.note(input, to.kind, position, there.position, to.alone);
  if (!to.isCopy)
    owner.contents?.noteTarget(input.trail(), { start: position, end: there.position });
  return value;
}

/** @internal Whether generated code can read a target by itself: all is at hand, and can be noted. */
export function isAtHand({ home, base, bytes }: Input, position: number): boolean {
  const inside = position >= home.start && position <= home.end && position >= base;
  const survey = home.survey as Survey | undefined;
  return inside && home.end - base <= bytes.length && (survey ? !survey.settled : !!home.keeper);
}

/** @internal Moves the cursor itself to a target that is at hand. Returns what to restore its `uncounted` to. */
export function enterTarget(input: Input, target: Coder, position: number): number {
  account(input, 1);
  const { uncounted, home } = input;
  input.window = home;
  input.setEnd(home.end);
  land(input, target, position);
  return uncounted;
}

/** @internal Accounts for a target of so many bytes that has led nowhere else. */
export function chargeLeaf(input: Input, value: unknown, size: number): void {
  account(input, 1);
  charge(input, size, 0, (input.jump?.depth ?? 0) + 1);
  chargeMemory(input, value, size);
}

/**
 * Does the rest of `readAt` for a target that generated code has read. The classes from `above`
 * upwards may have a `placement`.
 * @internal
 */
export function noteTarget(
  input: Input,
  holder: object,
  name: string,
  start: number,
  end: number,
  alone: Alone,
  above: Frame | undefined,
): void {
  const { home } = input;
  const survey = surveyOf(home, input.shared)!;
  if (end > home.reach) home.reach = end;
  if (survey.isEmpty) survey.begin(input, above && placementAt(above) ? undefined : alone);
  survey.add(holder, name, start, end);
}

/** @internal Accounts for a target that is put off. */
export function chargeDelay(input: Input): void {
  account(input, 1);
  if (input.jump && isPast(input, 8)) spend(input, DELAY_COST);
}

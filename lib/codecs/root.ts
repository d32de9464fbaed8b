import { type Cursor, Ledger } from '../io/cursor';
import { BinaryError } from '../io/errors';
import { Frame } from '../io/frame';
import { hiddenBytes, hide } from '../io/hidden';
import { type Input, STARVED } from '../io/input';
import type { Output } from '../io/output';
import type { Coder } from './coder';
import { OpenWindow } from './extent';
import { fastReader, fastWriter, writeFast } from './generated';
import { force } from './lazy';
import { Model } from './model';
import { settle } from './settle';

/** The frame of a cursor that is between values. */
const IDLE = new Frame();

/** @internal Starts a top-level value. */
export function begin(cursor: Cursor, coder: Coder, index?: number): Frame {
  const frame = (cursor.frame = new Frame());
  frame.key = index;
  cursor.label = coder instanceof Model ? coder.name : '';
  cursor.ledger = new Ledger();
  cursor.record = 0;
  return frame;
}

function finish(cursor: Cursor): void {
  cursor.frame = IDLE;
  cursor.label = '';
}

/** @internal Starts a top-level value whose generated code stands alone, and so needs little. */
export function beginAlone(cursor: Cursor, index = 0): void {
  cursor.frame = IDLE;
  cursor.record = index;
  cursor.origin = cursor.position;
  cursor.ledger.emptyElements = 0;
}

/** Turns whatever else was thrown, such as a stack overflow or a getter's error, into our own. */
function rethrow(cursor: Cursor, error: unknown): never {
  if (error instanceof BinaryError) throw error;
  cursor.blame(error);
}

/**
 * Reads a top-level value, whose start is the origin. Afterwards `input.home.reach` tells how far
 * its pointers led. A record has an `index`, and its pointers cannot lead before it.
 * @internal
 */
export function readRoot(input: Input, coder: Coder, index?: number): unknown {
  input.closeBits();
  const { position, end, le, window } = input;
  let failure: unknown;
  for (;;) {
    begin(input, coder, index);
    input.origin = position;
    input.home = input.window = {
      start: index === undefined ? window.start : position,
      end,
      reach: 0,
    };
    input.ledger.size = (end < Infinity ? end : input.base + input.bytes.length) - input.home.start;
    try {
      const fast = input.compiled && fastReader(coder);
      const value = force(fast ? fast(input) : coder.read(input));
      input.closeBits();
      for (const load of input.ledger.owed ?? []) load();
      // Generated code may give up, or overflow the stack, where the coders do not.
      const excused = failure instanceof RangeError || (failure as BinaryError)?.code === 'LIMIT';
      if (failure && !excused) rethrow(input, failure);
      adoptLooseBytes(input, value);
      finish(input);
      input.window = window;
      input.le = le;
      return value;
    } catch (error) {
      if (error === STARVED || !input.compiled) rethrow(input, error);
      failure = error ?? new Error('threw undefined');
    }
    // Generated code keeps no trail of fields. The coders read again, to fail with an exact error.
    input.compiled = false;
    input.le = le;
    input.setEnd(end);
    input.seek(position);
  }
}

function adoptLooseBytes({ ledger: { loose } }: Input, value: unknown): void {
  if (!loose || typeof value !== 'object' || !value) return;
  for (const [place, bytes] of hiddenBytes.get(loose)!) hide(value, place, bytes);
}

/** @internal Writes a top-level value, and all that it points to. Returns whether it is sealed. */
export function writeRoot(output: Output, coder: Coder, value: unknown, index?: number): boolean {
  output.closeBits();
  const frame = begin(output, coder, index);
  const { le } = output;
  let sealed = false;
  output.plan = undefined;
  if (typeof value === 'object' && value) output.ledger.loose = value;
  try {
    settle(output, frame, () => {
      const window = new OpenWindow(output, NaN, true);
      const usual = output.compiled && !output.plan && !output.lenient && !(coder instanceof Model);
      if (!usual || !writeFast(output, fastWriter(coder), value)) coder.write(output, value);
      window.flush();
      sealed = output.sealed >= 0 || (index !== undefined && dependsOnItsEnd(output, frame));
      window.close();
    });
  } catch (error) {
    rethrow(output, error);
  } finally {
    output.plan = undefined;
  }
  finish(output);
  output.le = le;
  return sealed;
}

/** @internal Runs a value that a hand-written codec passes on: one level deeper, in the same call. */
export function nested<T>(cursor: Cursor, turn: number, run: () => T): T {
  const frame = cursor.enter();
  frame.turn = `#${turn}`;
  if (++frame.depth > cursor.limits.depth) cursor.tooDeep();
  const result = run();
  cursor.frame = frame.parent!;
  return result;
}

/** Whether a record's callbacks would answer differently if more bytes followed it. */
function dependsOnItsEnd(output: Output, frame: Frame): boolean {
  const { plan, position } = output;
  if (!plan?.checks.length || frame.corrected) return false;
  const undo = output.checkpoint();
  const { outdated } = plan;
  try {
    // A check that would retract its guess must not do so for bytes that are only supposed.
    plan.outdated = new Set();
    for (const check of plan.checks) for (const more of [1, 2 ** 31]) check(position + more);
    return plan.outdated.size > 0;
  } catch {
    undo();
    return true;
  } finally {
    plan.outdated = outdated;
    frame.corrected = undefined;
  }
}

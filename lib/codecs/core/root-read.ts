import { isCompiling } from '../../compile/generate';
import { NO_BYTES } from '../../io/bytes';
import { type Cursor, SharedState } from '../../io/cursor';
import { BinaryError } from '../../io/errors';
import { Frame } from '../../io/frame';
import { adopt, hiddenBytes, hide } from '../../io/hidden';
import { type Input, STARVED } from '../../io/input';
import type { Coder } from './coder';
import { force } from './lazy';
import { MAY_POINT, MAY_POINT_HERE } from './traits';

/** The frame of a cursor that is between values. */
const IDLE = /* @__PURE__ */ new Frame();

/** @internal The name that the paths of a coder's errors start with. */
export function labelOf({ shape }: Coder): string {
  return shape.kind === 'model' ? shape.model.type.name : '';
}

/** @internal Whether a coder is a class that keeps the layout of its window itself. */
export function isOrigin(coder: Coder): boolean {
  return !!(coder as { origin?: boolean }).origin;
}

/** @internal Whether all of its input is a value's own, even where no offset leads behind its fields. */
export function ownsInput({ traits }: Coder): boolean {
  return !!(traits & (MAY_POINT | MAY_POINT_HERE));
}

/** @internal Starts a top-level value in a new frame. */
export function begin(cursor: Cursor, frame: Frame, coder: Coder, index?: number): void {
  cursor.frame = frame;
  frame.key = index;
  cursor.label = labelOf(coder);
  cursor.shared = new SharedState();
  cursor.shared.start = cursor.position;
  cursor.record = 0;
}

/** @internal Starts a top-level value whose generated code stands alone, and so needs little. */
export function beginAlone(cursor: Cursor, index = 0): void {
  cursor.record = index;
  cursor.origin = cursor.shared.start = cursor.position;
  cursor.shared.emptyElements = cursor.shared.rereadBytes = 0;
}

/** @internal Turns whatever else was thrown, such as a stack overflow, into our own error. */
export function rethrow(cursor: Cursor, error: unknown): never {
  if (error instanceof BinaryError) throw error;
  cursor.blame(error);
}

/** @internal How many reads and checks wait for the end of the top-level value. */
export function countOwed({ owed, checks }: SharedState): [owed: number, checks: number] {
  return [owed?.length ?? 0, checks?.length ?? 0];
}

/** @internal Runs those that have come since they were counted. */
export function payOwed(shared: SharedState, [owed, checks]: [number, number]): void {
  for (const load of shared.owed?.splice(owed) ?? []) load();
  for (const check of shared.checks?.splice(checks) ?? []) check();
}

/** The spare bits before a top-level instance, as after a tag, have the same place as its own last ones. */
function setBitsApart({ loose }: SharedState, coder: Coder, value: unknown): void {
  const { kind, model } = coder.shape as { kind: string; model?: object };
  if (model === coder || /array|map|custom/i.test(kind) || Object(value) !== value) return;
  const outer = hiddenBytes.get(loose!);
  const bits = outer?.get(':bits');
  outer?.delete(':bits');
  if (bits ?? hiddenBytes.get(value as object)?.has(':bits'))
    hide(value as object, ':outerBits', bits ?? NO_BYTES);
}

/**
 * Reads a top-level value, whose start is the origin. Afterwards `input.home.reach` tells how far
 * its pointers led. A record has an `index`, and its pointers cannot lead before it. With `isWhole`,
 * what follows the furthest target belongs to the value too.
 * @internal
 */
export function readRoot(input: Input, coder: Coder, index?: number, isWhole = false): unknown {
  input.closeBits();
  const { position, end, le, window } = input;
  for (;;) {
    begin(input, new Frame(), coder, index);
    input.shared.coder = coder;
    input.origin = position;
    input.home = input.window = {
      start: index === undefined ? window.start : position,
      end,
      reach: 0,
    };
    // What lies between the pieces of a value in the midst of a reader's bytes is not its own.
    if (index === undefined && position > window.start) input.home.keeper = undefined;
    else if (!isOrigin(coder)) input.keepLayout(':root', undefined);
    if (index !== undefined) input.frame.sharedWindow = input.window;
    input.shared.size = (end < Infinity ? end : input.base + input.bytes.length) - input.home.start;
    try {
      const fast = input.compiled && coder.fastRead;
      const value = force(fast ? fast(input, undefined, 0, false) : coder.read(input));
      input.closeBits();
      const { shared, home } = input;
      for (const load of shared.owed ?? []) load();
      shared.owed = undefined;
      if (isWhole && input.position < end && ownsInput(coder))
        coder.placer!.claimRest(input as never);
      shared.whole = [home, isWhole ? end : Math.max(input.position, home.reach)];
      for (const check of shared.checks?.splice(0) ?? []) check();
      if (input.frame.bitRuns) setBitsApart(shared, coder, value);
      if (shared.loose) adopt(value, hiddenBytes.get(shared.loose));
      shared.loose = typeof value === 'object' && value ? value : undefined;
      home.survey?.finish(input as never, isWhole && home.reach > input.position ? end : NaN);
      input.frame = IDLE;
      input.label = '';
      input.window = window;
      input.le = le;
      if (shared.lazy) shared.again = { input: input.fork(), end, isWhole };
      return value;
    } catch (error) {
      if (error === STARVED || !input.compiled) rethrow(input, error);
    }
    // Generated code keeps no trail of fields. The coders read again, to fail with an exact error.
    input.compiled = false;
    input.le = le;
    input.setEnd(end);
    input.seek(position);
  }
}

/** @internal Reads a top-level value with generated code, where that is wanted. */
export function readValue(input: Input, coder: Coder): unknown {
  input.compiled = isCompiling();
  return readRoot(input, coder);
}

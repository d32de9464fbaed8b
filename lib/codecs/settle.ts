import { BinaryError, SchemaError } from '../io/errors';
import type { Frame } from '../io/frame';
import type { Output } from '../io/output';

/** More passes than any chain of sizes, offsets and checksums needs unless it contradicts itself. */
const MOST_PASSES = 12;

/** @internal Whether an error must end the write, whatever a later pass might correct. */
export function isFatal(error: unknown): boolean {
  if (!(error instanceof BinaryError) || error instanceof SchemaError) return true;
  return error.code === 'LIMIT';
}

/**
 * Repeats `pass` until it corrects nothing in `frame`. A stale count may fail to write before the
 * field that would correct it is reached, so a failure is followed by a pass that ignores errors.
 * @internal
 */
export function settle(output: Output, frame: Frame, pass: () => void): void {
  if (output.lenient) return pass();
  const undo = output.checkpoint();
  for (let passes = 1; ; passes++) {
    frame.corrected = undefined;
    frame.lastPass = passes === MOST_PASSES;
    try {
      pass();
      if (!frame.corrected) return;
    } catch (error) {
      if (isFatal(error) || frame.lastPass) throw error;
      if (!frame.corrected) lookForCorrections(output, undo, pass);
      if (!frame.corrected) throw error;
    }
    undo();
    if (frame.lastPass) {
      output.fail(
        'CONFLICT',
        `no one value of ${frame.corrected} suits all that depends on it; do two fields overlap?`,
      );
    }
  }
}

function lookForCorrections(output: Output, undo: () => void, pass: () => void): void {
  undo();
  output.lenient = true;
  try {
    leniently(output, pass);
  } finally {
    output.lenient = false;
  }
}

/** @internal Runs `write`, and takes it back if it fails. Returns whether it did not. */
export function leniently(output: Output, write: () => void): boolean {
  const undo = output.checkpoint();
  try {
    write();
    return true;
  } catch (error) {
    if (isFatal(error)) throw error;
    undo();
    return false;
  }
}

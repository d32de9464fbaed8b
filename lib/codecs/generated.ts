import type { Fields } from '../io/frame';
import type { Output } from '../io/output';
import type { Coder, FastRead, FastWrite } from './coder';
import { shadowOf } from './shadow';

/** @internal Makes the generated twins of a coder's read and write, where it can. */
export interface Generator {
  reader(coder: Coder): FastRead | null;
  writer(coder: Coder): FastWrite | null;
}

/** @internal Filled in by `lib/api/wiring.ts`, and asked only while a cursor is `compiled`. */
export const generator = {} as Generator;

/** @internal */
export function fastReader(coder: Coder): FastRead | null {
  return coder.fastRead === undefined ? (coder.fastRead = generator.reader(coder)) : coder.fastRead;
}

/** @internal */
export function fastWriter(coder: Coder): FastWrite | null {
  return coder.fastWrite === undefined
    ? (coder.fastWrite = generator.writer(coder))
    : coder.fastWrite;
}

/** @internal Tries generated code. If that gives up, nothing has been written. */
export function writeFast(
  output: Output,
  fast: FastWrite | null | undefined,
  value: unknown,
): boolean {
  if (!fast) return false;
  const { pos, sealed } = output;
  const { emptyElements } = output.ledger;
  const undo = fast.alone ? undefined : output.checkpoint();
  try {
    if (fast(output, value)) return true;
  } catch {
    // The coders will meet the same trouble and name it. Trying again at each level would be slow.
    output.compiled = false;
    output.toldEnd = NaN;
  }
  output.pos = undo ? output.pos : pos;
  output.sealed = sealed;
  output.ledger.emptyElements = emptyElements;
  undo?.();
  // Noted, so that each pass over a model above does not try again. Its corrections are dropped.
  if (undo && typeof value === 'object' && value)
    shadowOf(output, value as Fields).latest = value as Fields;
  return false;
}

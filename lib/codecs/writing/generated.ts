import { type Generated, isCompiling } from '../../compile/generate';
import { ALL_CODE, type Draft, LEAF_CODE, NO_CODE } from './draft';

/** @internal Whether the current pass may use any generated functions. */
export function usesCode({ code }: Draft): boolean {
  return code !== NO_CODE && isCompiling();
}

/** To give up takes about as long as the coders do for so many small values, so those skip the try. */
const REST = 8;

/**
 * Writes a value with generated code where that may run, and else by `interpret`. A function that
 * calls no coder leaves little to take back, so its failure concerns this value alone. That of any
 * other ends the pass, since trying again at each level of nesting would not take linear time.
 * @internal
 */
export function writeGenerated(
  draft: Draft,
  fast: Generated,
  value: unknown,
  interpret: () => unknown,
): unknown {
  const { code, frame } = draft;
  if (!fast.alone) {
    const mayCall = code === ALL_CODE && !draft.free;
    return mayCall ? fast(draft, value, frame.depth, frame.watched) : interpret();
  }
  if (fast.rest && fast.rest--) return interpret();
  const { pos, sealed, le } = draft;
  const { emptyElements } = draft.shared;
  const { length } = draft.checks;
  try {
    return fast(draft, value, frame.depth, frame.watched);
  } catch {
    // The coders meet the same trouble, and name it or mend it.
    fast.rest = REST;
    draft.truncate(pos);
    draft.sealed = sealed;
    draft.le = le;
    draft.shared.emptyElements = emptyElements;
    draft.checks.length = length;
  }
  // The parts of a top-level value get a chance of their own, since one may be all that is unusual.
  draft.code = frame.parent ? NO_CODE : LEAF_CODE;
  try {
    return interpret();
  } finally {
    draft.code = code;
  }
}

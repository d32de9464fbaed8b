import { type Generated, isCompiling } from '../../compile/generate';
import { GIVE_UP } from '../../compile/program';
import { ALL_CODE, type Draft, isFatal, LEAF_CODE, NO_CODE, NOTED } from '../writing/draft';
import { DraftFrame, type Notes } from '../writing/draft-frame';
import { checkEnd, OpenWindow } from '../writing/open-window';
import type { Coder } from './coder';
import { begin, beginAlone, isOrigin, ownsInput, rethrow } from './root-read';
import { LOOKS_UP, OVERLAYS } from './traits';

/** More passes than any chain of sizes, offsets and checksums needs unless it contradicts itself. */
const MOST_PASSES = 16;

/** The frame of a cursor that is between values. */
const IDLE = /* @__PURE__ */ new DraftFrame();

/**
 * Writes a top-level value. Afterwards `draft.sealed` is not negative if the value reads to the
 * end of its input, so that nothing may follow it. A record has an `index`.
 * @internal
 */
export function writeValue(draft: Draft, coder: Coder, value: unknown, index?: number): void {
  const compiled = isCompiling();
  const fast = !draft.spareBits && ((compiled && coder.fastWrite) || coder.standIns?.write);
  // The next record's callbacks may look at this one.
  const watched = index !== undefined && !!(coder.traits & LOOKS_UP);
  if (fast && fast.alone && writeAlone(draft, fast, value, index, watched)) return;
  draft.closeBits();
  if (compiled && coder.placer?.writeWithTable(draft as never, coder as never, value, index))
    return;
  draft.sealed = -1;
  const checkpoint = draft.checkpoint();
  // Generated code names no error, so whatever fails is left to the coders in the end.
  const leavesOnly = !compiled || (fast && fast.alone) || coder.traits & OVERLAYS;
  for (let code = leavesOnly ? LEAF_CODE : ALL_CODE; ; code--) {
    try {
      if (writePasses(draft, coder, value, index, code, watched)) draft.seal();
      return;
    } catch (error) {
      if (code === NO_CODE) rethrow(draft, error);
      checkpoint.undo();
    } finally {
      forgetPass(draft);
    }
  }
}

function forgetPass(draft: Draft): void {
  draft.frame = IDLE;
  draft.label = '';
  draft.free = draft.outdated = draft.sought = undefined;
  draft.guessed = draft.mayShift = draft.relocated = false;
  draft.correctedDepth = 0;
  // Setting a length is slow even where it changes nothing.
  if (draft.failures.length || draft.reserved.length)
    draft.failures.length = draft.reserved.length = 0;
}

/** @internal Runs generated code that writes values of a type. Unless one pass does, nothing is written. */
export function writeInOnePass(draft: Draft, coder: Coder, write: () => void): boolean {
  const checkpoint = draft.checkpoint();
  begin(draft, new DraftFrame(undefined, undefined, new Map()), coder);
  draft.code = ALL_CODE;
  draft.pass = 1;
  let done = false;
  try {
    write();
    done = !draft.outdated && !draft.relocated && !draft.failures.length;
  } catch {
    // The coders meet the same trouble, and name it or mend it.
  }
  if (!done) checkpoint.undo();
  forgetPass(draft);
  return done;
}

/** @internal Tries a generated function that needs no pass around it. If it fails, nothing is written. */
export function writeAlone(
  draft: Draft,
  fast: Generated,
  value: unknown,
  index?: number,
  watched = false,
): boolean {
  const { pos, le } = draft;
  beginAlone(draft, index);
  draft.sealed = -1;
  try {
    const written = fast(draft, value, 0, watched);
    // Whether a record depends on its end is more than the checks can tell.
    const checked = !draft.checks.length || (index === undefined && (checkEnd(draft, 0), true));
    if (checked && (draft.sealed < 0 || draft.sealed === draft.position)) {
      if (watched) draft.lastRecord = written ?? value;
      return true;
    }
  } catch {
    // The coders meet the same trouble, and name it or mend it.
  }
  draft.pos = pos;
  draft.le = le;
  draft.sealed = -1;
  draft.checks.length = 0;
  return false;
}

/** Goes over the value until nothing that a pass has used turns out to be stale. */
function writePasses(
  draft: Draft,
  coder: Coder,
  value: unknown,
  index: number | undefined,
  code: number,
  watched: boolean,
): boolean {
  const checkpoint = draft.checkpoint();
  const notes: Notes = new Map();
  let failure: unknown;
  if (coder.traits & OVERLAYS) draft.freeMap();
  for (draft.pass = 1; ; draft.pass++) {
    begin(draft, new DraftFrame(undefined, undefined, notes), coder, index);
    if (typeof value === 'object' && value) draft.shared.loose = value;
    draft.code = code;
    draft.frame.watched = watched;
    const { sealed, written } = writePass(draft, coder, value, index !== undefined);
    if (draft.relocated) draft.outdated ??= 'the offsets';
    const { outdated, failures } = draft;
    if (!outdated && !failures.length) {
      if (watched) draft.lastRecord = written ?? value;
      return sealed;
    }
    failure = draft.chiefFailure ?? failure;
    if (!outdated || (code === ALL_CODE && outdated !== NOTED)) throw failure ?? GIVE_UP;
    const { frame } = draft;
    checkpoint.undo();
    if (draft.pass >= MOST_PASSES * (1 + draft.correctedDepth)) {
      draft.frame = frame;
      const reason = `no one value of ${outdated} suits all that depends on it; do two fields overlap?`;
      throw failure ?? draft.fail('CONFLICT', reason);
    }
    draft.outdated = undefined;
    draft.guessed = draft.relocated = false;
    failures.length = 0;
  }
}

/** Returns whether nothing may follow the value, and the value as it will read back. */
function writePass(
  draft: Draft,
  coder: Coder,
  value: unknown,
  isRecord: boolean,
): { sealed: boolean; written?: unknown } {
  const { frame, le } = draft;
  const window = new OpenWindow(draft, NaN, true);
  draft.window.ownsRest = ownsInput(coder);
  try {
    if (!isOrigin(coder)) {
      draft.keepLayout(':root', draft.shared.loose);
      draft.arrange(coder);
    }
    const fast = draft.code === ALL_CODE && !draft.free && coder.fastWrite;
    const written = fast ? fast(draft, value, 0, frame.watched) : coder.write(draft, value);
    window.flush();
    const sealed = draft.sealed >= 0 || (isRecord && dependsOnItsEnd(draft));
    window.close();
    while (draft.lastly.length) for (const action of draft.lastly.splice(0)) action();
    draft.le = le;
    return { sealed, written };
  } catch (error) {
    // Another pass may cure it, and what was set aside may be its cause.
    if (isFatal(error) || !(draft.outdated || draft.relocated || draft.failures.length))
      throw error;
    draft.failures.push(error);
    draft.frame = frame;
    return { sealed: false };
  }
}

/** @internal Whether a record's callbacks would answer differently if more bytes followed it. */
export function dependsOnItsEnd({ checks, position }: Draft): boolean {
  try {
    return checks.some((check) => !check.holds(position + 1) || !check.holds(position + 2 ** 31));
  } catch {
    return true;
  }
}

// A callback that goes by a number must see it as a reader will. That takes a copy of its instance,
// which would be dear for each element of a large array. So a number is rounded for the callbacks
// of its own instance and of those that hold it, but past an array of instances only if a callback
// is asked about that array or names it. It is also rounded for a later field that goes by it.
import type { WriteProgram, Written } from '../../compile/write-program';
import { ASKS_UP, JUDGES, LOOKS } from '../core/traits';
import { copyQuickly } from '../writing/copier';
import type { Draft } from '../writing/draft';
import type { DraftFrame } from '../writing/draft-frame';

/** What is needed of a `Model`. */
interface Holder {
  readonly inside: number;
  readonly fields: readonly { name: string; traits: number; isNamed: boolean }[];
}

function hasCallbacks(model: object | undefined): boolean {
  return !!model && !!((model as Holder).inside & (LOOKS | ASKS_UP));
}

function fieldOf(model: object | undefined, key: unknown): Holder['fields'][0] | undefined {
  return (model as Holder | undefined)?.fields.find(({ name }) => name === key);
}

function isJudged(model: object | undefined, key: unknown): boolean {
  return !!((fieldOf(model, key)?.traits ?? 0) & JUDGES);
}

/** Whether the value in progress in a frame is rounded. `isInstance` says that it is or holds one. */
function isSeenFrom(frame: DraftFrame | undefined, isInstance: boolean): boolean {
  for (; frame?.owner.self; frame = frame.owner.parent, isInstance = true) {
    const { model, key } = frame.owner;
    if (isInstance && frame !== frame.owner && !isJudged(model, key)) return false;
    if (hasCallbacks(model)) return true;
  }
  return false;
}

/** A coder that may store a number as another. One that converts it is also given what it has stored. */
interface Rounder {
  nearest(value: number, stored?: unknown, self?: unknown): unknown;
}

/** The number that reads back, if it is another. */
function changed(coder: Rounder, value: unknown, stored: unknown, self: unknown): unknown {
  if (typeof value !== 'number' || value !== value) return undefined;
  const back = coder.nearest(value, stored, self);
  return back === value ? undefined : back;
}

/** @internal The same, if a callback may see it. It is what the coder's `write` returns. */
export function rounded(
  { frame }: Draft,
  coder: Rounder,
  value: unknown,
  stored?: unknown,
): unknown {
  const { self, model, key } = frame.owner;
  const isNamed = frame === frame.owner && fieldOf(model, key)?.isNamed;
  const isSeen = isNamed || (frame.watched && isSeenFrom(frame, false));
  return isSeen ? changed(coder, value, stored, self) : undefined;
}

/** @internal The twin of `rounded`. */
export function emitRounded(
  code: WriteProgram,
  coder: Rounder,
  value: string,
  stored?: string,
): Written {
  const { instance, owner, fieldName } = code;
  const call = `${code.constant(changed)}(${code.constant(coder)},${value},${stored},${owner?.self})`;
  if (code.inField && fieldOf(owner!.model, fieldName)?.isNamed) return code.let(call);
  let [isInstance, isInArray, isNear, isCut] = [false, false, false, false];
  for (const { model, key } of [...code.levels].reverse()) {
    if (!model) isInArray = true;
    else if ((isCut ||= isInstance && isInArray && !isJudged(model, JSON.parse(key || '""'))))
      break;
    else [isInstance, isInArray, isNear] = [true, false, isNear || hasCallbacks(model)];
  }
  isCut ||= isInstance && isInArray;
  if (isCut && !isNear) return undefined;
  copyQuickly(code);
  // A generated caller has no frames, and is deeper than they are.
  const above = `watched&&(depth>top.depth||${code.constant(isSeenFrom)}(top,${isInstance}))`;
  const isInSight = code.isSeen();
  const isSeen = (): boolean =>
    isInSight() || !!instance?.shown.includes(fieldName) || isJudged(owner?.model, fieldName);
  const test = code.defer(() => (isNear && isSeen() ? 'true' : isCut ? 'false' : above));
  return code.let(`${test}?${call}:undefined`);
}

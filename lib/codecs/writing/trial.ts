import type { WriteProgram } from '../../compile/write-program';
import { type DerivedPath, LOOKS_UP } from '../core/traits';
import { copyWith, valueAt } from './copy';
import { derivedAt } from './derived-field';
import type { Draft } from './draft';

/** What has come of writing a field that its derived condition called absent. */
type Trial = 'tried' | 'absent';

/** An earlier field, which has a `name`, or a callback. */
interface Condition {
  readonly name?: string;
  readonly contextual: boolean;
  emitPeek(code: WriteProgram): string;
  ask(draft: Draft, item: undefined, at: undefined, end: number): unknown;
}

interface Conditional {
  readonly name: string;
  readonly when: Condition;
  readonly initial: unknown;
  readonly coder: { readonly traits: number };
  readonly derives: readonly DerivedPath[];
}

/** @internal */
export function lengthOf(value: unknown): number {
  return (value as ArrayLike<unknown> | undefined)?.length ?? NaN;
}

/** Whether a value has more to it than an absent field would read back as. */
function holdsData(value: unknown, initial: unknown): boolean {
  if ((value ?? null) === null) return false;
  return (initial ?? null) === null || lengthOf(value) > lengthOf(initial);
}

/**
 * A stale count or size may be all that keeps a field out. Then it is written, with its errors,
 * and the next pass asks the condition again about the derived value.
 * @internal
 */
export function goesOnTrial(
  draft: Draft,
  { name, when, derives, initial }: Conditional,
  value: unknown,
): boolean {
  if (!holdsData(value, initial)) return false;
  const { frame } = draft;
  const key = `${name}:trial`;
  const derived = derives.map((path) => derivedAt(frame, path.name)!);
  const trial = frame.recall<Trial>(key);
  if (trial === 'tried') {
    frame.note(key, 'absent');
    for (const field of derived) field.learn();
  }
  const open = derives.filter((_, i) => !derived[i].settled);
  if (trial || !open.length || !dependsOn(draft, when, open)) return false;
  draft.lastly.push(() => {
    if (draft.failures.length) return;
    draft.revise(frame, key, 'tried', name);
  });
  return true;
}

/**
 * The twin of `goesOnTrial`, which may set the variable `present`. Returns what emits the verdict,
 * once the field is written.
 * @internal
 */
export function emitTrial(
  code: WriteProgram,
  { when, derives, initial, coder }: Conditional,
  value: string,
  present: string,
): (() => void) | undefined {
  if (when.name !== undefined && !derives.some(({ name }) => name === when.name)) return undefined;
  const onTrial = code.let(
    `!${present}&&${code.constant(holdsData)}(${value},${code.constant(initial)})`,
  );
  // What it derives by way of `$outer` has no say in the trial.
  if (coder.traits & LOOKS_UP) code.giveUpIf(onTrial);
  code.emit(`${present}||=${onTrial};`);
  return () => code.giveUpIf(`${onTrial}&&!${!when.contextual && when.emitPeek(code)}`);
}

/** Whether a condition reads one of some fields. A callback is shown a copy that tells. */
function dependsOn(draft: Draft, when: Condition, fields: DerivedPath[]): boolean {
  if (when.name !== undefined) return fields.some(({ name }) => name === when.name);
  const { frame } = draft;
  const { self } = frame;
  let read = false;
  for (const { path } of fields) {
    const value = valueAt(self, path);
    frame.self = copyWith(frame.self!, path, value);
    const get = (): unknown => ((read = true), value);
    const holder = valueAt(frame.self, path.slice(0, -1));
    if (holder) Object.defineProperty(holder, path.at(-1)!, { get, enumerable: true });
    read = false;
    when.ask(draft, undefined, undefined, Infinity);
    frame.self = self;
    if (read) break;
  }
  return read;
}

import type { DerivedPath } from '../core/traits';
import { copyWith, valueAt } from './copy';
import { derivedAt } from './derived-field';
import type { Draft } from './draft';

/** What has come of writing a field that its derived condition called absent. */
type Trial = 'tried' | 'absent';

/** An earlier field, which has a `name`, or a callback. */
interface Condition {
  readonly name?: string;
  ask(draft: Draft, item: undefined, at: undefined, end: number): unknown;
}

interface Conditional {
  readonly name: string;
  readonly when: Condition;
  readonly derives: readonly DerivedPath[];
}

/**
 * A stale count or size may be all that keeps a field out. Then it is written, with its errors,
 * and the next pass asks the condition again about the derived value.
 * @internal
 */
export function goesOnTrial(draft: Draft, { name, when, derives }: Conditional): boolean {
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

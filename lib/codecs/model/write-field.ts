import { type DerivedPath, LOOKS, LOOKS_UP } from '../core/traits';
import { derivedAt } from '../writing/derived-field';
import type { Draft } from '../writing/draft';
import type { Field } from './field';

/**
 * Writes a field of the current instance, whose model derives `paths`. If a stale field may be the
 * cause of a failure, the pass goes on, to find its value.
 * @internal
 */
export function writeField(draft: Draft, field: Field, paths: readonly DerivedPath[]): void {
  const { name } = field;
  const { frame, consulted } = draft;
  const value = derivedAt(frame, name) ?? field.valueIn(frame.self!);
  const consults = field.traits & (LOOKS | LOOKS_UP) || (frame.derived && !field.scalar);
  if (!consults) return field.write(draft, value);
  const checkpoint = draft.checkpoint();
  for (const target of paths)
    if (!target.direct && target.path[0] === name) derivedAt(frame, target.name)!.use();
  try {
    field.write(draft, value);
  } catch (error) {
    if (draft.consulted === consulted) throw error;
    checkpoint.undo();
    draft.defer(error);
    // It still takes its room, since later fields may ask where they are.
    const start = draft.bitPosition - 8 * draft.origin;
    const size = field.packed ? 0 : Math.floor((field.end(start) - start) / 8);
    if (size > 0) draft.pad(size, 0);
  }
}

import type { Level } from '../../compile/program';
import type { WriteProgram } from '../../compile/write-program';
import type { DerivedPath } from '../core/traits';
import { assume, valueAt } from './copy';
import { DerivedField } from './derived-field';
import type { Draft } from './draft';
import type { DraftFrame } from './draft-frame';
import { Derivations, derivationsOf } from './emitted-field';

/**
 * How a model writes fields that follow from later ones. Whatever names such a field brings this
 * along, so that a bundle holds it only if some model needs it.
 * @internal
 */
export const DERIVER = {
  /** Starts the fields of `paths` that the models above do not derive already, and returns them. */
  open(draft: Draft, frame: DraftFrame, paths: readonly DerivedPath[]): DerivedField[] {
    const own: DerivedField[] = [];
    const derived = (frame.derived ??= new Map());
    for (const target of paths) {
      if (derived.has(target.name)) continue;
      own.push(new DerivedField(draft, frame, target));
      derived.set(target.name, own[own.length - 1]);
    }
    return own;
  },

  emit(code: WriteProgram, level: Level, paths: readonly DerivedPath[]): Derivations {
    return new Derivations(code, level, paths);
  },
};

/** @internal */
export type Deriver = typeof DERIVER;

const NO_FIELDS: DerivedField[] = [];

/** @internal Returns the fields that a model must close. The models above derive those `inherited`. */
export function openDerived(
  draft: Draft,
  frame: DraftFrame,
  paths: readonly DerivedPath[],
  inherited: Map<string, DerivedField> | undefined,
): DerivedField[] {
  inherited?.forEach(({ value }, name) => {
    const path = name.split('.');
    if (!Object.is(valueAt(frame.self, path), value)) assume(frame, path, value);
  });
  frame.derived = inherited;
  return paths.length ? (paths[0].deriver as Deriver).open(draft, frame, paths) : NO_FIELDS;
}

/** @internal The twin of `openDerived`. */
export function emitOpenDerived(
  code: WriteProgram,
  level: Level,
  paths: readonly DerivedPath[],
): Derivations | undefined {
  const outer = code.levels.at(-2);
  const [inherited] = (outer && derivationsOf(code, outer)?.fields.values()) ?? [];
  return ((paths[0] ?? inherited?.target)?.deriver as Deriver)?.emit(code, level, paths);
}

import type { Level } from '../../compile/program';
import type { WriteProgram } from '../../compile/write-program';
import type { DerivedPath } from '../core/traits';
import { copyQuickly } from './copier';
import { assume, valueAt } from './copy';
import { derivedAt, DerivedField, type DerivedFields } from './derived-field';
import type { Draft } from './draft';
import type { DraftFrame } from './draft-frame';
import { Derivations, derivationsOf } from './emitted-field';
import { goesOnTrial } from './trial';

/**
 * How a model writes fields that follow from later ones. Whatever names such a field brings this
 * along, so that a bundle holds it only if some model needs it.
 * @internal
 */
export const DERIVER = {
  goesOnTrial,

  /** Starts the fields of `paths` that the models above do not derive already, and returns them. */
  open(draft: Draft, frame: DraftFrame, paths: readonly DerivedPath[]): DerivedField[] {
    const own: DerivedField[] = [];
    const inherits = !!frame.derived;
    for (const target of paths) {
      if (inherits && derivedAt(frame, target.name)) continue;
      const field = new DerivedField(draft, frame, target);
      own.push(field);
      frame.derived = { name: target.name, field, next: frame.derived };
    }
    return own;
  },

  emit(code: WriteProgram, level: Level, paths: readonly DerivedPath[]): Derivations {
    copyQuickly(code);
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
  inherited: DerivedFields | undefined,
): DerivedField[] {
  for (let each = inherited; each; each = each.next) {
    const { value } = each.field;
    const path = each.name.split('.');
    if (!Object.is(valueAt(frame.self, path), value)) assume(frame, path, value);
  }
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

import type { Level } from '../../compile/program';
import type { WriteProgram } from '../../compile/write-program';
import { type DerivedPath, JUMPS } from '../core/traits';
import { OuterSetter, Setter } from '../operands/setter';
import { copyQuickly } from './copier';
import { derivedAt, DerivedField, type DerivedFields } from './derived-field';
import type { Draft } from './draft';
import type { DraftFrame } from './draft-frame';
import { Derivations, derivationsOf } from './emitted-field';
import { emitTrial, goesOnTrial } from './trial';

/** What is needed of a `Model` to close its fields. */
interface Closed {
  readonly inside: number;
  vet(draft: Draft, start: number): void;
}

function closeNow(draft: Draft, model: Closed, fields: DerivedField[], start: number): void {
  // Those of variable width move what follows them, so they come last, from the end backwards.
  for (const field of fields) if (field.slot?.fixed) field.close();
  for (let i = fields.length; i--;) if (!fields[i].slot?.fixed) fields[i].close();
  model.vet(draft, start);
}

/**
 * How a model writes fields that follow from later ones. Whatever names such a field brings this
 * along, so that a bundle holds it only if some model needs it.
 * @internal
 */
export const DERIVER = {
  goesOnTrial,
  emitTrial,
  Setter,
  OuterSetter,
  DerivedField,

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

  below(frame: DraftFrame): DerivedFields | undefined {
    let below: DerivedFields | undefined;
    for (let each = frame.derived as DerivedFields | undefined; each; each = each.next) {
      const { name, field } = each;
      if (field.target.path.length < 2 || !field.target.direct) continue;
      const prefix = `${frame.key}.`;
      if (name.startsWith(prefix)) below = { name: name.slice(prefix.length), field, next: below };
    }
    return below;
  },

  /** Writes what the fields have come to, for an instance that began at `start`. */
  close(draft: Draft, model: Closed, fields: DerivedField[], start: number): void {
    if (!(model.inside & JUMPS)) return closeNow(draft, model, fields, start);
    // A target that is still to be written may derive a field, and what lies above may look first.
    if (draft.frame.parent!.watched) for (const field of fields) field.use();
    // By then, sizes and offsets will have gone by the room that the fields take now.
    draft.placed++;
    const bookmark = draft.bookmark();
    draft.lastly.push(() => bookmark.resume(() => closeNow(draft, model, fields, start)));
  },

  emit(code: WriteProgram, level: Level, paths: readonly DerivedPath[]): Derivations {
    copyQuickly(code);
    return new Derivations(code, level, paths);
  },
};

/** @internal */
export type Deriver = typeof DERIVER;

/** @internal The derived fields that lie inside the field or the element in progress. */
export function derivedBelow(frame: DraftFrame): DerivedFields | undefined {
  const first = (frame.derived as DerivedFields | undefined)?.field;
  return (first?.target.deriver as Deriver | undefined)?.below(frame);
}

const NO_FIELDS: DerivedField[] = [];

/** @internal Returns the fields that a model must close. The models above derive those `inherited`. */
export function openDerived(
  draft: Draft,
  frame: DraftFrame,
  paths: readonly DerivedPath[],
  inherited: DerivedFields | undefined,
): DerivedField[] {
  for (let each = inherited; each; each = each.next) each.field.showIn(frame, each.name);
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
  const { deriver } = paths[0] ?? inherited?.target ?? (level.model as { deriver?: object });
  return (deriver as Deriver | undefined)?.emit(code, level, paths);
}

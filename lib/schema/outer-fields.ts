import type { Model } from '../codecs/model/model';
import type { OuterRef } from '../codecs/operands/outer-ref';
import { atPath, pathOf } from './declaration';
import { findAmong } from './field-paths';

/** How a model is tied to those around it and in it. */
interface Ties {
  /** The references, its own and those of the models in it, that an enclosing model must answer. */
  open: Set<OuterRef>;
  /** The models that it holds, each after the index of its field. */
  held: [number, Model][];
}

const ties = new WeakMap<Model, Ties>();

/** @internal */
export function tiesOf(model: Model): Ties {
  if (!ties.has(model)) ties.set(model, { open: new Set(), held: [] });
  return ties.get(model)!;
}

/**
 * Passes each `$outer` reference up to the models that declare its field, which then derive it.
 * It waits for the end of a build, since a model may hold one that is not yet complete.
 * @internal
 */
export function linkOuterFields(models: Model[]): void {
  for (let spreading = true; spreading;) {
    spreading = false;
    for (const model of models) {
      const { open, held } = tiesOf(model);
      const { size } = open;
      for (const [index, inner] of held) {
        for (const ref of tiesOf(inner).open) {
          if (ref.isDeclaredBy(model)) answer(model, index, ref);
          else open.add(ref);
        }
      }
      spreading ||= open.size > size;
    }
  }
}

function answer(model: Model, index: number, { name, deriver }: OuterRef): void {
  const { type, fields } = model;
  const found = atPath(pathOf(type, fields[index].name), () =>
    findAmong(fields.slice(0, index), name),
  );
  if (deriver && found.settable) model.derive([{ ...found, deriver }]);
}

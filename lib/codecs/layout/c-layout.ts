import { gapTo } from '../../io/bytes';
import { badArgument } from '../../io/options';
import type { Coder } from '../core/coder';
import { type Binder, layer } from '../core/factory';
import { PACKED } from '../core/traits';
import type { ClassLayout, Model } from '../model/model';
import { BoundAmount } from '../operands/amount';
import { Align, type Padding, Padded, Skip } from './padding';

/** The bit offset of a model's next field, if that is the same in every instance. */
function offsetIn({ fields, declared }: Model): number {
  return fields.reduce((offset, { name, coder }) => {
    const { when, alignBefore, alignAfter } = declared.get(name) ?? {};
    return when || alignBefore || alignAfter ? NaN : coder.end(offset);
  }, 0);
}

/** The padding that a C compiler puts at `offset`: a constant, where the offset is known. */
function naturalGap(binder: Binder, alignment: number, offset: number): Padding | undefined {
  const size = gapTo(alignment, offset / 8);
  if (alignment === 1 || size === 0) return undefined;
  if (size) return new Skip(binder, new BoundAmount(binder, size), 0, 'padding');
  return new Align(binder, alignment, 0, binder.model as Model);
}

function alignNaturally(inner: Coder, binder: Binder): Coder {
  const model = binder.model as Model;
  const { at, skip, alignBefore } = binder.declared.get(binder.name)!;
  if (inner.traits & PACKED && inner.end(0) > 0)
    badArgument("C compilers differ on bit fields; nest them in a class without layout: 'c'");
  const alignment = at ? 1 : inner.alignment();
  const gap = naturalGap(binder, alignment, (skip ?? alignBefore) ? NaN : offsetIn(model));
  model.natural = Math.max(model.natural, alignment);
  return gap ? new Padded(inner, gap) : inner;
}

/** @internal Gives each field its natural alignment, and the class its tail padding. */
export function cLayout(): ClassLayout {
  return {
    everyField: { natural: layer(alignNaturally) },
    tail(binder) {
      const model = binder.model as Model;
      return naturalGap(binder, model.natural, offsetIn(model));
    },
  };
}

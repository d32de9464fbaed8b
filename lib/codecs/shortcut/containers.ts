import { GIVE_UP } from '../../compile/program';
import { hidingOf } from '../../io/hidden';
import { putInteger } from '../../io/integer';
import type { ArrayCoder } from '../containers/array';
import { LOOKS_UP } from '../core/traits';
import type { WindowCoder } from '../layout/window';
import { Model } from '../model/model';
import { PrefixCount } from '../operands/count';
import type { BytesCoder } from '../values/bytes';
import { prototypesIn } from '../writing/carried';
import { OpenWindow } from '../writing/open-window';
import type { Planner, Step } from './step';

/** For up to so many bytes, a loop costs less than `set`. */
const FEW = 16;

/** @internal */
export function bytesStep({ count, traits }: BytesCoder): Step | undefined {
  if (traits & LOOKS_UP) return undefined;
  const fixed = count?.fixed ?? NaN;
  return (draft, value) => {
    if (!(value instanceof Uint8Array)) throw GIVE_UP;
    const { length } = value;
    if (length !== fixed) count?.write(draft, length);
    const at = draft.take(length);
    const { bytes } = draft;
    if (length > FEW) bytes.set(value, at);
    else for (let i = 0; i < length; i++) bytes[at + i] = value[i];
    if (!count) draft.seal();
  };
}

/** @internal An array of instances that has a count, or runs to its window's end. */
export function arrayStep(array: ArrayCoder, holder: Model, plan: Planner): Step | undefined {
  const { inner, count, open, traits } = array;
  const isPlain =
    inner instanceof Model && !inner.packed && (count ?? open) && !(traits & LOOKS_UP);
  const step = isPlain && plan(inner, holder);
  if (!step) return undefined;
  return (draft, items, asker) => {
    if (!Array.isArray(items)) throw GIVE_UP;
    count?.write(draft, items.length);
    const frame = draft.enter();
    for (let i = 0; i < items.length; i++) {
      const { pos } = draft;
      frame.key = i;
      if (step(draft, items[i], asker) || draft.pos === pos) throw GIVE_UP;
    }
    draft.frame = frame.parent!;
    if (open) draft.seal();
  };
}

/** @internal A window whose size follows from its contents. */
export function windowStep(coder: WindowCoder, holder: Model, plan: Planner): Step | undefined {
  const { inner, size, leftovers } = coder;
  const prefix = size instanceof PrefixCount ? size.coder.integer : undefined;
  const step = (prefix ?? size.derived) && !(size.traits & LOOKS_UP) && plan(inner, holder);
  if (!step) return undefined;
  const keepers = [holder.prototype, ...prototypesIn(inner.shape)].map(hidingOf);
  const { areOfKnownKinds } = leftovers;
  return (draft, value, asker) => {
    draft.closeBits();
    const { le, position } = draft;
    const at = draft.take(prefix?.size ?? 0);
    const start = draft.pos;
    const window = new OpenWindow(draft);
    const written = step(draft, value, asker);
    draft.closeBits();
    if (!areOfKnownKinds || keepers.some((it) => it.any)) leftovers.put(draft, value);
    window.close();
    const used = draft.pos - start;
    if (!prefix) size.write(draft, used, position);
    else if (!putInteger(draft.bytes, at, prefix, le, size.scale.toStored(draft, used, position)))
      throw GIVE_UP;
    return written;
  };
}

// Whether any code of a user's could see a pooled target before the top-level value is complete.
// What is not known to be harmless counts as seeing it, which costs only speed.
import { ArrayCoder } from '../../containers/array';
import { SwitchCoder } from '../../containers/switch';
import { type Coder, Wrapper } from '../../core/coder';
import { ASKS_UP, JUDGES, LOOKS, LOOKS_UP, MEASURES, POOLED } from '../../core/traits';
import { Enclosure } from '../../layout/enclosure';
import { Padded } from '../../layout/padding';
import type { Field } from '../../model/field';
import { Model } from '../../model/model';

/** @internal What this needs to know of a pointer or an `@At`. */
export interface Pointing {
  /** Set if its target lies in a pool, and needs nothing but its bytes and the fields before its offset. */
  readonly pointsAtPooledLeaf?: boolean;
  /** Its target, if that lies in no pool and is read at once. */
  readonly eagerTarget?: Coder;
}

function isBlind({ traits }: Pick<Coder, 'traits'>): boolean {
  return !(traits & (LOOKS_UP | ASKS_UP));
}

/** @internal The coder of each value in a field, which is an array of them or just one. */
export function elementOf(coder: Coder): Coder {
  return coder instanceof ArrayCoder ? coder.inner : coder;
}

function isUnseenInField({ coder, traits, isNamed, reserved }: Field): boolean {
  if (isNamed || reserved || traits & (MEASURES | JUDGES)) return false;
  return isCounted(coder) && (elementOf(coder) as Pointing).pointsAtPooledLeaf
    ? true
    : isUnseenIn(coder);
}

/** False for an array that asks about its elements, or whose elements may look at the earlier ones. */
function isCounted(coder: Coder): boolean {
  return (
    !(coder instanceof ArrayCoder) ||
    !!((coder.count ?? coder.open) && !(coder.inner.traits & LOOKS))
  );
}

function isUnseenInModel({ fields, finishers, validate, prototype }: Model): boolean {
  const first = fields.findIndex(({ traits }) => traits & POOLED);
  const isHarmless = (field: Field, i: number): boolean =>
    !(i > first && field.traits & LOOKS) &&
    !(i >= first && field.name in prototype) &&
    (field.traits & POOLED ? isUnseenInField(field) : isBlind(field));
  return !finishers.length && !validate && fields.every(isHarmless);
}

/** @internal Whether nothing that a coder runs can see the pooled targets in its value. */
export function isUnseenIn(coder: Coder): boolean {
  if (!(coder.traits & POOLED)) return isBlind(coder);
  if (coder instanceof Model) return isUnseenInModel(coder);
  if (coder.traits & (MEASURES | JUDGES)) return false;
  if (coder instanceof SwitchCoder) return coder.all().every(isUnseenIn);
  const { eagerTarget } = coder as Pointing;
  if (eagerTarget) return isUnseenIn(eagerTarget);
  const onlyHolds =
    coder instanceof Enclosure ||
    (coder instanceof ArrayCoder && isCounted(coder)) ||
    (coder instanceof Padded && !(coder.traits & LOOKS));
  return onlyHolds && isUnseenIn((coder as Wrapper).inner);
}

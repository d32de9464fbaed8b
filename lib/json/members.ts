import { fit, type Shape, UNKNOWN } from '../codecs/core/shape';
import type { Field } from '../codecs/model/field';
import type { Model } from '../codecs/model/model';
import type { Fields } from '../io/frame';
import type { Class } from '../io/types';
import { withClasses } from './free-form';
import { type Rule, rulesOf } from './rules';
import { surveyOf } from './survey';
import type { Json, Walk } from './walk';

/** @internal One key of a model's JSON object. */
export interface Member extends Rule {
  /** Undefined for a property that takes no bytes of its own. */
  field: Field | undefined;
  shape: Shape;
  /** The models that it may hold. */
  classes: Class[];
}

/** The members of each class, for calls with no groups and no version. */
const usual = new WeakMap<object, unknown>();

/** @internal The members of a model, with the rules of `type`, which may be a subclass. */
export function membersOf(walk: Walk, model: Model, type: Class): Member[] {
  const { groups, version } = walk.options;
  const cache = groups?.length || version !== undefined ? walk.cache : usual;
  const known = cache.get(type) as Member[] | undefined;
  if (known) return known;
  const fields = model.fields.filter(({ reserved }) => !reserved);
  const names = fields.map(({ name }) => name);
  const members = rulesOf(walk, type, names).map((rule, i) => {
    const field = fields[i] as Field | undefined;
    const classes = field ? surveyOf(field.coder).classes : [];
    return { ...rule, field, shape: field?.coder.shape ?? UNKNOWN, classes };
  });
  cache.set(type, members);
  return members;
}

/** @internal Whether a property is a method, or a getter without a setter. */
export function isReadOnly(self: Fields, name: string): boolean {
  for (let each: object | null = self; each; each = Object.getPrototypeOf(each) as object | null) {
    const found = Object.getOwnPropertyDescriptor(each, name);
    if (found)
      return name === '__proto__' || (found.get ? !found.set : typeof found.value === 'function');
  }
  return false;
}

/** @internal Transforms a value for JSON. Undefined leaves its key out. */
export function memberToPlain(walk: Walk, member: Member, value: unknown): Json | undefined {
  const { shape, outward, inward, classes } = member;
  const result = outward ? walk.call(() => outward(value, walk.owner.self!, walk.options)) : value;
  if (result === undefined && (outward ? !inward : !member.field)) return undefined;
  // With a way back, the JSON is the transform's own, and must reach it as it was made.
  const free = shape === UNKNOWN || (outward && (inward || !fit(shape, result)));
  if (!free) return walk.toPlain(shape, result);
  return withClasses(walk, classes, () => walk.toPlain(UNKNOWN, result));
}

/** @internal */
export function memberFromPlain(walk: Walk, member: Member, source: Fields): unknown {
  const { key, shape, outward, inward, classes } = member;
  const plain = source[key];
  const free = (): unknown => withClasses(walk, classes, () => walk.fromPlain(UNKNOWN, plain));
  const shaped = (): unknown => (shape === UNKNOWN ? free() : walk.fromPlain(shape, plain));
  if (!inward) return shaped();
  let value: unknown;
  if (outward) value = free();
  // A transform may be there to accept other input, but must not hide a typo in a nested model.
  else if (classes.length && typeof plain === 'object' && plain) value = shaped();
  else value = (walk.attempt(shaped) ?? { result: free() }).result;
  return walk.call(() => inward(value, source, walk.options));
}

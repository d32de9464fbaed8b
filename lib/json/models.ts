import { sameData } from '../codecs/core/compare';
import { fit } from '../codecs/core/shape';
import type { Model } from '../codecs/model/model';
import { show } from '../io/errors';
import type { Fields } from '../io/frame';
import type { Class } from '../io/types';
import { holdsEmpty } from './collections';
import { instanceFromPlain, instanceToPlain } from './instances';
import { refuseKey, refuseMissing } from './keys';
import { isReadOnly, type Member, memberFromPlain, membersOf, memberToPlain } from './members';
import { claimLeftovers, dropLeftovers } from './moved';
import { isPresent, surveyOf } from './survey';
import { type Form, isObject, put, type ShapeOf, type Walk } from './walk';

/** @internal The class of a value that may stand for a model. */
export function classOf(walk: Walk, model: Model, value: unknown): Class {
  const { type } = model;
  if (!model.manual && isObject(value)) return type;
  if (!(value instanceof type)) return walk.refuse(model.expected, value);
  const own = value.constructor as Class;
  if (own === type || model.isStandIn(own)) return own;
  const reason = `${show(value)} would read back as ${type.name}, whose layout differs`;
  return walk.fail(`${reason}; declare the field with @Switch or @Tagged`);
}

/** The paths that the writer derives, given which of the conditional members are there. */
function derivedPaths(
  walk: Walk,
  model: Model,
  members: Member[],
  isThere: (member: Member) => boolean,
): string[][] {
  const paths = [...walk.owner.derived, ...model.finishers.map(({ field }) => [...field.path])];
  for (const member of members) {
    if (!member.field) continue;
    const { derives, computed } = surveyOf(member.field.coder);
    if (computed) paths.push([member.name]);
    if (!member.field.when || isThere(member)) paths.push(...derives);
  }
  return paths;
}

/** Begins a member, and tells whether the writer derives it. */
function begin(walk: Walk, { name, key }: Member, derived: string[][]): boolean {
  const own = derived.length ? derived.filter((path) => path[0] === name) : derived;
  walk.trail.push(key);
  walk.owner.place = name;
  walk.owner.derived = own.length
    ? own.map((path) => path.slice(1)).filter((path) => path.length)
    : own;
  return own.some((path) => path.length === 1);
}

function isSelector(members: Member[], name: string): boolean {
  return members.some(({ field }) => field && surveyOf(field.coder).selectors.includes(name));
}

/** Whether a field with `@If` holds nothing that `fromPlain` would not put there by itself. */
function isAbsent(walk: Walk, { field, shape }: Member, value: unknown): boolean {
  if (!field?.when) return false;
  const empty = (value ?? null) === null;
  if (!sameData(value, field.initial) && !(empty && !holdsEmpty(shape, value))) return false;
  const present = isPresent(field, walk.owner.self!);
  if (present !== undefined) return !present;
  return empty || !fit(shape, value) || !walk.attempt(() => walk.toPlain(shape, value));
}

/** Hidden bytes may tell much about a value, so they leave with its key. */
function dropHidden(walk: Walk, name: string): void {
  const { hidden } = walk.owner;
  for (const place of hidden?.keys() ?? []) {
    if (place.startsWith(name) && /[:.[#]/.test(place.charAt(name.length))) hidden!.delete(place);
  }
}

function checkKnown(walk: Walk, plain: Fields, members: Member[]): void {
  let expected = 0;
  for (const key of Object.keys(plain)) {
    if (key === members[expected++]?.key || key === '$hidden') continue;
    if (members.some((member) => member.key === key)) continue;
    const renamed = members.find(({ name }) => name === key);
    if (renamed) walk.at(key, () => walk.fail(`unknown key; did you mean ${show(renamed.key)}?`));
    const keys = members.filter(({ read }) => read).map((member) => member.key);
    refuseKey(walk, key, key.startsWith('$') ? [...keys, '$hidden'] : keys);
  }
}

/** @internal A model is an object with a key per field, in their order. */
export const modelForm: Form<ShapeOf<'model'>> = {
  toPlain(walk, value, { model }) {
    const members = membersOf(walk, model, classOf(walk, model, value));
    const self = value as Fields;
    const derived = derivedPaths(walk, model, members, ({ name }) => self[name] !== undefined);
    return instanceToPlain(walk, self, (plain) => {
      for (const member of members) {
        const { name, key, field, written } = member;
        const isDerived = begin(walk, member, derived);
        let held = written ? self[name] : undefined;
        if (!field && typeof held === 'function')
          held = walk.call(() => (self[name] as () => unknown)());
        const unset = held === undefined && (isDerived || isSelector(members, name));
        const skipped = !written || unset || isAbsent(walk, member, held);
        const part = skipped ? undefined : memberToPlain(walk, member, held);
        if (part !== undefined) put(plain, key, part);
        if (part === undefined || !member.read) walk.owner.omitted.push(name);
        if (!written) dropHidden(walk, name);
        else if (field) dropLeftovers(walk, field.coder, held);
        walk.trail.pop();
      }
    });
  },

  fromPlain(walk, plain, { model }) {
    if (!isObject(plain)) return walk.refuse('an object', plain);
    const members = membersOf(walk, model, model.type);
    checkKnown(walk, plain, members);
    const isGiven = ({ key, read }: Member): boolean =>
      read && Object.hasOwn(plain, key) && plain[key] !== undefined;
    const derived = derivedPaths(walk, model, members, isGiven);
    const self = walk.call(model.create);
    return instanceFromPlain(walk, self, plain, () => {
      const { omitted } = walk.owner;
      const missing: Member[] = [];
      for (const member of members) {
        const { name, key, field, read, written } = member;
        const isDerived = begin(walk, member, derived);
        const given = isGiven(member) && (field || !isReadOnly(self, name));
        if (given) self[name] = memberFromPlain(walk, member, plain);
        else omitted.push(name);
        if (given && field) claimLeftovers(walk, field.coder, self[name]);
        walk.trail.pop();
        if (given || !field || !read || !written || isDerived) continue;
        if (!field.when && !isSelector(members, name)) refuseMissing(walk, key);
        missing.push(member);
      }
      // By now, a "$case" may have filled its selector in.
      for (const { name, key, field } of missing) {
        if (!omitted.includes(name)) continue;
        if (!field!.when) refuseMissing(walk, key);
        if (isPresent(field!, self)) refuseMissing(walk, key, ', and its @If holds');
      }
    });
  },
};

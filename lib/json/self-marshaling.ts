import { decode } from '../api/decode';
import { encode } from '../api/encode';
import { UNKNOWN } from '../codecs/core/shape';
import type { Model } from '../codecs/model/model';
import { sameBytes } from '../io/bytes';
import type { Fields } from '../io/frame';
import { hiddenBytes } from '../io/hidden';
import { nearest } from '../io/spelling';
import type { Class } from '../io/types';
import { isModelClass } from '../schema/models';
import { bytesForm } from './bytes';
import { instanceFromPlain, instanceToPlain } from './instances';
import { checkKeys, refuseKey, refuseMissing } from './keys';
import { isReadOnly, type Member, memberFromPlain, memberToPlain } from './members';
import { classOf } from './models';
import { rulesOf } from './rules';
import { type Form, has, isObject, type JsonObject, put, type ShapeOf, type Walk } from './walk';

/** Such a class declares no fields, so its members are whichever properties it has. */
function membersOf(walk: Walk, { type }: Model, blank: Fields, names: string[]): Member[] {
  const held = Object.values(blank).map((value) => (value as object | undefined)?.constructor);
  const classes: Class[] = [type, ...held.filter(isModelClass)];
  return rulesOf(walk, type, names).map((rule) => ({
    ...rule,
    field: undefined,
    shape: UNKNOWN,
    classes,
  }));
}

/** The properties that hold data. A function that every instance has is none. */
function dataKeys(self: Fields, blank: Fields): string[] {
  return Object.keys(self).filter((name) => typeof blank[name] !== 'function');
}

/** Whether an instance's bytes depend on more than its properties, such as on `#private` state. */
function hasOtherState(walk: Walk, model: Model, self: Fields): boolean {
  const bytesOf = (value: Fields): Uint8Array | undefined =>
    walk.attempt(() => encode<object>(value, { type: model.type }))?.result;
  const bytes = bytesOf(self);
  // One that cannot be written alone cannot be tried, so its source is all there is to go by.
  if (!bytes) return /\bthis\.#/.test(`${model.type}`);
  const copy = walk.call(model.create);
  for (const name of dataKeys(self, copy)) put(copy, name, self[name]);
  if (hiddenBytes.has(self)) hiddenBytes.set(copy, hiddenBytes.get(self)!);
  const again = bytesOf(copy);
  return !again || !sameBytes(bytes, again);
}

function propertiesToPlain(walk: Walk, members: Member[], self: Fields, blank: Fields): JsonObject {
  return instanceToPlain(walk, self, (plain) => {
    for (const member of members.filter(({ written }) => written)) {
      walk.at(member.key, () => {
        const held = self[member.name];
        const value = typeof held === 'function' ? walk.call(() => held.call(self)) : held;
        const part = memberToPlain(walk, member, value);
        if (part !== undefined) put(plain, member.key, part);
        else if (blank[member.name] !== undefined) put(plain, member.key, { $undefined: null });
      });
    }
  });
}

/** @internal A class that marshals itself is its properties, or else, if they fall short, its bytes. */
export const selfMarshalingForm: Form<ShapeOf<'model'>> = {
  toPlain(walk, value, { model }) {
    classOf(walk, model, value);
    const self = value as Fields;
    const blank = walk.call(model.create);
    const members = membersOf(walk, model, blank, [
      ...new Set([...dataKeys(self, blank), ...dataKeys(blank, blank)]),
    ]);
    const asProperties = (): JsonObject => propertiesToPlain(walk, members, self, blank);
    // Its bytes would give away what a rule keeps out.
    if (members.some(({ written }) => !written)) return asProperties();
    const plain = walk.attempt(asProperties);
    if (plain && !hasOtherState(walk, model, self)) return plain.result;
    const bytes = walk.attempt(() => encode<object>(self, { type: model.type }));
    if (!bytes && !plain) return asProperties();
    if (!bytes) return walk.fail('it has private state, and cannot be encoded by itself');
    if (walk.loose === self) walk.loose = undefined;
    return { $encoded: bytesForm.toPlain(walk, bytes.result) };
  },

  fromPlain(walk, plain, { model }) {
    if (!isObject(plain)) return walk.refuse('an object', plain);
    if (Object.hasOwn(plain, '$encoded')) {
      checkKeys(walk, plain, '$encoded');
      return walk.at('$encoded', () => {
        const bytes = bytesForm.fromPlain(walk, plain.$encoded);
        return walk.call(() => decode(model.type, bytes));
      });
    }
    const self = walk.call(model.create);
    const declared = membersOf(walk, model, self, dataKeys(self, self));
    const keys = declared.map(({ key }) => key);
    const absent = keys.filter((key) => !has(plain, key));
    // `readFrom` may add properties that a new instance lacks, so only likely typos can be refused.
    const added = Object.keys(plain).filter((key) => key !== '$hidden' && !keys.includes(key));
    for (const key of added) {
      if (key in self || key.startsWith('$') || nearest(key, absent)) refuseKey(walk, key, keys);
    }
    const members = membersOf(walk, model, self, [...dataKeys(self, self), ...added]);
    return instanceFromPlain(walk, self, plain, () => {
      for (const member of members) {
        const { name, key, read, written } = member;
        if (!read || isReadOnly(self, name)) continue;
        if (has(plain, key)) self[name] = walk.at(key, () => memberFromPlain(walk, member, plain));
        else if (written && self[name] !== undefined) refuseMissing(walk, key);
      }
    });
  },
};

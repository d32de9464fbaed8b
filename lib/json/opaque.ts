import { fit, UNKNOWN } from '../codecs/core/shape';
import { tagOf } from '../io/bytes';
import { SchemaError, show } from '../io/errors';
import { hiddenBytes } from '../io/hidden';
import { isFreeForm, isJsonPrimitive } from './free-form';
import { checkKeys } from './keys';
import { type Form, has, isObject, type Json, type ShapeOf, type Walk } from './walk';

/** Whether a value is free-form all the way down. What is very deep may be a cycle, so is not. */
function isData(walk: Walk, value: unknown, depth = 32): boolean {
  if (!depth || !isFreeForm(value)) return false;
  if (typeof value !== 'object' || !value || ArrayBuffer.isView(value)) return true;
  // Only its struct knows where the hidden bytes of a plain object go.
  if (value !== walk.loose && hiddenBytes.has(value)) return false;
  const parts = /^(Map|Set)$/.test(`${tagOf(value)}`) ? [...(value as [])] : Object.values(value);
  return parts.every((part) => isData(walk, part, depth - 1));
}

/** Fails unless a value has the kinds and keys of `model`, which is what it would read back as. */
function checkLike(walk: Walk, value: unknown, model: unknown): void {
  if (isObject(value) && isObject(model)) {
    const keys = Object.keys(model).filter((key) => model[key] !== undefined || has(value, key));
    checkKeys(walk, value, ...keys);
    for (const key of keys) walk.at(key, () => checkLike(walk, value[key], model[key]));
  } else if (Array.isArray(value) && Array.isArray(model)) {
    if (value.length === model.length)
      walk.each(value, (item, i) => checkLike(walk, item, model[i]));
  } else if (kindOf(value) !== kindOf(model)) {
    walk.fail(`${show(value)} would read back as ${show(model)}`);
  }
}

function kindOf(value: unknown): string {
  return (value ?? null) === null ? 'nothing' : Object.prototype.toString.call(value);
}

/** @internal A converted value is itself if it is plain data, and else what is stored for it. */
export const convertedForm: Form<ShapeOf<'converted'>> = {
  toPlain(walk, value, { inner, write }) {
    if (isData(walk, value)) return walk.toPlain(UNKNOWN, value);
    const stored = walk.call(() => write(value, walk.owner.self));
    return { $stored: walk.toPlain(inner, stored) };
  },

  fromPlain(walk, plain, { inner, read, write }) {
    const { self, checks } = walk.owner;
    if (has(plain, '$stored')) {
      checkKeys(walk, plain, '$stored');
      const stored = walk.at('$stored', () => walk.fromPlain(inner, plain.$stored));
      return walk.call(() => read(stored, self));
    }
    const value = walk.fromPlain(UNKNOWN, plain);
    const trail = [...walk.trail];
    // Only the converter knows which values are right, and it may look at later fields.
    checks.push(() => {
      const outer = walk.trail;
      walk.trail = trail;
      const stored = walk.call(() => write(value, self));
      const suits = fit(inner, stored) || (inner.kind === 'bigint' && Number.isInteger(stored));
      if (!suits) walk.fail(`${show(value)} would be stored as ${show(stored)}`);
      checkLike(
        walk,
        value,
        walk.call(() => read(stored, self)),
      );
      walk.trail = outer;
    });
    return value;
  },
};

function checkJson(walk: Walk, value: unknown): void {
  if (isJsonPrimitive(value)) return;
  walk.inside(value, () => {
    if (Array.isArray(value)) return void walk.each(value, (item) => checkJson(walk, item));
    if (!isObject(value)) {
      const shown = Object.is(value, -0) ? '-0' : show(value);
      return walk.fail(`the codec's toPlain gave ${shown}, which JSON cannot hold`);
    }
    for (const key of Object.keys(value)) walk.at(key, () => checkJson(walk, value[key]));
  });
}

function checkHooks({ toPlain, fromPlain }: ShapeOf<'custom'>): void {
  if (!toPlain === !fromPlain) return;
  throw new SchemaError('BAD_MODEL', 'a custom codec needs both toPlain and fromPlain, or neither');
}

/** @internal A custom codec's value is what its hooks make of it, or else free-form. */
export const customForm: Form<ShapeOf<'custom'>> = {
  toPlain(walk, value, shape) {
    checkHooks(shape);
    if (!shape.toPlain) return walk.toPlain(UNKNOWN, value);
    const plain = walk.call(() => shape.toPlain!(value));
    checkJson(walk, plain);
    return plain as Json;
  },
  fromPlain(walk, plain, shape) {
    checkHooks(shape);
    if (!shape.fromPlain) return walk.fromPlain(UNKNOWN, plain);
    return walk.call(() => shape.fromPlain!(plain));
  },
};

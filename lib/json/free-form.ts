import { isDate, type Shape, type TypedArrayClass, UNKNOWN } from '../codecs/core/shape';
import { tagOf } from '../io/bytes';
import { show } from '../io/errors';
import type { Fields } from '../io/frame';
import { suggest } from '../io/spelling';
import type { Class } from '../io/types';
import { coderOf } from '../schema/models';
import { checkKeys, refuseKey } from './keys';
import { type Form, has, isObject, type Json, type JsonObject, put, type Walk } from './walk';

const TYPED_ARRAYS = [
  ...'Int8 Uint8Clamped Int16 Uint16 Int32 Uint32'.split(' '),
  ...'BigInt64 BigUint64 Float16 Float32 Float64'.split(' '),
]
  .map((name) => (globalThis as unknown as Record<string, TypedArrayClass>)[`${name}Array`])
  .filter(Boolean);

/** The shape of what each marker holds. */
const MARKED = new Map<string, Shape>([
  ['$number', { kind: 'number' }],
  ['$bigint', { kind: 'bigint' }],
  ['$bytes', { kind: 'bytes' }],
  ['$date', { kind: 'date' }],
  ['$map', { kind: 'map', key: UNKNOWN, value: UNKNOWN }],
  ['$set', { kind: 'array', element: UNKNOWN }],
  ['$undefined', { kind: 'constant', value: undefined }],
  ...TYPED_ARRAYS.map((type): [string, Shape] => [`$${type.name}`, { kind: 'typedArray', type }]),
]);

/** @internal Whether JSON holds a primitive as it is. */
export function isJsonPrimitive(value: unknown): value is Json {
  if (typeof value === 'number') return Number.isFinite(value) && !Object.is(value, -0);
  return value === null || typeof value === 'string' || typeof value === 'boolean';
}

/** Whether an object is of a built-in class itself: a subclass would come back as its base. */
function isExactly(name: string, value: object): boolean {
  return (Object.getPrototypeOf(value) as object | null)?.constructor?.name === name;
}

function markerOf(value: unknown): string | undefined {
  if (typeof value !== 'object')
    return MARKED.has(`$${typeof value}`) ? `$${typeof value}` : undefined;
  const name = isDate(value) ? 'Date' : `${tagOf(value)}`;
  if (name === 'Uint8Array') return '$bytes';
  const marker = `$${ArrayBuffer.isView(value) ? name : name.toLowerCase()}`;
  return MARKED.has(marker) && isExactly(name, value!) ? marker : undefined;
}

function isList(value: unknown): value is unknown[] {
  if (!Array.isArray(value) || !isExactly('Array', value)) return false;
  // Indexes come first, so any other property shows at the end.
  return /^\d*$/.test(Object.keys(value).at(-1) ?? '');
}

function isRecord(value: unknown): value is Fields {
  if (!isObject(value)) return false;
  const shows = (key: symbol): boolean => Object.prototype.propertyIsEnumerable.call(value, key);
  return !Object.getOwnPropertySymbols(value).some(shows);
}

/** @internal Whether a value is itself free-form, whatever it holds. */
export function isFreeForm(value: unknown): boolean {
  return isJsonPrimitive(value) || isList(value) || isRecord(value) || !!markerOf(value);
}

/** Converts a part. A map in it must not pass for the collection whose hidden bytes lie at the place. */
function unplaced<T>({ owner }: Walk, convert: () => T): T {
  const { place, source } = owner;
  [owner.place, owner.source] = [`${place}?`, undefined];
  const result = convert();
  [owner.place, owner.source] = [place, source];
  return result;
}

function containerToPlain(walk: Walk, value: unknown): Json {
  if (isList(value))
    return walk.each(value, (item) => unplaced(walk, () => freeForm.toPlain(walk, item, UNKNOWN)));
  if (isRecord(value)) {
    const plain: JsonObject = {};
    for (const key of Object.keys(value)) {
      const part = walk.at(key, () =>
        unplaced(walk, () => freeForm.toPlain(walk, value[key], UNKNOWN)),
      );
      put(plain, key.startsWith('$') ? `$${key}` : key, part);
    }
    return plain;
  }
  const marker = markerOf(value);
  if (!marker) {
    const hint = 'convert it with toPlain and fromPlain in its codec, or with @Transform';
    return walk.fail(`${show(value)} has no JSON form; ${hint}`);
  }
  const content = marker === '$set' ? [...(value as Set<unknown>)] : value;
  return { [marker]: walk.toPlain(MARKED.get(marker)!, content) };
}

function containerFromPlain(walk: Walk, plain: unknown): unknown {
  if (Array.isArray(plain))
    return walk.each(plain, (item) => unplaced(walk, () => walk.fromPlain(UNKNOWN, item)));
  if (!isObject(plain)) return walk.refuse('a JSON value', plain);
  const value: Fields = {};
  for (const key of Object.keys(plain)) {
    if (/^\$(?!\$)/.test(key)) return markedFromPlain(walk, plain, key);
    const part = walk.at(key, () => unplaced(walk, () => walk.fromPlain(UNKNOWN, plain[key])));
    put(value, key.replace(/^\$/, ''), part);
  }
  return value;
}

function markedFromPlain(walk: Walk, plain: Fields, marker: string): unknown {
  const shape = MARKED.get(marker) ?? refuseKey(walk, marker, [...MARKED.keys(), `$${marker}`]);
  checkKeys(walk, plain, marker);
  const value = walk.at(marker, () => walk.fromPlain(shape, plain[marker]));
  return marker === '$set' ? new Set(value as unknown[]) : value;
}

function classNamed(walk: Walk, name: unknown): Class | undefined {
  return walk.classes.find((type) => type.name === name);
}

/** @internal A value of unknown shape. What JSON lacks is an object with one `$` marker. */
export const freeForm: Form = {
  toPlain(walk, value) {
    if (isJsonPrimitive(value)) return value;
    const type = (Object.getPrototypeOf(value ?? 0) as object | null)?.constructor as Class;
    if (type && classNamed(walk, type.name) === type) {
      return { $class: type.name, ...(walk.toPlain(coderOf(type).shape, value) as JsonObject) };
    }
    return walk.inside(value, () => containerToPlain(walk, value));
  },

  fromPlain(walk, plain) {
    if (isJsonPrimitive(plain) || Object.is(plain, -0)) return plain;
    if (!has(plain, '$class')) return walk.inside(plain, () => containerFromPlain(walk, plain));
    const { $class: name, ...fields } = plain;
    const type = classNamed(walk, name);
    if (type) return walk.fromPlain(coderOf(type).shape, fields);
    const names = walk.classes.map((each) => each.name);
    return walk.fail(`no class ${show(name)}; ${suggest(String(name), names, 'classes')}`);
  },
};

/** @internal Runs `convert` where free-form values may hold instances of these models. */
export function withClasses<T>(walk: Walk, classes: Class[], convert: () => T): T {
  const outer = walk.classes;
  walk.classes = classes;
  const result = convert();
  walk.classes = outer;
  return result;
}

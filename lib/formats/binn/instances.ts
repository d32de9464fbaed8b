import {
  type BinaryReader,
  type Class,
  describeType,
  type FieldInfo,
  followClones,
  type TypeInfo,
} from 'bytetag';
import { kindOf } from '../errors';
import { narrow } from '../integers';
import { entriesOf, type Key, shareMemory } from './containers';
import { BinnType, BinnTyped, isPlainObject, label, tagOf } from './value';

type Trail = Pick<BinaryReader, 'fail' | 'within'>;
type Fields = Record<string, unknown>;
type Info<Kind> = Extract<TypeInfo, { kind: Kind }>;

/** The object that an instance was read from, and the initial values of the fields that it lacked. */
const sources = /* @__PURE__ */ followClones(
  new WeakMap<object, { object: Fields; absent: Map<string, unknown> }>(),
);

const ISO_DATE =
  /^((?:\d{4}|[+-]\d{6})-\d\d-(\d\d))[T ](\d\d:\d\d:\d\d(?:\.\d+)?) ?(?:Z|([+-]\d\d)(?::?(\d\d))?)$/i;

function mayLack({ conditional, value }: FieldInfo): boolean {
  return conditional || value.kind === 'optional';
}

function expected(info: TypeInfo): string {
  if (info.kind === 'model') return `an object for ${info.type.name}`;
  if (info.kind === 'optional') return `${expected(info.inner)} or null`;
  if (info.kind === 'union') return [...new Set(info.cases.map(expected))].join(' or ');
  if (info.kind === 'constant') return kindOf(info.value);
  if (info.kind === 'typedArray') return `the numbers of a ${info.type.name}`;
  const names: Fields = {
    array: 'a list',
    bytes: 'bytes',
    date: 'a date, as ISO 8601 with a zone',
  };
  return (names[info.kind] as string | undefined) ?? `a ${info.kind}`;
}

/** How well a value suits a type, by its outside alone: 0 for not at all. `stored` is for Binn's. */
function fit(info: TypeInfo, value: unknown, stored: boolean): number {
  switch (info.kind) {
    case 'unknown':
      return 0.5;
    case 'constant':
      return +Object.is(value, stored ? (info.value ?? null) : info.value);
    case 'optional':
      return value === null || value === undefined ? 1 : fit(info.inner, value, stored);
    case 'union':
      return Math.max(...info.cases.map((each) => fit(each, value, stored)));
    case 'bigint':
      return typeof value === 'bigint' ? 1 : +(stored && Number.isSafeInteger(value)) / 2;
    case 'bytes':
      return +(tagOf(value) === 'Uint8Array');
    case 'date':
      if (!stored) return +(tagOf(value) === 'Date' && !Number.isNaN(Number(value)));
      return +(value instanceof BinnTyped && !Number.isNaN(+dateOf(value)));
    case 'array':
      if (!Array.isArray(value)) return 0;
      return 1 + (value.length && Math.min(fit(info.element, value[0], stored), 1));
    case 'typedArray':
      return +(stored ? Array.isArray(value) : tagOf(value) === info.type.name);
    case 'map':
      return +(stored && info.key.kind === 'string'
        ? isPlainObject(value)
        : tagOf(value) === 'Map');
    case 'model': {
      if (value instanceof info.type) return value.constructor === info.type ? Infinity : 1;
      if (!isPlainObject(value)) return 0;
      const has = ({ name }: FieldInfo): boolean => Object.hasOwn(value, name);
      const fields = info.fields();
      return fields.every((field) => has(field) || mayLack(field))
        ? 1 + fields.filter(has).length
        : 0.75;
    }
    default:
      return +(typeof value === info.kind);
  }
}

function dateOf({ type, value }: BinnTyped): Date {
  const match = type === BinnType.dateTime && ISO_DATE.exec(`${value}`);
  if (!match) return new Date(NaN);
  const [, day, dayOfMonth, time, zoneHours = '+00', zoneMinutes = '00'] = match;
  // Date takes February 30 for a day in March.
  const exists = new Date(day).getUTCDate() === +dayOfMonth;
  return new Date(exists ? `${day}T${time}${zoneHours}:${zoneMinutes}` : NaN);
}

/** Checks a value's outside, and finds the one type that it has within an optional or a union. */
function settle(trail: Trail, info: TypeInfo, value: unknown, stored: boolean): TypeInfo {
  const best = fit(info, value, stored);
  if (!best) trail.fail(`expected ${expected(info)}, got ${kindOf(value)}`);
  if (info.kind === 'optional') {
    const empty = value === null || value === undefined;
    return empty
      ? { kind: 'constant', value: info.empty }
      : settle(trail, info.inner, value, stored);
  }
  if (info.kind !== 'union') return info;
  const cases = info.cases.filter((each) => fit(each, value, stored) === best);
  const classes = new Set(cases.flatMap((each) => (each.kind === 'model' ? [each.type] : [])));
  if (classes.size > 1) {
    const names = [...classes].map(({ name }) => name).join(' or ');
    trail.fail(`the keys do not tell whether this is ${names}`, 'UNKNOWN_TAG');
  }
  return settle(trail, cases[0], value, stored);
}

function validate(instance: Fields): void {
  if (typeof instance.validate === 'function') instance.validate();
}

/** @internal Turns what `readValue` gave into a value of the type. */
export function fromBinn(trail: Trail, type: TypeInfo, value: unknown): unknown {
  const info = settle(trail, type, value, true);
  const part = (key: Key, inner: TypeInfo, item: unknown): unknown =>
    trail.within(label(key), () => fromBinn(trail, inner, item));
  const list = value as unknown[];
  switch (info.kind) {
    case 'constant':
      return info.value;
    case 'bigint':
      return BigInt(value as number);
    case 'date':
      return dateOf(value as BinnTyped);
    case 'array':
      return shareMemory(
        list,
        list.map((item, index) => part(index, info.element, item)),
      );
    case 'typedArray':
      return shareMemory(list, typedArrayOf(trail, info, list));
    case 'map': {
      const pairs = isPlainObject(value)
        ? entriesOf(value).map(([key]): [Key, unknown] => [key, value[key]])
        : [...(value as Map<Key, unknown>)];
      const map = new Map<unknown, unknown>();
      for (const [key, item] of pairs)
        map.set(part(key, info.key, key), part(key, info.value, item));
      return shareMemory(list, map);
    }
    case 'model':
      return instanceOf(trail, info, value as Fields);
    default:
      return value;
  }
}

function typedArrayOf(trail: Trail, { type }: Info<'typedArray'>, list: unknown[]): object {
  const array = new (type as new (length: number) => Record<number, unknown>)(list.length);
  const kind = typeof array[0] === 'bigint' ? 'bigint' : 'number';
  for (const [index, item] of list.entries()) {
    trail.within(index, () => {
      const number = (array[index] = fromBinn(trail, { kind }, item));
      const isRounded = type.name.startsWith('Float') && Number.isFinite(array[index]);
      if (isRounded || array[index] === number || Number.isNaN(array[index])) return;
      trail.fail(`${number} does not fit a ${type.name}`, 'OUT_OF_RANGE');
    });
  }
  return array;
}

function instanceOf(trail: Trail, info: Info<'model'>, object: Fields): object {
  const instance = info.create() as Fields;
  const absent = new Map<string, unknown>();
  for (const field of info.fields()) {
    const { name } = field;
    trail.within(name, () => {
      if (Object.hasOwn(object, name)) instance[name] = fromBinn(trail, field.value, object[name]);
      else if (mayLack(field)) absent.set(name, instance[name]);
      else trail.fail('the object lacks this key');
    });
  }
  sources.set(instance, { object, absent });
  validate(instance);
  return instance;
}

/** @internal Turns a value of the type into what `writeValue` takes. */
export function toBinn(trail: Trail, type: TypeInfo, value: unknown): unknown {
  const info = settle(trail, type, value, false);
  const part = (key: Key, inner: TypeInfo, item: unknown): unknown =>
    trail.within(label(key), () => toBinn(trail, inner, item));
  const list = value as unknown[];
  switch (info.kind) {
    case 'constant':
      return info.value ?? null;
    case 'date':
      return new BinnTyped(BinnType.dateTime, (value as Date).toISOString());
    case 'array':
      return shareMemory(
        list,
        Array.from(list, (item, index) => part(index, info.element, item)),
      );
    case 'typedArray':
      return shareMemory(list, Array.from(list));
    case 'map': {
      const pairs = Array.from(value as Map<unknown, unknown>, ([given, item]): [Key, unknown] => {
        const key = keyOf(trail, toBinn(trail, info.key, given));
        return [key, part(key, info.value, item)];
      });
      if (info.key.kind !== 'string') return shareMemory(list, new Map(pairs));
      return shareMemory(
        list,
        Object.fromEntries(pairs),
        pairs.map(([key]) => key as string),
      );
    }
    case 'model':
      return objectOf(trail, info, value as Fields);
    default:
      return value;
  }
}

function keyOf(trail: Trail, stored: unknown): Key {
  const key = typeof stored === 'bigint' ? narrow(stored) : stored;
  if (typeof key === 'string' || typeof key === 'number') return key;
  return trail.fail(`a map's key must be a 32-bit integer, not ${kindOf(key)}`);
}

function objectOf(trail: Trail, info: Info<'model'>, instance: Fields): unknown {
  const actual = instance.constructor as Class;
  if (actual !== info.type && instance instanceof info.type) {
    const subclass = describeType(actual) as Info<'model'>;
    if (subclass.fields().length > info.fields().length) {
      trail.fail(`${kindOf(instance)} has fields that ${info.type.name} would lose`);
    }
  }
  validate(instance);
  const source = sources.get(instance);
  // Starting from the source keeps its order of keys, and the keys that no field has.
  const object = Object.assign(Object.create(null) as Fields, source?.object);
  for (const field of info.fields()) {
    const { name } = field;
    const value = instance[name];
    const untouched = source?.absent.has(name) && Object.is(value, source.absent.get(name));
    const missing = value === undefined && mayLack(field) && object[name] !== null;
    if (untouched || missing) delete object[name];
    else object[name] = trail.within(name, () => toBinn(trail, field.value, value));
  }
  return source ? shareMemory(source.object, object) : object;
}

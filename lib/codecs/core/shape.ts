import { isBytes, tagOf } from '../../io/bytes';
import type { Class } from '../../io/types';

/** The class of a typed array, such as `Float32Array`. */
export interface TypedArrayClass<T = ArrayBufferView> {
  new (buffer: ArrayBuffer, byteOffset?: number, length?: number): T;
  /** The class's name. */
  readonly name: string;
  /** The size of an element. */
  readonly BYTES_PER_ELEMENT: number;
}

interface ModelShape {
  readonly type: Class;
  readonly prototype: object;
  readonly fields: readonly { name: string; reserved: boolean; coder: { shape: Shape } }[];
  /** Only a model of plain objects has it. */
  readonly fitByKeys?: (value: unknown) => number;
}

/** @internal What kind of value a coder yields. Unions choose by it, and JSON is built from it. */
export type Shape =
  | { kind: 'number' | 'bigint' | 'boolean' | 'string' | 'date' | 'unknown' }
  | { kind: 'bytes'; wrap?(bytes: Uint8Array): Uint8Array }
  | { kind: 'constant'; value: unknown }
  | { kind: 'typedArray'; type: TypedArrayClass }
  | { kind: 'array'; element: Shape }
  | { kind: 'map'; key: Shape; value: Shape }
  | { kind: 'optional'; inner: Shape; empty: null | undefined }
  | { kind: 'union'; cases: [key: string | undefined, shape: Shape][] }
  | { kind: 'model'; model: ModelShape }
  | {
      kind: 'converted';
      inner: Shape;
      /** Set if a later field depends on the value, so that it must read back exactly. */
      exact?: boolean;
      read(stored: unknown, self: unknown): unknown;
      write(value: unknown, self: unknown): unknown;
    }
  | { kind: 'custom'; toPlain?(value: unknown): unknown; fromPlain?(plain: unknown): unknown };

/** @internal */
export const NUMBER: Shape = { kind: 'number' };
/** @internal */
export const BIGINT: Shape = { kind: 'bigint' };
/** @internal */
export const UNKNOWN: Shape = { kind: 'unknown' };

/** @internal How well a value fits: 0 for not, 1 for perhaps, 2 for a subclass, 3 for exactly. */
export function fit(shape: Shape, value: unknown): number {
  const exactly = (fits: boolean): number => (fits ? 3 : 0);
  switch (shape.kind) {
    case 'model':
      if (shape.model.fitByKeys) return shape.model.fitByKeys(value);
      if (value instanceof shape.model.type) return value.constructor === shape.model.type ? 3 : 2;
      return +isPlainObject(value);
    case 'array':
      return Array.isArray(value) ? (value.length ? fit(shape.element, value[0]) : 3) : 0;
    case 'optional':
      if (value === shape.empty) return 3;
      return Math.max(fit(shape.inner, value), (value ?? null) === null ? 2 : 0);
    case 'union':
      return Math.max(0, ...shape.cases.map(([, each]) => fit(each, value)));
    case 'constant':
      return exactly(Object.is(value, shape.value));
    case 'bytes':
      return exactly(isBytes(value));
    case 'typedArray':
      return exactly(tagOf(value) === shape.type.name);
    case 'map':
      return exactly(tagOf(value) === 'Map');
    case 'date':
      return exactly(isDate(value));
    case 'converted':
    case 'custom':
    case 'unknown':
      return 1;
    default:
      return exactly(typeof value === shape.kind);
  }
}

/** @internal */
export function isPrimitive(shape: Shape | undefined): boolean {
  return /number|bigint|boolean|string/.test(`${shape?.kind}`);
}

/** @internal The shape of a model's field, if it has such a field and that holds data. */
export function fieldOf(shape: Shape | undefined, name: string): Shape | undefined {
  if (shape?.kind !== 'model') return undefined;
  return shape.model.fields.find((it) => it.name === name && !it.reserved)?.coder.shape;
}

/** @internal The shapes that a value may have, with those in unions and optional values spelt out. */
export function leavesOf(shape: Shape): Shape[] {
  if (shape.kind === 'union') return shape.cases.flatMap(([, each]) => leavesOf(each));
  if (shape.kind !== 'optional') return [shape];
  return [{ kind: 'constant', value: shape.empty }, ...leavesOf(shape.inner)];
}

/** @internal Whether a shape is that of `codec.struct`, whose values no class tells apart. */
export function isStruct(shape: Shape): boolean {
  return shape.kind === 'model' && !!shape.model.fitByKeys;
}

/** @internal Whether an optional shape stores a value as nothing: either empty value, unless it is data. */
export function isEmpty(shape: Shape, value: unknown): boolean {
  if (shape.kind !== 'optional' || (value ?? null) !== null) return false;
  const holds = (inner: Shape): boolean =>
    inner.kind === 'optional'
      ? inner.empty === value || holds(inner.inner)
      : inner.kind === 'union'
        ? inner.cases.some(([, each]) => holds(each))
        : fit(inner, value) === 3;
  return value === shape.empty || !holds(shape.inner);
}

/** @internal Whether a value is an object of no class, from any realm. */
export function isPlainObject(value: unknown): boolean {
  if (typeof value !== 'object' || !value) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return !prototype || !Object.getPrototypeOf(prototype);
}

/** @internal Whether a value is a `Date` of any realm. */
export function isDate(value: unknown): value is Date {
  return value instanceof Date || Object.prototype.toString.call(value) === '[object Date]';
}

/** @internal Keys of an object literal are text; this gives one the type of its field. */
export function typedKey(key: string | number, shape: Shape, sample?: unknown): unknown {
  if (shape.kind === 'number') return typeof key === 'number' || `${+key}` !== key ? key : +key;
  const kind = /^(number|bigint|boolean|string)$/.test(shape.kind) ? shape.kind : typeof sample;
  if (kind === 'string' && typeof key === 'string') return key;
  if (kind === 'boolean')
    return key === 'true' || key === 1 ? true : key === 'false' || !key ? false : key;
  if (kind === 'bigint' && /^-?\d+$/.test(`${key}`)) return BigInt(key);
  return `${+key}` === `${key}` ? +key : key;
}

/** @internal Whether every value of a shape is a number, or every one a bigint. */
export function isNumeric({ kind }: Shape): boolean {
  return kind === 'number' || kind === 'bigint';
}

/** @internal A computed integer or boolean as a field of some shape holds it. Anything else stays. */
export function typedNumber(value: unknown, { kind }: Shape): unknown {
  if (typeof value === kind) return value;
  if (typeof value !== 'boolean' && typeof value !== 'bigint' && !Number.isInteger(value))
    return value;
  if (kind === 'bigint') return BigInt(value as number);
  return kind === 'number' && Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

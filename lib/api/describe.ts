import type { Shape } from '../codecs/core/shape';
import type { Model } from '../codecs/model/model';
import type { Class, Type } from '../io/types';
import { coderOf, fixedBytes } from '../schema/models';

/** What kind of value a type reads and writes, whatever its bytes. */
export type TypeInfo =
  | { kind: 'number' | 'bigint' | 'boolean' | 'string' | 'bytes' | 'date' | 'unknown' }
  | { kind: 'constant'; value: unknown }
  | { kind: 'typedArray'; type: Class }
  | { kind: 'array'; element: TypeInfo }
  | { kind: 'map'; key: TypeInfo; value: TypeInfo }
  | { kind: 'optional'; inner: TypeInfo; empty: null | undefined }
  | { kind: 'union'; cases: TypeInfo[] }
  | { kind: 'model'; type: Class; create(): object; fields(): FieldInfo[] };

/** A property that a model reads and writes. */
export interface FieldInfo {
  /** The property's name. */
  name: string;
  /** What it holds. */
  value: TypeInfo;
  /** Whether it has an `@If`. */
  conditional: boolean;
}

/**
 * Tells what a type holds, for formats that store names. Converted and custom values are `unknown`.
 * @example describeType(codec.array(codec.u8)).kind; // => 'array'
 */
export function describeType(type: Type): TypeInfo {
  return infoOf(coderOf(type).shape);
}

function infoOf(shape: Shape): TypeInfo {
  switch (shape.kind) {
    case 'array':
      return { kind: 'array', element: infoOf(shape.element) };
    case 'map':
      return { kind: 'map', key: infoOf(shape.key), value: infoOf(shape.value) };
    case 'optional':
      return { ...shape, inner: infoOf(shape.inner) };
    case 'union':
      return { kind: 'union', cases: shape.cases.map(([, each]) => infoOf(each)) };
    case 'model': {
      const model = shape.model as Model;
      const { type, create } = model;
      // A function, since a model may hold itself.
      const fields = (): FieldInfo[] =>
        model.fields
          .filter(({ reserved }) => !reserved)
          .map(({ name, coder, when }) => ({
            name,
            value: infoOf(coder.shape),
            conditional: !!when,
          }));
      return { kind: 'model', type, create, fields };
    }
    case 'bytes':
      return { kind: 'bytes' };
    case 'converted':
    case 'custom':
      return { kind: 'unknown' };
    default:
      return { ...shape } as TypeInfo;
  }
}

/**
 * The number of bytes that every value of a type takes, or undefined if it varies.
 * @example fixedSizeOf(codec.array(codec.u16, { length: 3 })); // => 6
 */
export function fixedSizeOf(type: Type): number | undefined {
  const size = fixedBytes(coderOf(type));
  return Number.isNaN(size) ? undefined : size;
}

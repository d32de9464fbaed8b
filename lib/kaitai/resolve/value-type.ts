import type { TypeName } from '../expression/syntax';
import {
  type Attribute,
  type EnumSpec,
  isId,
  type Parameter,
  type TypeSpec,
} from '../load/description';
import { fail, type Place, quote } from '../problem';
import { alternativesOf, type Content } from './content';
import { findEnum, findType, type Numeric, numericType } from './lookup';

/** An integer, with the bounds that decide whether a `number` can hold it and its results. */
export interface IntType {
  kind: 'int';
  min: bigint;
  max: bigint;
  held: 'number' | 'bigint' | 'either';
}

/** The type of a property or an expression. */
export type ValueType = { optional?: boolean } & (
  | IntType
  | { kind: 'float' | 'bool' | 'str' | 'bytes' | 'stream' | 'nothing' | 'any' | 'object' }
  | { kind: 'enum'; spec: EnumSpec; int: IntType }
  | { kind: 'array'; of: ValueType }
  | { kind: 'struct'; type: TypeSpec }
  | { kind: 'opaque'; id: string }
  | { kind: 'union'; of: ValueType[] }
);

const SAFE = BigInt(Number.MAX_SAFE_INTEGER);

function isSafe(value: bigint): boolean {
  return value >= -SAFE && value <= SAFE;
}

/** The type of an integer that lies among these values. */
export function intAmong(...values: bigint[]): IntType {
  const min = values.reduce((a, b) => (a < b ? a : b));
  const max = values.reduce((a, b) => (a > b ? a : b));
  return { kind: 'int', min, max, held: isSafe(min) && isSafe(max) ? 'number' : 'bigint' };
}

export const BYTE = intAmong(0n, 255n);
/** Any integer of 64 bits, signed or not. */
export const ANY64 = intAmong(-(2n ** 63n), 2n ** 64n - 1n);

/** A value of an enum is a `number` wherever one can hold it, so that `===` finds its constant. */
export function enumType(spec: EnumSpec, int: IntType): ValueType {
  const narrow = int.held === 'number' && !hasWideConstants(spec);
  return { kind: 'enum', spec, int: { ...int, held: narrow ? 'number' : 'either' } };
}

export function hasWideConstants({ constants }: EnumSpec): boolean {
  return constants.some(({ value }) => !isSafe(value));
}

function typeOfNumber(numeric: Numeric, spec?: EnumSpec): ValueType {
  if (numeric.kind === 'float') return { kind: 'float' };
  if (numeric.bits === 1 && !spec) return { kind: 'bool' };
  const count = 1n << BigInt(numeric.bits);
  const min = numeric.kind === 'int' && numeric.signed ? -count / 2n : 0n;
  const int = intAmong(min, min + count - 1n);
  return spec ? enumType(spec, int) : int;
}

function typeOfContent(content: Content): ValueType {
  if ('bits' in content) return typeOfNumber(content, content.enum);
  if (content.kind === 'struct') return { kind: 'struct', type: content.type };
  if (content.kind === 'opaque') return { kind: 'opaque', id: content.id };
  return { kind: content.kind === 'text' ? 'str' : content.kind };
}

export function typeOfElement(attribute: Attribute): ValueType {
  return unionOf(alternativesOf(attribute).map(typeOfContent));
}

export function typeOfParameter({ type, owner, at, enum: named }: Parameter): ValueType {
  const spec = named && findEnum(owner, named.path, named.at);
  return type ? typeNamed(owner, type, at, spec) : { kind: 'bytes' };
}

const PLAIN_TYPES = new Map<string, ValueType>([
  ['bool', { kind: 'bool' }],
  ['str', { kind: 'str' }],
  ['bytes', { kind: 'bytes' }],
  ['io', { kind: 'stream' }],
  ['struct', { kind: 'object' }],
  ['any', { kind: 'any' }],
]);

/** The type that a parameter or a cast names. */
export function typeNamed(
  scope: TypeSpec,
  { path, array }: TypeName,
  at: Place,
  spec?: EnumSpec,
): ValueType {
  if (array) return { kind: 'array', of: typeNamed(scope, { path, array: false }, at, spec) };
  const name = path.join('::');
  const numeric = numericType(path);
  if (numeric && numeric.bits <= 64) return typeOfNumber(numeric, spec);
  if (spec) fail(at, 'enum needs an integer type');
  if (PLAIN_TYPES.has(name)) return PLAIN_TYPES.get(name)!;
  const type = findType(scope, path);
  if (type) return { kind: 'struct', type };
  const opaque = scope.description.opaqueTypes && isId(name);
  return opaque ? { kind: 'opaque', id: name } : fail(at, `unknown type ${quote(name)}`);
}

export function optionsOf(type: ValueType): ValueType[] {
  return type.kind === 'union' ? type.of : [type];
}

/** The narrowest type that holds a value of any of these. */
export function unionOf(types: ValueType[]): ValueType {
  const optional = types.some((type) => type.optional || type.kind === 'nothing');
  const of: ValueType[] = [];
  for (const type of types.flatMap(optionsOf)) {
    if (type.kind === 'any') return { kind: 'any' };
    if (type.kind === 'nothing') continue;
    const index = of.findIndex((other) => merge(other, type));
    if (index < 0) of.push({ ...type, optional: false });
    else of[index] = merge(of[index], type)!;
  }
  if (!of.length) return { kind: 'nothing' };
  return of.length > 1 ? { kind: 'union', of, optional } : { ...of[0], optional };
}

function merge(a: ValueType, b: ValueType): ValueType | undefined {
  if (a.kind === 'int' && b.kind === 'int') return mergeInts(a, b);
  if (a.kind === 'array' && b.kind === 'array') return { ...a, of: unionOf([a.of, b.of]) };
  if (a.kind === 'enum' && b.kind === 'enum') {
    return a.spec === b.spec ? { ...a, int: mergeInts(a.int, b.int) } : undefined;
  }
  if (a.kind === 'struct' && b.kind === 'struct') return a.type === b.type ? a : undefined;
  if (a.kind === 'opaque' && b.kind === 'opaque') return a.id === b.id ? a : undefined;
  return a.kind === b.kind ? a : undefined;
}

function mergeInts(a: IntType, b: IntType): IntType {
  return { ...intAmong(a.min, a.max, b.min, b.max), held: a.held === b.held ? a.held : 'either' };
}

const NOUNS = {
  int: 'an integer',
  float: 'a float',
  bool: 'a boolean',
  str: 'text',
  bytes: 'bytes',
  stream: 'a stream',
  array: 'an array',
  nothing: 'nothing',
  any: 'a value of any type',
  object: 'a struct of unknown type',
  union: 'a value of several types',
};

/** A type, for a message. */
export function describe(type: ValueType): string {
  if (type.kind === 'enum') return `the enum ${type.spec.id}`;
  if (type.kind === 'struct') return `the type ${type.type.id}`;
  return type.kind === 'opaque' ? `the opaque type ${type.id}` : NOUNS[type.kind];
}

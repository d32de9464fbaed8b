import { type EnumSpec, type Order, type TypeSpec, withImports } from '../load/description';
import { fail, type Place, quote } from '../problem';

export type Numeric =
  | { kind: 'int'; bits: number; signed: boolean; order?: Order }
  | { kind: 'float'; bits: number; order?: Order }
  | { kind: 'bits'; bits: number; order?: Order };

/** The built-in number that a name such as `u4le` or `b12` stands for. */
export function numericType(path: string[]): Numeric | undefined {
  const match = /^(?:([us])([1248])|f([48])|b([1-9]\d*))(be|le)?$/.exec(path.join('::'));
  if (!match) return undefined;
  const [, sign, intBytes, floatBytes, bits] = match;
  const order = match[5] as Order | undefined;
  if (sign) return { kind: 'int', bits: 8 * +intBytes, signed: sign === 's', order };
  return bits
    ? { kind: 'bits', bits: +bits, order }
    : { kind: 'float', bits: 8 * +floatBytes, order };
}

/** A type, and then those that it is declared in. */
export function enclosing(type: TypeSpec): TypeSpec[] {
  return type.outer ? [type, ...enclosing(type.outer)] : [type];
}

/** The nearest type of that name: declared in or around `scope`, or else imported. */
export function findType(scope: TypeSpec, [first, ...rest]: string[]): TypeSpec | undefined {
  if (!first) {
    const { root } = scope.description;
    return rest.length ? findType(root, rest) : root;
  }
  const candidates = [
    ...enclosing(scope).flatMap((type) => [type.types.get(first), type]),
    ...withImports(scope.description).map(({ root }) => root),
  ];
  return candidates
    .filter((type) => type?.id === first)
    .map((start) => rest.reduce((type, id) => type?.types.get(id), start))
    .find(Boolean);
}

export function findEnum(scope: TypeSpec, path: string[], at: Place): EnumSpec {
  const holders = path.length > 1 ? [findType(scope, path.slice(0, -1))] : enclosing(scope);
  const found = holders.map((type) => type?.enums.get(path.at(-1)!)).find(Boolean);
  return found ?? fail(at, `unknown enum ${quote(path.join('::'))}`);
}

/** The byte order that a type declares, or has from those that it is declared in. */
export function byteOrderOf(type: TypeSpec): TypeSpec['endian'] {
  return enclosing(type).find(({ endian }) => endian)?.endian;
}

import type { Call, Expression } from '../expression/syntax';
import {
  type Attribute,
  type EnumSpec,
  isAttribute,
  isId,
  parametersOf,
  type TypeSpec,
  typesIn,
} from '../load/description';
import { argumentCount, fail, quote } from '../problem';
import { byteOrderOf, findEnum, findType, type Numeric, numericType } from './lookup';

/** What one element of an attribute holds, or one case of it. */
export type Content =
  | (Numeric & { enum?: EnumSpec })
  | { kind: 'bytes' }
  | { kind: 'text'; encoding: string; zeroEnded: boolean }
  | { kind: 'struct'; type: TypeSpec; args: Expression[] }
  | { kind: 'opaque'; id: string; args: Expression[] }
  | { kind: 'nothing' };

export interface Choice {
  kind: 'switch';
  on: Expression;
  cases: [key: Expression, content: Content][];
  fallback: Content;
}

const resolved = new WeakMap<Attribute, Content | Choice>();

export function contentOf(attribute: Attribute): Content | Choice {
  if (!resolved.has(attribute)) resolved.set(attribute, resolveAttribute(attribute));
  return resolved.get(attribute)!;
}

/** All that an element may hold. */
export function alternativesOf(attribute: Attribute): Content[] {
  const content = contentOf(attribute);
  if (content.kind !== 'switch') return [content];
  return [...content.cases.map(([, each]) => each), content.fallback];
}

export function structsIn(attribute: Attribute): TypeSpec[] {
  return alternativesOf(attribute).flatMap((each) => (each.kind === 'struct' ? each.type : []));
}

/** The attributes of a type's own description that may hold it. */
export function usesOf(type: TypeSpec): Attribute[] {
  return typesIn(type.description.root)
    .flatMap(({ members }) => members.filter(isAttribute))
    .filter((attribute) => structsIn(attribute).includes(type));
}

/** Whether some use of a type names its `_parent`, which every use must then pass. */
export function takesParent(type: TypeSpec): boolean {
  return usesOf(type).some(({ parent }) => parent && parent.node.kind !== 'bool');
}

/** Whether an element has a stream of its own. */
export function isBounded({ size, terminator }: Attribute): boolean {
  return !!(size || terminator);
}

function resolveAttribute(attribute: Attribute): Content | Choice {
  const { type, at } = attribute;
  const bounded = isBounded(attribute);
  if (attribute.process && !bounded) fail(at, 'process needs size, size-eos or terminator');
  if (!type || !('on' in type)) {
    if (!type && !bounded && !attribute.contents) {
      fail(at, `${attribute.id} needs a type, size, size-eos, terminator or contents`);
    }
    const content: Content = type ? resolveCall(attribute, type) : { kind: 'bytes' };
    if (attribute.enum && !('enum' in content))
      fail(attribute.enum.at, 'enum needs an integer type');
    return content;
  }
  const unmatched: Content = { kind: bounded ? 'bytes' : 'nothing' };
  return {
    kind: 'switch',
    on: type.on,
    cases: type.cases.map(([key, call]) => [key, resolveCall(attribute, call)]),
    fallback: type.fallback ? resolveCall(attribute, type.fallback) : unmatched,
  };
}

function resolveCall(attribute: Attribute, { path, args, at }: Call): Content {
  const { owner } = attribute;
  const name = path.join('::');
  const numeric = numericType(path);
  const isText = name === 'str' || name === 'strz';
  if ((numeric || isText) && args.length) fail(at, `${name} takes no arguments`);
  if (numeric) {
    if (numeric.bits > 64) fail(at, `${name} is too wide: a bit field has 64 bits at most`);
    if (numeric.kind !== 'bits' && numeric.bits > 8 && !numeric.order && !byteOrderOf(owner)) {
      fail(at, `${name} has no byte order: write ${name}le or ${name}be, or set meta/endian`);
    }
    if (!attribute.enum || numeric.kind === 'float') return numeric;
    return { ...numeric, enum: findEnum(owner, attribute.enum.path, attribute.enum.at) };
  }
  if (isText) {
    if (name === 'str' && !isBounded(attribute)) fail(at, 'str needs size, size-eos or terminator');
    const encoding = attribute.encoding ?? owner.encoding ?? fail(at, `${name} needs an encoding`);
    return { kind: 'text', encoding, zeroEnded: name === 'strz' };
  }
  const type = findType(owner, path);
  if (!type) {
    if (!owner.description.opaqueTypes || !isId(name)) fail(at, `unknown type ${quote(name)}`);
    return { kind: 'opaque', id: name, args };
  }
  const { length } = parametersOf(type);
  if (args.length !== length) {
    fail(at, `${name} takes ${argumentCount(length)}, not ${args.length}`);
  }
  return { kind: 'struct', type, args };
}

import { isName, type Node, type NodeOf } from '../expression/syntax';
import { isAttribute, memberNamed, type TypeSpec } from '../load/description';
import { usesOf } from '../resolve/content';
import { optionsOf, typeOfElement, unionOf, type ValueType } from '../resolve/value-type';
import { type Code, intLiteral, present, wholeBytes } from './code';
import { COUNT } from './methods';
import { propertyName } from './names';
import type { Scope } from './scope';

function structsAmong(type: ValueType): TypeSpec[] {
  return optionsOf(type).flatMap((each) => (each.kind === 'struct' ? each.type : []));
}

export function holdsStruct({ type }: Code): boolean {
  return structsAmong(type).length > 0;
}

/** A name on its own. */
export function resolveName(scope: Scope, name: string): Code {
  const { owner, member, item, index, perElement } = scope.site;
  if (name === '_') return item ?? scope.fail('_ has a value only in repeat-until and valid');
  if (name === '_index') {
    const repeats = member && isAttribute(member) && member.repeat;
    if (!repeats) scope.fail('_index has a value only where something is repeated');
    scope.usesIndex = true;
    return { text: index ?? `${scope.context}.index`, type: COUNT };
  }
  if (name === '_sizeof') return sizeLiteral(scope, scope.analysis.sizes.ofType(owner));
  const named = memberNamed(owner, name);
  if (named && named === member && isAttribute(named)) {
    if (item && !named.repeat) return item;
    if (item && !perElement) {
      const type = { ...scope.analysis.typeOf(named), optional: false };
      scope.usesIndex = true;
      return { text: `values.slice(0, ${index} + 1)`, type };
    }
    if (perElement) {
      // The property holds the earlier elements. Kaitai Struct adds an element before it tests it.
      const type = scope.analysis.typeOf(named);
      const earlier = present({ text: `${scope.self}.${propertyName(named)}`, type });
      return item ? { ...earlier, text: `[...${earlier.text}, ${item.text}]` } : earlier;
    }
  }
  const { members } = owner;
  if (
    named?.role === 'sequential' &&
    member?.role === 'sequential' &&
    members.slice(0, members.indexOf(named) + 1).includes(member)
  ) {
    scope.target.warn(
      scope.expression.at,
      `${member.id} uses ${name}, which has not been read by then`,
    );
    const type = { ...scope.analysis.typeOf(named), optional: true };
    return { text: `(undefined as ${scope.target.typeText(type)})`, type };
  }
  return accessMember(scope, { text: scope.self, type: { kind: 'struct', type: owner } }, name);
}

/** `struct.name`. Of several possible types, it takes those that have the member. */
export function accessMember(scope: Scope, of: Code, name: string): Code {
  const { analysis, target, site } = scope;
  const all = structsAmong(of.type);
  const types = /^_(parent|root|io)$/.test(name)
    ? all
    : all.filter((type) => memberNamed(type, name));
  if (!types.length) scope.fail(`${all.map(({ id }) => id).join(' or ')} has no field ${name}`);
  const narrowed = unionOf(types.map((type) => ({ kind: 'struct', type })));
  const complete = types.length === optionsOf(of.type).length;
  const holder = complete ? present(of).text : `(${of.text} as ${target.typeText(narrowed)})`;
  if (name === '_root' && types.length === 1 && isOwnRoot(types[0]))
    return { text: holder, type: narrowed };
  if (name === '_parent' || name === '_root' || name === '_io') {
    for (const type of types) analysis.linksOf(type).add(name);
    return {
      text: `${holder}.${name}`,
      type: unionOf(types.map((type) => typeOfLink(scope, type, name))),
    };
  }
  const members = types.map((type) => memberNamed(type, name)!);
  if (site.member) for (const member of members) analysis.usedBy(site.member).add(member);
  const type = unionOf(members.map((member) => analysis.typeOf(member)));
  return { text: `${holder}.${propertyName(members[0])}`, type };
}

function isOwnRoot(type: TypeSpec): boolean {
  return !type.outer && !usesOf(type).length;
}

function typeOfLink({ analysis }: Scope, type: TypeSpec, name: string): ValueType {
  if (name === '_parent') return analysis.parentOf(type);
  return name === '_io' ? { kind: 'stream' } : { kind: 'struct', type: type.description.root };
}

export function sizeLiteral(scope: Scope, bits: bigint | undefined, inBits = false): Code {
  if (bits === undefined) scope.fail('the size is not the same for all data');
  return intLiteral(inBits ? bits : wholeBytes(bits));
}

/** `holder.name._sizeof`, if that names an attribute. */
export function sizeOfAttribute(scope: Scope, holder: ValueType, name: string): Code | undefined {
  const member = structsAmong(holder)
    .map((type) => memberNamed(type, name))
    .find(Boolean);
  if (!member || !isAttribute(member)) return undefined;
  return sizeLiteral(scope, scope.analysis.sizes.ofAttribute(member));
}

/** The size or the latest elements of an attribute's own array, as the context gives them. */
export function accessGrowingArray(
  scope: Scope,
  node: NodeOf<'member' | 'index'>,
): Code | undefined {
  const { member, perElement, item } = scope.site;
  if (!member || !isAttribute(member) || !perElement || !isName(node.of, member.id))
    return undefined;
  const name = node.kind === 'member' ? node.name : undefined;
  if (name === 'size') {
    return { text: item ? `(${scope.context}.index + 1)` : `${scope.context}.index`, type: COUNT };
  }
  if (item && (name === 'last' || (node.kind === 'index' && isName(node.index, '_index'))))
    return item;
  if (name !== 'last' && !(node.kind === 'index' && isIndexBefore(node.index))) return undefined;
  const type = typeOfElement(member);
  return { text: `(${scope.context}.previous as ${scope.target.typeText(type)})`, type };
}

function isIndexBefore(node: Node): boolean {
  if (node.kind !== 'binary' || node.operator !== '-') return false;
  return isName(node.left, '_index') && node.right.kind === 'int' && node.right.value === 1n;
}

import type { Attribute, Member, TypeSpec } from '../load/description';
import { usesOf } from '../resolve/content';
import { propertyName } from './names';

/** An instance that a path of bytetag can lead to, from the attribute whose amount it gives. */
export interface Holder {
  type: TypeSpec;
  /** The property names that lead to it. They start with `$outer` if it is not in the attribute's own. */
  path: string[];
  /** If it is that instance or encloses it: its attributes that are being read at the time. */
  reading?: Attribute[];
  /** The types that may lie between the two, and would be taken for it if they had the same name. */
  between: TypeSpec[];
}

export function ownHolder(member: Attribute): Holder {
  return { type: member.owner, path: [], reading: [member], between: [] };
}

/** The instance that holds this one, if that is always of one type. */
export function enclosingHolder({ type, path, reading, between }: Holder): Holder | undefined {
  const uses = usesOf(type);
  const [owner, ...others] = new Set(uses.map((use) => use.owner));
  if (!reading || !type.outer || !owner || others.length) return undefined;
  return {
    type: owner,
    path: ['$outer'],
    reading: uses,
    between: path.length ? [...between, type] : [],
  };
}

/** The instance of the description's root type, if there is only ever one above `member`. */
export function rootHolder(member: Attribute): Holder | undefined {
  const { root } = member.owner.description;
  if (usesOf(root).length) return undefined;
  if (member.owner === root) return ownHolder(member);
  const uses = new Set(usesOf(member.owner));
  for (const { owner } of uses) for (const use of usesOf(owner)) uses.add(use);
  const reading = [...uses].filter(({ owner }) => owner === root);
  const between = [...uses].map(({ owner }) => owner).filter((type) => type !== root);
  return reading.length ? { type: root, path: ['$outer'], reading, between } : undefined;
}

/** The path to a field of a holder, if it has been read by then and nothing hides it. */
export function pathTo(
  field: Attribute,
  { type, path, reading, between }: Holder,
): string[] | undefined {
  const name = propertyName(field);
  const isLater = (member: Member): boolean =>
    type.members.indexOf(member) > type.members.indexOf(field);
  const hidden = between.some(({ members }) => members.some((each) => propertyName(each) === name));
  return hidden || reading?.every(isLater) === false ? undefined : [...path, name];
}

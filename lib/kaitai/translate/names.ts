import type { EnumSpec, Member, TypeSpec } from '../load/description';

/** Names that a class cannot give a property, or that bytetag or JavaScript would call. */
const RESERVED_PROPERTIES = [
  'constructor',
  'validate',
  'readFrom',
  'writeTo',
  'then',
  'toString',
  'valueOf',
];

export function camelCase(id: string): string {
  return id.replace(/(?<!^)_+(.?)/g, (_, letter: string) => letter.toUpperCase());
}

export function pascalCase(id: string): string {
  return id[0].toUpperCase() + camelCase(id).slice(1);
}

/** Takes a name, with as many underscores after it as make it new. */
export function claim(name: string, taken: Set<string>): string {
  while (taken.has(name)) name += '_';
  taken.add(name);
  return name;
}

const known = new WeakMap<TypeSpec | EnumSpec, string[]>();

export function propertyName(member: Member): string {
  const { owner } = member;
  if (!known.has(owner)) {
    const taken = new Set(RESERVED_PROPERTIES);
    known.set(
      owner,
      owner.members.map(({ id }) => claim(camelCase(id), taken)),
    );
  }
  return known.get(owner)![owner.members.indexOf(member)];
}

export function constantNames(spec: EnumSpec): string[] {
  if (!known.has(spec)) {
    // TypeScript takes these for numbers.
    const taken = new Set(['Infinity', 'NaN']);
    known.set(
      spec,
      spec.constants.map(({ id }) => claim(pascalCase(id), taken)),
    );
  }
  return known.get(spec)!;
}

/** The property that keeps `_io.eof` for an instance. */
export function endName(member: Member): string {
  return `_${propertyName(member)}AtEnd`;
}

/** The property that keeps `_io.pos` for an instance. */
export function positionName(member: Member): string {
  return `_${propertyName(member)}Position`;
}

import { isAttribute, type Member, sequenceOf, type TypeSpec } from '../load/description';
import { structsIn } from '../resolve/content';
import type { Analysis } from '../translate/analysis';

/**
 * The instances of a type, by the number of sequential fields that come before them. An instance
 * stands before the first field that needs it, and else at the end. That is also where Kaitai
 * Struct would first evaluate it, and so what `_io.pos` means in it.
 */
export function arrangeInstances(analysis: Analysis, type: TypeSpec): Member[][] {
  const sequence = sequenceOf(type);
  const places: Member[][] = Array.from({ length: sequence.length + 1 }, () => []);
  const instances = type.members.filter(isInstance);
  const needs = instances.length ? sequence.map((field) => neededToRead(analysis, field)) : [];
  const placeOf = new Map<Member, number>(sequence.map((field, index) => [field, index + 1]));
  const place = (instance: Member): number => {
    if (placeOf.has(instance) || !isInstance(instance) || instance.owner !== type)
      return placeOf.get(instance) ?? 0;
    placeOf.set(instance, 0);
    const first = needs.findIndex((needed) => needed.has(instance));
    const index = Math.max(
      first < 0 ? sequence.length : first,
      ...[...analysis.usedBy(instance)].map(place),
    );
    placeOf.set(instance, index);
    places[index].push(instance);
    return index;
  };
  instances.forEach(place);
  return places;
}

function isInstance({ role }: Member): boolean {
  return role === 'computed' || role === 'positioned';
}

/** The fields in a field, and the instances that any of them use. */
export function neededToRead(analysis: Analysis, field: Member): Set<Member> {
  const needed = new Set([field]);
  for (const member of needed) {
    const inner = isAttribute(member)
      ? structsIn(member).filter((type) => type !== field.owner)
      : [];
    for (const next of inner.flatMap(sequenceOf)) needed.add(next);
    for (const next of analysis.usedBy(member)) if (isInstance(next)) needed.add(next);
  }
  return needed;
}

import {
  type Attribute,
  isAttribute,
  type Order,
  sequenceOf,
  type TypeSpec,
  typesIn,
} from '../load/description';
import { alternativesOf, contentOf, isBounded, structsIn, usesOf } from '../resolve/content';

/** The order of a class's bit fields is that of the first. */
export function bitOrderOf(type: TypeSpec): Order | undefined {
  const first = type.members
    .filter(isAttribute)
    .flatMap(alternativesOf)
    .find((each) => each.kind === 'bits');
  return first && (first.order ?? type.bitEndian ?? 'be');
}

/** Whether a type leaves a run of bits open, for the next element or field to go on with. */
export function endsInsideByte(type: TypeSpec): boolean {
  let bits = 0;
  for (const attribute of sequenceOf(type)) {
    const content = contentOf(attribute);
    bits =
      content.kind !== 'bits' ? 0 : attribute.if || attribute.repeat ? NaN : bits + content.bits;
  }
  const orders = new Set(typesIn(type.description.root).flatMap((each) => bitOrderOf(each) ?? []));
  return bits % 8 !== 0 && orders.size === 1 && usesOf(type).some((use) => !isBounded(use));
}

/** Whether a field would go on with the run of bits before it, where Kaitai Struct starts afresh. */
export function mustLeaveBits(field: Attribute): boolean {
  const sequence = sequenceOf(field.owner);
  const before = sequence[sequence.indexOf(field) - 1];
  if (!before || isBounded(field) || !structsIn(field).some(endsInsideByte)) return false;
  return alternativesOf(before).some(({ kind }) => kind === 'bits');
}

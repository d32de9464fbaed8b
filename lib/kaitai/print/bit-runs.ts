import { type Attribute, sequenceOf, type TypeSpec, typesIn } from '../load/description';
import { alternativesOf, contentOf, isBounded, structsIn, usesOf } from '../resolve/content';
import { bitOrderOf } from './values';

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

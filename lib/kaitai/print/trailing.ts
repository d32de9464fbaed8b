import { type Attribute, sequenceOf, type TypeSpec } from '../load/description';
import { isBounded, structsIn } from '../resolve/content';
import type { Analysis } from '../translate/analysis';
import { neededToRead } from './arrangement';

/** The fields that may be the last that a type reads from its stream, in whichever type they lie. */
function lastFields(type: TypeSpec, seen = new Set<TypeSpec>()): Attribute[] {
  if (seen.has(type)) return [];
  seen.add(type);
  const fields = [];
  for (const field of sequenceOf(type).reverse()) {
    const inner = isBounded(field) ? [] : structsIn(field);
    fields.push(...(inner.length ? inner.flatMap((each) => lastFields(each, seen)) : [field]));
    if (!field.if || field.repeat?.kind === 'eos') break;
  }
  return fields;
}

function readsToEnd({ size, repeat }: Attribute): boolean {
  return size === 'eos' || repeat?.kind === 'eos';
}

/**
 * Whether a root's fields read as they do only because of the bytes after them: a terminator that is
 * left unread, or the size of the stream. A save must then keep those bytes.
 */
export function needsTrailingBytes(analysis: Analysis, root: TypeSpec): boolean {
  const sequence = sequenceOf(root);
  if (root.outer || sequence.some((field) => !field.if && readsToEnd(field))) return false;
  const last = lastFields(root);
  if (last.every((field) => !field.if && readsToEnd(field))) return false;
  if (last.some(({ consume, size }) => !consume && !size)) return true;
  const sharing = new Set([root]);
  for (const type of sharing) {
    const open = sequenceOf(type).filter((field) => !isBounded(field));
    for (const inner of open.flatMap(structsIn)) sharing.add(inner);
  }
  return sequence
    .flatMap((field) => [...neededToRead(analysis, field)])
    .some((member) => {
      const stream = analysis.measures.get(member);
      return stream === 'outer' || (stream === 'own' && sharing.has(member.owner));
    });
}

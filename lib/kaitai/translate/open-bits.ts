import type { Attribute } from '../load/description';
import { contentOf } from '../resolve/content';
import { propertyName } from './names';

export function bitWidthOf(field: Attribute): number | undefined {
  const content = contentOf(field);
  return content.kind === 'bits' ? content.bits : undefined;
}

/**
 * The test that a run of bits has ended on a byte's border, after these fields and so many `more`
 * bits. It is undefined where that always holds.
 */
export function endsOnBorder(
  fields: Attribute[],
  self: () => string,
  more?: string,
): string | undefined {
  const terms = more ? [more] : [];
  let fixed = 0;
  for (const field of [...fields].reverse()) {
    const width = bitWidthOf(field);
    if (!width) break;
    if (width % 8 === 0) continue;
    const value = (): string => `${self()}.${propertyName(field)}`;
    if (field.repeat)
      terms.push(`${width} * (${value()}${field.if ? '?.length ?? 0' : '.length'})`);
    else if (field.if) terms.push(`(${value()} === undefined ? 0 : ${width})`);
    else fixed = (fixed + width) % 8;
  }
  if (!terms.length) return fixed ? 'false' : undefined;
  return `(${[...terms.reverse(), ...(fixed ? [fixed] : [])].join(' + ')}) % 8 === 0`;
}

/** `_io.eof`, which is false while bits of the last byte are left. */
export function atEnd(remaining: () => string, onBorder: string | undefined): string {
  if (onBorder === 'false') return onBorder;
  return `(${remaining()} <= 0${onBorder ? ` && ${onBorder}` : ''})`;
}

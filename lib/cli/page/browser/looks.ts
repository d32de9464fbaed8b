import { FIELD } from '../shared/tree';

/** @internal The CSS class of each role of a byte. */
export const ROLE_CLASSES = ['unread', 'skipped', 'raw', 'field'];

/** @internal Each role in words. */
export const ROLE_NAMES = ['unread', 'skipped', 'raw bytes', 'in fields'];

/** @internal The classes that colour a part's bytes and its swatch. Neighbours differ. */
export function lookOf(part: number, role: number): string {
  return role === FIELD ? `tinted t${part % 6}` : ROLE_CLASSES[role];
}

/** @internal One line of a diff. */
export interface Difference {
  kind: 'changed' | 'inserted' | 'removed';
  /** Where it is, or would be, in each file. */
  aAt: number;
  bAt: number;
  /** The field, or nothing for bytes that none holds. */
  path: string;
  /** What was there, what is there, or both. */
  text: string;
}

/** @internal The kind of a change that puts `added` items in the place of `dropped` ones. */
export function kindOf(dropped: number, added: number): Difference['kind'] {
  return dropped && added ? 'changed' : added ? 'inserted' : 'removed';
}

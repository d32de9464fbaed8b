import { show } from './errors';

/** Counts insertions, deletions, changes and swaps of neighbours. */
function distance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = (rows[i] = [i]);
    for (let j = 1; j <= b.length; j++) {
      const changed = rows[i - 1][j - 1] + +(a[i - 1] !== b[j - 1]);
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const moved = Math.min(rows[i - 1][j], row[j - 1], swapped ? rows[i - 2][j - 2] : Infinity);
      row[j] = Math.min(changed, moved + 1);
    }
  }
  return rows[a.length][b.length];
}

/** @internal The name that a misspelt one most likely stands for. */
export function nearest(given: string, names: string[]): string | undefined {
  let best: string | undefined;
  let least = Math.max(1, Math.floor(given.length / 3)) + 1;
  for (const name of given.length > 100 ? [] : names) {
    const apart = distance(given.toLowerCase(), name.toLowerCase());
    if (apart < least) [best, least] = [name, apart];
  }
  return best;
}

/** @internal Suggests the nearest name, or else lists them. */
export function suggest(given: string, names: string[], noun: string): string {
  const near = nearest(given, names);
  if (near !== undefined) return `did you mean ${show(near)}?`;
  const list = names.slice(0, 12).map(show).join(', ') + (names.length > 12 ? ' and others' : '');
  return names.length ? `the ${noun} are ${list}` : `there are no ${noun}`;
}

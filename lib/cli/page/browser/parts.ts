import type { PageData } from '../data';

/** @internal The tree, with what the panes look up in it. A part is an index; -1 is none. */
export interface Parts extends PageData {
  /** For each part, the index past its last descendant. */
  ends: Int32Array;
  /** For each byte, the smallest part that holds it. */
  owners: Int32Array;
  /** The first byte that a part touches. */
  from(part: number): number;
  /** The byte past the last that it touches. */
  to(part: number): number;
  /** The part itself, or for a field that takes no bytes here, the target that it leads to. */
  located(part: number): number;
  /** The part's ancestors from the root on, and then itself. */
  lineage(part: number): number[];
  /** The CSS class that gives a part its colour. */
  hue(part: number): string;
}

/** @internal */
export function indexParts(data: PageData, size: number): Parts {
  const { parents, names, bitOffsets, bitLengths } = data;
  const from = (part: number): number => Math.floor(bitOffsets[part] / 8);
  const to = (part: number): number =>
    bitLengths[part] ? Math.ceil((bitOffsets[part] + bitLengths[part]) / 8) : from(part);

  const ends = new Int32Array(parents.length).map((_, part) => part + 1);
  for (let part = parents.length - 1; part > 0; part--) {
    ends[parents[part]] = Math.max(ends[parents[part]], ends[part]);
  }

  // Pointers make parts overlap in any order, so the longest are painted first.
  const owners = new Int32Array(size).fill(-1);
  const order = parents.map((_, part) => part).sort((a, b) => bitLengths[b] - bitLengths[a]);
  for (const part of order) owners.fill(part, from(part), to(part));

  const hues = new Uint8Array(parents.length);
  for (let at = 0, used = 0; at < size; at++) {
    if (owners[at] >= 0) hues[owners[at]] ||= 1 + (used++ % 6);
  }

  return {
    ...data,
    ends,
    owners,
    from,
    to,
    located: (part) =>
      !bitLengths[part] && parents[part + 1] === part && names[part + 1] === '(target)'
        ? part + 1
        : part,
    lineage(part) {
      const lineage = [];
      for (let each = part; each >= 0; each = parents[each]) lineage.push(each);
      return lineage.reverse();
    },
    hue: (part) => `t${(hues[part] || hues[owners[from(part)]] || 1) - 1}`,
  };
}

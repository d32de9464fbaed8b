import type { Explanation } from '../../explain/explain';
import type { ExplainedPart } from '../../explain/part';
import { labelOf, printable, summaryOf } from '../../explain/text';

/** @internal What the page shows. The tree is in columns, with every part before its children. */
export interface PageData {
  title: string;
  error?: { message: string; offset: number };
  /** The index of the part's parent; -1 for the root. */
  parents: number[];
  names: string[];
  values: string[];
  bitOffsets: number[];
  bitLengths: number[];
  /** The parts that the read stopped in, from the outside in. */
  failed: number[];
}

/** @internal */
export function pageData({ root, error }: Explanation, title: string): PageData {
  const data: PageData = {
    title: printable(title),
    error: error && { message: printable(error.message), offset: error.offset ?? 0 },
    parents: [],
    names: [],
    values: [],
    bitOffsets: [],
    bitLengths: [],
    failed: [],
  };
  const add = (part: ExplainedPart, parent: number): void => {
    const index = data.parents.push(parent) - 1;
    data.names.push(printable(labelOf(part)));
    data.values.push(printable(summaryOf(part)));
    data.bitOffsets.push(part.bitOffset);
    data.bitLengths.push(part.bitLength);
    if (part.failed) data.failed.push(index);
    for (const child of part.children) add(child, index);
  };
  add(root, -1);
  return data;
}

/** @internal How much a model says about a byte, from least to most. */
export const [UNREAD, SKIPPED, RAW, FIELD] = [0, 1, 2, 3];

/** @internal The parts of a read, in columns. A part is an index, and comes before its children. */
export interface Columns {
  count: number;
  /** The index of the part's parent; -1 for the root. */
  parents: ArrayLike<number>;
  bitOffsets: ArrayLike<number>;
  bitLengths: ArrayLike<number>;
  /** What the part says about those of its bytes that no child takes, such as `FIELD`. */
  roles: ArrayLike<number>;
  /** The parts that the read stopped in, from the outside in. */
  failed: number[];
  /** The start and the end of each pointer's target that lost its part by folding. */
  foldedTargets: number[];
  /** The bytes of each `(decoded)` part. Its offset, and those of the parts in it, count in them. */
  decoded: ReadonlyMap<number, Uint8Array>;
  label(part: number): string;
  summary(part: number): string;
}

/** @internal Finds the way around in the columns. */
export class Tree<C extends Columns = Columns> {
  /** For each part, the index past its last descendant, where its next sibling would be. */
  readonly ends: Int32Array;

  constructor(readonly columns: C) {
    const { count, parents } = columns;
    const ends = (this.ends = new Int32Array(count));
    for (let part = count - 1; part >= 0; part--) {
      ends[part] ||= part + 1;
      if (part) ends[parents[part]] ||= ends[part];
    }
  }

  /** The first byte that a part touches. */
  from(part: number): number {
    return Math.floor(this.columns.bitOffsets[part] / 8);
  }

  /** The byte past the last that it touches. */
  to(part: number): number {
    const { bitOffsets, bitLengths } = this.columns;
    return bitLengths[part]
      ? Math.ceil((bitOffsets[part] + bitLengths[part]) / 8)
      : this.from(part);
  }

  children(part: number): number[] {
    const children = [];
    for (let child = part + 1; child < this.ends[part]; child = this.ends[child])
      children.push(child);
    return children;
  }

  /** The `(decoded)` part in whose bytes a part lies, or 0 for the file. */
  space(part: number): number {
    const { decoded, parents } = this.columns;
    while (part && !decoded.has(part)) part = parents[part];
    return part;
  }

  /** The first part from `part` on that does not lie in bytes which are decoded inside a space. */
  nextIn(space: number, part: number): number {
    const { decoded } = this.columns;
    while (decoded.size && part !== space && decoded.has(part)) part = this.ends[part];
    return part;
  }

  /** The part itself, or for a field that takes no bytes here, the target that it leads to. */
  located(part: number): number {
    const { columns } = this;
    const leads = !columns.bitLengths[part] && this.ends[part] > part + 1;
    return leads && columns.label(part + 1) === '(target)' ? part + 1 : part;
  }

  /** The part's ancestors from the root on, and then itself. */
  lineage(part: number): number[] {
    const lineage = [];
    for (let each = part; each >= 0; each = this.columns.parents[each]) lineage.push(each);
    return lineage.reverse();
  }

  /** The labels below the root that lead to a part. They name it in another read too. */
  trail(part: number): string[] {
    return this.lineage(part)
      .slice(1)
      .map((each) => this.columns.label(each));
  }

  /** The trail of fields, as errors give it. */
  path(part: number): string {
    const labels = this.lineage(part).map((each) => this.columns.label(each));
    return labels
      .filter((label, i) => i === labels.length - 1 || !/^\((?!header)/.test(label))
      .join('.')
      .replaceAll('.[', '[');
  }

  /** The part at the end of a trail, or -1. The trail may leave `(target)` and `(decoded)` out. */
  follow(trail: string[]): number {
    return trail.reduce((part, label) => (part < 0 ? part : this.childNamed(part, label)), 0);
  }

  private childNamed(part: number, label: string): number {
    const { ends, columns } = this;
    // Element 5 has at least 5 siblings before it, which need no look at their labels.
    let skip = label[0] === '[' ? parseInt(label.slice(1)) : 0;
    let last = -1;
    for (let child = part + 1; child < ends[part]; last = child, child = ends[child]) {
      if (skip-- <= 0 && columns.label(child) === label) return child;
    }
    return last >= 0 && /^\((target|decoded)\)$/.test(columns.label(last))
      ? this.childNamed(last, label)
      : -1;
  }

  /** Visits each run of a part's bytes that none of its children takes. */
  ownRanges(part: number, visit: (from: number, to: number, part: number) => void): void {
    const { ends } = this;
    const to = this.to(part);
    let at = this.from(part);
    for (let child = part + 1; child < ends[part] && at < to; child = ends[child]) {
      const start = this.from(child);
      // A pointer's target may lie anywhere.
      if (start >= to || this.nextIn(part, child) !== child) continue;
      if (start > at) visit(at, start, part);
      at = Math.max(at, this.to(child));
    }
    if (at < to) visit(at, to, part);
  }
}

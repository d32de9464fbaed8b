import type { PartInfo } from '../shared/queries';

/** @internal */
export function isLeaf({ id, end }: PartInfo): boolean {
  return end === id + 1;
}

/** @internal The parts that the user has closed, and so which row shows which part. */
export class Folds {
  private readonly closed = new Map<number, PartInfo>();
  /** The closed parts that no other hides, in order. */
  private outermost: PartInfo[] = [];

  constructor(parts: PartInfo[] = []) {
    for (const part of parts) if (!isLeaf(part)) this.closed.set(part.id, part);
    this.update();
  }

  get parts(): PartInfo[] {
    return [...this.closed.values()];
  }

  has(id: number): boolean {
    return this.closed.has(id);
  }

  toggle(part: PartInfo): void {
    if (!this.closed.delete(part.id) && !isLeaf(part)) this.closed.set(part.id, part);
    this.update();
  }

  /** Opens every part above this one. */
  uncover({ above }: PartInfo): void {
    for (const id of above) this.closed.delete(id);
    this.update();
  }

  /** The part itself, or the closed one that hides it. */
  visible({ id, above }: PartInfo): number {
    return above.find((each) => this.closed.has(each)) ?? id;
  }

  /** The row of a visible part. For the number of parts, it is the number of rows. */
  rowOf(id: number): number {
    return this.outermost.reduce(
      (row, each) => (each.id < id ? row - (each.end - each.id - 1) : row),
      id,
    );
  }

  partAt(row: number): number {
    return this.outermost.reduce(
      (id, each) => (each.id < id ? id + (each.end - each.id - 1) : id),
      row,
    );
  }

  private update(): void {
    this.outermost = this.parts
      .filter((part) => this.visible(part) === part.id)
      .sort((a, b) => a.id - b.id);
  }
}

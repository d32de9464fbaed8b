// What is noted for each target: where it starts and ends, and where its place will be hidden.
const [START, END, HOLDER, NAME, NOTES] = [0, 1, 2, 3, 4];

/** A page has 2 ** so many targets. To grow one long list would take several times as long. */
const PAGE_BITS = 10;
const IN_PAGE = 2 ** PAGE_BITS - 1;

/** @internal The targets of a window in the order in which they were read. Offsets are absolute. */
export class TargetList {
  count = 0;
  /** Many small windows may each keep a list, so the first page stands apart, and grows as it must. */
  private readonly first: unknown[] = [];
  private later: unknown[][] | undefined = undefined;

  private noteOf(index: number, which: number): unknown {
    return this.pageOf(index)?.[NOTES * (index & IN_PAGE) + which];
  }

  private pageOf(index: number): unknown[] | undefined {
    return index >> PAGE_BITS ? this.later?.[(index >> PAGE_BITS) - 1] : this.first;
  }

  startOf(index: number): number {
    return this.noteOf(index, START) as number;
  }

  endOf(index: number): number {
    return this.noteOf(index, END) as number;
  }

  holderOf(index: number): object | undefined {
    return this.noteOf(index, HOLDER) as object | undefined;
  }

  nameOf(index: number): string {
    return this.noteOf(index, NAME) as string;
  }

  /** The index of the next target of a holder, or -1. */
  indexOf(holder: object, from = 0): number {
    for (let index = from; index < this.count; index = (index | IN_PAGE) + 1) {
      const at = this.pageOf(index)!.indexOf(holder, NOTES * (index & IN_PAGE));
      if (at >= 0) return (index & ~IN_PAGE) + (at - HOLDER) / NOTES;
    }
    return -1;
  }

  add(holder: object | undefined, name: string, start: number, end: number): void {
    const index = this.count++;
    if (index <= IN_PAGE) return void this.first.push(start, end, holder, name);
    const page = ((this.later ??= [])[(index >> PAGE_BITS) - 1] ??= new Array(NOTES << PAGE_BITS));
    const at = NOTES * (index & IN_PAGE);
    page[at + START] = start;
    page[at + END] = end;
    page[at + HOLDER] = holder;
    page[at + NAME] = name;
  }

  /** Leaves a target's bytes to the gaps. */
  empty(index: number): void {
    if (index < this.count)
      this.pageOf(index)![NOTES * (index & IN_PAGE) + END] = this.startOf(index);
  }

  /** Forgets all but the first so many. */
  truncate(count: number): void {
    if (count >= this.count) return;
    this.count = count;
    this.pageOf(count)!.length = NOTES * (count & IN_PAGE);
    this.later?.splice(count >> PAGE_BITS);
  }
}

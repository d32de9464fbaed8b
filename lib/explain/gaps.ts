import type { ByteWindow } from '../io/cursor';
import type { Input } from '../io/input';

/** @internal The bytes of a window that follow its fields in sequence. Targets may lie there. */
export interface Tail<P> {
  /** The part that the window belongs to. */
  part: P;
  /** A cursor at the first of them. */
  cursor: Input;
  /** Where they end, or NaN if they end with the furthest target. */
  end: number;
}

/** @internal Where the targets of a read lie, by the window that their offsets count in. */
export class Targets {
  private readonly ranges = new WeakMap<ByteWindow, [start: number, end: number][]>();

  note(home: ByteWindow, start: number, end: number): void {
    if (!this.ranges.has(home)) this.ranges.set(home, []);
    this.ranges.get(home)!.push([start, end]);
  }

  /** The runs of bytes in a tail that no target covers, in order. */
  gapsIn({ cursor, end }: Tail<unknown>): [start: number, end: number][] {
    const ranges = this.ranges.get(cursor.window) ?? [];
    const gaps: [number, number][] = [];
    let reached = cursor.position;
    for (const [start, past] of ranges.sort((a, b) => a[0] - b[0])) {
      if (start > reached) gaps.push([reached, start]);
      reached = Math.max(reached, past);
    }
    if (end > reached) gaps.push([reached, end]);
    return gaps;
  }
}

import { copyBytes } from '../../io/bytes';
import type { Keeper } from '../../io/cursor';
import { hiddenBytes, hide, mappedBytes } from '../../io/hidden';
import type { Input } from '../../io/input';
import { skipRun } from '../../io/search';
import { digestOf, type Gap, layoutIdOf, packLayout, packPlace } from './layout';
import { TargetList } from './target-list';

/**
 * What must be kept of an only target that follows the fields in sequence with no gap. A new value
 * would be laid out the same, so that may be no more than its `'place'`, or `'nothing'`.
 * @internal
 */
export type Alone = 'place' | 'nothing' | undefined;

const NO_GAPS: readonly Gap[] = [];

/** Most gaps are padding. Up to this length, they share their zeros. */
const MOST_SHARED = 1024;
const zeros: Uint8Array[] = [];

function copyGap(input: Input, start: number, end: number): Gap {
  const size = end - start;
  input.seek(start);
  const at = input.take(size);
  const { bytes, pos } = input;
  let blankTo = size > MOST_SHARED ? at : skipRun(bytes, at, pos, 0);
  while (blankTo < pos && !bytes[blankTo]) blankTo++;
  const isShared = blankTo === pos && size <= MOST_SHARED;
  return {
    start,
    bytes: isShared ? (zeros[size] ??= new Uint8Array(size)) : copyBytes(bytes, at, size),
  };
}

/**
 * A window's pieces as they were read. Among the hidden bytes it stands in for the layout, and makes
 * that and the targets' places when they are wanted.
 * @internal
 */
export class AsRead extends TargetList {
  gaps = NO_GAPS;
  /** Those of the pieces that share bytes, if any do. */
  digests: Map<number, number> | undefined = undefined;
  alone: Alone = undefined;
  sequenceEnd = 0;
  /** Where the window ends, or -1 until the furthest piece sets that. */
  end = 0;
  /** Set if some were lazy, so that the order may be another than the model's. */
  wereLazy = false;
  /** Reads what is still missing, if anything may be. It returns whether all could be read. */
  rest: { readAll(): boolean } | undefined = undefined;
  /** Once the layout has been made, the number that tells it from others. */
  id: number | undefined = undefined;
  make: (() => void) | undefined = this.settle;

  constructor(
    readonly keeper: Keeper,
    /** Its `loose` has the hidden bytes of what lies in no instance. */
    public root: { loose: object | undefined },
  ) {
    super();
  }

  get origin(): number {
    return this.keeper.origin;
  }

  gapsFromOrigin(): Gap[] {
    return this.gaps.map(({ start, bytes }) => ({ start: start - this.origin, bytes }));
  }

  /** Whether a new value would get the same layout. Its end must be known, and all offsets read. */
  get isImplied(): boolean {
    const isOnly = this.count === 1 && !!this.alone;
    return isOnly && this.startOf(0) === this.sequenceEnd && this.endOf(0) === this.end;
  }

  /** Copies what no piece covers, and takes the digests of pieces that share bytes. It moves the cursor. */
  copyGaps(input: Input): void {
    const { count } = this;
    const order = this.risingOrder();
    let gaps: Gap[] | undefined;
    let reached = this.sequenceEnd;
    for (let n = 0, furthest = -1; n < count; n++) {
      const i = order ? order[n] : n;
      const [start, end] = [this.startOf(i), this.endOf(i)];
      if (start > reached) (gaps ??= []).push(copyGap(input, reached, start));
      else if (start < reached) {
        this.digest(input, furthest, -1);
        this.digest(input, i, order ? order[n - 1] : n - 1);
      }
      if (end > reached) {
        reached = end;
        furthest = i;
      }
    }
    if (this.end > reached) (gaps ??= []).push(copyGap(input, reached, this.end));
    else this.end = reached;
    this.gaps = gaps ?? NO_GAPS;
  }

  /** `twin` is a piece that may have the very same bytes. */
  private digest(input: Input, index: number, twin: number): void {
    if (index < 0 || this.digests?.has(index)) return;
    const [start, end] = [this.startOf(index), this.endOf(index)];
    const digests = (this.digests ??= new Map<number, number>());
    const known = this.startOf(twin) === start && this.endOf(twin) === end && digests.get(twin);
    input.seek(start);
    digests.set(index, known || digestOf(input.borrow(end - start)));
  }

  /** The indexes in the order of the starts, unless that is their own. */
  private risingOrder(): number[] | undefined {
    const { count } = this;
    let next = 1;
    while (next < count && this.startOf(next - 1) <= this.startOf(next)) next++;
    if (next >= count) return undefined;
    const order = new Array<number>(count);
    // A target is noted after those that it points to, so most lie only a few steps from their place.
    let steps = 8 * count;
    for (let i = 0; i < count; i++) {
      const start = this.startOf(i);
      let at = i;
      for (; at && this.startOf(order[at - 1]) > start && --steps > 0; at--)
        order[at] = order[at - 1];
      order[at] = i;
    }
    return steps > 0 ? order : order.sort((a, b) => this.startOf(a) - this.startOf(b) || a - b);
  }

  /** Takes away what has stood in for the place of an implied layout's target. */
  unmark(): void {
    mappedBytes(this.holderOf(0) ?? this.root.loose!)?.delete(this.nameOf(0));
  }

  private settle(): void {
    this.rest?.readAll();
    const { count, origin, digests, root } = this;
    const { name, holder = root.loose! } = this.keeper;
    const [sequenceEnd, end] = [this.sequenceEnd - origin, this.end - origin];
    const starts = Array.from({ length: count }, (_, i) => this.startOf(i) - origin);
    const id = (this.id = layoutIdOf(end, starts));
    if (this.isImplied) {
      hiddenBytes.get(holder)?.delete(name);
      this.unmark();
      if (this.alone === 'place')
        hide(this.holderOf(0) ?? holder, this.nameOf(0), packPlace({ start: sequenceEnd, end }));
    } else {
      const inside: number[] = [];
      starts.forEach((start, i) => {
        const place = { start, end: this.endOf(i) - origin, id, digest: digests?.get(i) };
        const owner = this.holderOf(i) ?? root.loose;
        if (owner) hide(owner, this.nameOf(i), packPlace(place));
        if (start < sequenceEnd && start < place.end) inside.push(start, place.end);
      });
      hide(holder, name, packLayout({ id, sequenceEnd, end, gaps: this.gapsFromOrigin(), inside }));
    }
    this.truncate(0);
    this.gaps = NO_GAPS;
    this.make = this.rest = undefined;
  }
}

/** @internal The pieces that stand in for a layout, unless that has been made or a lazy one cannot be read. */
export function asRead(layout: object): AsRead | undefined {
  return layout instanceof AsRead && layout.make && (layout.rest?.readAll() ?? true)
    ? layout
    : undefined;
}

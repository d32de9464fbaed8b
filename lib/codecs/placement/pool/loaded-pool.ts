import { ASCII } from '../../../io/encodings';
import { type Hidden, hiddenBytes } from '../../../io/hidden';
import type { Input } from '../../../io/input';
import { hideStandIn, type StandIn } from '../../../io/unsettled';
import { digestOf, unpackNumbers } from '../layout';

const byBytes = /* @__PURE__ */ new WeakMap<Uint8Array, LoadedPool>();

/** @internal A pool that has been read. Among the hidden bytes it stands in for the list of its targets. */
export class LoadedPool {
  /** The absolute offset of its bytes. */
  readonly position: number;
  make: (() => void) | undefined = this.settle;
  /** The starts and ends of its targets. */
  private readonly spans: number[] = [];
  private digest: number | undefined = undefined;
  private readonly hidden: Hidden;

  /** The cursor is at its end. */
  constructor(
    { holder, position }: Input,
    bytes: Uint8Array,
    private readonly place: string,
  ) {
    this.position = position - bytes.length;
    hideStandIn(holder!, place, this);
    this.hidden = hiddenBytes.get(holder!)!;
    byBytes.set(bytes, this);
  }

  static of(bytes: Uint8Array): LoadedPool | undefined {
    return byBytes.get(bytes);
  }

  /** The starts and ends of the targets that a pool has `kept`. In other bytes than were read, they mean nothing. */
  static spansIn(bytes: Uint8Array, kept: Uint8Array | undefined): number[] {
    if (!kept) return [];
    const isLoaded = kept instanceof LoadedPool;
    const spans = isLoaded ? kept.spans : unpackNumbers(kept);
    const digest = isLoaded ? kept.digest : spans.shift();
    return spans.length && digest === digestOf(bytes) ? spans : [];
  }

  /** Notes that a target lay between two offsets in its bytes. */
  note(bytes: Uint8Array, start: number, end: number): void {
    this.digest ??= digestOf(bytes);
    this.spans.push(start, end);
    if (this.make) return;
    this.make = this.settle;
    this.hidden.set(this.place, this as unknown as StandIn);
  }

  /** They are sorted, since the order in which they are read varies. */
  private settle(): void {
    const { spans, digest, hidden, place } = this;
    const pairs = Array.from({ length: spans.length / 2 }, (_, i) => spans.slice(2 * i, 2 * i + 2));
    pairs.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
    if (pairs.length) hidden.set(place, ASCII.encode(`${digest},${pairs}`)!);
    else hidden.delete(place);
    this.make = undefined;
  }
}

import { hiddenBytes } from '../../../io/hidden';
import { AsRead } from '../as-read';
import { type Layout, layoutIdOf, type Place, unpackLayout, unpackPlace } from '../layout';

/**
 * The pieces of a value whose layout has been made, as for JSON or a clone. Only the instances know their
 * targets' places then, so it lists those that a run has come by.
 * @internal
 */
export class KeptLayout extends AsRead {
  private constructor(layout: Layout) {
    super({ holder: undefined, name: '', origin: 0 }, { loose: undefined });
    this.id = layout.id;
    this.sequenceEnd = layout.sequenceEnd;
    this.end = layout.end;
    this.gaps = layout.gaps;
  }

  /** Undefined if it is damaged, or if targets lay among the fields in sequence, whose padding only the coders know. */
  static from(packed: Uint8Array): KeptLayout | undefined {
    const layout = packed instanceof AsRead ? undefined : unpackLayout(packed);
    return layout && !layout.inside.length ? new KeptLayout(layout) : undefined;
  }

  /** Where a target lay, if that was in this layout. */
  placeOf(holder: object, name: string): Place | undefined {
    const place = unpackPlace(hiddenBytes.get(holder)?.get(name));
    return place && place.id === this.id && place.start >= 0 && place.end <= this.end
      ? place
      : undefined;
  }

  /** Lists such a target, and returns its index, or else -1. */
  comeBy(holder: object, name: string): number {
    const place = this.placeOf(holder, name);
    if (!place) return -1;
    if (place.digest !== undefined) (this.digests ??= new Map()).set(this.count, place.digest);
    this.add(holder, name, place.start, place.end);
    return this.count - 1;
  }

  /** Whether it has listed just the targets that were read. */
  get isComplete(): boolean {
    const starts = Array.from({ length: this.count }, (_, i) => this.startOf(i));
    return layoutIdOf(this.end, starts) === this.id;
  }
}

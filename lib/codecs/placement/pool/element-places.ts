import { type Hidden, hiddenBytes } from '../../../io/hidden';
import { hideStandIn, settle } from '../../../io/unsettled';
import type { Draft } from '../../writing/draft';
import { elementSpot, findMoves, listings, noteListing, type Spot } from '../../writing/listing';
import { packPlace, unpackPlace } from '../layout';

const nameOf = (array: string, kind: string): string => `${array}:${kind}s`;

/** @internal Where the targets of an array's elements lay in their pool. It stands in for all their places. */
export class ElementPlaces {
  make: (() => void) | undefined = this.settle;
  /** The start and the end for each index, or -1 for an element that had no target. */
  private readonly numbers: number[] = [];
  private readonly hidden: Hidden;

  constructor(
    holder: object,
    private readonly field: string,
    private readonly kind: string,
  ) {
    hideStandIn(holder, nameOf(field, kind), this);
    this.hidden = hiddenBytes.get(holder)!;
  }

  /** The same numbers for the elements that a field has now, however those have moved. */
  static recall(holder: object, field: string, kind: string, items: unknown[]): number[] {
    const own: Spot = { hidden: hiddenBytes.get(holder), place: field };
    const moves = (listings.any && findMoves(own, items)) || undefined;
    const spot = moves ?? own;
    if (!spot.hidden) return [];
    const standIn = spot.hidden.get(nameOf(spot.place, kind));
    const known = standIn instanceof ElementPlaces ? standIn.numbers : undefined;
    if (known && !moves) return known;
    const numbers: number[] = [];
    for (let i = 0; i < items.length; i++) {
      const at = 2 * (moves?.indexes[i] ?? i);
      const place = known
        ? { start: known[at], end: known[at + 1] }
        : unpackPlace(spot.hidden.get(`${elementSpot(spot, i).place}:${kind}`));
      numbers.push(place?.start ?? -1, place?.end ?? -1);
    }
    return numbers;
  }

  /** Makes the places of the array that the current value is an element of. */
  static settleAround(draft: Draft, kind: string): void {
    if (draft.frame.self) return;
    const { hidden, place } = draft.spot();
    settle(hidden?.get(nameOf(place.slice(0, place.lastIndexOf('[')), kind)));
  }

  add(index: number, start: number, end: number): void {
    const { numbers } = this;
    while (numbers.length < 2 * index) numbers.push(-1);
    numbers.push(start, end);
  }

  /** Called once the elements are there. */
  list(items: unknown[]): void {
    noteListing({ hidden: this.hidden, place: this.field }, items);
  }

  private settle(): void {
    const { numbers, hidden, field, kind } = this;
    hidden.delete(nameOf(field, kind));
    for (let i = 0; i < numbers.length; i += 2) {
      const [start, end] = [numbers[i], numbers[i + 1]];
      if (start >= 0) hidden.set(`${field}[${i / 2}]:${kind}`, packPlace({ start, end }));
    }
    this.make = undefined;
  }
}

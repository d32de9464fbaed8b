import type { Fields } from '../../io/frame';

/**
 * While an array is read, its property holds the elements so far. This shows the same to a callback
 * on write, in a copy of the instance that is made only if one looks.
 * @internal
 */
export class EarlierElements {
  /** The element that generated code has reached. */
  index = 0;
  private shown: unknown[] | undefined = undefined;
  private copy: Fields | undefined = undefined;
  private source: Fields | undefined = undefined;
  private edits = 0;

  constructor(
    private readonly model: { copy(self: Fields): Fields },
    private readonly name: string,
    /** The elements as they will read back. */
    public items: readonly unknown[],
  ) {}

  /** The instance before the element at `index`. `edits` counts the changes made to it in place. */
  holder(self: Fields, index = this.index, edits = 0): Fields {
    if (index === this.items.length && self[this.name] === this.items) return self;
    this.shown ??= [];
    this.show(index);
    if (self !== this.source || edits !== this.edits) {
      (this.copy = this.model.copy(self))[this.name] = this.shown;
      this.source = self;
      this.edits = edits;
    }
    return this.copy!;
  }

  /** Also called at the array's end, since a callback may have kept the instance. */
  show(count: number): void {
    const { shown, items } = this;
    if (!shown) return;
    if (shown.length > count) shown.length = count;
    while (shown.length < count) shown.push(items[shown.length]);
  }
}

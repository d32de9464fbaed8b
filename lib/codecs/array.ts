import type { Cursor } from '../io/cursor';
import type { Input } from '../io/input';
import type { Output } from '../io/output';
import { type Coder, type Scope, Wrapper } from './coder';
import type { Count } from './count';
import { force, Lazy } from './lazy';
import type { Query } from './query';

function bitPosition(cursor: Cursor): number {
  return 8 * cursor.position - cursor.spareBits;
}

/** @internal Elements in a row: counted, up to one that matches `until`, or to the window's end. */
export class ArrayCoder extends Wrapper {
  /** The width of an element that is a bit field. If it varies, none starts in the last byte's spare bits. */
  private readonly bitWidth: number = Infinity;

  constructor(
    element: Coder,
    readonly count: Count | undefined,
    readonly until?: Query,
    packed = false,
  ) {
    super(element);
    this.shape = { kind: 'array', element: element.shape };
    if (packed) this.bitWidth = element.end(0) || NaN;
  }

  read(input: Input): unknown[] {
    const { inner, until } = this;
    const length = this.count?.read(input);
    // Grown as elements arrive, since the count may be a lie.
    const items: unknown[] = [];
    const frame = input.enter();
    const open = length === undefined && !until;
    for (let i = 0; open ? input.spareBits >= this.bitWidth || input.has(1) : i !== length; i++) {
      frame.key = i;
      const start = bitPosition(input);
      let item = input.trace(i, inner);
      if (until) item = force(item);
      if (item instanceof Lazy) item.install(items, i);
      else items.push(item);
      if (bitPosition(input) === start) countEmpty(input, open);
      if (until?.ask(input, item)) break;
    }
    input.frame = frame.parent!;
    return items;
  }

  write(output: Output, value: unknown): unknown {
    if (!Array.isArray(value)) output.refuse('an array', value);
    const { inner, count, until } = this;
    const { length } = value;
    count?.write(output, length);
    if (until && !length) output.fail('BAD_VALUE', 'the array is empty, so nothing ends it');
    let written: unknown[] | undefined;
    let hidden = false;
    const frame = output.enter();
    for (let i = 0; i < length; i++) {
      frame.key = i;
      const start = bitPosition(output);
      const { pos } = output;
      const item = inner.write(output, value[i]);
      hidden = output.pos === pos && Number.isNaN(this.bitWidth);
      if (item !== undefined && frame.watched) (written ??= [...value])[i] = item;
      if (bitPosition(output) === start) countEmpty(output, !count && !until);
      const last = i === length - 1;
      if (until && !!until.foresee(output, last, item ?? value[i]) !== last) {
        output.fail(
          'BAD_VALUE',
          last
            ? 'the last element does not end the array'
            : 'this element would end the array early',
        );
      }
    }
    output.frame = frame.parent!;
    if (!count && !until) {
      if (hidden || output.spareBits >= this.bitWidth) {
        output.fail(
          'BAD_LENGTH',
          "a reader could not tell the last byte's spare bits from elements",
        );
      }
      output.seal();
    }
    return written;
  }

  override end(start: number): number {
    const length = this.count?.fixed ?? NaN;
    if (!length) return start + length;
    // Padding may make the first element differ from the others.
    const first = this.inner.end(start);
    const second = this.inner.end(first);
    const step = second - first;
    if (length < 3 || this.inner.end(second) - second === step) return first + (length - 1) * step;
    let end = first;
    for (let i = 1; i < length && end >= 0; i++) end = this.inner.end(end);
    return end;
  }
}

/** @internal Accounts for an element that took no bytes. */
export function countEmpty(cursor: Cursor, endless: boolean): void {
  if (endless)
    cursor.fail('LIMIT', 'an element takes no bytes, so the repetition makes no progress');
  if (++cursor.ledger.emptyElements > cursor.limits.emptyElements) {
    cursor.exceed('emptyElements', 'the number of elements that take no bytes');
  }
}

/** @internal Binds an array whose element is made by `bindElement`. */
export function bindArray(
  scope: Scope,
  bindElement: () => Coder,
  count?: Count,
  until?: Query,
): Coder {
  const { packed } = scope;
  scope.packed = false;
  const array = new ArrayCoder(bindElement(), count, until, scope.packed);
  scope.packed ||= packed;
  return array;
}

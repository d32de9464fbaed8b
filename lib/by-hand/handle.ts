import { gapTo } from '../io/bytes';
import type { Context } from '../io/context';
import type { Cursor } from '../io/cursor';
import type { ErrorCode } from '../io/errors';
import { type ByteOrder, checkChoice, checkCount } from '../io/options';

/** Where a seek counts from. */
export type SeekOrigin = 'start' | 'current' | 'end';

/** What {@link BinaryReader} and {@link BinaryWriter} have in common. */
export abstract class Handle {
  /** @internal */
  abstract readonly cursor: Cursor;
  /** @internal Inside a hand-written codec, how many values it has passed on; else undefined. */
  turn: number | undefined = undefined;
  /** @internal Inside such a codec, how many floats it has passed, in its windows and sections too. */
  declare floats?: { count: number };

  /** The byte order of the methods and fields that name none. */
  get endian(): ByteOrder {
    return this.cursor.le ? 'little' : 'big';
  }

  set endian(order: ByteOrder) {
    checkChoice('endian', order, 'big', 'little');
    this.cursor.le = order !== 'big';
  }

  /** The enclosing instances and the call's `args`, for a hand-written codec. */
  get context(): Context {
    return this.cursor.context();
  }

  /** Throws the `DecodeError` or `EncodeError` of this place, with its path and offset. */
  fail(reason: string, code: ErrorCode = 'BAD_VALUE'): never {
    this.cursor.fail(code, reason);
  }

  /** Runs `action` one level deeper: `key` joins the path of errors, and the depth limit holds. */
  within<T>(key: string | number, action: () => T): T {
    const { cursor } = this;
    const outer = cursor.frame;
    try {
      const frame = cursor.enter();
      frame.key = key;
      if (++frame.depth > cursor.limits.depth) cursor.tooDeep();
      return action();
    } catch (cause) {
      return cursor.blame(cause);
    } finally {
      cursor.frame = outer;
    }
  }

  /**
   * Generated code lends one handle for all values, with no frame. Whatever gives a handle a state
   * of its own, or outlives the call, looks at the frame so that the coder takes over.
   * @internal
   */
  protected needFrame(): void {
    void this.cursor.frame.owner;
  }

  /** @internal Counts a float of a hand-written codec, and returns its index there; else undefined. */
  countFloat(): number | undefined {
    return this.turn === undefined ? undefined : (this.floats ??= { count: 0 }).count++;
  }

  /** @internal Runs a value that a hand-written codec passes on: one level deeper, in the same call. */
  protected nested<T>(run: () => T): T {
    const { cursor } = this;
    const frame = cursor.enter();
    frame.turn = `#${this.turn!++}`;
    if (++frame.depth > cursor.limits.depth) cursor.tooDeep();
    const result = run();
    cursor.frame = frame.parent!;
    return result;
  }

  /** @internal The bytes from `position` to the next multiple of `n`. */
  protected gapTo(n: number, position: number): number {
    return gapTo(checkCount('the alignment', n, 1), position);
  }

  /** @internal The position that a seek means, which may lie outside the data. */
  protected locate(offset: number, from: SeekOrigin, here: number, length: () => number): number {
    checkChoice('from', from, 'start', 'current', 'end');
    checkCount('the size of the offset', Math.abs(offset));
    return offset + (from === 'start' ? 0 : from === 'current' ? here : length());
  }
}

import type { Cursor } from '../../io/cursor';
import type { CopyOf } from '../../io/followers';
import type { Fields } from '../../io/frame';
import { hiddenBytes, hide } from '../../io/hidden';
import type { Input } from '../../io/input';
import { Lazy } from '../core/lazy';
import { fit, type Shape } from '../core/shape';
import { isInstance } from '../writing/carried';
import type { Draft } from '../writing/draft';

/** The value that some bytes at a field's place were left over by. */
interface Leaver {
  value: unknown;
  holder: Fields;
  /** Whether its window is fixed. */
  fixed: boolean;
}

const leftBy = /* @__PURE__ */ new WeakMap<Uint8Array, Leaver>();

/** @internal Hidden bytes for a clone. Leftovers are tied to the copy of their value. */
export function copyLeftovers(bytes: Uint8Array, copyOf: CopyOf): Uint8Array {
  const leaver = leftBy.get(bytes);
  if (!leaver) return bytes;
  const copy = bytes.subarray();
  leftBy.set(copy, { ...leaver, value: copyOf(leaver.value), holder: copyOf(leaver.holder) });
  return copy;
}

/**
 * Whether the leftovers at a field's place suit a value that carries none. Text, numbers and the
 * like are edited by replacing them. An instance is not, but a fixed window's spare room is padding.
 */
function inherits(holder: Fields, value: unknown, bytes: Uint8Array, shape: Shape): boolean {
  const leaver = leftBy.get(bytes);
  if (!leaver) return true;
  const old = leaver.value as object | undefined;
  const isAlike = old?.constructor === (value as object | undefined)?.constructor;
  if (!isInstance(old, shape)) return isAlike;
  return isAlike && leaver.fixed && !Object.values(holder).includes(old);
}

/** A copy of a holder has none of its padding, although the two share the values in their windows. */
function isCopiedPadding(holder: Fields | undefined, bytes: Uint8Array): boolean {
  const leaver = leftBy.get(bytes);
  if (!leaver?.fixed || hiddenBytes.has(holder!)) return false;
  return Object.values(leaver.holder).includes(leaver.value);
}

/** @internal What a value leaves over in its window. An instance carries its own, so that it may move. */
export class Leftovers {
  /** Where an instance keeps them. */
  readonly own: string;

  constructor(
    readonly kind: string,
    private readonly shape: Shape,
    /** Set if the window's size never varies, so that zeros need not be kept. */
    private readonly fixed = false,
  ) {
    this.own = `:${kind}`;
  }

  /** Passes over the rest of the window, and keeps it unless it can be made again. */
  keep(input: Input, value: unknown): void {
    input.closeBits();
    const left = input.end - input.position;
    // Where offsets lead further, the rest is part of the window's layout.
    const { survey, reach } = input.window;
    survey?.finish(input as never, reach > input.position ? input.end : input.position);
    if (!left || reach > input.position) return input.seek(input.end);
    const bytes = input.trace('(left over)', { read: () => input.borrow(left) }) as Uint8Array;
    if (isElement(input, value, this.shape)) return this.give(value, bytes);
    if (this.fixed && !bytes.some(Boolean)) return;
    input.keep(this.kind, bytes);
    const { self } = input.frame;
    if (self) this.claim(hiddenBytes.get(self)!.get(input.place(this.kind)), value, self);
  }

  /** Whether every value that is read is an instance of a model. */
  get ofInstances(): boolean {
    return this.shape.kind === 'model';
  }

  /** Whether the shape names the class of every instance that a value may be. */
  get areOfKnownKinds(): boolean {
    // Nothing but a shape that may hold anything holds a symbol.
    return !fit(this.shape, Symbol());
  }

  /** Lets an element keep a copy of its own leftovers, unless they can be made again. */
  give(element: object, bytes: Uint8Array): void {
    if (!this.fixed || bytes.some(Boolean)) hide(element, this.own, new Uint8Array(bytes));
  }

  /** Ties the bytes at a field's place to its value. They stay there too, for a converter's sake. */
  claim(bytes: Uint8Array | undefined, value: unknown, holder: Fields): void {
    if (!bytes) return;
    if (isInstance(value, this.shape)) {
      // An instance that a converter gave may have leftovers of another window.
      if (fit(this.shape, value) < 2) return;
      hide(value, this.own, bytes);
    } else if (value instanceof Lazy || !/union|optional/.test(this.shape.kind)) return;
    leftBy.set(bytes, { value, holder, fixed: this.fixed });
  }

  carriedBy(value: unknown): Uint8Array | undefined {
    const bytes = hiddenBytes.get(value as object)?.get(this.own);
    return bytes && isInstance(value, this.shape) && fit(this.shape, value) > 1 ? bytes : undefined;
  }

  /** The bytes that follow a value that has just been written. */
  after(draft: Draft, value: unknown): Uint8Array | undefined {
    if (draft.sealed >= 0) return undefined;
    if (isElement(draft, value, this.shape)) return hiddenBytes.get(value)?.get(this.own);
    const { self, key } = draft.frame;
    return this.choose(self, key as string, value, draft.kept(this.kind));
  }

  /** Chooses between a value's own bytes and those of its place. */
  choose(
    holder: Fields | undefined,
    key: string,
    value: unknown,
    placed: Uint8Array | undefined,
  ): Uint8Array | undefined {
    const carried = this.carriedBy(value);
    if (carried) return isCopiedPadding(holder, carried) ? undefined : carried;
    // A converter gives the window something else than the property, and makes it anew each time.
    const isProperty = placed && holder && holder[key] === value;
    return isProperty && !inherits(holder, value, placed, this.shape) ? undefined : placed;
  }

  /** Writes back what a window of no fixed size had left over. */
  put(draft: Draft, value: unknown): void {
    const kept = this.after(draft, value);
    if (kept) draft.pad(kept.length, 0, kept);
  }
}

function isElement(cursor: Cursor, value: unknown, shape: Shape): value is object {
  return typeof cursor.frame.key === 'number' && isInstance(value, shape);
}

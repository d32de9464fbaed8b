import type { Fields, Frame, Key } from './frame';
import { type Integer, integerAt } from './integer';
import type { Type } from './types';

/** The nearest size window. Outside any, it runs from the top-level value's start to the input's end. */
export interface ContextWindow {
  /** The absolute offset of its first byte. */
  readonly start: number;
  /** Its size in bytes. The writer checks the answer once the window is complete. */
  readonly size: number;
}

/**
 * What a callback can know beyond its own instance, during its call. Name the types that you expect, as in
 * `(self, context: Context<Chunk, Png>) => …`.
 */
export interface Context<Parent = unknown, Root = unknown, Args = unknown, Previous = unknown> {
  /** The instance that holds this one. Only its earlier fields and elements have been read. */
  readonly parent: Parent;
  /** The outermost instance. */
  readonly root: Root;
  /** The index in the nearest enclosing array or run of records, or 0 outside any. */
  readonly index: number;
  /** The element or record before the one at `index`, if there is one. */
  readonly previous: Previous | undefined;
  /** The absolute byte offset. */
  readonly position: number;
  /** The bytes left in the window. The writer checks the answer once the window is complete. */
  readonly remaining: number;
  /** The start and the size of the window. */
  readonly window: ContextWindow;
  /** The `args` of the nearest field that has any, or else of the call. */
  readonly args: Args;
  /** The nearest enclosing instance of a class, this one included. */
  ancestor<T>(type: abstract new (...args: never[]) => T): T | undefined;
  /**
   * The value that starts at `position`, which stays unread. The writer checks the answer once the
   * bytes are there.
   * @example `@If((_, context) => context.peek(codec.u8) >= 0x80) @U8 status?: number;`
   */
  peek<T>(type: Type<T>): T;
}

/** @internal The windows that a cursor is in. */
export interface Windows {
  readonly window: object;
  readonly home: object;
}

/** @internal What a context needs of its cursor. */
export interface ContextSource extends Windows {
  readonly args: unknown;
  readonly record: number;
  readonly lastRecord: unknown;
  readonly windowStart: number;
  readonly bytes: Uint8Array;
  readonly base: number;
  /** These two are undefined while writing. */
  readonly end?: number;
  readonly lim?: number;
  readonly peeker: unknown;
  remainingFrom(position: number): number;
}

/** @internal The size is worked out on demand, since a stream must wait for it and the writer must guess. */
export class LiveWindow implements ContextWindow {
  #measure: () => number;
  readonly #source: Windows;

  constructor(
    readonly start: number,
    measure: () => number,
    { window, home }: Windows,
  ) {
    this.#measure = measure;
    this.#source = { window, home };
  }

  /** Where a window was taken, which tells the bytes that it lies in. */
  static sourceOf(value: unknown): Windows | undefined {
    return value instanceof LiveWindow ? value.#source : undefined;
  }

  get size(): number {
    return this.#measure() - this.start;
  }

  /** Works the size out now, if a value is a window that outlasts its callback. */
  static settle(value: unknown): void {
    if (!(value instanceof LiveWindow)) return;
    const end = value.#measure();
    value.#measure = () => end;
  }
}

/** @internal */
export const COUNTED = 1,
  PEEKED = 2;

/** @internal Picks one of the enclosing instances. */
export type InstanceTest = (self: unknown, distance: number) => unknown;

type Peeker = (context: LiveContext, type: Type) => unknown;

const IS_PARENT: InstanceTest = (_, distance) => distance === 1;

/** @internal Works everything out on demand, since most callbacks want one thing. */
export class LiveContext implements Context {
  /**
   * Generated code makes no frames. It keeps one context, and before each callback sets the first
   * `depth` instances below `frame`, the outermost first, and the nearest array and index among them.
   */
  inner: unknown[] = [];
  depth = 0;
  innerIndex: number | undefined = undefined;
  innerItems: readonly unknown[] | undefined = undefined;
  /** The start of the nearest window that generated code has opened itself. */
  innerStart: number | undefined = undefined;
  /** Set if generated code shares it among its callbacks. */
  generated = false;
  /** What the answer depends on of the bytes that follow: {@link COUNTED}, {@link PEEKED} or both. */
  measured = 0;
  /** The byte order at `at`, and the spare bits before it with their order. */
  le = true;
  spareBits = 0;
  lsb = false;
  /** In a copy that is asked later, the `args` of its time. */
  protected held: [unknown] | undefined = undefined;
  /** The frame's key, which may have moved on when a copy is asked. */
  protected key: Key;
  protected complete: number;

  constructor(
    readonly cursor: ContextSource,
    readonly frame: Frame,
    public at: number,
  ) {
    this.key = frame.key;
    this.complete = frame.complete;
  }

  get parent(): unknown {
    return this.enclosing(IS_PARENT);
  }

  get root(): unknown {
    return this.enclosing();
  }

  get index(): number {
    return this.innerIndex ?? this.outerIndex();
  }

  private outerIndex(): number {
    let { key } = this;
    for (let frame: Frame | undefined = this.frame; frame; frame = frame.parent) {
      if (typeof key === 'number') break;
      key = frame.via;
    }
    return typeof key === 'number' ? key : this.cursor.record;
  }

  get previous(): unknown {
    const { innerIndex } = this;
    if (innerIndex !== undefined) return innerIndex ? this.innerItems?.[innerIndex - 1] : undefined;
    let { key } = this;
    for (let { frame } = this; frame.parent; frame = frame.parent) {
      if (typeof key === 'number') return key ? frame.items?.[key - 1] : undefined;
      key = frame.via;
    }
    return this.index ? this.cursor.lastRecord : undefined;
  }

  get position(): number {
    return this.at;
  }

  get remaining(): number {
    this.measured |= COUNTED;
    return this.cursor.remainingFrom(this.at);
  }

  get window(): ContextWindow {
    return new LiveWindow(
      this.innerStart ?? this.cursor.windowStart,
      this.windowEnd(),
      this.cursor,
    );
  }

  /** Gives the function that tells where the window ends, also after the call. */
  protected windowEnd(): () => number {
    const end = this.cursor.end!;
    return () => {
      this.measured |= COUNTED;
      return end < Infinity ? end : this.at + this.remaining;
    };
  }

  get args(): unknown {
    return this.held ? this.held[0] : this.cursor.args;
  }

  // Getters, so that a callback can destructure the functions too.
  get ancestor(): Context['ancestor'] {
    return (type) => this.enclosing((self) => self instanceof type) as never;
  }

  get peek(): Context['peek'] {
    return (type) => this.peekAt(type) as never;
  }

  protected peekAt(type: Type): unknown {
    const integer = (type as { integer?: Integer } | undefined)?.integer;
    const found = integer && this.peekAtHand(integer);
    return found ?? (this.cursor.peeker as Peeker)(this, type);
  }

  /** The usual peek, in few enough steps to be inlined. Undefined leaves it to the `peeker`. */
  protected peekAtHand(integer: Integer): number | undefined {
    const { bytes, base, lim } = this.cursor;
    const at = this.at - base;
    this.measured |= PEEKED;
    if (at >= 0 && at + integer.size <= lim!) return integerAt(bytes, at, integer, this.le);
    return undefined;
  }

  /** The first instance that passes a test, from the callback's own outwards; or the outermost. */
  protected enclosing(test?: InstanceTest): unknown {
    let distance = 0;
    for (let i = this.depth; i--;) {
      if (test ? test(this.inner[i], distance++) : !i && !this.frame.owner.self)
        return this.innerAt(i);
    }
    let frame: Frame | undefined = this.frame;
    for (let { key } = this; frame?.owner.self; frame = frame.owner.parent) {
      const self: Fields = frame.owner.reveal()!;
      if (test ? test(self, distance++) : !frame.owner.parent?.owner.self)
        return frame.ownerAt(key, this.complete);
      key = frame.owner.via;
    }
    return undefined;
  }

  protected innerAt(level: number): unknown {
    return this.inner[level];
  }
}

import type { Frame } from './frame';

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
export interface Context<Parent = unknown, Root = unknown, Args = unknown> {
  /** The instance that holds this one. Only its earlier fields have been read. */
  readonly parent: Parent;
  /** The outermost instance. */
  readonly root: Root;
  /** The index in the nearest enclosing array or run of records, or 0 outside any. */
  readonly index: number;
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
}

/** @internal What a context needs of its cursor. */
export interface ContextSource {
  readonly args: unknown;
  readonly record: number;
  readonly windowStart: number;
  remainingFrom(position: number): number;
}

/** The size is worked out on demand, since a stream must wait for it and the writer must guess. */
class LiveWindow implements ContextWindow {
  constructor(
    private readonly context: LiveContext,
    readonly start: number,
  ) {}

  get size(): number {
    return this.context.windowEnd() - this.start;
  }
}

/** @internal Works everything out on demand, since most callbacks want one thing. */
export class LiveContext implements Context {
  /**
   * Generated code makes no frames. It keeps one context, and before each callback sets the first
   * `depth` instances below `frame`, the outermost first, and the nearest index among them.
   */
  inner: unknown[] = [];
  depth = 0;
  innerIndex: number | undefined = undefined;
  /** The start of the nearest window that generated code has opened itself. */
  innerStart: number | undefined = undefined;
  /** Set if generated code shares it among its callbacks. */
  generated = false;
  /** Whether the callback has asked how many bytes remain. */
  measured = false;
  /** In a copy that is asked later, the `args` of its time. */
  protected held: [unknown] | undefined = undefined;

  constructor(
    protected readonly cursor: ContextSource,
    protected readonly frame: Frame,
    public at: number,
  ) {}

  get parent(): unknown {
    return this.enclosing((_, distance) => distance === 1);
  }

  get root(): unknown {
    let outermost;
    this.enclosing((self) => void (outermost = self));
    return outermost;
  }

  get index(): number {
    let key = this.innerIndex ?? this.frame.key;
    for (let frame: Frame | undefined = this.frame; frame; frame = frame.parent) {
      if (typeof key === 'number') break;
      key = frame.via;
    }
    return typeof key === 'number' ? key : this.cursor.record;
  }

  get position(): number {
    return this.at;
  }

  get remaining(): number {
    this.measured = true;
    return this.cursor.remainingFrom(this.at);
  }

  get window(): ContextWindow {
    return new LiveWindow(this, this.innerStart ?? this.cursor.windowStart);
  }

  windowEnd(): number {
    return this.at + this.remaining;
  }

  get args(): unknown {
    return this.held ? this.held[0] : this.cursor.args;
  }

  ancestor<T>(type: abstract new (...args: never[]) => T): T | undefined {
    return this.enclosing((self) => self instanceof type) as T | undefined;
  }

  /** The first instance that passes a test, from the callback's own outwards. */
  protected enclosing(test: (self: unknown, distance: number) => unknown): unknown {
    let distance = 0;
    for (let i = this.depth; i--;) if (test(this.inner[i], distance++)) return this.inner[i];
    for (
      let frame: Frame | undefined = this.frame.owner;
      frame?.self;
      frame = frame.parent?.owner
    ) {
      if (test(frame.reveal(), distance++)) return frame.self;
    }
    return undefined;
  }
}

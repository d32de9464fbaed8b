import type { Cursor } from './cursor';
import type { Frame } from './frame';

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
  /** The call's `args` option. */
  readonly args: Args;
  /** The nearest enclosing instance of a class, this one included. */
  ancestor<T>(type: abstract new (...args: never[]) => T): T | undefined;
}

/** @internal Works everything out on demand, since most callbacks want one thing. */
export class LiveContext implements Context {
  /**
   * Generated code makes no frames. It keeps one context, and before each callback sets the first
   * `depth` instances below `frame`, the outermost first, and the nearest index among them.
   */
  readonly inner: unknown[] = [];
  depth = 0;
  innerIndex: number | undefined = undefined;

  constructor(
    private readonly cursor: Cursor,
    private readonly frame: Frame,
    public at: number,
  ) {}

  get parent(): unknown {
    const { depth, frame } = this;
    if (depth > 1) return this.inner[depth - 2];
    return (depth ? frame : frame.owner.parent)?.owner.self;
  }

  get root(): unknown {
    let self;
    for (let frame: Frame | undefined = this.frame; frame; frame = frame.parent) {
      self = frame.self ?? self;
    }
    return self ?? (this.depth ? this.inner[0] : undefined);
  }

  get index(): number {
    const outer = (): unknown => this.frame.upTo().find(({ key }) => typeof key === 'number')?.key;
    return this.innerIndex ?? (outer() as number | undefined) ?? this.cursor.record;
  }

  get position(): number {
    this.cursor.placed++;
    return this.at;
  }

  get remaining(): number {
    this.cursor.measured = true;
    return this.cursor.remainingFrom(this.at);
  }

  get args(): unknown {
    return this.cursor.args;
  }

  ancestor<T>(type: abstract new (...args: never[]) => T): T | undefined {
    const nearestFirst = this.inner
      .slice(0, this.depth)
      .reverse()
      .concat(this.frame.upTo().map(({ self }) => self));
    return nearestFirst.find((self) => self instanceof type) as T | undefined;
  }
}

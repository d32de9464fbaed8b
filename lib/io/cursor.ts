import { NO_BYTES } from './bytes';
import { LiveContext } from './context';
import { BinaryError, type ErrorCode, type ErrorDetails, SchemaError, show } from './errors';
import { type Fields, Frame } from './frame';
import {
  checkChoice,
  DEFAULT_LIMITS,
  type Limits,
  resolveLimits,
  type WriteOptions,
} from './options';

/** @internal A user's function, whatever it takes. */
export type UserFunction = (...args: never[]) => unknown;

/** @internal A size window, or the whole of the data. Offsets are absolute. */
export interface ByteWindow {
  start: number;
  end: number;
  /** The furthest byte that a pointer has led to. */
  reach: number;
  /** Set on read if a size bounds it, for messages. */
  sized?: boolean;
  /** The end of a window that is counted in bits. While writing, where nothing more may follow. */
  endBit?: number;
  /** While writing, the furthest end that its size prefix can tell. */
  mostEnd?: number;
  /** Set if a reader takes all of it for the top-level value's own. While reading, only an offset from the end sets it. */
  ownsRest?: boolean;
  /** Set if offsets may count in it, and something can keep its layout. */
  keeper?: Keeper;
  /** Set if an origin lies in it that does not keep its layout. */
  isShared?: boolean;
  /** While reading, set if it has offsets that only name a byte. */
  namesBytes?: boolean;
  /** While reading, what offsets have led to. `end` is NaN where the furthest piece sets it. */
  survey?: { finish(input: never, end: number): void; checkpoint(): () => void };
  /** While writing, its targets, which are among the jobs from the index `first` on. */
  arrangement?: { flush(first: number): void; isFlushing: boolean; layout?: object };
  /** While writing, the `Moves` of each of its origins, and its `Copies`. In a `WeakMap`, they would outlive a small value. */
  moves?: object;
  copies?: object;
  /** While writing, what waits for its final bytes. */
  after?: (() => void)[];
  /** Of a home that the `in` of an `@At` may lead out of, the home around it. */
  outer?: ByteWindow;
  /** Set if it is all of some processed bytes. `outside` is then the cursor that it was entered from. */
  processed?: Processed;
  outside?: Pick<Cursor, 'anchor'>;
  /** Set if the `in` of an `@At` has given it, and for a home, if that led into processed bytes. */
  borrowed?: boolean;
  isView?: boolean;
}

/** @internal The bytes inside a `@Process`, and the instance and the field that have them. */
export interface Processed {
  holder: object | undefined;
  trail: string;
  anchor: number;
  /** Undefined while they are being written. */
  bytes?: Uint8Array;
}

/** @internal Where the layout of a window is kept among the hidden bytes. */
export interface Keeper {
  /** Undefined for the top-level value, while that is being read. */
  holder: object | undefined;
  name: string;
  /** The absolute offset from which the layout counts. */
  origin: number;
  /** Where the holder's hidden bytes are not the right ones, as for an element that has moved. */
  hidden?: Map<string, Uint8Array>;
  /** While reading, the `AnchorList` of each origin. */
  anchors?: object;
}

/** @internal What all the cursors of one value share, however late a lazy pointer is read. */
export class SharedState {
  /** The absolute offset of the top-level value. */
  start = 0;
  /** While reading, its coder. */
  declare coder?: object;
  emptyElements = 0;
  pointerBytes = 0;
  /** What takes the lazy read in progress out of the layouts, if it fails. */
  undo: (() => void)[] | undefined = undefined;
  decompressedBytes = 0;
  /** While writing, the bytes that generated code has written in vain. */
  rereadBytes = 0;
  failedAttempts = 0;
  /** How far all searches for a mark have looked. */
  searchedBytes = 0;
  /** The size of the input, from which the default bound on pointers follows. */
  size = 0;
  /** The offset up to which a stream must deliver before the read can go on. */
  wanted = 0;
  /** Lazy pointers that must be read as soon as the top-level value is. */
  owed: (() => unknown)[] | undefined = undefined;
  /** The targets in pools that wait for the same; while writing, the pools of the pass. */
  declare pooled?: object;
  /** What must look at the top-level value once it is complete. */
  checks: (() => void)[] | undefined = undefined;
  /** The window of the top-level value, and where in it the value ends, once that is known. */
  whole: [window: ByteWindow, end: number] | undefined = undefined;
  /** Set while lazy targets are read only to learn where they end. */
  settling = false;
  /** The lazy targets, and what it takes to read the top-level value again if it has any. */
  lazy: { load(): unknown }[] | undefined = undefined;
  again: { input: Cursor; end: number; isWhole: boolean } | undefined = undefined;
  /** Holds the hidden bytes of a top-level value that is not a model. */
  loose: object | undefined = undefined;
  /** The error on its way out. Callbacks that it passes through must not wrap it again. */
  failure: unknown = undefined;
}

const NO_VIEW = /* @__PURE__ */ new DataView(NO_BYTES.buffer);
// In an order of its own. V8 retires the usual windows' shape once one ends at NaN, and never
// finishes optimising a function that stores an object which has kept that shape.
const NO_WINDOW: ByteWindow = { reach: 0, start: 0, end: 0 };

/** @internal What reading and writing have in common: a place in bytes, and in the model. */
export abstract class Cursor {
  bytes = NO_BYTES;
  view: DataView = NO_VIEW;
  /** The index of the next whole byte. A byte with spare bits lies just before it. */
  pos = 0;
  /** The absolute offset of `bytes[0]`. */
  base = 0;
  spareBits = 0;
  /** Whether the open run of bits takes the least significant first. */
  lsb = false;
  le = true;
  origin = 0;
  window = NO_WINDOW;
  /** The window in which the origin was set. Pointers stay inside it. */
  home = NO_WINDOW;
  /** The name that paths start with. */
  label = '';
  args: unknown = undefined;
  limits = DEFAULT_LIMITS;
  /** The index of a record that is read or written without a frame of its own. */
  record = 0;
  /** The record before it; while writing, as it will read back. */
  lastRecord: unknown = undefined;
  /** Inside processed bytes, the offset in the real data that errors report. */
  anchor: number | undefined = undefined;
  /** The class of the reader or writer that a self-marshaling class gets. The call supplies it. */
  handle: unknown = undefined;
  /** The function behind `context.peek`, which the call supplies too. */
  peeker: unknown = undefined;

  constructor(
    public frame = new Frame(),
    public shared = new SharedState(),
  ) {}

  get position(): number {
    return this.base + this.pos;
  }

  /** The offset of the byte that holds the next bit. */
  get here(): number {
    return this.position - (this.spareBits && 1);
  }

  /** The offset of the next bit. */
  get bitPosition(): number {
    return 8 * this.position - this.spareBits;
  }

  /** Where the window starts, as a callback sees it: never before the top-level value. */
  get windowStart(): number {
    const { start } = this.window;
    return this.anchor === undefined ? Math.max(start, this.shared.start) : start;
  }

  protected abstract error(code: ErrorCode, reason: string, details: ErrorDetails): BinaryError;

  abstract remainingFrom(position: number): number;

  /** Ends a run of bits, so that the next field starts on a fresh byte. */
  abstract closeBits(): void;

  configure(options: WriteOptions | undefined): this {
    if (options) {
      checkChoice('endian', options.endian, 'big', 'little');
      checkChoice('placement', options.placement, 'fresh');
    }
    this.le = options?.endian !== 'big';
    this.args = options?.args;
    this.limits = resolveLimits(options?.limits);
    return this;
  }

  path(): string {
    return withoutDot(this.label + this.frame.trail());
  }

  fail(code: ErrorCode, reason: string, at = this.here, cause?: unknown): never {
    const { anchor } = this;
    const inside = anchor === undefined ? '' : ` (at byte ${at} of the processed data)`;
    const details = { path: this.path(), offset: anchor ?? at, cause };
    throw (this.shared.failure = this.error(code, reason + inside, details));
  }

  exceed(limit: keyof Limits, what: string, most = this.limits[limit]): never {
    this.fail('LIMIT', `${what} exceeds the limit of ${most}; raise limits.${limit} to allow it`);
  }

  /** Says who keeps the layout of the current window, unless that is decided. */
  keepLayout(name: string, holder: object | undefined, origin = this.position): void {
    const { window } = this;
    if (!Object.hasOwn(window, 'keeper')) window.keeper = { holder, name, origin };
    else window.isShared = true;
  }

  /** Starts the frame of a model, or of a collection if there is no instance. */
  enter(self?: Fields, parent = this.frame): Frame {
    const frame = (this.frame = new Frame(parent, self));
    if (frame.depth > this.limits.depth) this.tooDeep();
    return frame;
  }

  tooDeep(): never {
    this.exceed('depth', 'nesting (or a cycle)');
  }

  context(at = this.position): LiveContext {
    return this.prepare(new LiveContext(this, this.frame, at));
  }

  protected prepare<T extends LiveContext>(context: T): T {
    context.le = this.le;
    context.lsb = this.lsb;
    if (context.at === this.position) context.spareBits = this.spareBits;
    return context;
  }

  /** The one context of a generated function. */
  sharedContext(): LiveContext {
    const context = this.context(0);
    context.generated = true;
    return context;
  }

  /** Runs a user's function. What it throws becomes the cause of an error with a path. */
  call(callback: UserFunction, a?: unknown, b?: unknown): unknown {
    try {
      return (callback as (...args: unknown[]) => unknown)(a, b);
    } catch (cause) {
      this.blame(cause);
    }
  }

  blame(cause: unknown, at = this.position): never {
    if (cause instanceof SchemaError || (cause && cause === this.shared.failure)) throw cause;
    if (cause instanceof BinaryError && !cause.path && cause.offset === undefined) {
      this.fail(cause.code, cause.reason, at, cause);
    }
    const message = (cause as Error | undefined)?.message;
    if (typeof message !== 'string') this.fail('CALLBACK', `threw ${show(cause)}`, at, cause);
    // No regular expression: compiling one with the stack nearly full aborts the process.
    if (message.includes('call stack size') || message.includes('too much recursion')) {
      this.fail('LIMIT', 'nesting overflowed the stack; lower limits.depth', at, cause);
    }
    this.fail('CALLBACK', message, at, cause);
  }

  /** What has the hidden bytes of the current field. */
  get holder(): object | undefined {
    return this.frame.owner.self ?? this.shared.loose;
  }

  /** The way from the holder to the current value, as in `rows[2]`. */
  trail(): string {
    const { owner, parent, self, key = '', via, turn } = this.frame;
    if (self && !turn) return `${key}`;
    if (parent?.self && typeof key === 'number' && !turn && !parent.turn) return `${via}[${key}]`;
    // A record's own index is no part of the place: it may be saved alone.
    return withoutDot(this.frame.trail(owner).slice(owner.self ? 0 : owner.trail().length));
  }

  /** The name under which the current field keeps hidden bytes of some kind. */
  place(kind: string): string {
    return `${this.trail()}:${kind}`;
  }

  /** Starts a byte-sized field. A run that ends inside it counts as the second, come what may. */
  startBytes(): void {
    if (this.spareBits) this.closeBits();
    this.frame.bitRuns = 1;
  }

  /** Several runs may end in one field, and each has its own spare bits. */
  protected nextBitsKind(): string {
    const earlier = this.frame.owner.bitRuns++;
    return earlier ? `bits${earlier + 1}` : 'bits';
  }

  /** The spare bits of the open byte, as a mask. */
  protected spareMask(): number {
    return this.lsb ? (0xff00 >> this.spareBits) & 0xff : (1 << this.spareBits) - 1;
  }
}

function withoutDot(trail: string): string {
  return trail[0] === '.' ? trail.slice(1) : trail;
}

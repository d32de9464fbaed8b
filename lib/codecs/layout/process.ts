import { GIVE_UP } from '../../compile/program';
import { asBytes, type ByteSource, copyBytes, isBytes, sameBytes } from '../../io/bytes';
import type { Context } from '../../io/context';
import type { ByteWindow, Cursor, Processed, UserFunction } from '../../io/cursor';
import { BinaryError, plural, SchemaError, show } from '../../io/errors';
import type { Input } from '../../io/input';
import {
  badArgument,
  checkChoice,
  checkFunction,
  checkOptions,
  checkSpelling,
} from '../../io/options';
import type { Codec, Type } from '../../io/types';
import { type Coder, Wrapper } from '../core/coder';
import { type Binder, bindFilling, CoderFactory, type Layer } from '../core/factory';
import { isOrigin } from '../core/root-read';
import {
  ASKS_UP,
  CAPTURES,
  LOOKS,
  LOOKS_UP,
  MAY_POINT,
  MAY_POINT_HERE,
  PACKED,
} from '../core/traits';
import { lookUpsOf, usesOf } from '../operands/usage';
import type { Draft } from '../writing/draft';
import { OpenWindow } from '../writing/open-window';
import { fillsWindow } from './fills-window';
import { Leftovers } from './leftovers';

/** The context of a {@link Processor} that decodes. */
export interface ProcessContext extends Context {
  /** The most bytes that the limits allow. A decompressor should stop as soon as it passes it. */
  readonly maxLength: number;
}

/** A transformation of bytes and its inverse, such as compression. Each gets a copy to change. */
export interface Processor<Self = unknown> {
  /** Turns stored bytes into those that the value is read from. */
  decode(bytes: Uint8Array, self: Self, context: ProcessContext): ByteSource;
  /** Turns the value's bytes into those that are stored. */
  encode(bytes: Uint8Array, self: Self, context: Context): ByteSource;
  /**
   * Set if the same data can be stored in many ways, as with compression. The bytes that were read
   * are then kept, and written back while the data is unchanged.
   */
  keepsOriginal?: boolean;
  /**
   * For `{ endsItself: true }`: how many of the bytes its own data takes. It must not change them,
   * and must throw a `BinaryError` with the code `END_OF_INPUT` if they are too few.
   */
  measure?(bytes: Uint8Array, self: Self, context: ProcessContext): number;
}

/** Options of `@Process`. */
export interface ProcessOptions {
  /** The stored data shows where it ends, as compressed data does, and other fields may follow. */
  endsItself?: boolean;
}

/** How many bytes of a file are fetched at first, to find where the stored data ends. */
const FIRST_FETCH = 2 ** 16;

/** A value in the transformed bytes of the rest of the window. It is its own origin. */
class ProcessCoder extends Wrapper {
  private readonly leftovers: Leftovers;
  private readonly originalKind: string;
  private readonly layoutKind: string;
  private readonly endsItself: boolean;
  /** Set if the value is the decoded bytes themselves, which then need no cursor. */
  private readonly isBare: boolean;

  constructor(
    binder: Binder,
    inner: Coder,
    private readonly processor: Processor<never>,
    /** Set if its field is known to have a window. */
    private readonly enclosed: boolean,
    options: ProcessOptions | undefined,
  ) {
    super(inner);
    checkFunction(processor?.decode);
    checkFunction(processor.encode);
    checkSpelling(processor, 'keepsOriginal');
    checkOptions(options, 'endsItself');
    checkChoice('endsItself', options?.endsItself, true, false);
    this.endsItself = !!options?.endsItself;
    if (this.endsItself && typeof processor.measure !== 'function')
      badArgument('endsItself needs a processor with a measure function');
    this.traits &= ~(PACKED | MAY_POINT | MAY_POINT_HERE);
    if (processor.encode.length !== 1) this.traits |= LOOKS | LOOKS_UP;
    for (const asked of [processor.decode, processor.measure]) this.traits |= traitsOf(asked);
    const { shape } = inner;
    this.isBare = shape.kind === 'bytes' && !shape.wrap && fillsWindow(inner);
    this.leftovers = new Leftovers(binder.unique('unread'), inner.shape);
    this.originalKind = binder.unique('original');
    this.layoutKind = binder.unique('pieces');
  }

  read(input: Input): unknown {
    input.closeBits();
    const { position, shared } = input;
    const maxLength = input.limits.decompressedBytes - shared.decompressedBytes;
    const context = contextUpTo(input, maxLength);
    const size = this.endsItself ? this.measure(input, context) : input.remainingFrom(position);
    input.more(size);
    const stored = copyBytes(input.bytes, input.pos, size);
    if (this.processor.keepsOriginal) input.keep(this.originalKind, stored);
    let bytes: Uint8Array | undefined;
    try {
      bytes = asBytes(this.processor.decode(stored, input.frame.owner.self as never, context));
    } catch (cause) {
      if (!(cause instanceof BinaryError && cause.code === 'LIMIT')) input.blame(cause);
    }
    if (!bytes || bytes.length > maxLength) input.exceed('decompressedBytes', 'the processed size');
    shared.decompressedBytes += bytes.length;
    // Bare bytes become the user's own, and may be edited before they are summed.
    input.frame.owner.contents?.noteDecoded(
      input.trail(),
      this.isBare ? copyBytes(bytes, 0, bytes.length) : bytes,
    );
    let value: unknown = bytes;
    if (!this.isBare || input.tracer) value = this.readInside(input, bytes, size);
    // The processor may use any other bytes again.
    else if (bytes !== stored)
      value = input.copy ? copyBytes(bytes, 0, bytes.length) : viewOf(bytes);
    input.seek(position + size);
    return value;
  }

  /** Reads the value from what `size` stored bytes have been decoded to. */
  private readInside(input: Input, bytes: Uint8Array, size: number): unknown {
    const { position, tracer } = input;
    const inside = cursorInside(input, bytes);
    if (!isOrigin(this.inner))
      inside.keepLayout(input.place(this.layoutKind), input.frame.owner.self);
    if (!tracer) return this.readDecoded(input, inside);
    const read = (): unknown => this.readDecoded(input, inside);
    return tracer.visitDecoded(inside, { read }, position, position + size);
  }

  private readDecoded(input: Input, inside: Input): unknown {
    const value = this.inner.read(inside);
    // A compressor has found the end of its own data.
    if (!this.enclosed && !this.processor.measure)
      refuseSwallowing(input, inside.end - inside.position);
    this.leftovers.keep(inside, value);
    return value;
  }

  /** How many bytes the stored data takes. In a file or a stream, more are fetched until it ends. */
  private measure(input: Input, context: ProcessContext): number {
    const ahead = input.fork();
    const left = input.end - input.position;
    for (;;) {
      const bytes = ahead.bytes.subarray(ahead.pos, ahead.lim);
      let size: number;
      try {
        size = this.processor.measure!(bytes, input.frame.owner.self as never, context);
      } catch (cause) {
        const code = cause instanceof BinaryError && cause.code;
        if (code === 'LIMIT') input.exceed('decompressedBytes', 'the processed size');
        if (code !== 'END_OF_INPUT' || bytes.length >= left) input.blame(cause);
        ahead.more(
          left === Infinity ? bytes.length + 1 : Math.min(2 * bytes.length + FIRST_FETCH, left),
        );
        continue;
      }
      if (Number.isInteger(size) && size >= 0 && size <= bytes.length) return size;
      input.fail('BAD_LENGTH', `measure gave ${show(size)} for ${plural(bytes.length)}`);
    }
  }

  write(draft: Draft, value: unknown): unknown {
    draft.closeBits();
    if (this.isBare && isBytes(value)) return this.store(draft, copyBytes(value, 0, value.length));
    let written;
    const { anchor } = draft;
    draft.anchor ??= draft.position;
    const { home: outer } = draft;
    const holder = draft.frame.owner.given ?? draft.holder;
    const processed: Processed = { holder, trail: draft.trail(), anchor: draft.anchor };
    const bytes = draft.detached(0, () => {
      const window = new OpenWindow(draft, NaN, true);
      Object.assign(draft.window, { outer, outside: { anchor }, processed });
      if (!isOrigin(this.inner)) {
        const { hidden, place } = draft.spot();
        draft.window.keeper = {
          holder: undefined,
          name: `${place}:${this.layoutKind}`,
          origin: 0,
          hidden,
        };
        draft.arrange(this.inner);
      }
      written = this.inner.write(draft, value);
      window.flush();
      this.leftovers.put(draft, value);
      window.close();
    });
    draft.anchor = anchor;
    // The processor may change the bytes that it is given.
    processed.bytes = this.traits & CAPTURES ? bytes.slice() : bytes;
    this.store(draft, bytes);
    return written;
  }

  /** Writes what some bytes are encoded to. The processor may change them. */
  private store(draft: Draft, bytes: Uint8Array): void {
    const { owner } = draft.frame;
    owner.contents?.noteDecoded(draft.trail(), bytes.slice());
    const self = (this.traits & LOOKS ? owner.reveal() : owner.self) as never;
    const encode = (): Uint8Array => asBytes(this.processor.encode(bytes, self, draft.context()));
    draft.put(this.original(draft, bytes) ?? (draft.call(encode) as Uint8Array));
    if (!this.endsItself) draft.seal();
  }

  /** The bytes that were read, if they still stand for `bytes`. */
  private original(draft: Draft, bytes: Uint8Array): Uint8Array | undefined {
    const kept = draft.kept(this.originalKind);
    if (!kept) return undefined;
    const context = contextUpTo(draft, bytes.length);
    try {
      const again = this.processor.decode(kept.slice(), draft.frame.owner.self as never, context);
      return sameBytes(asBytes(again), bytes) ? kept : undefined;
    } catch {
      // They stand for more than `bytes`, or for nothing under an edited key.
      return undefined;
    }
  }

  override end(): number {
    return NaN;
  }
}

function contextUpTo(cursor: Cursor, maxLength: number): ProcessContext {
  const context: Context & { maxLength?: number } = cursor.context();
  context.maxLength = maxLength;
  return context as ProcessContext;
}

/** An engine makes a small array cheaply, but takes long to give its buffer. So those share one. */
const slab = { buffer: new ArrayBuffer(0), used: 0 };

/** A plain view of the bytes, or of a copy. */
function viewOf(bytes: Uint8Array): Uint8Array {
  const { length } = bytes;
  if (length > 64) return new Uint8Array(bytes.buffer, bytes.byteOffset, length);
  if (slab.used + length > slab.buffer.byteLength)
    Object.assign(slab, { buffer: new ArrayBuffer(4096), used: 0 });
  const copy = new Uint8Array(slab.buffer, slab.used, length);
  for (let i = 0; i < length; i++) copy[i] = bytes[i];
  slab.used += 8 * Math.ceil(length / 8);
  return copy;
}

/** A cursor on what has been decoded from the bytes at `input`. */
function cursorInside(input: Input, decoded: Uint8Array): Input {
  const inside = input.fork().over(viewOf(decoded));
  const { holder, home, bytes, base, source, anchor } = input;
  inside.anchor ??= input.position;
  inside.source = undefined;
  inside.origin = 0;
  inside.uncounted = -1;
  inside.window = inside.home = {
    start: 0,
    end: inside.end,
    reach: 0,
    processed: { holder, trail: input.trail(), anchor: inside.anchor, bytes: inside.bytes },
    outer: home,
    outside: { anchor, bytes, base, source } as ByteWindow['outside'],
  };
  return inside;
}

/** Among elements or records, bytes that the value leaves over are those of the next ones. */
function refuseSwallowing(input: Input, left: number): void {
  const inTarget = input.uncounted >= 0;
  if (!left || inTarget) return;
  const frames = input.frame.upTo();
  if (input.compiled && frames.some(({ key }) => typeof key === 'number')) throw GIVE_UP;
  if (!frames.some(({ sharedWindow }) => sharedWindow === input.window)) return;
  const reason = `@Process takes all that is left, and so would swallow the ${plural(left)} after this value`;
  const details = { path: input.path(), offset: input.position };
  throw new SchemaError('BAD_MODEL', `${reason}; give it a @Size or a @Delimited`, details);
}

/** @internal */
export function processCodec<T>(
  processor: Processor<never>,
  type: Type<T>,
  options?: ProcessOptions,
): Codec<T> {
  return new CoderFactory(
    (binder) => new ProcessCoder(binder, binder.bind(type), processor, false, options),
  );
}

/** @internal */
export function processLayer(processor: Processor<never>, options?: ProcessOptions): Layer {
  return {
    wrap: (inner, { size }) =>
      new CoderFactory(
        (binder) =>
          new ProcessCoder(binder, bindFilling(binder, inner), processor, !!size, options),
      ),
  };
}

/** Those of a processor's function that only a read needs. Most take a context for its `maxLength` alone. */
function traitsOf(asked: UserFunction | undefined): number {
  if (typeof asked !== 'function') return 0;
  if (lookUpsOf(asked, 2).some(([name]) => name !== 'maxLength')) return LOOKS | ASKS_UP;
  return usesOf(asked, 1).length ? LOOKS : 0;
}

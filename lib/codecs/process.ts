import { asBytes, type ByteSource, sameBytes } from '../io/bytes';
import type { Context } from '../io/context';
import { BinaryError } from '../io/errors';
import type { Input } from '../io/input';
import type { Output } from '../io/output';
import { type Coder, type Scope, Wrapper } from './coder';
import { OpenWindow } from './extent';
import { checkFunction } from './query';
import { keepLeftovers, putLeftovers } from './window';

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
}

/** @internal A value in the transformed bytes of the rest of the window. It is its own origin. */
export class ProcessCoder extends Wrapper {
  private readonly kind: string;
  private readonly originalKind: string;

  constructor(
    scope: Scope,
    inner: Coder,
    private readonly processor: Processor<never>,
  ) {
    super(inner);
    checkFunction(processor?.decode);
    checkFunction(processor.encode);
    scope.looksUp ||= processor.encode.length !== 1;
    this.kind = scope.unique('unread');
    this.originalKind = scope.unique('original');
  }

  read(input: Input): unknown {
    const { position, ledger } = input;
    const stored = input.fork().borrow(input.remainingFrom(position)).slice();
    if (this.processor.keepsOriginal) input.keep(this.originalKind, stored);
    const maxLength = input.limits.decompressedBytes - ledger.decompressedBytes;
    const context = Object.assign(input.context(), { maxLength });
    let bytes: Uint8Array | undefined;
    try {
      bytes = asBytes(this.processor.decode(stored, input.frame.owner.self as never, context));
    } catch (cause) {
      if (!(cause instanceof BinaryError && cause.code === 'LIMIT')) input.blame(cause);
    }
    if (!bytes || bytes.length > maxLength) input.exceed('decompressedBytes', 'the processed size');
    ledger.decompressedBytes += bytes.length;
    const inside = input.fork();
    const window = { start: 0, end: bytes.length, reach: 0 };
    Object.assign(inside, { window, home: window, end: window.end, origin: 0, uncounted: -1 });
    Object.assign(inside, {
      anchor: input.anchor ?? position,
      source: undefined,
      tracer: undefined,
    });
    inside.attach(new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length), 0);
    const value = this.inner.read(inside);
    keepLeftovers(inside, this.kind, value);
    input.seek(input.end);
    return value;
  }

  write(output: Output, value: unknown): unknown {
    let written;
    output.closeBits();
    const { anchor } = output;
    output.anchor ??= output.position;
    const bytes = output.detached(0, () => {
      const window = new OpenWindow(output, NaN, true);
      written = this.inner.write(output, value);
      window.flush();
      putLeftovers(output, this.kind, value);
      window.close();
    });
    output.anchor = anchor;
    const self = output.frame.owner.self as never;
    const encode = (): Uint8Array => asBytes(this.processor.encode(bytes, self, output.context()));
    output.put(this.original(output, bytes) ?? (output.call(encode) as Uint8Array));
    output.seal();
    return written;
  }

  /** The bytes that were read, if they still stand for `bytes`. */
  private original(output: Output, bytes: Uint8Array): Uint8Array | undefined {
    const kept = output.kept(this.originalKind);
    if (!kept) return undefined;
    const context = Object.assign(output.context(), { maxLength: bytes.length });
    try {
      const again = this.processor.decode(kept.slice(), output.frame.owner.self as never, context);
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

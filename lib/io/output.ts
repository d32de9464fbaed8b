import { Cursor } from './cursor';
import { EncodeError, type ErrorCode, type ErrorDetails, show } from './errors';
import { hiddenBytes } from './hidden';

/** @internal The cursor of a write. Bytes at and after `pos` are scratch space. */
export class Output extends Cursor {
  constructor(capacity: number) {
    super();
    this.use(new Uint8Array(capacity));
  }

  use(bytes: Uint8Array): void {
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer);
  }

  protected error(code: ErrorCode, reason: string, details: ErrorDetails): EncodeError {
    return new EncodeError(code, reason, details);
  }

  /** Fails for a value of the wrong kind. */
  refuse(expected: string, value: unknown): never {
    this.fail('BAD_VALUE', `expected ${expected}, got ${show(value)}`);
  }

  remainingFrom(_position: number): number {
    this.fail('BAD_VALUE', 'context.remaining is not known here while writing');
  }

  /** Makes room for `count` more bytes. It may replace `bytes` and `view`. */
  more(count: number): void {
    const { bytes, pos } = this;
    if (pos + count <= bytes.length) return;
    try {
      this.use(new Uint8Array(Math.max(pos + count, Math.min(2 * bytes.length, 2 ** 32))));
    } catch (cause) {
      this.fail('LIMIT', `cannot hold ${pos + count} bytes in memory`, undefined, cause);
    }
    this.bytes.set(bytes);
  }

  /** Passes `count` whole bytes, which the caller must set, and returns the index of the first. */
  take(count: number): number {
    if (this.spareBits) this.closeBits();
    const at = this.pos;
    if (at + count > this.bytes.length) this.more(count);
    this.pos = at + count;
    return at;
  }

  put(bytes: Uint8Array): void {
    const at = this.take(bytes.length);
    this.bytes.set(bytes, at);
  }

  /** Writes bytes that no property holds: those that were read, if they still fit, or `fill`. */
  pad(count: number, fill: number, kept?: Uint8Array): void {
    const at = this.take(count);
    if (kept?.length === count) this.bytes.set(kept, at);
    else this.bytes.fill(fill, at, at + count);
  }

  closeBits(): void {
    if (!this.spareBits) return;
    const kind = this.nextBitsKind();
    // JSON of version 1 has them under the usual name.
    const outer = kind === 'bits' && !this.frame.parent ? this.kept('outerBits') : undefined;
    const kept = outer ?? this.kept(kind);
    if (kept?.[0] === this.spareBits) this.bytes[this.pos - 1] |= kept[1] & this.spareMask();
    this.spareBits = 0;
  }

  /** The hidden bytes that the current field read, if any. */
  kept(kind: string): Uint8Array | undefined {
    const { holder } = this;
    return holder && hiddenBytes.get(holder)?.get(this.place(kind));
  }
}

import { readBits, writeBits } from '../io/bit-fields';
import { gapTo } from '../io/bytes';
import type { Cursor } from '../io/cursor';
import type { Input } from '../io/input';
import { checkCount } from '../io/options';
import type { Output } from '../io/output';
import type { Quantity } from './amount';
import { afterBytes, Coder, type Scope, Wrapper } from './coder';
import { type Shape, UNKNOWN } from './shape';

/** Options of bytes that no property holds. */
export interface FillOptions {
  /** The byte to write where none was read. Default: 0. */
  fill?: number;
}

/** @internal Bytes that no property holds. Unless they are all `fill`, they are kept. */
export abstract class Gap extends Coder {
  readonly shape: Shape = UNKNOWN;
  readonly kind: string;

  constructor(
    scope: Scope,
    readonly name: string,
    readonly fill = 0,
  ) {
    super();
    checkCount('fill', fill, 0, 255);
    this.kind = scope.unique(name);
  }

  protected abstract size(cursor: Cursor): number;

  read(input: Input): Uint8Array {
    input.closeBits();
    const bytes = input.borrow(this.size(input));
    if (bytes.some((byte) => byte !== this.fill)) input.keep(this.kind, bytes);
    return bytes;
  }

  write(output: Output): void {
    output.closeBits();
    output.pad(this.size(output), this.fill, output.kept(this.kind));
  }
}

/** @internal So many bytes. */
export class Skip extends Gap {
  constructor(
    scope: Scope,
    readonly amount: Quantity,
    fill?: number,
    name = 'skip',
  ) {
    super(scope, name, fill);
  }

  protected size(cursor: Cursor): number {
    return this.amount.read(cursor);
  }

  override read(input: Input): Uint8Array {
    input.measured = false;
    const bytes = super.read(input);
    // If the size follows from what remains, only the bytes themselves can tell it to the writer.
    if (input.measured && bytes.length) input.keep(this.kind, bytes);
    return bytes;
  }

  override write(output: Output): void {
    output.closeBits();
    const kept = output.kept(this.kind);
    output.pad(this.amount.expected(output, kept?.length ?? 0), this.fill, kept);
  }

  override end(start: number): number {
    return afterBytes(start, this.amount.fixed);
  }
}

/** @internal Bytes up to a multiple, counted from the origin or else from a model's start. */
export class Align extends Gap {
  constructor(
    scope: Scope,
    readonly multiple: number,
    fill?: number,
    private readonly model?: { measuredFrom: number },
  ) {
    super(scope, 'padding', fill);
    checkCount('the alignment', multiple, 1);
  }

  protected size(cursor: Cursor): number {
    const from = this.model ? cursor.frame.owner.marks![0] : cursor.origin;
    if (!this.model) cursor.placed++;
    return gapTo(this.multiple, cursor.position - from);
  }

  override end(start: number): number {
    return afterBytes(
      start,
      gapTo(this.multiple, Math.ceil((start - (this.model?.measuredFrom ?? 0)) / 8)),
    );
  }
}

/** @internal Reserved bits inside a run. They are kept in groups of eight. */
export class ReservedBits extends Coder {
  readonly shape: Shape = UNKNOWN;
  readonly kind: string;
  readonly lsb: boolean;

  constructor(
    scope: Scope,
    readonly width: number,
    readonly fill = 0,
  ) {
    super();
    this.kind = scope.unique('reserved');
    this.lsb = scope.lsb;
  }

  read(input: Input): Uint8Array {
    const groups: number[] = [];
    for (let left = this.width; left > 0; left -= 8)
      groups.push(readBits(input, Math.min(left, 8), this.lsb));
    const bytes = Uint8Array.from(groups);
    const usual = (i: number): number => this.fill & ((1 << Math.min(this.width - 8 * i, 8)) - 1);
    if (groups.some((group, i) => group !== usual(i))) input.keep(this.kind, bytes);
    return bytes;
  }

  write(output: Output): void {
    const kept = output.kept(this.kind);
    for (let done = 0; done < this.width; done += 8) {
      writeBits(output, Math.min(this.width - done, 8), this.lsb, kept?.[done / 8] ?? this.fill);
    }
  }

  override end(start: number): number {
    return start + this.width;
  }
}

/** @internal A value with gaps before and after it. */
export class Padded extends Wrapper {
  constructor(
    inner: Coder,
    readonly before: Gap[],
    readonly after: Gap[],
  ) {
    super(inner);
  }

  read(input: Input): unknown {
    for (const gap of this.before) input.trace(`(${gap.name})`, gap);
    const value = this.inner.read(input);
    for (const gap of this.after) input.trace(`(${gap.name})`, gap);
    return value;
  }

  write(output: Output, value: unknown): unknown {
    for (const gap of this.before) gap.write(output);
    const written = this.inner.write(output, value);
    for (const gap of this.after) gap.write(output);
    return written;
  }

  override end(start: number): number {
    return [...this.before, this.inner, ...this.after].reduce((at, part) => part.end(at), start);
  }
}

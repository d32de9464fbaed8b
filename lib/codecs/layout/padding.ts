import { emitFree, keepUnusual } from '../../compile/filler';
import type { Program } from '../../compile/program';
import type { ReadProgram } from '../../compile/read-program';
import { putKept } from '../../compile/scraps';
import { WriteProgram, type Written } from '../../compile/write-program';
import { gapTo } from '../../io/bytes';
import type { Cursor } from '../../io/cursor';
import type { Input } from '../../io/input';
import { checkCount } from '../../io/options';
import { afterBytes, Coder, Wrapper } from '../core/coder';
import { type Binder, type Layer, layer } from '../core/factory';
import { type Shape, UNKNOWN } from '../core/shape';
import { MARKS, MEASURES, PACKED } from '../core/traits';
import { type Amount, BoundAmount, emitExpected, type ScaleOptions } from '../operands/amount';
import { writeOrReserve } from '../writing/derived-field';
import { Draft } from '../writing/draft';

/** Options of bytes that no property holds. */
export interface FillOptions {
  /** The byte to write where none was read. Default: 0. */
  fill?: number;
}

/** @internal Bytes that no property holds. Unless they are all `fill`, they are kept. */
export abstract class Padding extends Coder {
  readonly shape: Shape = UNKNOWN;
  readonly kind: string;

  constructor(
    binder: Binder,
    readonly name: string,
    readonly fill = 0,
  ) {
    super();
    checkCount('fill', fill, 0, 255);
    this.kind = binder.unique(name);
  }

  protected abstract size(cursor: Cursor): number;

  read(input: Input): Uint8Array {
    input.closeBits();
    const bytes = input.borrow(this.size(input));
    if (bytes.some((byte) => byte !== this.fill)) input.keep(this.kind, bytes);
    return bytes;
  }

  write(draft: Draft): void {
    draft.closeBits();
    draft.pad(this.size(draft), this.fill, draft.kept(this.kind));
  }

  /** The expression of the size, if there is one. */
  protected abstract emitSize(code: Program): string | undefined;

  override emitRead(code: ReadProgram): string {
    const size = this.emitSize(code);
    if (!size) return super.emitRead(code);
    code.take(size, (at) =>
      code.emit(keepUnusual(code, this.kind, at, `${at}+${size}`, this.fill)),
    );
    return 'undefined';
  }

  override emitWrite(code: WriteProgram): void {
    const size = this.emitSize(code);
    if (!size) return void code.call(this);
    emitFree(code, size, this.fill);
    const [hidden, range] = [code.hidden(), `b,${code.here}-${size},${size}`];
    const put = `${code.constant(putKept)}(${hidden},${code.place(this.kind)},${range})`;
    code.emit(`if(${hidden}!==undefined)${put};`);
  }
}

/** @internal So many bytes. */
export class Skip extends Padding {
  constructor(
    binder: Binder,
    readonly amount: BoundAmount,
    fill?: number,
    name = 'skip',
  ) {
    super(binder, name, fill);
    this.include(amount);
  }

  protected size(cursor: Cursor): number {
    return this.amount.read(cursor);
  }

  protected emitSize(code: Program): string | undefined {
    const { amount } = this;
    if (amount.fixed >= 0) return `${amount.fixed}`;
    if (amount.traits & MEASURES || !code.owner) return undefined;
    if (!(code instanceof WriteProgram)) return amount.emitRead(code as ReadProgram);
    const size = emitExpected(code, amount);
    // The field that gives the size may be stale, and the coders know what to do about that.
    code.giveUpIf(`${size}>2**24`);
    return size;
  }

  override read(input: Input): Uint8Array {
    const bytes = super.read(input);
    // If the size follows from what remains, only the bytes themselves can tell it to the writer.
    if (this.amount.measured && bytes.length) input.keep(this.kind, bytes);
    return bytes;
  }

  override write(draft: Draft): void {
    draft.closeBits();
    const kept = draft.kept(this.kind);
    draft.pad(this.amount.expected(draft, kept?.length ?? 0), this.fill, kept);
  }

  override end(start: number): number {
    return afterBytes(start, this.amount.fixed);
  }
}

/** @internal Bytes up to a multiple, counted from the origin or else from a model's start. */
export class Align extends Padding {
  constructor(
    binder: Binder,
    readonly multiple: number,
    fill?: number,
    private readonly model?: { measuredFrom: number },
  ) {
    super(binder, 'padding', fill);
    checkCount('the alignment', multiple, 1);
    if (model) this.traits = MARKS;
    else this.grid = multiple;
  }

  protected size(cursor: Cursor): number {
    const from = this.model ? cursor.frame.owner.marks![0] : cursor.origin;
    if (cursor instanceof Draft) cursor.placed++;
    return gapTo(this.multiple, cursor.position - from);
  }

  protected emitSize(code: Program): string {
    const { multiple } = this;
    const from = this.model ? code.owner!.marks![0] : 'io.origin';
    if (code instanceof WriteProgram) code.emit('io.placed++;');
    return code.let(`(${multiple}-(${code.position}-${from})%${multiple})%${multiple}|0`);
  }

  override end(start: number): number {
    return afterBytes(
      start,
      gapTo(this.multiple, Math.ceil((start - (this.model?.measuredFrom ?? 0)) / 8)),
    );
  }
}

/** @internal A value with a gap before or after it. */
export class Padded extends Wrapper {
  override readonly surrounds = true;

  constructor(
    inner: Coder,
    private readonly gap: Padding,
    private readonly after = false,
  ) {
    super(inner, gap);
  }

  read(input: Input): unknown {
    return this.around(
      () => input.trace(`(${this.gap.name})`, this.gap),
      () => this.inner.read(input),
    );
  }

  write(draft: Draft, value: unknown): unknown {
    return this.around(
      () => this.gap.write(draft),
      () => writeOrReserve(draft, this.inner, value),
    );
  }

  override emitRead(code: ReadProgram): string {
    return this.around(
      () => (this.emitCloseBits(code), this.gap.emitRead(code)),
      () => this.inner.emitRead(code),
    );
  }

  override emitWrite(code: WriteProgram, value: string): Written {
    return this.around(
      () => (this.emitCloseBits(code), this.gap.emitWrite(code)),
      () => code.write(this.inner, value),
    );
  }

  /** With gaps on both sides, two runs of bits may end in the field, which only the coders tell apart. */
  override isPaddedBits(): boolean {
    const { inner, after } = this;
    const isAlike = inner instanceof Padded && inner.after === after && inner.isPaddedBits();
    return isAlike || inner.isPlainBits();
  }

  /** The prefix of a row may end a run as well, and so the gap must come first. */
  override isLooseBits(): boolean {
    return !this.after && this.inner.isLooseBits(true);
  }

  private emitCloseBits(code: ReadProgram | WriteProgram): void {
    if (this.traits & PACKED) code.closeBits(true);
  }

  private around<T>(gap: () => void, value: () => T): T {
    if (!this.after) gap();
    const result = value();
    if (this.after) gap();
    return result;
  }

  override end(start: number): number {
    const { gap, inner } = this;
    return this.after ? gap.end(inner.end(start)) : inner.end(gap.end(start));
  }
}

/** @internal */
export function skipLayer(amount: Amount, options: FillOptions & ScaleOptions = {}): Layer {
  return layer(
    (inner, binder) =>
      new Padded(inner, new Skip(binder, new BoundAmount(binder, amount, options), options.fill)),
  );
}

/** @internal */
export function alignLayer(multiple: number, fill?: number, after?: boolean): Layer {
  return layer((inner, binder) => new Padded(inner, new Align(binder, multiple, fill), after));
}

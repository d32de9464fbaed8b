import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram, Written } from '../../compile/write-program';
import type { Input } from '../../io/input';
import { fromHalf, type NumberFormat, toHalf } from '../../io/numbers';
import { type Binder, CoderFactory } from '../core/factory';
import type { Draft } from '../writing/draft';
import { bitsOf, numberWith, putNaN, takeNaN, usualNaN } from './nan-bits';
import { emitKeep, emitKept, NaNKeeper } from './nan-keeper';
import { NumberCoder } from './number';
import { emitRounded, rounded } from './rounding';

/** @internal An IEEE 754 float. */
export class FloatCoder extends NumberCoder {
  private readonly nans: NaNKeeper;
  private readonly usualNaN: Uint8Array;
  private readonly lastNaN: Uint8Array;

  constructor(binder: Binder, format: NumberFormat, le: boolean | undefined) {
    super(format, le, false);
    this.nans = new NaNKeeper(binder.unique('nan'), () => this.usualNaN);
    this.usualNaN = usualNaN(format.size);
    this.lastNaN = new Uint8Array(format.size);
  }

  override read(input: Input): unknown {
    const value = super.read(input);
    if (value === value) return value;
    const bits = takeNaN(this.lastNaN, input.bytes, input.pos, this.le ?? input.le);
    this.nans.keep(input, bits);
    // A top-level number has nothing but itself to carry them.
    return input.frame.owner.self ? value : numberWith(bits);
  }

  override write(draft: Draft, value: unknown): unknown {
    super.write(draft, value);
    if (this.nearest(value as number) === value) return undefined;
    if (value === value) return rounded(draft, this, value);
    const bits = draft.holder ? this.nans.kept(draft) : bitsOf(value as number, this.format.size);
    putNaN(bits, this.usualNaN, draft.bytes, draft.pos, this.le ?? draft.le);
    return undefined;
  }

  override nearest(value: number): number {
    const { size } = this.format;
    return size === 8 ? value : size === 4 ? Math.fround(value) : fromHalf(toHalf(value));
  }

  override emitRead(code: ReadProgram): string {
    const { size } = this.format;
    const le = this.le ?? code.le;
    const value =
      size === 2
        ? code.let(`${code.constant(fromHalf)}(v.getUint16(${code.fixed(2)},${le}))`)
        : super.emitRead(code);
    code.direct = false;
    const last = code.constant(this.lastNaN);
    emitKeep(code, this.nans, value, `${code.constant(takeNaN)}(${last},b,${code.here},${le})`);
    return value;
  }

  override emitWrite(code: WriteProgram, value: string): Written {
    const { size, max } = this.format;
    const le = this.le ?? code.le;
    if (size === 2) {
      code.giveUpIf(`typeof ${value}!=='number'||Math.abs(${value})>${max}&&isFinite(${value})`);
      code.emit(`v.setUint16(${code.fixed(2)},${code.constant(toHalf)}(${value}),${le});`);
    } else super.emitWrite(code, value);
    code.direct = false;
    const rest = `${code.constant(this.usualNaN)},b,${code.here},${le}`;
    emitKept(code, this.nans, value, (kept) => `${code.constant(putNaN)}(${kept},${rest});`);
    if (size < 8) return emitRounded(code, this, value);
  }
}

/** @internal */
export function floatCodec(format: NumberFormat, le?: boolean): CoderFactory<number> {
  return new CoderFactory((binder) => new FloatCoder(binder, format, le));
}

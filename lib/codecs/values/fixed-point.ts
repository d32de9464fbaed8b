import type { WriteProgram, Written } from '../../compile/write-program';
import { numberFormat, outOfRange } from '../../io/numbers';
import {
  badArgument,
  type ByteOrder,
  checkCount,
  checkOptions,
  littleEndian,
} from '../../io/options';
import type { Codec } from '../../io/types';
import { type Binder, CoderFactory } from '../core/factory';
import { NUMBER } from '../core/shape';
import type { Draft } from '../writing/draft';
import { BitsCoder } from './bits';
import { NumberCoder } from './number';
import { emitRounded, rounded } from './rounding';
import { Scaled, type Stored } from './scaled';

/** Most numbers are whole already, and that is quicker to find out. */
function round(number: number): number {
  return Math.floor(number) === number ? number : Math.round(number);
}

/** Options of a fixed-point number. */
export interface FixedOptions {
  /** Adds a sign bit on top of `whole`; the number is then in two's complement. */
  signed?: boolean;
  /** The bits before the point. */
  whole: number;
  /** The bits after the point. */
  fraction: number;
  /** The byte order, where the bits make whole bytes. Otherwise the number is a bit field. */
  endian?: ByteOrder;
}

class FixedCoder extends Scaled<number> {
  private readonly step: number;
  private readonly min: number;
  private readonly past: number;

  constructor(binder: Binder, options: FixedOptions) {
    checkOptions(options, 'signed whole fraction endian');
    const { signed = false, whole, fraction, endian } = options;
    const bits = checkCount('whole', whole) + checkCount('fraction', fraction) + +signed;
    if (checkCount('the total of bits', bits, 1, 64) === 56)
      badArgument('56 bits are not supported');
    const format = numberFormat(signed ? 'i' : 'u', bits / 8);
    const le = littleEndian(endian);
    super(
      binder,
      bits % 8 ? new BitsCoder(binder, bits, { signed }) : new NumberCoder(format, le, false),
    );
    this.shape = NUMBER;
    this.step = 2 ** -fraction;
    this.past = 2 ** whole;
    this.min = signed ? -this.past : 0;
  }

  toNumber(stored: Stored): number {
    return Number(stored) * this.step;
  }

  toStored(number: number): Stored {
    return this.asStored(round(number / this.step));
  }

  toValue(number: number): number {
    return number;
  }

  numberOf(value: unknown): number {
    return typeof value === 'number' ? value : NaN;
  }

  override nearest(number: number): number {
    return round(number / this.step) * this.step + 0;
  }

  override write(draft: Draft, value: unknown): unknown {
    super.write(draft, value);
    return rounded(draft, this, value);
  }

  override emitWrite(code: WriteProgram, value: string): Written {
    return super.emitWrite(code, value) ?? emitRounded(code, this, value);
  }

  toChecked(number: number): Stored | undefined {
    const nearest = this.nearest(number);
    return nearest >= this.min && nearest < this.past ? this.toStored(number) : undefined;
  }

  protected refuse(draft: Draft, value: unknown): never {
    if (!Number.isFinite(value)) draft.refuse('a finite number', value);
    outOfRange(draft, value, this.min, this.past - this.step);
  }
}

/** @internal */
export function fixedCodec(options: FixedOptions): Codec<number> {
  return new CoderFactory((binder) => new FixedCoder(binder, options ?? {}));
}

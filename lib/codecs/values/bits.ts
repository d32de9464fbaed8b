import { emitReadBits, emitWriteBits } from '../../compile/bit-fields';
import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram } from '../../compile/write-program';
import {
  type BitOrderOptions,
  isLsb,
  readBitField,
  type Signedness,
  signOf,
  type SignOptions,
  writeBitField,
} from '../../io/bit-fields';
import type { Cursor } from '../../io/cursor';
import type { Input } from '../../io/input';
import { checkChoice, checkCount, checkOptions } from '../../io/options';
import type { Codec } from '../../io/types';
import type { BigWidth } from '../../io/varint';
import { Coder, type Scalar } from '../core/coder';
import { type Binder, CoderFactory } from '../core/factory';
import { BIGINT, NUMBER, type Shape, UNKNOWN } from '../core/shape';
import { LSB_FIRST, MSB_FIRST, PACKED } from '../core/traits';
import { type Amount, BoundAmount } from '../operands/amount';
import type { Draft } from '../writing/draft';

/** Options of a bit field. Its `bitOrder` is by default that of its class. */
export interface BitsOptions extends SignOptions, BitOrderOptions {
  /** Makes the value a bigint at any width. Otherwise it is one only above 53 bits. */
  as?: 'bigint';
}

/** The value of a bit field of the given width and options. */
export type BitsValue<Width, O> = O extends { as: 'bigint' }
  ? bigint
  : Width extends BigWidth
    ? bigint
    : number;

/** @internal An integer of 1 to 64 bits, at any bit offset. */
export class BitsCoder extends Coder {
  readonly shape: Shape;
  readonly width: BoundAmount;
  readonly lsb: boolean;
  readonly signed: Signedness;
  readonly big: boolean;

  constructor(binder: Binder, width: Amount, options: BitsOptions = {}) {
    super();
    if (typeof width === 'number') checkCount('the width in bits', width, 1, 64);
    checkOptions(options, 'signed as bitOrder');
    checkChoice('as', options.as, 'bigint');
    this.width = new BoundAmount(binder, width);
    this.lsb = options.bitOrder === undefined ? binder.lsb : isLsb(options);
    this.signed = signOf(options);
    this.big = !!options.as || this.width.fixed > 53;
    this.shape = this.big ? BIGINT : this.width.fixed ? NUMBER : UNKNOWN;
    this.traits = PACKED | (this.lsb ? LSB_FIRST : MSB_FIRST);
    this.include(this.width);
  }

  read(input: Input): unknown {
    const width = this.widthAt(input);
    return readBitField(input, width, this.lsb, this.signed, this.big || width > 53);
  }

  write(draft: Draft, value: unknown): void {
    const width = this.widthAt(draft);
    writeBitField(draft, width, this.lsb, this.signed, this.big || width > 53, value);
  }

  override emitRead(code: ReadProgram): string {
    return emitReadBits(code, this.width.fixed, this.lsb, !!this.signed);
  }

  override emitWrite(code: WriteProgram, value: string): void {
    emitWriteBits(code, this.width.fixed, this.lsb, value, !!this.signed);
  }

  override isPlainBits(): boolean {
    const { width, signed, big } = this;
    return width.fixed <= (signed ? 32 : 53) && !big && signed !== 'magnitude';
  }

  override asScalar(): Scalar | undefined {
    const bits = this.width.fixed;
    if (!this.isPlainBits() || bits > 24) return undefined;
    return { kind: this.signed ? 'i' : 'u', bits, le: this.lsb, packed: true };
  }

  override end(start: number): number {
    return start + this.width.fixed;
  }

  private widthAt(cursor: Cursor): number {
    const width = this.width.read(cursor);
    return width > 64 ? cursor.fail('BAD_LENGTH', `a width of ${width} bits is past 64`) : width;
  }
}

/** @internal */
export function bitsCodec<T>(width: Amount, options?: BitsOptions): Codec<T> {
  return new CoderFactory((binder) => new BitsCoder(binder, width, options));
}

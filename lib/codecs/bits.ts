import { signOf, type SignOptions } from '../io/bit-cursors';
import { readBitField, type Signedness, writeBitField } from '../io/bit-fields';
import type { Cursor } from '../io/cursor';
import type { Input } from '../io/input';
import { checkChoice, checkCount, checkOptions } from '../io/options';
import type { Output } from '../io/output';
import type { BigWidth } from '../io/varint';
import { type Amount, Quantity } from './amount';
import { Coder, LSB_FIRST, MSB_FIRST, type Scope } from './coder';
import { BIGINT, NUMBER, type Shape, UNKNOWN } from './shape';

/** Options of a bit field. */
export interface BitsOptions extends SignOptions {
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
  readonly width: Quantity;
  readonly lsb: boolean;
  readonly signed: Signedness;
  readonly big: boolean;

  constructor(scope: Scope, width: Amount, options: BitsOptions = {}) {
    super();
    if (typeof width === 'number') checkCount('the width in bits', width, 1, 64);
    checkOptions(options, 'signed as');
    checkChoice('as', options.as, 'bigint');
    this.width = new Quantity(scope, width);
    this.lsb = scope.lsb;
    this.signed = signOf(options);
    this.big = !!options.as || this.width.fixed > 53;
    this.shape = this.big ? BIGINT : this.width.fixed ? NUMBER : UNKNOWN;
    scope.packed = true;
    scope.bitOrders |= scope.lsb ? LSB_FIRST : MSB_FIRST;
  }

  read(input: Input): unknown {
    const width = this.widthAt(input);
    return readBitField(input, width, this.lsb, this.signed, this.big || width > 53);
  }

  write(output: Output, value: unknown): void {
    const width = this.widthAt(output);
    writeBitField(output, width, this.lsb, this.signed, this.big || width > 53, value);
  }

  override end(start: number): number {
    return start + this.width.fixed;
  }

  private widthAt(cursor: Cursor): number {
    const width = this.width.read(cursor);
    return width > 64 ? cursor.fail('BAD_LENGTH', `a width of ${width} bits is past 64`) : width;
  }
}

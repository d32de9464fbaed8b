import {
  emitReadBig,
  emitReadBits,
  emitReadVarying,
  emitWriteBig,
  emitWriteBits,
  emitWriteVarying,
} from '../../compile/bit-fields';
import type { Program } from '../../compile/program';
import type { ReadProgram } from '../../compile/read-program';
import { WriteProgram } from '../../compile/write-program';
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
import { twoTo } from '../../io/numbers';
import { checkChoice, checkCount, checkOptions } from '../../io/options';
import type { Codec } from '../../io/types';
import type { BigWidth } from '../../io/varint';
import { Coder, type Scalar } from '../core/coder';
import { type Binder, CoderFactory } from '../core/factory';
import { BIGINT, NUMBER, type Shape, UNKNOWN } from '../core/shape';
import { LSB_FIRST, MEASURES, MSB_FIRST, PACKED } from '../core/traits';
import { type Amount, BoundAmount, emitExpected } from '../operands/amount';
import type { Callback } from '../operands/callback';
import type { Draft } from '../writing/draft';
import { BIT_EMITTER } from './bit-emitter';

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
  /** Names the kept width, if that may follow from the bytes ahead. */
  private readonly kind: string | undefined;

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
    this.bitEmitter = BIT_EMITTER;
    this.include(this.width);
    this.kind = this.width.traits & MEASURES ? binder.unique('width') : undefined;
  }

  read(input: Input): unknown {
    const width = this.checked(input, this.width.read(input));
    if (this.width.measured) input.keep(this.kind!, Uint8Array.of(width));
    return readBitField(input, width, this.lsb, this.signed, this.big || width > 53);
  }

  write(draft: Draft, value: unknown): void {
    const width = this.checked(
      draft,
      this.kind ? this.foresee(draft, value) : this.width.read(draft),
    );
    writeBitField(draft, width, this.lsb, this.signed, this.big || width > 53, value);
  }

  override emitRead(code: ReadProgram): string {
    const { lsb, signed, big } = this;
    const { fixed } = this.width;
    if (this.isWord) return emitReadBits(code, fixed, lsb, !!signed);
    const width = this.emitWidth(code);
    const read = big ? emitReadBig : emitReadBits;
    const value = fixed ? read(code, fixed, lsb) : emitReadVarying(code, width, lsb);
    if (!signed) return value;
    const half = this.emitHalf(code, width);
    const negative = signed === true ? `${value}-${half}-${half}` : `-(${value}-${half})`;
    return code.let(`${value}<${half}?${value}:${negative}`);
  }

  override emitWrite(code: WriteProgram, value: string): void {
    const { lsb, signed, big } = this;
    const { fixed } = this.width;
    if (this.isWord) return emitWriteBits(code, fixed, lsb, value, !!signed);
    const width = this.emitWidth(code);
    const half = this.emitHalf(code, width);
    const least = !signed ? '<0' : `${signed === true ? '<' : '<='}-${half}`;
    const isWhole = big ? `typeof ${value}==='bigint'` : `Number.isInteger(${value})`;
    const past = signed ? half : `${half}+${half}`;
    code.giveUpIf(`!(${isWhole})||${value}${least}||${value}>=${past}`);
    const isNegative = `${value}<0${signed === 'magnitude' ? `||Object.is(${value},-0)` : ''}`;
    const negative = signed === true ? `${value}+${half}+${half}` : `${half}-${value}`;
    const bits = signed ? code.let(`${isNegative}?${negative}:${value}`) : value;
    if (fixed) (big ? emitWriteBig : emitWriteBits)(code, fixed, lsb, bits);
    else emitWriteVarying(code, width, lsb, bits);
  }

  /** Whether the engine's own 32-bit operations can see to its sign and its range. */
  private get isWord(): boolean {
    const { width, signed, big } = this;
    return width.fixed <= (signed ? 32 : 53) && !big && signed !== 'magnitude';
  }

  private emitWidth(code: ReadProgram | WriteProgram): string {
    const { width } = this;
    if (width.fixed) return `${width.fixed}`;
    BIT_EMITTER.loosen(code, this);
    // A width that follows from the bytes ahead is left to the coders.
    const measured = this.kind && `${code.context}.measured`;
    if (measured) code.emit(`${measured}=0;`);
    const bits = code.let(
      code instanceof WriteProgram ? emitExpected(code, width) : width.emitRead(code),
    );
    code.giveUpIf(`${bits}>53||${measured}`);
    if (!code.inField) code.giveUpIf(`!${bits}&&++io.shared.emptyElements>io.limits.emptyElements`);
    return bits;
  }

  /** The variable of what the highest bit is worth. */
  private emitHalf(code: Program, width: string): string {
    const half = 2 ** (this.width.fixed - 1);
    if (half) return code.let(this.big ? `${BigInt(half)}n` : `${half}`);
    return code.let(`${code.constant(twoTo)}(${width})/2`);
  }

  override isPlainBits(): boolean {
    return this.width.fixed > 0;
  }

  override isLooseBits(): boolean {
    return !this.width.fixed && !this.big;
  }

  override asScalar(): Scalar | undefined {
    const bits = this.width.fixed;
    if (!this.isWord || bits > 24) return undefined;
    return { kind: this.signed ? 'i' : 'u', bits, le: this.lsb, packed: true };
  }

  override end(start: number): number {
    return start + this.width.fixed;
  }

  /** A value may suit several widths, so the one that it was read with is tried first. */
  private foresee(draft: Draft, value: unknown): number {
    const first = (): number => {
      const least = Math.ceil(Math.log2(Math.abs(Number(value) + 0.5) + 0.5)) + +!!this.signed;
      const kept = draft.kept(this.kind!)?.[0] ?? -1;
      if (kept >= least) return kept;
      if (typeof value === 'bigint' && !this.big) return 64;
      return Math.min(8 * Math.ceil(least / 8) || 8, this.big ? 64 : 53);
    };
    const width = converge(this.width.source as Callback, draft, first);
    return this.width.scale.toAmount(draft, width, draft.position);
  }

  private checked(cursor: Cursor, width: number): number {
    return width > 64 ? cursor.fail('BAD_LENGTH', `a width of ${width} bits is past 64`) : width;
  }
}

/**
 * Asks while writing, where the answer shapes the very bytes that it depends on. It tries `first`,
 * and then in each pass what the bytes of the pass before have led to.
 */
function converge(width: Callback, draft: Draft, first: () => number): unknown {
  const { frame } = draft;
  const name = frame.nextName();
  let found: unknown;
  const guess = (): unknown => ((draft.guessed = true), frame.recall(name) ?? first());
  return width.foresee(draft, guess, undefined, undefined, {
    accepts: (answer) => ((found = answer), false),
    retract() {
      draft.revise(frame, name, found, 'the width');
      return found !== undefined;
    },
  });
}

/** @internal */
export function bitsCodec<T>(width: Amount, options?: BitsOptions): Codec<T> {
  return new CoderFactory((binder) => new BitsCoder(binder, width, options));
}

import type { Draft } from '../codecs/writing/draft';
import {
  type BitOrderOptions,
  isLsb,
  readBitField,
  readBits,
  type Signedness,
  signOf,
  type SignOptions,
  writeBitField,
  writeBits,
} from '../io/bit-fields';
import { asBytes, type ByteSource, type OwnBytes } from '../io/bytes';
import type { Input } from '../io/input';
import { checkCall, checkChoice, checkCount } from '../io/options';
import { BinaryReader } from './binary-reader';
import { BinaryWriter } from './binary-writer';

function checkedSign(options: SignOptions | undefined): Signedness {
  checkCall(options, 'signed');
  return signOf(options);
}

/** Reads bits: from bytes, or from where a {@link BinaryReader} stands, moving it along. */
export class BitReader {
  private readonly input: Input;
  private readonly lsb: boolean;

  constructor(source: ByteSource | BinaryReader, options?: BitOrderOptions) {
    this.input = (source instanceof BinaryReader ? source : new BinaryReader(source)).cursor;
    checkCall(options, 'bitOrder');
    this.lsb = isLsb(options);
  }

  /** The offset of the next bit in the whole input. */
  get position(): number {
    return 8 * this.input.position - this.input.spareBits;
  }

  /** The number of bits left. */
  get remaining(): number {
    return 8 * this.input.remainingFrom(this.input.position) + this.input.spareBits;
  }

  /** Reads an integer of up to 53 bits. */
  bits(width: number, options?: SignOptions): number {
    checkCount('the width', width, 0, 53);
    return readBitField(this.input, width, this.lsb, checkedSign(options), false) as number;
  }

  /** Reads an integer of up to 64 bits. */
  bigBits(width: number, options?: SignOptions): bigint {
    this.expect(checkCount('the width', width, 0, 64));
    return readBitField(this.input, width, this.lsb, checkedSign(options), true) as bigint;
  }

  /** Reads one bit. */
  flag(): boolean {
    return this.bits(1) === 1;
  }

  /** Returns the next unsigned integer of up to 53 bits, without moving. */
  peek(width: number): number {
    return readBits(this.input.fork(), checkCount('the width', width, 0, 53), this.lsb);
  }

  /** Counts the bits before the next `stop` bit, and passes over them and it. */
  unary(stop: 0 | 1 = 1): number {
    checkChoice('stop', stop, 0, 1);
    let count = 0;
    const { input } = this;
    const { position, spareBits } = input;
    try {
      while (readBits(input, 1, this.lsb) !== stop) count++;
    } catch (error) {
      input.seek(position - (spareBits && 1));
      if (spareBits) readBits(input, 8 - spareBits, this.lsb);
      throw error;
    }
    return count;
  }

  /** Reads a block of `count` integers, each `width` bits wide. */
  block(count: number, width: number, options?: SignOptions): number[] {
    this.expect(checkCount('the count', count) * checkCount('the width', width, 1, 53));
    return Array.from({ length: count }, () => this.bits(width, options));
  }

  /** Reads whole bytes, at any bit offset. */
  bytes(count: number): Uint8Array {
    this.expect(8 * checkCount('the count', count));
    return new Uint8Array(count).map(() => readBits(this.input, 8, this.lsb));
  }

  /** Passes over so many bits. */
  skip(count: number): this {
    this.expect(checkCount('the count', count));
    for (let left = count; left > 0; left -= 48) this.bits(Math.min(left, 48));
    return this;
  }

  /** Passes over the rest of the current byte. */
  align(): this {
    this.input.closeBits();
    return this;
  }

  private expect(bits: number): void {
    this.input.expect(Math.ceil((bits - this.input.spareBits) / 8));
  }
}

/** Writes bits: to a buffer of its own, or where a {@link BinaryWriter} stands, moving it along. */
export class BitWriter {
  private readonly writer: BinaryWriter;
  private readonly draft: Draft;
  private readonly lsb: boolean;

  constructor(options?: BitOrderOptions);
  constructor(writer: BinaryWriter, options?: BitOrderOptions);
  constructor(first?: BinaryWriter | BitOrderOptions, options?: BitOrderOptions) {
    const shared = first instanceof BinaryWriter;
    this.writer = shared ? first : new BinaryWriter();
    this.draft = this.writer.cursor;
    const given = shared ? options : first;
    checkCall(given, 'bitOrder');
    this.lsb = isLsb(given);
  }

  /** The offset of the next bit. */
  get position(): number {
    return 8 * this.writer.position - this.draft.spareBits;
  }

  /** Writes an integer in `width` bits: a number in up to 53, or a bigint in up to 64. */
  bits(value: number | bigint, width: number, options?: SignOptions): this {
    const big = typeof value === 'bigint';
    checkCount('the width', width, 0, big ? 64 : 53);
    writeBitField(this.draft, width, this.lsb, checkedSign(options), big, value);
    return this;
  }

  /** Writes one bit. */
  flag(value: boolean): this {
    if (typeof value !== 'boolean') this.draft.refuse('a boolean', value);
    return this.bits(+value, 1);
  }

  /** Writes `count` bits that are not `stop`, then one that is. */
  unary(count: number, stop: 0 | 1 = 1): this {
    checkChoice('stop', stop, 0, 1);
    for (let left = checkCount('the count', count); left--;) this.bits(1 - stop, 1);
    return this.bits(stop, 1);
  }

  /** Writes a block of integers, each `width` bits wide. */
  block(values: Iterable<number>, width: number, options?: SignOptions): this {
    this.writer.whole(() => {
      for (const value of values) this.bits(value, width, options);
    });
    return this;
  }

  /** Writes whole bytes, at any bit offset. */
  bytes(bytes: ByteSource): this {
    for (const byte of asBytes(bytes)) writeBits(this.draft, 8, this.lsb, byte);
    return this;
  }

  /** Fills the rest of the current byte with zeros. */
  align(): this {
    this.draft.closeBits();
    return this;
  }

  /** Returns a copy of everything written. The last byte's spare bits are zeros. */
  toBytes(): OwnBytes {
    return this.writer.toBytes();
  }
}

import type { Input } from '../io/input';
import {
  checkInteger,
  type NumberFormat,
  readNumber,
  toSafeNumber,
  writeNumber,
} from '../io/numbers';
import { type ByteOrder, checkChoice } from '../io/options';
import type { Output } from '../io/output';
import { readVarint, type VarintFormat, writeVarint } from '../io/varint';
import { afterBytes, Coder, Recipe } from './coder';
import { BIGINT, NUMBER, type Shape } from './shape';

/** @internal A fixed-width integer or float. */
export class NumberCoder extends Coder {
  readonly shape: Shape;
  /** Whether a 64-bit integer is given as a number. */
  readonly narrowed: boolean;

  constructor(
    readonly format: NumberFormat,
    /** Undefined where the byte order is inherited. */
    readonly le: boolean | undefined,
    asNumber: boolean,
  ) {
    super();
    const wide = format.size === 8 && format.kind !== 'f';
    this.narrowed = wide && asNumber;
    this.shape = wide && !asNumber ? BIGINT : NUMBER;
  }

  read(input: Input): unknown {
    const value = readNumber(input, this.format, this.le ?? input.le);
    return this.narrowed ? toSafeNumber(input, value, input.position - 8) : value;
  }

  write(output: Output, value: unknown): void {
    const { format } = this;
    const safe = Number.MAX_SAFE_INTEGER;
    if (this.narrowed) value = BigInt(checkInteger(output, value, format.min && -safe, safe));
    writeNumber(output, format, this.le ?? output.le, value);
  }

  override end(start: number): number {
    return afterBytes(start, this.format.size);
  }

  override alignment(): number {
    const { size } = this.format;
    return size & (size - 1) ? 1 : size;
  }
}

/** @internal */
export function numberRecipe<T = number>(format: NumberFormat, le?: boolean): Recipe<T> {
  return new Recipe(() => new NumberCoder(format, le, false));
}

/** @internal Undefined where the byte order is inherited. */
export function littleEndian(order: ByteOrder | undefined): boolean | undefined {
  checkChoice('endian', order, 'big', 'little');
  return order && order === 'little';
}

/** @internal A LEB128 integer. */
export class VarintCoder extends Coder {
  readonly shape: Shape;

  constructor(readonly format: VarintFormat) {
    super();
    this.shape = format.big ? BIGINT : NUMBER;
  }

  read(input: Input): unknown {
    return readVarint(input, this.format);
  }

  write(output: Output, value: unknown): void {
    writeVarint(output, this.format, value);
  }
}

import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram } from '../../compile/write-program';
import type { Input } from '../../io/input';
import { checkBigInt, numberFormat } from '../../io/numbers';
import {
  type ByteOrder,
  checkChoice,
  checkCount,
  checkOptions,
  littleEndian,
} from '../../io/options';
import type { Codec } from '../../io/types';
import { afterBytes, Coder } from '../core/coder';
import { CoderFactory } from '../core/factory';
import { BIGINT, type Shape } from '../core/shape';
import type { Draft } from '../writing/draft';
import { NumberCoder } from './number';

/** Options of an integer of any size. */
export interface IntOptions {
  /** The size, from 1 to 32 bytes. Above 6 the value is a bigint. */
  bytes: number;
  /** Whether it is in two's complement. Default: false. */
  signed?: boolean;
  /** This value's byte order. Default: that of the class, the enclosing field or the call. */
  endian?: ByteOrder;
}

/** The value of an integer with the given options. */
export type IntValue<O extends IntOptions> = number extends O['bytes']
  ? number | bigint
  : O['bytes'] extends 1 | 2 | 3 | 4 | 5 | 6
    ? number
    : bigint;

/** An integer of 5 or 6 bytes: a word of 32 bits, and what lies above it. */
class MediumIntCoder extends NumberCoder {
  override emitRead(code: ReadProgram): string {
    const { low, high, type, le } = this.emitParts(code);
    return code.let(`v.get${type}(${high},${le})*2**32+v.getUint32(${low},${le})`);
  }

  override emitWrite(code: WriteProgram, value: string): void {
    const { min, max } = this.format;
    code.giveUpIf(`!Number.isInteger(${value})||${value}<${min}||${value}>${max}`);
    const { low, high, type, le } = this.emitParts(code);
    code.emit(`v.set${type}(${high},Math.floor(${value}/2**32),${le});`);
    code.emit(`v.setUint32(${low},${value},${le});`);
  }

  private emitParts(code: ReadProgram | WriteProgram): Record<string, unknown> {
    const { kind, size } = this.format;
    const [at, le] = [code.fixed(size), this.le ?? code.le];
    const type = `${kind === 'i' ? 'Int' : 'Uint'}${8 * size - 32}`;
    code.direct = false;
    return { low: `${at}+(${le}?0:${size - 4})`, high: `${at}+(${le}?4:0)`, type, le };
  }
}

/** An integer of 7 bytes or more, taken in words of 64 bits and then in bytes. */
class BigIntCoder extends Coder {
  readonly shape: Shape = BIGINT;

  constructor(
    private readonly size: number,
    private readonly signed: boolean,
    private readonly le: boolean | undefined,
  ) {
    super();
  }

  read(input: Input): bigint {
    const at = input.take(this.size);
    return this.get(input.view, at, this.le ?? input.le);
  }

  write(draft: Draft, value: unknown): void {
    const checked = checkBigInt(draft, value, 8 * this.size, this.signed);
    const at = draft.take(this.size);
    this.set(draft.view, at, checked, this.le ?? draft.le);
  }

  get(view: DataView, at: number, le: boolean): bigint {
    const { size } = this;
    let value = 0n;
    let left = size;
    for (; left % 8; left--)
      value = (value << 8n) | BigInt(view.getUint8(at + (le ? left - 1 : size - left)));
    for (; left; left -= 8)
      value = (value << 64n) | view.getBigUint64(at + (le ? left - 8 : size - left), le);
    return this.signed ? BigInt.asIntN(8 * size, value) : value;
  }

  set(view: DataView, at: number, value: bigint, le: boolean): void {
    const { size } = this;
    let done = 0;
    for (; done + 8 <= size; done += 8, value >>= 64n)
      view.setBigUint64(at + (le ? done : size - 8 - done), value, le);
    for (; done < size; done++, value >>= 8n)
      view.setUint8(at + (le ? done : size - 1 - done), Number(value & 255n));
  }

  override emitRead(code: ReadProgram): string {
    code.direct = false;
    return code.let(`${code.constant(this)}.get(v,${code.fixed(this.size)},${this.le ?? code.le})`);
  }

  override emitWrite(code: WriteProgram, value: string): void {
    const { size, signed } = this;
    code.direct = false;
    code.giveUpIf(`BigInt.as${signed ? 'Int' : 'Uint'}N(${8 * size},${value})!==${value}`);
    code.emit(`${code.constant(this)}.set(v,${code.fixed(size)},${value},${this.le ?? code.le});`);
  }

  override end(start: number): number {
    return afterBytes(start, this.size);
  }

  override alignment(): number {
    return this.size & (this.size - 1) ? 1 : this.size;
  }
}

/** @internal */
export function intCodec<T>(options: IntOptions): Codec<T> {
  return new CoderFactory(() => {
    checkOptions(options, 'bytes signed endian');
    const { bytes, signed = false, endian } = options ?? {};
    checkCount('bytes', bytes, 1, 32);
    checkChoice('signed', signed, true, false);
    const le = littleEndian(endian);
    if (bytes > 6 && bytes !== 8) return new BigIntCoder(bytes, signed, le);
    const Kind = bytes === 5 || bytes === 6 ? MediumIntCoder : NumberCoder;
    return new Kind(numberFormat(signed ? 'i' : 'u', bytes), le, false);
  });
}

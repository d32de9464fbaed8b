import type { ReadProgram } from '../../compile/read-program';
import { misfits, type WriteProgram, type Written } from '../../compile/write-program';
import type { Input } from '../../io/input';
import { type Integer, integerOf } from '../../io/integer';
import {
  checkInteger,
  type NumberFormat,
  numberFormat,
  readNumber,
  toSafeNumber,
  writeNumber,
} from '../../io/numbers';
import { afterBytes, Coder, type Scalar } from '../core/coder';
import { CoderFactory } from '../core/factory';
import { BIGINT, NUMBER, type Shape } from '../core/shape';
import type { Draft } from '../writing/draft';

/** @internal A fixed-width integer, and the base of a float's coder. */
export class NumberCoder extends Coder {
  readonly shape: Shape;
  /** Whether a 64-bit integer is given as a number. */
  readonly narrowed: boolean;
  override readonly integer: Integer | undefined;

  constructor(
    readonly format: NumberFormat,
    /** Undefined where the byte order is inherited. */
    readonly le: boolean | undefined,
    asNumber: boolean,
  ) {
    super();
    const wide = format.size === 8 && format.kind !== 'f';
    this.integer = integerOf(format, le);
    this.narrowed = wide && asNumber;
    this.shape = wide && !asNumber ? BIGINT : NUMBER;
  }

  read(input: Input): unknown {
    const value = readNumber(input, this.format, this.le ?? input.le);
    return this.narrowed ? toSafeNumber(input, value, input.position - 8) : value;
  }

  write(draft: Draft, value: unknown): void {
    const { format } = this;
    const safe = Number.MAX_SAFE_INTEGER;
    if (this.narrowed) value = BigInt(checkInteger(draft, value, format.min && -safe, safe));
    writeNumber(draft, format, this.le ?? draft.le, value);
  }

  override emitRead(code: ReadProgram): string {
    const { kind, size } = this.format;
    const at = code.fixed(size);
    const le = this.le ?? code.le;
    const viaView = `v.get${this.viewName()}(${at},${le})`;
    if (size <= 4 && kind !== 'f') {
      const word = bytesOf(size, at, le)
        .map((byte, i) => `${byte}<<${32 - 8 * (size - i)}`)
        .join('|');
      const direct = `(${word})${kind === 'i' ? '>>' : '>>>'}${32 - 8 * size}`;
      return code.let(size === 3 ? direct : code.either(viaView, direct));
    }
    code.direct = false;
    if (!this.narrowed) return code.let(viaView);
    const high = `v.get${kind === 'i' ? 'Int' : 'Uint'}32(${at}+(${le}?4:0),${le})`;
    const value = code.let(`${high}*2**32+v.getUint32(${at}+(${le}?0:4),${le})`);
    code.giveUpIf(`!Number.isSafeInteger(${value})`);
    return value;
  }

  override emitWrite(code: WriteProgram, value: string): Written {
    const { kind, size, min, max } = this.format;
    const le = this.le ?? code.le;
    if (this.narrowed) {
      code.giveUpIf(`!Number.isSafeInteger(${value})||${value}<${min}`);
      const at = code.fixed(8);
      code.direct = false;
      code.emit(`v.setInt32(${at}+(${le}?0:4),${value},${le});`);
      return code.emit(`v.setInt32(${at}+(${le}?4:0),Math.floor(${value}/2**32),${le});`);
    }
    if (kind === 'f') {
      const overflows = size < 8 ? `||Math.abs(${value})>${max}&&isFinite(${value})` : '';
      code.giveUpIf(`typeof ${value}!=='number'${overflows}`);
    } else if (size < 8) code.giveUpIf(misfits(value, 8 * size, kind === 'i'));
    else code.giveUpIf(`BigInt.as${kind === 'i' ? 'Int' : 'Uint'}N(64,${value})!==${value}`);
    const at = code.fixed(size);
    const viaView = `v.set${this.viewName()}(${at},${value}${this.integer ? '|0' : ''},${le});`;
    const direct = bytesOf(size, at, le)
      .map((byte, i) => `${byte}=${value}>>${8 * i};`)
      .join('');
    code.direct &&= size <= 4 && kind !== 'f';
    code.emit(size === 3 ? direct : code.either(viaView, direct));
  }

  override asScalar(): Scalar | undefined {
    const { kind, size } = this.format;
    const suits = kind === 'f' ? size > 2 : size <= 4;
    return suits ? { kind, bits: 8 * size, le: this.le, packed: false } : undefined;
  }

  /** The name of its `DataView` methods, after `get` or `set`. */
  private viewName(): string {
    const { kind, size } = this.format;
    const name = { f: 'Float', i: 'Int', u: 'Uint' }[kind] + 8 * size;
    return size === 8 && kind !== 'f' ? `Big${name}` : name;
  }

  override end(start: number): number {
    return afterBytes(start, this.format.size);
  }

  override alignment(): number {
    const { size } = this.format;
    return size & (size - 1) ? 1 : size;
  }
}

/** The expressions of an integer's bytes at `at`, the least significant first. */
function bytesOf(size: number, at: string, le: unknown): string[] {
  return Array.from({ length: size }, (_, i) => `b[${at}+(${le}?${i}:${size - 1 - i})]`);
}

/** @internal */
export function numberCodec<T = number>(format: NumberFormat, le?: boolean): CoderFactory<T> {
  return new CoderFactory(() => new NumberCoder(format, le, false), false, integerOf(format, le));
}

/** @internal An unsigned integer of so many bytes, for a coder that is built on one. */
export function unsigned(size: number): NumberCoder {
  return new NumberCoder(numberFormat('u', size), undefined, false);
}

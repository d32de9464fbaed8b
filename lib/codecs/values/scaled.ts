import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram, Written } from '../../compile/write-program';
import { ASCII, decodeText } from '../../io/encodings';
import { show } from '../../io/errors';
import type { Input } from '../../io/input';
import { numberFormat, outOfRange } from '../../io/numbers';
import {
  badArgument,
  type ByteOrder,
  checkChoice,
  checkCount,
  checkOptions,
  littleEndian,
} from '../../io/options';
import type { Codec } from '../../io/types';
import { type Coder, Filter } from '../core/coder';
import { type Binder, CoderFactory } from '../core/factory';
import { isDate, NUMBER, typedKey } from '../core/shape';
import { bindInteger } from '../operands/count';
import type { Draft } from '../writing/draft';
import { BitsCoder } from './bits';
import { NumberCoder } from './number';

type Stored = number | bigint;

/** A stored number that stands for a coarser value. Digits that the value loses are kept. */
abstract class Scaled<T extends number | Date> extends Filter {
  private readonly kind: string;

  constructor(binder: Binder, inner: Coder) {
    super(inner);
    this.kind = binder.unique('exact');
  }

  /** The value as a number, or NaN if the stored number stands for nothing. */
  abstract toNumber(stored: Stored): number;
  abstract toStored(number: number): Stored;
  abstract toValue(number: number): T;
  /** The inverse of `toValue`, and NaN for anything but a value of the right type. */
  abstract numberOf(value: unknown): number;
  /** As `toStored`, and undefined for a number that cannot be stored. */
  abstract toChecked(number: number): Stored | undefined;
  protected abstract refuse(draft: Draft, value: unknown): never;

  read(input: Input): T {
    const start = input.position;
    const stored = this.inner.read(input) as Stored;
    const number = this.toNumber(stored);
    if (Number.isNaN(number))
      input.fail('OUT_OF_RANGE', `${stored} is past what a Date holds`, start);
    const lost = this.lostDigits(stored, number);
    if (lost) input.keep(this.kind, lost);
    return this.toValue(number);
  }

  write(draft: Draft, value: unknown): void {
    this.inner.write(
      draft,
      this.storedFor(value, draft.kept(this.kind)) ?? this.refuse(draft, value),
    );
  }

  lostDigits(stored: Stored, number: number): Uint8Array | undefined {
    return Object.is(this.toStored(number), stored) ? undefined : ASCII.encode(`${stored}`);
  }

  /** Undefined if the value cannot be stored. */
  storedFor(value: unknown, kept: Uint8Array | undefined): Stored | undefined {
    const number = this.numberOf(value);
    if (kept) {
      const exact = typedKey(
        decodeText(kept, 0, kept.length, ASCII) ?? '',
        this.inner.shape,
      ) as Stored;
      if (typeof exact !== 'string' && this.toNumber(exact) === number) return exact;
    }
    return this.toChecked(number);
  }

  override emitRead(code: ReadProgram): string {
    if (!code.owner) return super.emitRead(code);
    const [self, stored] = [code.constant(this), this.inner.emitRead(code)];
    const number = code.let(`${self}.toNumber(${stored})`);
    code.giveUpIf(`${number}!==${number}`);
    const lost = code.let(`${self}.lostDigits(${stored},${number})`);
    code.emit(`if(${lost})${code.keepBytes(this.kind, lost)}`);
    return code.let(`${self}.toValue(${number})`);
  }

  override emitWrite(code: WriteProgram, value: string): Written {
    if (!code.owner) return super.emitWrite(code, value);
    const stored = code.let(`${code.constant(this)}.storedFor(${value},${code.kept(this.kind)})`);
    code.giveUpIf(`${stored}===undefined`);
    this.inner.emitWrite(code, stored);
  }

  protected asStored(whole: number): Stored {
    return this.inner.shape.kind === 'bigint' ? BigInt(whole) : whole + 0;
  }
}

/** Most numbers are whole already, and that is quicker to find out. */
function round(number: number): number {
  return Math.floor(number) === number ? number : Math.round(number);
}

/** The most milliseconds that a `Date` holds. */
const LATEST = 8.64e15;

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

  toChecked(number: number): Stored | undefined {
    const rounded = round(number / this.step) * this.step;
    return rounded >= this.min && rounded < this.past ? this.toStored(number) : undefined;
  }

  protected refuse(draft: Draft, value: unknown): never {
    if (!Number.isFinite(value)) draft.refuse('a finite number', value);
    outOfRange(draft, value, this.min, this.past - this.step);
  }
}

const NANOSECONDS = { d: 864e11, s: 1e9, ms: 1e6, us: 1e3, '100ns': 100, ns: 1 };

/** Options of a timestamp. */
export interface TimestampOptions {
  /** What one step of the stored number is worth. Default: `'s'`. */
  unit?: 'd' | 's' | 'ms' | 'us' | '100ns' | 'ns';
  /** The time that zero stands for, as `new Date` takes it. Default: the start of 1970, UTC. */
  epoch?: Date | number | string;
}

class TimestampCoder extends Scaled<Date> {
  private readonly tick: number;
  private readonly epoch: number;
  private readonly fractional: boolean;

  constructor(binder: Binder, inner: Coder, options: TimestampOptions = {}) {
    super(binder, inner);
    checkOptions(options, 'unit epoch');
    const { unit = 's', epoch = 0 } = options;
    checkChoice('unit', unit, ...Object.keys(NANOSECONDS));
    this.shape = { kind: 'date' };
    this.tick = NANOSECONDS[unit];
    this.epoch = +new Date(epoch);
    this.fractional = inner instanceof NumberCoder && inner.format.kind === 'f';
    if (Number.isNaN(this.epoch)) badArgument(`the epoch ${show(epoch)} is not a date`);
  }

  toNumber(stored: Stored): number {
    const time = this.timeOf(stored);
    return Math.abs(time) <= LATEST ? time : NaN;
  }

  private timeOf(stored: Stored): number {
    const { tick, epoch } = this;
    if (this.fractional) return epoch + Math.round((stored as number) * (tick / 1e6));
    if (typeof stored === 'number' && !Number.isInteger(stored)) return NaN;
    if (tick >= 1e6 && Math.abs(Number(stored)) * (tick / 1e6) < 2 ** 53)
      return epoch + Number(stored) * (tick / 1e6);
    const nanoseconds = BigInt(stored) * BigInt(tick);
    const floor = (nanoseconds - (nanoseconds < 0n ? 999_999n : 0n)) / 1_000_000n;
    return Number(floor + BigInt(epoch));
  }

  toStored(time: number): Stored {
    const since = time - this.epoch;
    if (this.fractional) return since / (this.tick / 1e6);
    if (this.tick >= 1e6) return this.asStored(Math.trunc(since / (this.tick / 1e6)));
    const ticks = BigInt(since) * BigInt(1e6 / this.tick);
    return this.inner.shape.kind === 'bigint' ? ticks : Number(ticks);
  }

  toValue(time: number): Date {
    return new Date(time);
  }

  numberOf(value: unknown): number {
    return isDate(value) ? value.getTime() : NaN;
  }

  toChecked(time: number): Stored | undefined {
    const stored = time === time ? this.toStored(time) : undefined;
    return stored !== undefined && this.timeOf(stored) === time ? stored : undefined;
  }

  protected refuse(draft: Draft, value: unknown): never {
    if (!isDate(value) || Number.isNaN(value.getTime())) draft.refuse('a valid Date', value);
    draft.fail('BAD_VALUE', `${value.toISOString()} is finer than the field's unit; round it`);
  }
}

/** @internal */
export function fixedCodec(options: FixedOptions): Codec<number> {
  return new CoderFactory((binder) => new FixedCoder(binder, options ?? {}));
}

/** @internal */
export function timestampCodec(stored: Codec<Stored>, options?: TimestampOptions): Codec<Date> {
  return new CoderFactory(
    (binder) => new TimestampCoder(binder, bindInteger(binder, stored), options),
  );
}

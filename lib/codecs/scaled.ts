import { ASCII } from '../io/encodings';
import { show } from '../io/errors';
import type { Input } from '../io/input';
import { numberFormat, outOfRange } from '../io/numbers';
import { badArgument, type ByteOrder, checkChoice, checkCount } from '../io/options';
import type { Output } from '../io/output';
import { BitsCoder } from './bits';
import { type Coder, type Scope, Wrapper } from './coder';
import { littleEndian, NumberCoder } from './number';
import { typedKey } from './reference';
import { isDate, NUMBER } from './shape';

type Stored = number | bigint;

/** A stored number that stands for a coarser value. Digits that the value loses are kept. */
abstract class Scaled<T extends number | Date> extends Wrapper {
  private readonly kind: string;

  constructor(scope: Scope, inner: Coder) {
    super(inner);
    this.kind = scope.unique('exact');
  }

  /** NaN, or an invalid date, if the stored number stands for nothing. */
  protected abstract toValue(stored: Stored): T;
  protected abstract toStored(value: T): Stored;
  protected abstract check(output: Output, value: unknown): asserts value is T;

  read(input: Input): T {
    const start = input.position;
    const stored = this.inner.read(input) as Stored;
    const value = this.toValue(stored);
    if (Number.isNaN(value.valueOf()))
      input.fail('OUT_OF_RANGE', `${stored} is past what a Date holds`, start);
    if (!Object.is(this.toStored(value), stored)) input.keep(this.kind, ASCII.encode(`${stored}`)!);
    return value;
  }

  write(output: Output, value: unknown): void {
    const kept = output.kept(this.kind);
    if (kept) {
      const exact = typedKey(ASCII.decode(kept, true)!, this.inner.shape) as Stored;
      const was = typeof exact === 'string' ? undefined : this.toValue(exact);
      const comparable = typeof value === typeof was && isDate(value) === isDate(was);
      if (was !== undefined && comparable && Number(was) === Number(value))
        return void this.inner.write(output, exact);
    }
    this.check(output, value);
    this.inner.write(output, this.toStored(value));
  }

  protected asStored(whole: number): Stored {
    return this.inner.shape.kind === 'bigint' ? BigInt(whole) : whole + 0;
  }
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

/** @internal */
export class FixedCoder extends Scaled<number> {
  private readonly step: number;
  private readonly min: number;
  private readonly past: number;

  constructor(scope: Scope, { signed = false, whole, fraction, endian }: FixedOptions) {
    const bits = checkCount('whole', whole) + checkCount('fraction', fraction) + +signed;
    if (checkCount('the total of bits', bits, 1, 64) === 56)
      badArgument('56 bits are not supported');
    const format = numberFormat(signed ? 'i' : 'u', bits / 8);
    const le = littleEndian(endian);
    super(
      scope,
      bits % 8 ? new BitsCoder(scope, bits, { signed }) : new NumberCoder(format, le, false),
    );
    this.shape = NUMBER;
    this.step = 2 ** -fraction;
    this.past = 2 ** whole;
    this.min = signed ? -this.past : 0;
  }

  protected toValue(stored: Stored): number {
    return Number(stored) * this.step;
  }

  protected toStored(value: number): Stored {
    return this.asStored(Math.round(value / this.step));
  }

  protected check(output: Output, value: unknown): asserts value is number {
    if (!Number.isFinite(value)) output.refuse('a finite number', value);
    const rounded = Math.round((value as number) / this.step) * this.step;
    if (rounded < this.min || rounded >= this.past)
      outOfRange(output, value, this.min, this.past - this.step);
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

/** @internal */
export class TimestampCoder extends Scaled<Date> {
  private readonly tick: number;
  private readonly epoch: number;
  private readonly fractional: boolean;

  constructor(scope: Scope, inner: Coder, { unit = 's', epoch = 0 }: TimestampOptions = {}) {
    super(scope, inner);
    checkChoice('unit', unit, ...Object.keys(NANOSECONDS));
    this.shape = { kind: 'date' };
    this.tick = NANOSECONDS[unit];
    this.epoch = +new Date(epoch);
    this.fractional = inner instanceof NumberCoder && inner.format.kind === 'f';
    if (Number.isNaN(this.epoch)) badArgument(`the epoch ${show(epoch)} is not a date`);
  }

  protected toValue(stored: Stored): Date {
    const { tick, epoch } = this;
    if (this.fractional) return new Date(epoch + Math.round((stored as number) * (tick / 1e6)));
    if (typeof stored === 'number' && !Number.isInteger(stored)) return new Date(NaN);
    if (typeof stored === 'number' && tick >= 1e6) return new Date(epoch + stored * (tick / 1e6));
    const nanoseconds = BigInt(stored) * BigInt(tick);
    const floor = (nanoseconds - (nanoseconds < 0n ? 999_999n : 0n)) / 1_000_000n;
    return new Date(Number(floor + BigInt(epoch)));
  }

  protected toStored(value: Date): Stored {
    const since = value.getTime() - this.epoch;
    if (this.fractional) return since / (this.tick / 1e6);
    if (this.tick >= 1e6) return this.asStored(Math.trunc(since / (this.tick / 1e6)));
    const ticks = (BigInt(since) * 1_000_000n) / BigInt(this.tick);
    return this.inner.shape.kind === 'bigint' ? ticks : Number(ticks);
  }

  protected check(output: Output, value: unknown): asserts value is Date {
    if (!isDate(value) || Number.isNaN(value.getTime())) output.refuse('a valid Date', value);
    if (this.toValue(this.toStored(value)).getTime() !== value.getTime()) {
      output.fail('BAD_VALUE', `${value.toISOString()} is finer than the field's unit; round it`);
    }
  }
}

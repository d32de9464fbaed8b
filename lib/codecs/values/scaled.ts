import { ASCII } from '../../io/encodings';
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
import { type Coder, Wrapper } from '../core/coder';
import { type Binder, CoderFactory } from '../core/factory';
import { isDate, NUMBER, typedKey } from '../core/shape';
import { bindInteger } from '../operands/count';
import type { Draft } from '../writing/draft';
import { BitsCoder } from './bits';
import { NumberCoder } from './number';

type Stored = number | bigint;

/** A stored number that stands for a coarser value. Digits that the value loses are kept. */
abstract class Scaled<T extends number | Date> extends Wrapper {
  private readonly kind: string;

  constructor(binder: Binder, inner: Coder) {
    super(inner);
    this.kind = binder.unique('exact');
  }

  /** NaN, or an invalid date, if the stored number stands for nothing. */
  protected abstract toValue(stored: Stored): T;
  protected abstract toStored(value: T): Stored;
  protected abstract check(draft: Draft, value: unknown): asserts value is T;

  read(input: Input): T {
    const start = input.position;
    const stored = this.inner.read(input) as Stored;
    const value = this.toValue(stored);
    if (Number.isNaN(value.valueOf()))
      input.fail('OUT_OF_RANGE', `${stored} is past what a Date holds`, start);
    if (!Object.is(this.toStored(value), stored)) input.keep(this.kind, ASCII.encode(`${stored}`)!);
    return value;
  }

  write(draft: Draft, value: unknown): void {
    const kept = draft.kept(this.kind);
    if (kept) {
      const exact = typedKey(ASCII.decode(kept, true)!, this.inner.shape) as Stored;
      const was = typeof exact === 'string' ? undefined : this.toValue(exact);
      const comparable = typeof value === typeof was && isDate(value) === isDate(was);
      if (was !== undefined && comparable && Number(was) === Number(value))
        return void this.inner.write(draft, exact);
    }
    this.check(draft, value);
    this.inner.write(draft, this.toStored(value));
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

  protected toValue(stored: Stored): number {
    return Number(stored) * this.step;
  }

  protected toStored(value: number): Stored {
    return this.asStored(Math.round(value / this.step));
  }

  protected check(draft: Draft, value: unknown): asserts value is number {
    if (!Number.isFinite(value)) draft.refuse('a finite number', value);
    const rounded = Math.round((value as number) / this.step) * this.step;
    if (rounded < this.min || rounded >= this.past)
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

/** @internal */
export class TimestampCoder extends Scaled<Date> {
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

  protected check(draft: Draft, value: unknown): asserts value is Date {
    if (!isDate(value) || Number.isNaN(value.getTime())) draft.refuse('a valid Date', value);
    if (this.toValue(this.toStored(value)).getTime() !== value.getTime()) {
      draft.fail('BAD_VALUE', `${value.toISOString()} is finer than the field's unit; round it`);
    }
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

import { show } from '../../io/errors';
import { badArgument, checkChoice, checkOptions } from '../../io/options';
import type { Codec } from '../../io/types';
import type { Coder } from '../core/coder';
import { type Binder, CoderFactory } from '../core/factory';
import { isDate } from '../core/shape';
import { bindInteger } from '../operands/count';
import type { Draft } from '../writing/draft';
import { NumberCoder } from './number';
import { Scaled, type Stored } from './scaled';

/** The most milliseconds that a `Date` holds. */
const LATEST = 8.64e15;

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
    if (stored === undefined) return undefined;
    const nearest = this.inner.nearest?.(stored as number) ?? stored;
    return this.timeOf(nearest) === time ? stored : undefined;
  }

  protected refuse(draft: Draft, value: unknown): never {
    if (!isDate(value) || Number.isNaN(value.getTime())) draft.refuse('a valid Date', value);
    draft.fail('BAD_VALUE', `${value.toISOString()} is finer than the field's unit; round it`);
  }
}

/** @internal */
export function timestampCodec(stored: Codec<Stored>, options?: TimestampOptions): Codec<Date> {
  return new CoderFactory(
    (binder) => new TimestampCoder(binder, bindInteger(binder, stored), options),
  );
}

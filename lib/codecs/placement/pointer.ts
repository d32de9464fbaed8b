import { gapTo } from '../../io/bytes';
import type { Cursor } from '../../io/cursor';
import { show } from '../../io/errors';
import type { Input } from '../../io/input';
import { badArgument, checkCount, checkOptions } from '../../io/options';
import type { Codec, Type } from '../../io/types';
import { type Coder, Wrapper } from '../core/coder';
import { type Binder, CoderFactory } from '../core/factory';
import { isEmpty } from '../core/shape';
import { JUMPS, PACKED } from '../core/traits';
import { type Amount, BoundAmount, type Compute } from '../operands/amount';
import { bindInteger } from '../operands/count';
import type { Draft } from '../writing/draft';
import { Slot } from '../writing/slot';
import { arrangementOf } from './arrangement';
import { readAt, readLater } from './jump';
import { TARGET_OPTIONS, type TargetOptions, TargetRules } from './options';
import { lcm } from './plan';
import { PooledTarget } from './pooled-target';
import { Target } from './target';

/** Options of a pointer. */
export interface PointerOptions<Self = never, Name = string> extends TargetOptions<Self> {
  /** Makes the value `null` where the offset is 0, or the given number. */
  nullable?: boolean | number | bigint;
  /** Counts the offset from the pointer's own first byte, not from the origin. */
  relative?: boolean;
  /** Counts the offset from this far past the origin, as into a string table. It is not derived. */
  base?: Amount<Self, Name>;
  /** How many bytes one step of the offset is worth. Default: 1. */
  unit?: number;
  /**
   * The target lives in a field with `@Pool`, and the offset counts from that field's start. Give
   * the field's name, or a function that finds its value. The pool may come before or after.
   */
  pool?: string | Compute<Self, Uint8Array | undefined>;
}

/** @internal An offset, and the value that lies there. */
export class PointerCoder extends Wrapper {
  /** The offset that means `null`. */
  private readonly nothing: number | bigint | undefined;
  private readonly base: BoundAmount;
  private readonly rules: TargetRules;
  private readonly kind: string;
  private readonly pooled: PooledTarget | undefined;
  override placer = arrangementOf;

  constructor(
    binder: Binder,
    offset: Coder,
    private readonly target: Coder,
    private readonly options: PointerOptions = {},
  ) {
    super(offset);
    checkOptions(options, `nullable relative base unit pool ${TARGET_OPTIONS}`);
    const { nullable, base = 0, unit = 1 } = options;
    checkCount('unit', unit, 1);
    this.base = new BoundAmount(binder, base, {}, { least: -Infinity });
    this.rules = new TargetRules(binder, options);
    this.kind = binder.unique('target');
    const { pool, relative, lazy, last, placement } = options;
    if (pool !== undefined && (base || relative || lazy || last || placement))
      badArgument('a pointer into a pool takes no base, relative, lazy, last or placement');
    this.pooled = pool === undefined ? pool : new PooledTarget(binder, pool, target, this.kind);
    this.include(target, this.base, this.rules, this.pooled);
    this.traits = (this.traits & ~PACKED) | (offset.traits & PACKED) | JUMPS;
    this.nothing = nullable === true ? 0 : nullable === false ? undefined : nullable;
    const { shape } = target;
    this.shape =
      this.nothing === undefined ? shape : { kind: 'optional', inner: shape, empty: null };
  }

  read(input: Input): unknown {
    const start = this.start(input);
    const from = this.from(input);
    const stored = input.trace('(offset)', this.inner) as number | bigint;
    // Loosely, since either may be a bigint.
    if (stored == this.nothing) return null;
    const offset = Number(stored) * (this.options.unit ?? 1);
    if (!Number.isInteger(offset)) input.fail('BAD_OFFSET', `the offset is ${offset}`, start);
    if (this.pooled) return this.pooled.read(input, offset, start);
    const { target, kind } = this;
    const to = {
      position: from + offset,
      from: start,
      kind,
      alone: this.rules.isPlain ? ('nothing' as const) : undefined,
    };
    if (!this.options.lazy) return readAt(input, target, to);
    return readLater(input, (cursor) => readAt(cursor, target, to), target);
  }

  write(draft: Draft, value: unknown): unknown {
    const { nothing } = this;
    if (nothing !== undefined && isEmpty(this.shape, value))
      return this.writeOffset(draft, nothing);
    const { unit = 1, base } = this.options;
    const { align, last, lazy } = this.rules;
    if (this.pooled) {
      const taboo = nothing === undefined ? undefined : Number(nothing) * unit;
      const [offset, written] = this.pooled.write(draft, value, lcm(align, unit), taboo);
      this.writeOffset(draft, offset / unit);
      return written;
    }
    const { origin } = draft;
    const from = this.from(draft);
    const guess = Math.max(Math.ceil((draft.position + 1 - from) / unit), 0);
    const slot = new Slot(draft, this.inner, guess, (offset) =>
      this.writeOffset(draft, offset as number),
    );
    const demands = {
      last,
      lazy,
      fixed: this.rules.isFixed(draft),
      based: base !== undefined,
      step: lcm(lcm(align, unit), this.target.grid),
      next(position: number): number {
        position = Math.max(position, from);
        position += gapTo(align, position - origin);
        return position + gapTo(unit, position - from);
      },
      reaches: (position: number): boolean =>
        (position - from) % unit === 0 && (position - from) / unit != nothing,
    };
    return new Target(draft, this.target, value, this.kind, demands, (position) => {
      const offset = (position - from) / unit;
      if (offset == nothing) draft.complain('BAD_OFFSET', `${show(value)} would read back as null`);
      slot.fill(offset);
    }).corrected;
  }

  private start(cursor: Cursor): number {
    return this.inner.end(1) % 8 ? cursor.here : cursor.position;
  }

  /** The absolute position that offsets count from. */
  private from(cursor: Cursor): number {
    return (this.options.relative ? this.start(cursor) : cursor.origin) + this.base.read(cursor);
  }

  private writeOffset(draft: Draft, offset: number | bigint): void {
    this.inner.write(draft, this.inner.shape.kind === 'bigint' ? BigInt(offset) : Number(offset));
  }
}

/** @internal */
export function pointerCodec<T>(
  offset: Codec<number | bigint>,
  type: Type,
  options?: PointerOptions,
): Codec<T> {
  return new CoderFactory(
    (binder) => new PointerCoder(binder, bindInteger(binder, offset), binder.bind(type), options),
  );
}

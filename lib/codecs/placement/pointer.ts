import { gapTo } from '../../io/bytes';
import type { Cursor } from '../../io/cursor';
import { show } from '../../io/errors';
import type { Input } from '../../io/input';
import { checkCount, checkOptions } from '../../io/options';
import type { Codec, Type } from '../../io/types';
import { type Coder, Wrapper } from '../core/coder';
import { type Binder, CoderFactory } from '../core/factory';
import { isEmpty } from '../core/shape';
import { JUMPS, PACKED } from '../core/traits';
import { type Amount, BoundAmount } from '../operands/amount';
import { bindInteger } from '../operands/count';
import type { Draft } from '../writing/draft';
import { Slot } from '../writing/slot';
import { readAt } from './jump';
import { APPENDED, Target } from './target';

/** Options of a pointer. */
export interface PointerOptions<Self = never> {
  /** Makes the value `null` where the offset is 0, or the given number. */
  nullable?: boolean | number | bigint;
  /** Counts the offset from the pointer's own first byte, not from the origin. */
  relative?: boolean;
  /** Counts the offset from this far past the origin, as into a string table. It is not derived. */
  base?: Amount<Self>;
  /** How many bytes one step of the offset is worth. Default: 1. */
  unit?: number;
  /** Reads the target on first access. The input must stay unchanged until then. */
  lazy?: boolean;
  /** Has the writer place the target at a multiple of this, from the origin. */
  align?: number;
}

/** @internal An offset, and the value that lies there. */
export class PointerCoder extends Wrapper {
  /** The offset that means `null`. */
  private readonly nothing: number | bigint | undefined;
  private readonly base: BoundAmount;

  constructor(
    binder: Binder,
    offset: Coder,
    private readonly target: Coder,
    private readonly options: PointerOptions = {},
  ) {
    super(offset);
    checkOptions(options, 'nullable relative base unit lazy align');
    const { nullable, base = 0, unit = 1, align = 1 } = options;
    checkCount('align', align, 1);
    checkCount('unit', unit, 1);
    this.base = new BoundAmount(binder, base, {}, { least: -Infinity });
    this.include(target, this.base);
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
    return readAt(input, from + offset, this.target, start, this.options.lazy);
  }

  write(draft: Draft, value: unknown): unknown {
    const { nothing } = this;
    if (nothing !== undefined && isEmpty(this.shape, value))
      return this.writeOffset(draft, nothing);
    const { unit = 1, align = 1 } = this.options;
    const from = this.from(draft);
    const guess = Math.max(Math.ceil((draft.position + 1 - from) / unit), 0);
    const slot = new Slot(draft, this.inner, guess, (offset) =>
      this.writeOffset(draft, offset as number),
    );
    const target = new Target(draft, this.target, value);
    target.postpone(APPENDED, () => {
      draft.pad(Math.max(from - draft.position, 0), 0);
      draft.pad(gapTo(align, draft.position - draft.origin), 0);
      draft.pad(gapTo(unit, draft.position - from), 0);
      const offset = (draft.position - from) / unit;
      if (offset == nothing) draft.fail('BAD_OFFSET', `${show(value)} would read back as null`);
      slot.fill(offset);
      target.write();
    });
    return target.corrected;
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

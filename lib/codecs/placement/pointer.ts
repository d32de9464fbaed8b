import type { Program } from '../../compile/program';
import type { ReadProgram } from '../../compile/read-program';
import { WriteProgram, type Written } from '../../compile/write-program';
import { lcm } from '../../io/bytes';
import type { Cursor } from '../../io/cursor';
import { show } from '../../io/errors';
import type { Input } from '../../io/input';
import { badArgument, checkCount, checkOptions } from '../../io/options';
import type { Codec, Type } from '../../io/types';
import { Presence } from '../containers/presence';
import { type Coder, Wrapper } from '../core/coder';
import { type Binder, CoderFactory } from '../core/factory';
import { isEmpty, typedNumber } from '../core/shape';
import { BIT_ORDERS, DELAYS, JUMPS, MAY_POINT, PACKED } from '../core/traits';
import { type Amount, BoundAmount, type Compute } from '../operands/amount';
import { bindInteger } from '../operands/count';
import type { Draft } from '../writing/draft';
import { canWait, Slot } from '../writing/slot';
import { Dangling } from './dangling';
import { expectHidden } from './element-mark';
import { canJumpTo, emitJump, isLeaf } from './emitted-jump';
import { readAt } from './jump';
import type { SoleTarget } from './measured-target';
import { TARGET_OPTIONS, type TargetOptions, TargetRules } from './options';
import { roundUp } from './piece';
import { PLACER } from './placer';
import { PooledTarget } from './pool/target';
import type { Pointing } from './pool/unseen';
import { type Delay, delayOf, readLater } from './put-off';
import { hasOffsets } from './table/callees';
import { emitTyped, isElastic, offsetInteger } from './table/site';
import { TableProgram } from './table/program';
import { keptPlace, Target } from './target';

/** Options of a pointer. */
export interface PointerOptions<Self = never, Name = string> extends TargetOptions<Self> {
  /** Makes the value `null` where the offset is 0, or the given number. */
  nullable?: boolean | number | bigint;
  /**
   * Makes the value `null` where the target cannot be read, or the offset itself is cut off, as in
   * a damaged file. The bytes are saved as they were. It implies `nullable`.
   */
  lenient?: boolean;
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

/** An offset, and the value that lies there. */
class PointerCoder extends Wrapper implements Pointing {
  /** The offset that means `null`. */
  private readonly nothing: number | bigint | undefined;
  private readonly base: BoundAmount;
  private readonly rules: TargetRules;
  private readonly kind: string;
  private readonly dangling: Dangling | undefined;
  private readonly presence: Presence | undefined;
  private readonly pooled: PooledTarget | undefined;
  private readonly delay: Delay;
  override placer = PLACER;

  constructor(
    binder: Binder,
    offset: Coder,
    private readonly target: Coder,
    private readonly options: PointerOptions = {},
  ) {
    super(offset);
    checkOptions(options, `nullable lenient relative base unit pool ${TARGET_OPTIONS}`);
    const { lenient, nullable = !!lenient, base = 0, unit = 1 } = options;
    checkCount('unit', unit, 1);
    this.base = new BoundAmount(binder, base, {}, { least: -Infinity });
    this.rules = new TargetRules(binder, options);
    this.kind = binder.unique('target');
    this.delay = delayOf(binder, target);
    if (lenient && nullable === false)
      badArgument('a lenient pointer may be null, so it must be nullable');
    this.dangling = lenient ? new Dangling(binder.unique('dangling'), target) : undefined;
    const { pool, relative, lazy, last, placement } = options;
    if (pool !== undefined && (base || relative || lazy || lenient || last || placement))
      badArgument(
        'a pointer into a pool takes no base, relative, lazy, lenient, last or placement',
      );
    this.pooled =
      pool === undefined ? pool : new PooledTarget(binder, this, pool, target, this.kind);
    this.include(target, this.base, this.rules, this.pooled);
    this.traits = (this.traits & ~PACKED) | (offset.traits & PACKED) | JUMPS;
    if (!this.pooled) this.traits |= MAY_POINT;
    if (this.pooled ?? lazy) this.traits |= DELAYS;
    this.nothing = nullable === true ? 0 : nullable === false ? undefined : nullable;
    const { shape } = target;
    this.shape =
      this.nothing === undefined ? shape : { kind: 'optional', inner: shape, empty: null };
    if (this.nothing !== undefined) this.presence = new Presence(binder, this.shape);
  }

  read(input: Input): unknown {
    const start = this.start(input);
    const from = this.from(input);
    if (this.dangling?.isCutOff(input, this.inner.end(0) / 8)) return null;
    return this.follow(input, input.trace('(offset)', this.inner) as number | bigint, start, from);
  }

  /** Reads what an offset leads to, which lay at `start` and counts from `from`. */
  follow(input: Input, stored: number | bigint, start: number, from: number): unknown {
    // Loosely, since either may be a bigint.
    if (stored == this.nothing) return null;
    const offset = Number(stored) * (this.options.unit ?? 1);
    if (!Number.isInteger(offset)) input.fail('BAD_OFFSET', `the offset is ${offset}`, start);
    if (this.pooled) return this.noted(input, this.pooled.read(input, offset, start));
    const position = from + offset;
    const { target, kind, dangling } = this;
    // A new target is never put before the place that its offset counts from, and one byte nearer
    // it might get a narrower offset.
    const mayNarrow = input.position - start > 1 && isElastic(this.inner);
    const alone = this.rules.isPlain && stored >= 0 && !mayNarrow ? 'nothing' : undefined;
    const readTarget = (it: Input): unknown => {
      const read = (): unknown =>
        this.noted(it, readAt(it, target, { position, from: start, kind, alone }));
      return dangling ? dangling.read(it, stored, position, read) : read();
    };
    if (!this.options.lazy) return readTarget(input);
    expectHidden(input, kind);
    return readLater(input, readTarget, this.delay);
  }

  private noted(input: Input, value: unknown): unknown {
    return this.presence ? this.presence.note(input, value) : value;
  }

  write(draft: Draft, value: unknown): unknown {
    const { nothing } = this;
    if (nothing !== undefined && this.presence!.isAbsent(draft, value)) {
      const positionOf = (stored: bigint): number =>
        this.from(draft) + Number(stored) * (this.options.unit ?? 1);
      const stored = this.dangling?.recall(draft, this.inner.end(0) / 8, positionOf) ?? nothing;
      return stored === 'nothing' ? undefined : this.writeOffset(draft, stored);
    }
    const { unit = 1, base, relative } = this.options;
    const { last, lazy } = this.rules;
    const align = this.rules.alignmentIn(draft);
    if (this.pooled) {
      const [offset, written] = this.pooled.write(draft, value, lcm(align, unit), this.taboo);
      this.writeOffset(draft, offset / unit);
      return written;
    }
    const { origin } = draft;
    const from = this.from(draft);
    const slot = new Slot(draft, this.inner, this.firstGuess(draft, from, unit), (offset) =>
      this.writeOffset(draft, offset as number),
    );
    const demands = {
      last,
      lazy,
      fixed: this.rules.isFixed(draft),
      based: base !== undefined,
      relative,
      step: lcm(lcm(align, unit), this.target.grid),
      next(position: number, moved = 0, originMoved = 0): number {
        const zero = from + (relative ? moved : originMoved);
        return roundUp(Math.max(position, zero), align, origin + originMoved, unit, zero);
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

  /** A kept layout is right only for offsets of the width that they had, so the old offset comes first. */
  private firstGuess(draft: Draft, from: number, unit: number): number {
    const old = isElastic(this.inner) && !draft.fresh ? keptPlace(draft, this.kind) : undefined;
    if (!old && canWait(this.inner)) return 0;
    return Math.max(Math.ceil(((old?.start ?? draft.position + 1) - from) / unit), 0);
  }

  override end(start: number): number {
    return this.dangling ? NaN : super.end(start);
  }

  /** The offset in a pool that would read as `null`, or -1. */
  private get taboo(): number {
    return this.nothing === undefined ? -1 : Number(this.nothing) * (this.options.unit ?? 1);
  }

  private emitNothing(code: Program): string {
    return code.constant(typedNumber(this.nothing, this.inner.shape));
  }

  get soleTarget(): SoleTarget | undefined {
    if (this.pooled || this.dangling || hasOffsets(this.target)) return undefined;
    return { isReadInline: !this.inner.traits && !this.rules.lazy && canJumpTo(this.target) };
  }

  get pointsAtPooledLeaf(): boolean {
    const isPlain = !(this.inner.traits & ~(PACKED | BIT_ORDERS)) && !this.presence?.kind;
    return !!this.pooled && isPlain && isLeaf(this.target);
  }

  get eagerTarget(): Coder | undefined {
    const isEager = !this.pooled && !this.dangling && !this.rules.lazy;
    return isEager && !(this.inner.traits & JUMPS) ? this.target : undefined;
  }

  override emitRead(code: ReadProgram): string {
    const { inner, target, kind, rules, dangling, pooled } = this;
    const isPlain = !inner.traits && !rules.lazy && !!code.owner;
    const canFollow = dangling
      ? isLeaf(target) && inner.end(0) > 0
      : pooled
        ? this.pointsAtPooledLeaf
        : canJumpTo(target);
    if (!isPlain || !canFollow) return super.emitRead(code);
    const { relative, unit = 1 } = this.options;
    const [value, start] = [code.let('null'), code.let(code.position)];
    const emitFollowing = (): void => {
      const from = code.let(`${relative ? start : 'io.origin'}+${this.emitBase(code)}`);
      const stored = inner.emitRead(code);
      const position = code.let(`${from}+Number(${stored})*${unit}`);
      if (!offsetInteger(inner)) code.giveUpIf(`${position}%1!==0`);
      const isNarrowest = isElastic(inner) ? code.let(`${code.position}-${start}<2`) : true;
      const alone = rules.isPlain
        ? `${stored}>=0&&${isNarrowest}?'nothing':undefined`
        : 'undefined';
      const follow = (): string =>
        code.callOut(`${code.constant(this)}.follow(io,${stored},${start},${from})`);
      const jump = (): string =>
        pooled
          ? pooled.emitRead(code, `${position}-${from}`, start, follow)
          : emitJump(code, target, { position, kind, alone }, follow);
      // V8 never finishes optimising a loose comparison of a bigint with undefined.
      const isThere = this.nothing === undefined || `${stored}!=${this.emitNothing(code)}`;
      code.block(`if(${isThere})`, () => {
        code.emit(`${value}=${dangling ? dangling.emitRead(code, jump, follow) : jump()};`);
        this.presence?.emitNote(code, value);
      });
    };
    if (!dangling) emitFollowing();
    else {
      code.block(`if(${code.here}+${inner.end(0) / 8}<=lim)`, emitFollowing);
      code.block('else', () => code.emit(`${value}=${super.emitRead(code)};`));
    }
    return value;
  }

  /** The expression of the base, as it stands. */
  private emitBase(code: ReadProgram | WriteProgram): string {
    const { source, scale, fixed } = this.base;
    if (typeof source === 'number') return `(${fixed})`;
    const stored = code.let(
      code instanceof WriteProgram ? source.emitForesee(code) : source.emitAsk(code),
    );
    const base = code.let(scale.emitScaled(stored, '0'));
    code.giveUpIf(`${base}%1!==0`);
    return base;
  }

  override emitWrite(code: WriteProgram, value: string): Written {
    const isPlain = !this.inner.traits && this.rules.suitTables && code.owner;
    const emitPresent = isPlain && this.emitterOfTarget(code, value);
    if (!emitPresent) return super.emitWrite(code, value);
    const written = code.let();
    const isEmptied = [null, undefined].filter(
      (it) => this.nothing !== undefined && isEmpty(this.shape, it),
    );
    code.block(`if(${isEmptied.map((it) => `${value}===${it}`).join('||') || false})`, () => {
      this.presence?.emitAbsent(code);
      this.dangling?.emitAbsent(code);
      if (isEmptied.length) this.inner.emitWrite(code, this.emitNothing(code));
    });
    code.block('else', () => code.emit(`${written}=${emitPresent()};`));
    return written;
  }

  /** What emits the offset and the target of a value that is there, if that can be done. */
  private emitterOfTarget(code: WriteProgram, value: string): (() => Written) | undefined {
    const { inner, target, kind, pooled } = this;
    const { relative, unit = 1, placement, last, lazy } = this.options;
    const align = this.rules.fixedAlignment;
    if (pooled) {
      if (!align || !isLeaf(target) || (code instanceof TableProgram && !code.takesPooled()))
        return undefined;
      return () => {
        const [offset, written] = pooled.emitWrite(code, value, lcm(align, unit), this.taboo);
        inner.emitWrite(code, code.let(emitTyped(inner, `${offset}/${unit}`)));
        return written;
      };
    }
    if (!(code instanceof TableProgram && code.takes(target, this.rules.lazy))) return undefined;
    return () => {
      const [integer, nothing] = [offsetInteger(inner), Number(this.nothing)];
      const [base, isRigid] = [this.base.fixed, !!placement];
      const rules = {
        integer,
        base,
        unit,
        relative,
        align,
        nothing,
        last,
        isRigid,
        isLazy: lazy,
        isElastic: isElastic(inner),
      };
      const [alignment, found] = [this.rules.emitAlignment(code), this.emitBase(code)];
      const zero = `${relative ? code.position : 'io.origin'}+${found}`;
      const offset = code.slots.reserve(inner, (position) => `(${position}-(${zero}))/${unit}`);
      return code.emitTarget(target, value, kind, { ...offset, base: found }, rules, alignment);
    };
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

import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram, Written } from '../../compile/write-program';
import { lcm, NO_BYTES } from '../../io/bytes';
import type { ContextWindow } from '../../io/context';
import type { ByteWindow, Cursor } from '../../io/cursor';
import type { Input } from '../../io/input';
import { badArgument, checkChoice } from '../../io/options';
import { type Coder, Wrapper } from '../core/coder';
import { type Binder, type Layer, layer } from '../core/factory';
import { JUMPS, MAY_POINT, OVERLAYS, PACKED } from '../core/traits';
import { type Amount, BoundAmount, type Compute, type ScaleOptions } from '../operands/amount';
import { Callback } from '../operands/callback';
import { FieldRef } from '../operands/field-ref';
import { DERIVER } from '../writing/deriver';
import type { Draft } from '../writing/draft';
import { derivationsOf } from '../writing/emitted-field';
import { arrangementOf } from './arrangement';
import { canJumpTo, emitJump } from './emitted-jump';
import { readAt } from './jump';
import { packPlace } from './layout';
import { lazyField } from './lazy-field';
import type { SoleTarget } from './measured-target';
import { mayBeInBits, type TargetOptions, TargetRules } from './options';
import { type Demands, roundUp } from './piece';
import { PLACER } from './placer';
import type { Pointing } from './pool/unseen';
import { hasOffsets } from './table/callees';
import { type EmittedOffset, NO_OFFSET } from './table/offset-slots';
import { TableProgram } from './table/program';
import { NO_RULES, type Rules } from './table/site';
import { expectOverlay, Target } from './target';
import {
  checkView,
  givenWindow,
  isView,
  outermostHome,
  ownWindow,
  readerIn,
  type Surroundings,
  writingIn,
} from './within';

/** Options of `@At`. */
export interface AtOptions<Self = never> extends ScaleOptions<Self>, TargetOptions<Self> {
  /**
   * The bytes that the offset counts in: with `'window'`, those of the nearest size window, or else
   * those that a function gives.
   */
  in?: 'window' | Compute<Self, ContextWindow>;
}

const ANYWHERE = {
  step: 1,
  next: (position: number): number => position,
  reaches: (): boolean => true,
};

/** Marks a field that is not negative itself, but was read as counting from the end. A new one's 0 does not. */
const FROM_END = 'fromEnd';

/** A value at a given offset. It takes no bytes where it is declared. */
class AtCoder extends Wrapper implements Pointing {
  override readonly surrounds = true;
  override placer = PLACER;
  readonly kind: string;
  private readonly offset: BoundAmount;
  private readonly rules: TargetRules;
  private readonly within: Callback | 'window' | undefined;

  constructor(binder: Binder, inner: Coder, offset: Amount, options: AtOptions) {
    super(inner);
    const within = options.in;
    if (typeof within !== 'function') checkChoice('in', within, 'window');
    this.within = typeof within === 'function' ? new Callback(binder, within) : within;
    this.offset = new BoundAmount(binder, offset, options, { deriver: DERIVER, least: -Infinity });
    this.rules = new TargetRules(binder, options);
    if (!this.offset.derived && (options.last || options.align !== undefined))
      badArgument('align and last need an offset that the writer chooses: the name of a field');
    this.include(this.offset, this.rules, this.within);
    this.kind = binder.unique('place');
    // It takes no bytes here, so a run of bits goes on around it.
    this.traits |= JUMPS | OVERLAYS | (mayBeInBits(binder) ? PACKED : 0);
    const isConstant = !Number.isNaN(this.offset.fixed) && !binder.declared.get(binder.name)!.when;
    if (!isConstant && !within) this.traits |= MAY_POINT;
  }

  read(input: Input): unknown {
    const offset = this.offset.read(input);
    const { position: from } = input;
    const to = this.surroundings(input);
    const { home, window } = to;
    const there = readerIn(input, to);
    const origin = window?.start ?? there.origin;
    const { end } = window ?? home;
    if (offset < 0 && end === Infinity) input.starve(Infinity);
    const position = offset + (offset < 0 ? end : origin);
    const { reach } = home;
    home.reach = 0;
    const isPlaced = offset < 0 || !!this.offset.derived;
    if (offset < 0 && Number(this.offset.derived?.ask(input)) >= 0) input.keep(FROM_END, NO_BYTES);
    const alone = !this.rules.isPlain || window ? undefined : isPlaced ? 'place' : 'nothing';
    try {
      const value = readAt(there, this.inner, { position, from, kind: this.kind, window, alone });
      // With no layout to keep its place, it keeps that itself, so that the writer can leave it be.
      if (!home.keeper && isPlaced && !window)
        input.keep(this.kind, packPlace({ start: position - origin, end: home.reach - origin }));
      return value;
    } finally {
      home.reach = Math.max(reach, home.reach, offset < 0 ? end : 0);
      if (offset < 0) home.ownsRest = true;
    }
  }

  write(draft: Draft, value: unknown): unknown {
    expectOverlay(draft);
    const to = this.surroundings(draft);
    const { home, window } = to;
    const { derived } = this.offset;
    if (derived && !window && !isView(home)) {
      this.claim(draft);
      if (!this.countsFromEnd(draft, derived))
        return writingIn(draft, to, () => this.writeAnywhere(draft, value));
    }
    const offset = this.offset.expected(draft, 0);
    return writingIn(draft, to, () => {
      const bounds = window ?? (isView(home) ? home : undefined);
      const at = offset + (bounds ? (offset < 0 ? bounds.end : bounds.start) : draft.origin);
      if (isView(home)) return checkView(draft, this.inner, value, at, bounds!);
      const demands = {
        ...ANYWHERE,
        lazy: this.rules.lazy,
        ...(offset < 0 && !window ? { beforeEnd: -offset } : { at }),
      };
      const target = new Target(draft, this.inner, value, this.kind, demands);
      target.window = window;
      return target.corrected;
    });
  }

  /** A negative offset stays, unless its field cannot hold it. */
  private countsFromEnd(draft: Draft, field: FieldRef): boolean {
    const stored = field.setter!.peek(draft);
    if (Number(stored) < 0) return field.derivedIn(draft)?.slot?.sizeOf(stored) !== 0;
    return !!draft.kept(FROM_END) && this.offset.expectedOr(draft, 0) < 0;
  }

  private writeAnywhere(draft: Draft, value: unknown): unknown {
    const { unit, includes } = this.offset.scale;
    const { last, lazy } = this.rules;
    const align = this.rules.alignmentIn(draft);
    const { origin, position: at } = draft;
    // Without a unit, every position suits, whatever a function gives.
    const included = typeof includes === 'number' ? includes : unit > 1 && includes.ask(draft);
    const from = origin - (Number(included) || 0);
    const demands: Demands = {
      last,
      lazy,
      fixed: this.rules.isFixed(draft),
      step: lcm(lcm(align, unit), this.inner.grid),
      next: (position, _, moved = 0) =>
        roundUp(Math.max(position, origin + moved), align, origin + moved, unit, from + moved),
      reaches: (position) => position >= origin && (position - from) % unit === 0,
    };
    const fill = (position: number): void => this.offset.write(draft, position - origin, at);
    return new Target(draft, this.inner, value, this.kind, demands, fill).corrected;
  }

  private surroundings(cursor: Cursor): Surroundings {
    const { within } = this;
    if (within instanceof Callback) return givenWindow(cursor, within.ask(cursor) as ContextWindow);
    return within ? ownWindow(cursor) : { home: cursor.home };
  }

  /** The home that answers for a value before it is read, and so before any function is asked. */
  lazyHome(cursor: Cursor): ByteWindow {
    const home = this.within instanceof Callback ? undefined : this.surroundings(cursor).home;
    return home && !isView(home) ? home : outermostHome(cursor);
  }

  /** An instance holds one offset, which could not be true of two places. */
  private claim(draft: Draft): void {
    const { owner } = draft.frame;
    if (arrangementOf(draft, draft.home).claim(this, owner.given!, owner)) return;
    const reason = `one instance is written twice, and would need two values of ${this.offset.derived!.name}`;
    draft.complain('CONFLICT', reason);
  }

  /** Whether generated code can follow its offset, provided that it is a whole field. */
  private get isReadInline(): boolean {
    return !this.within && canJumpTo(this.inner) && !(this.offset.fixed < 0);
  }

  get eagerTarget(): Coder | undefined {
    return this.within || this.rules.lazy ? undefined : this.inner;
  }

  get soleTarget(): SoleTarget | undefined {
    const isReadInline = this.isReadInline && !this.rules.lazy;
    return hasOffsets(this.inner) ? undefined : { isReadInline };
  }

  override emitRead(code: ReadProgram): string {
    if (!code.inField || !this.isReadInline) return super.emitRead(code);
    const { source, scale, derived } = this.offset;
    const { includes } = scale;
    const stored = code.let(typeof source === 'number' ? `${source}` : source.emitAsk(code));
    const extra =
      typeof includes === 'number' ? `(${includes})` : `Number(${includes.emitAsk(code)})`;
    const offset = code.let(scale.emitScaled(stored, extra));
    const position = code.let(`${offset}>>>0===${offset}?io.origin+(${offset}>>>0):NaN`);
    const alone = !this.rules.isPlain ? 'undefined' : derived ? "'place'" : "'nothing'";
    return emitJump(code, this.inner, { position, kind: this.kind, alone }, () =>
      super.emitRead(code),
    );
  }

  override emitWrite(code: WriteProgram, value: string): Written {
    const { inner, kind, rules } = this;
    const isPlain = !this.within && rules.suitTables && code.inField;
    const isTaken = isPlain && code instanceof TableProgram && code.takes(inner, rules.lazy);
    const place = isTaken && (this.offset.derived ? this.emitDerived(code) : this.emitGiven(code));
    if (!place) return super.emitWrite(code, value);
    const [offset, own] = place;
    const alignment = rules.emitAlignment(code);
    return code.emitTarget(inner, value, kind, offset, { ...own, isLazy: rules.lazy }, alignment);
  }

  /** The twin of `writeAnywhere`, if a table can fill the field in. */
  private emitDerived(code: TableProgram): [EmittedOffset, Rules] | undefined {
    const { derived, scale } = this.offset;
    const { unit, includes } = scale;
    const { fixedAlignment: align, last, placement } = this.rules;
    const isOwn = derived!.constructor === FieldRef;
    const field = isOwn && derivationsOf(code)?.fields.get(derived!.name);
    const isConstant = typeof includes === 'number';
    if (!field || !code.slots.mayTakeOver(field) || !(isConstant || unit === 1)) return undefined;
    const claim = `${code.constant(code.table)}.claim(${code.constant(this)},${code.instance!.given});`;
    if (code.mayRepeat) code.emit(claim);
    code.table.reliesOnOrder ||= code.mayRepeat;
    if (includes) code.giveUpIf(code.kept(FROM_END));
    const base = isConstant ? undefined : `-Number(${includes.emitForesee(code)})`;
    const { integer, isElastic, ...offset } = code.slots.takeOver(field);
    const rules = { integer, isElastic, unit, align, last, isRigid: !!placement };
    return [
      { ...offset, base },
      { ...NO_RULES, ...rules, base: isConstant ? -includes : NaN, isField: true },
    ];
  }

  private emitGiven(code: TableProgram): [EmittedOffset, Rules] | undefined {
    const { source, scale } = this.offset;
    if (typeof scale.includes !== 'number') return undefined;
    const stored = code.let(typeof source === 'number' ? `${source}` : source.emitForesee(code));
    const base = scale.emitScaled(stored, `(${scale.includes})`);
    return [
      { ...NO_OFFSET, base },
      { ...NO_RULES, base: NaN, isGiven: true },
    ];
  }

  override end(): number {
    return NaN;
  }
}

/** @internal */
export function atLayer(offset: Amount, options: AtOptions = {}): Layer {
  const coders = new WeakMap<Binder, AtCoder>();
  const at = layer((inner, binder) => {
    coders.set(binder, new AtCoder(binder, inner, offset, options));
    return coders.get(binder)!;
  }, options);
  if (!options?.lazy) return at;
  return {
    ...at,
    delays: (field, binder) => lazyField(field as never, binder, coders.get(binder)!),
  };
}

import type { ReadProgram } from '../../compile/read-program';
import { WriteProgram } from '../../compile/write-program';
import type { Context } from '../../io/context';
import type { Cursor, UserFunction } from '../../io/cursor';
import { show } from '../../io/errors';
import { badArgument, checkCount } from '../../io/options';
import type { Binder } from '../core/factory';
import { Part } from '../core/traits';
import type { Deriver } from '../writing/deriver';
import type { Draft } from '../writing/draft';
import { Callback } from './callback';
import { bindOperand, FieldRef, type Operand } from './field-ref';

/** A function of the instance so far and its context. It must be pure, as it may run again. */
export type Compute<Self, Result> = {
  // As a method, so that a callback may narrow the context's type.
  compute(self: Self, context: Context): Result;
}['compute'];

/** A number, the name or dotted path of an earlier field, or a function that gives a number. */
export type Amount<Self = never, Name = string> = number | Name | Compute<Self, number | bigint>;

/** How a stored number becomes an amount: `stored * unit - includes`. */
export interface ScaleOptions<Self = never> {
  /** What one step of the stored number is worth. Default: 1. */
  unit?: number;
  /** What the stored number counts besides this field, such as a header. Default: 0. */
  includes?: number | Compute<Self, number>;
}

/** @internal Turns a stored number into an amount, and back. */
export class Scale extends Part {
  readonly unit: number;
  readonly includes: number | Callback;
  /** Whether an amount below zero counts as zero. */
  readonly clamp: boolean;
  /** Whether its stored number then stays on write. That of a window is corrected. */
  readonly keepsLow: boolean;

  constructor(
    binder: Binder,
    {
      unit = 1,
      includes = 0,
      clamp = false,
      window = false,
    }: ScaleOptions & { clamp?: boolean; window?: boolean },
  ) {
    super();
    this.clamp = clamp;
    this.keepsLow = clamp && !window;
    this.unit = checkCount('unit', unit, 1);
    if (typeof includes === 'number') checkCount('the size of includes', Math.abs(includes));
    this.includes = typeof includes === 'number' ? includes : new Callback(binder, includes);
    this.include(this.includes);
  }

  /** Whether the last amount depended on how many bytes remain. */
  get measured(): boolean {
    return typeof this.includes !== 'number' && this.includes.measured;
  }

  toAmount(cursor: Cursor, stored: unknown, at: number, least = 0): number {
    const known = typeof stored === 'number' || typeof stored === 'bigint';
    const amount = known ? Number(stored) * this.unit - this.extra(cursor, at) : NaN;
    if (Number.isInteger(amount) && amount >= least) return amount;
    if (this.clamp && amount < 0) return 0;
    const scaled = known && amount !== Number(stored) ? `, which makes ${amount}` : '';
    cursor.fail('BAD_LENGTH', `the length or offset is ${show(stored)}${scaled}`, at);
  }

  toStored(draft: Draft, amount: number, at: number): number {
    const total = amount + this.extra(draft, at);
    if (total % this.unit) {
      draft.complain('BAD_LENGTH', `${total} is not a multiple of the unit, ${this.unit}`, at);
    }
    return Math.ceil(total / this.unit);
  }

  private extra(cursor: Cursor, at: number): number {
    const { includes } = this;
    return typeof includes === 'number' ? includes : Number(includes.ask(cursor, undefined, at));
  }

  /** The twin of `toAmount`. `emitStored` returns the variable of the stored number. */
  emitAmount(code: ReadProgram | WriteProgram, emitStored: () => string): string {
    const { includes, clamp } = this;
    const at = typeof includes === 'number' ? '' : code.let(code.position);
    const stored = emitStored();
    const ask = (callback: Callback): string =>
      code instanceof WriteProgram
        ? callback.emitForesee(code, undefined, undefined, at)
        : callback.emitAsk(code, undefined, at);
    const extra = typeof includes === 'number' ? includes : ask(includes);
    const amount = code.let(this.emitScaled(stored, `${at && 'Number'}(${extra})`));
    if (clamp) code.emit(`if(${amount}<0)${amount}=0;`);
    code.giveUpIf(`${amount}>>>0!==${amount}`);
    return code.let(`${amount}>>>0`);
  }

  /** The expression of the amount, unchecked. It is NaN if what is stored is no number. */
  emitScaled(stored: string, extra: string): string {
    const number = `typeof ${stored}==='number'?${stored}:typeof ${stored}==='bigint'?Number(${stored}):NaN`;
    return `(${number})*${this.unit}-${extra}`;
  }

  emitStored(code: WriteProgram, amount: string, at: string): string {
    const { unit, includes } = this;
    const extra =
      typeof includes === 'number'
        ? `(${includes})`
        : `Number(${includes.emitForesee(code, undefined, undefined, at)})`;
    const stored = code.let(`(${amount}+${extra})${unit > 1 ? `/${unit}` : ''}`);
    if (unit > 1 || typeof includes !== 'number') code.giveUpIf(`${stored}%1!==0`);
    return stored;
  }
}

/** @internal An {@link Amount} bound to its field. */
export class BoundAmount extends Part {
  readonly scale: Scale;
  readonly source: number | Operand;
  /** The amount if it never varies, else NaN. */
  readonly fixed: number = NaN;
  /** The field that follows from the data on write, if there is one. */
  readonly derived: FieldRef | undefined;
  private readonly least: number;

  /** With a `deriver`, a field that is named follows from the data. `least` is the lowest amount. */
  constructor(
    binder: Binder,
    amount: Amount,
    options: ScaleOptions = {},
    { deriver, least = 0 }: { deriver?: Deriver; least?: number } = {},
  ) {
    super();
    const { unit, includes } = (this.scale = new Scale(binder, options));
    const source =
      typeof amount === 'number' ? amount : bindOperand(binder, amount as UserFunction, deriver);
    [this.source, this.least] = [source, least];
    this.include(this.scale, source);
    if (typeof source === 'number' && typeof includes === 'number') {
      this.fixed = source * unit - includes;
      checkCount('the amount', least ? Math.abs(this.fixed) : this.fixed);
    }
    if (!(source instanceof FieldRef)) return;
    if (!/number|bigint|converted|custom|unknown|optional|union/.test(source.shape.kind)) {
      badArgument(`${source.name} is not a number, so it cannot give an amount`);
    }
    if (source.follows) this.derived = source;
  }

  /** Whether the last amount depended on how many bytes remain. */
  get measured(): boolean {
    return this.scale.measured || (typeof this.source !== 'number' && this.source.measured);
  }

  read(cursor: Cursor): number {
    const { source, fixed } = this;
    if (!Number.isNaN(fixed)) return fixed;
    const stored = typeof source === 'number' ? source : source.ask(cursor);
    return this.scale.toAmount(cursor, stored, cursor.position, this.least);
  }

  /** The amount as it stands while writing; `guess` if it depends on bytes still to come. */
  expected(draft: Draft, guess: number, at = draft.position): number {
    const { source, scale, fixed } = this;
    if (!Number.isNaN(fixed)) return fixed;
    const storedGuess = (): number => scale.toStored(draft, guess, at);
    const stored = typeof source === 'number' ? source : source.foresee(draft, storedGuess, 0, at);
    return scale.toAmount(draft, stored, at, this.least);
  }

  /** The same where the data has an amount of its own, which stands in for one that fails. */
  expectedOr(draft: Draft, actual: number, at?: number): number {
    try {
      return this.expected(draft, actual, at);
    } catch (error) {
      draft.defer(error);
      return actual;
    }
  }

  /** Makes a named field say `amount`, or checks that a number or a function does. */
  write(draft: Draft, amount: number, at = draft.position): void {
    const { derived, scale } = this;
    if (derived)
      return derived.setter!.count(
        draft,
        scale.toStored(draft, amount, at),
        !amount && scale.keepsLow,
      );
    const expected = this.expectedOr(draft, amount, at);
    if (expected === amount) return;
    const reason = `the length is ${amount}, but the model says ${expected}`;
    if (this.fixed >= 0) draft.fail('BAD_LENGTH', reason, at);
    draft.complain('BAD_LENGTH', reason, at);
  }

  emitRead(code: ReadProgram): string {
    const { source, fixed } = this;
    if (fixed >= 0) return `${fixed}`;
    return this.scale.emitAmount(code, () =>
      code.let(typeof source === 'number' ? `${source}` : source.emitAsk(code)),
    );
  }

  /** `at` is the absolute offset at which a callback is asked. */
  emitWrite(code: WriteProgram, amount: string, at = code.position): void {
    const { derived, source, fixed } = this;
    if (fixed >= 0) return code.giveUpIf(`${amount}!==${fixed}`);
    const stored = this.scale.emitStored(code, amount, at);
    if (derived)
      return derived.setter!.emitCount(code, stored, this.scale.keepsLow && `${amount}===0`);
    const said =
      typeof source === 'number' ? source : source.emitForesee(code, stored, undefined, at);
    code.giveUpIf(`${said}!==${stored}&&${said}!==BigInt(${stored})`);
  }
}

/** @internal The twin of `expected`, for an amount that does not depend on bytes still to come. */
export function emitExpected(code: WriteProgram, { source, scale, fixed }: BoundAmount): string {
  if (fixed >= 0) return `${fixed}`;
  return scale.emitAmount(code, () =>
    typeof source === 'number' ? code.let(`${source}`) : source.emitForesee(code),
  );
}

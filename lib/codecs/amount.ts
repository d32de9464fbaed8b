import type { Context } from '../io/context';
import type { Callback, Cursor } from '../io/cursor';
import { show } from '../io/errors';
import { badArgument, checkCount } from '../io/options';
import type { Output } from '../io/output';
import type { Scope } from './coder';
import { bindOperand, type Operand, Query } from './query';
import { Reference } from './reference';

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
export class Scale {
  readonly unit: number;
  readonly includes: number | Query;

  /** Whether an amount below zero counts as zero. */
  readonly clamp: boolean;

  constructor(
    scope: Scope,
    { unit = 1, includes = 0, clamp = false }: ScaleOptions & { clamp?: boolean },
  ) {
    this.clamp = clamp;
    this.unit = checkCount('unit', unit, 1);
    if (typeof includes === 'number') checkCount('the size of includes', Math.abs(includes));
    this.includes = typeof includes === 'number' ? includes : new Query(scope, includes);
  }

  toAmount(cursor: Cursor, stored: unknown, at: number, least = 0): number {
    const known = typeof stored === 'number' || typeof stored === 'bigint';
    const amount = known ? Number(stored) * this.unit - this.extra(cursor, at) : NaN;
    if (Number.isInteger(amount) && amount >= least) return amount;
    if (this.clamp && amount < 0) return 0;
    const scaled = known && amount !== Number(stored) ? `, which makes ${amount}` : '';
    cursor.fail('BAD_LENGTH', `the length or offset is ${show(stored)}${scaled}`, at);
  }

  toStored(output: Output, amount: number, at: number): number {
    const total = amount + this.extra(output, at);
    if (total % this.unit) {
      output.fail('BAD_LENGTH', `${total} is not a multiple of the unit, ${this.unit}`, at);
    }
    return total / this.unit;
  }

  private extra(cursor: Cursor, at: number): number {
    const { includes } = this;
    return typeof includes === 'number' ? includes : Number(includes.ask(cursor, undefined, at));
  }
}

/** @internal An {@link Amount} bound to its field. */
export class Quantity {
  readonly scale: Scale;
  readonly source: number | Operand;
  /** The amount if it never varies, else NaN. */
  readonly fixed: number = NaN;
  /** The field that follows from the data on write, if there is one. */
  readonly derived: Reference | undefined;

  constructor(
    scope: Scope,
    amount: Amount,
    options: ScaleOptions = {},
    /** The lowest amount that makes sense. */
    readonly least = 0,
  ) {
    const { unit, includes } = (this.scale = new Scale(scope, options));
    const source = typeof amount === 'number' ? amount : bindOperand(scope, amount as Callback);
    this.source = source;
    if (typeof source === 'number' && typeof includes === 'number') {
      this.fixed = source * unit - includes;
      checkCount('the amount', least ? Math.abs(this.fixed) : this.fixed);
    }
    if (!(source instanceof Reference)) return;
    if (!/number|bigint|converted|custom|unknown|optional|union/.test(source.shape.kind)) {
      badArgument(`${source.path.join('.')} is not a number, so it cannot give an amount`);
    }
    if (source.settable) this.derived = source;
  }

  read(cursor: Cursor): number {
    const { source, fixed } = this;
    if (!Number.isNaN(fixed)) return fixed;
    const stored = typeof source === 'number' ? source : source.ask(cursor);
    return this.scale.toAmount(cursor, stored, cursor.position, this.least);
  }

  /** The amount as it stands while writing; `guess` if it depends on bytes still to come. */
  expected(output: Output, guess: number, at = output.position): number {
    const { source, scale, fixed } = this;
    if (!Number.isNaN(fixed)) return fixed;
    const storedGuess = (): number => scale.toStored(output, guess, at);
    const stored = typeof source === 'number' ? source : source.foresee(output, storedGuess, 0, at);
    return scale.toAmount(output, stored, at, this.least);
  }

  /** Makes a named field say `amount`, or checks that a number or a function does. */
  write(output: Output, amount: number, at = output.position): void {
    const { derived } = this;
    if (derived) {
      const stored = this.scale.toStored(output, amount, at);
      if (derived.ask(output) !== stored) derived.derive(output, derived.typed(output, stored));
      return;
    }
    const expected = this.expected(output, amount, at);
    if (expected !== amount) {
      output.fail('BAD_LENGTH', `the length is ${amount}, but the model says ${expected}`, at);
    }
  }
}

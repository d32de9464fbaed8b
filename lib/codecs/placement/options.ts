import type { Program } from '../../compile/program';
import type { WriteProgram } from '../../compile/write-program';
import { show } from '../../io/errors';
import type { Frame } from '../../io/frame';
import { checkChoice, checkCount } from '../../io/options';
import type { Binder } from '../core/factory';
import { BIT_ORDERS, Part } from '../core/traits';
import type { Field } from '../model/field';
import type { Model } from '../model/model';
import type { Compute } from '../operands/amount';
import { Callback } from '../operands/callback';
import type { Draft } from '../writing/draft';

/** Options of a value that an offset leads to. */
export interface TargetOptions<Self = never> {
  /** Reads the value on first access. The input must stay unchanged until then. */
  lazy?: boolean;
  /** Has the writer place the value at a multiple of this, from the origin. */
  align?: number | Compute<Self, number | bigint>;
  /** With `'fixed'`, or a function that gives it, an edit that would move the value is an error. */
  placement?: 'fixed' | Compute<Self, 'fixed' | undefined>;
  /** Places the value behind those that do not ask for this, as an archive's directory is. */
  last?: boolean;
}

/** @internal */
export const TARGET_OPTIONS = 'lazy align placement last';

/** @internal {@link TargetOptions} bound to their field. */
export class TargetRules extends Part {
  readonly align: Callback | number;
  readonly last: boolean;
  readonly lazy: boolean;
  /** Set if they ask nothing of the value's place. */
  readonly isPlain: boolean;
  readonly placement: Callback | 'fixed' | undefined;

  constructor(binder: Binder, { align = 1, placement, last, lazy }: TargetOptions) {
    super();
    checkChoice('last', last, true, false);
    this.align =
      typeof align === 'function' ? new Callback(binder, align) : checkCount('align', align, 1);
    [this.last, this.lazy] = [!!last, !!lazy];
    if (typeof placement !== 'function') checkChoice('placement', placement, 'fixed');
    this.placement = typeof placement === 'function' ? new Callback(binder, placement) : placement;
    this.isPlain = align === 1 && !placement;
    this.include(this.placement, this.align);
  }

  /** Whether a table can follow them. */
  get suitTables(): boolean {
    return !(this.placement instanceof Callback);
  }

  /** The alignment, or NaN if a function gives it. */
  get fixedAlignment(): number {
    return typeof this.align === 'number' ? this.align : NaN;
  }

  /** The variable of what such a function gives. */
  emitAlignment(code: WriteProgram): string | undefined {
    return typeof this.align === 'number' ? undefined : this.align.emitForesee(code);
  }

  /** A function may give 0 for no alignment, as files do. */
  alignmentIn(draft: Draft): number {
    const { align } = this;
    if (typeof align === 'number') return align;
    const given = align.ask(draft);
    const multiple = Number(given);
    if (Number.isSafeInteger(multiple) && multiple >= 0) return multiple || 1;
    draft.fail('BAD_VALUE', `the alignment is ${show(given)}`);
  }

  isFixed(draft: Draft): boolean {
    const { placement } = this;
    return (placement instanceof Callback ? placement.ask(draft) : placement) === 'fixed';
  }
}

/** @internal The `placement` of the nearest class that has one, as far up as the origin. */
export function placementAt(frame: Frame): string | undefined {
  for (let owner: Frame | undefined = frame.owner; owner?.model; owner = owner.parent?.owner)
    if (decidesPlacement(owner.model as Model)) return (owner.model as Model).placement;
  return undefined;
}

/** @internal The nearest class in a generated function that decides the `placement`, if any does. */
export function placingModel({ models }: Program): Model | undefined {
  return models
    .map(({ model }) => model as Model)
    .filter(decidesPlacement)
    .pop();
}

/** Whether the classes above a class have no say in its `placement`. */
function decidesPlacement({ placement, origin }: Model): boolean {
  return !!placement || origin;
}

/** @internal Whether a run of bits may be open before the field that is being bound. */
export function mayBeInBits({ model }: Binder): boolean {
  const { fields, packed } = model as Model;
  const orders = fields.reduce((all, { traits }) => all | traits, 0) & BIT_ORDERS;
  // The offset within a byte, or NaN if that varies.
  const after = (bits: number, field: Field): number => {
    if (field.packed) return orders === BIT_ORDERS ? NaN : field.end(bits) % 8;
    return field.when && bits !== 0 ? NaN : 0;
  };
  return fields.reduce(after, packed ? NaN : 0) !== 0;
}

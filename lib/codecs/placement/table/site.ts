import { GIVE_UP } from '../../../compile/program';
import { lcm } from '../../../io/bytes';
import type { Integer } from '../../../io/integer';
import type { Coder } from '../../core/coder';
import { NumberCoder } from '../../values/number';
import { roundUp } from '../piece';

/** @internal What a pointer or an `@At` asks of its offset. */
export interface Rules {
  /** Undefined if the table does not write it. */
  readonly integer?: Integer;
  /** The offset counts steps of `unit` from `base`, and if `relative`, from its own position. NaN if a field gives it. */
  readonly base: number;
  readonly unit: number;
  readonly relative?: boolean;
  /** NaN if a function gives it. */
  readonly align: number;
  /** The offset that means `null`, or NaN. */
  readonly nothing: number;
  /** Set if the offset is a field of its own, in which a negative one would count from the end. */
  readonly isField?: boolean;
  readonly last?: boolean;
  readonly isLazy?: boolean;
  /** Set if the offset's width goes by its value. */
  readonly isElastic?: boolean;
  /** Set if the model gives the offset, which then takes the place of a base. */
  readonly isGiven?: boolean;
  /** Set if a reader searches for the target. It tells whether that would end at the first of the window's last bytes. */
  readonly isFound?: (bytes: Uint8Array) => boolean;
  /** That of its target. */
  readonly grid?: number;
  /** Set if its class asks for `placement: 'shift'`. */
  readonly shifts?: boolean;
  /** Set if a `Table` can place its target only in a new value, or where nothing has changed. */
  readonly isRigid: boolean;
  /** Set if it counts from a class that starts later than the window does. */
  readonly hasOwnOrigin?: boolean;
  /** Set if that class lies in a target, and so has no position until there is a plan. */
  readonly floats?: boolean;
}

/** @internal The rules of an offset that asks for nothing. */
export const NO_RULES: Rules = { base: 0, unit: 1, align: 1, nothing: NaN, isRigid: false };

/** @internal How an offset is stored, if it is a plain integer. Unlike the usual `Integer`, it may take eight bytes. */
export function offsetInteger(coder: Coder | undefined): Integer | undefined {
  if (!(coder instanceof NumberCoder) || coder.format.kind === 'f') return coder?.integer;
  return { size: coder.format.size, signed: coder.format.kind === 'i', le: coder.le };
}

/** @internal Whether the width of a number goes by its value. */
export function isElastic(coder: Coder): boolean {
  return Number.isNaN(coder.end(0));
}

/** @internal The expression of a number, as a coder of offsets takes it. */
export function emitTyped({ shape }: Coder, offset: string): string {
  return shape.kind === 'bigint' ? `BigInt(${offset})` : offset;
}

/**
 * One offset of a model. Positions count from the window's first origin. A `zero` is the position
 * that the offset 0 would name, and an `origin` is that of the nearest one.
 * @internal
 */
export class Site {
  /** Set if something has seen the guess at the offset, which must then turn out right. */
  isSeen = false;
  /** Set once one of its targets has gone by its own position. */
  isWatched = false;
  /** Set if no offset is stored, since a reader finds the target without one. */
  readonly isPinned: boolean;
  /** Its targets move by multiples of this. */
  step = NaN;
  private align = NaN;
  /** The run in which a function has last given its alignment. */
  private alignedIn = -1;
  /** Set if its `base` is always its zero. */
  readonly isAbsolute: boolean;
  /** Positions between zero and this are their own offsets. */
  readonly plainUntil: number;
  /** How many bytes the table writes. */
  private readonly size: number;
  private readonly least: number;
  private readonly past: number;

  constructor(readonly rules: Rules) {
    const { integer: { size = 8, signed = false } = {}, align } = rules;
    this.isPinned = !!(rules.isGiven ?? rules.isFound);
    if (align) this.alignTo(align);
    this.past = Math.min(256 ** size / (signed ? 2 : 1), 2 ** 53);
    this.least = signed && !rules.isField ? -this.past : 0;
    this.isAbsolute = !rules.relative && !rules.hasOwnOrigin && !Number.isNaN(rules.base);
    const isPlain = this.isAbsolute && !rules.base && rules.unit === 1 && !rules.isElastic;
    const until = Math.min(this.past, rules.nothing > 0 ? rules.nothing : 2 ** 30, 2 ** 30);
    this.plainUntil = isPlain && !this.isPinned ? until | 0 : 0;
    this.size = rules.integer?.size ?? 0;
  }

  private alignTo(align: number): void {
    const { unit, grid = 1 } = this.rules;
    this.align = align;
    this.step = lcm(lcm(align, unit), grid);
  }

  /** Takes what a function gives as the alignment, which must be the same throughout a run. */
  expectAlignment(given: unknown, run: number): void {
    const multiple = Number(given);
    const align = multiple === 0 ? 1 : multiple;
    if (align !== this.align) {
      if (run === this.alignedIn || !Number.isSafeInteger(align) || align < 1) throw GIVE_UP;
      this.alignTo(align);
    }
    this.alignedIn = run;
  }

  /** The first position from `position` on that suits a new target. */
  next(position: number, zero: number, origin: number): number {
    const { align } = this;
    const { unit, isField } = this.rules;
    if (position < zero && !isField) position = zero;
    return align * unit > 1 ? roundUp(position, align, origin, unit, zero) : position;
  }

  /** Whether the offset can name a position, its width aside. */
  reaches(position: number, zero: number, origin: number): boolean {
    const { unit, nothing, isField } = this.rules;
    const distance = position - zero;
    return distance % unit === 0 && distance / unit !== nothing && !(isField && position < origin);
  }

  /** The offset that names a position, or NaN if none does. */
  offsetOf(position: number, zero: number, origin: number): number {
    const { unit, nothing, isField } = this.rules;
    if (isField && position < origin) return NaN;
    const offset = unit > 1 ? (position - zero) / unit : position - zero;
    const fits = offset >= this.least && offset < this.past && offset !== nothing;
    return fits && Number.isInteger(offset) ? offset : NaN;
  }

  put(view: DataView, at: number, le: boolean, offset: number): void {
    const { size } = this;
    if (size === 4) return view.setInt32(at, offset, le);
    if (size === 2) return view.setInt16(at, offset, le);
    if (size === 1) return view.setUint8(at, offset);
    if (size === 8) {
      view.setInt32(at + (le ? 4 : 0), Math.floor(offset / 2 ** 32), le);
      return view.setInt32(at + (le ? 0 : 4), offset, le);
    }
    for (let i = 0; i < size; i++, offset = Math.floor(offset / 256))
      view.setUint8(at + (le ? i : size - 1 - i), offset);
  }
}

import { gapTo } from '../../io/bytes';
import type { Integer } from '../../io/integer';
import type { Coder } from '../core/coder';
import { NumberCoder } from '../values/number';

/** @internal What a pointer or an `@At` asks of its offset. */
export interface Rules {
  readonly integer: Integer;
  /** The offset counts steps of `unit` from `base`, and if `relative`, from its own position. */
  readonly base: number;
  readonly unit: number;
  readonly relative?: boolean;
  readonly align: number;
  /** The offset that means `null`, or NaN. */
  readonly nothing: number;
  /** Set if the offset is a field of its own, in which a negative one would count from the end. */
  readonly isField?: boolean;
  readonly last?: boolean;
  /** Set if its class asks for `placement: 'shift'`. */
  readonly shifts?: boolean;
  /** Set if a `Table` can place its target only in a new value, or where nothing has changed. */
  readonly isRigid: boolean;
}

/** @internal How an offset is stored, if it is a plain integer. Unlike the usual `Integer`, it may take eight bytes. */
export function offsetInteger(coder: Coder | undefined): Integer | undefined {
  if (!(coder instanceof NumberCoder) || coder.format.kind === 'f') return coder?.integer;
  return { size: coder.format.size, signed: coder.format.kind === 'i', le: coder.le };
}

/** @internal The expression of a number, as a coder of offsets takes it. */
export function emitTyped({ shape }: Coder, offset: string): string {
  return shape.kind === 'bigint' ? `BigInt(${offset})` : offset;
}

/** @internal One offset of a model. Positions count from the origin. */
export class Site {
  /** Set if something has seen the guess at the offset, which must then turn out right. */
  isSeen = false;
  private readonly least: number;
  private readonly past: number;

  constructor(readonly rules: Rules) {
    const { size, signed } = rules.integer;
    this.past = Math.min(256 ** size / (signed ? 2 : 1), 2 ** 53);
    this.least = signed && !rules.isField ? -this.past : 0;
  }

  /** The first position from `position` on that suits a new target of the offset at `slot`. */
  next(position: number, slot: number): number {
    const { base, relative, align, unit, isField } = this.rules;
    const from = base + (relative ? slot : 0);
    if (position < from && !isField) position = from;
    if (align > 1) position += gapTo(align, position);
    return unit > 1 ? position + gapTo(unit, position - from) : position;
  }

  /** Whether the offset at `slot` can name a position, its width aside. */
  reaches(position: number, slot: number): boolean {
    const { base, relative, unit, nothing } = this.rules;
    const distance = position - base - (relative ? slot : 0);
    return distance % unit === 0 && distance / unit !== nothing;
  }

  /** The offset at `slot` that names a position, or NaN if none does. */
  offsetOf(position: number, slot: number): number {
    const { base, relative, unit, nothing } = this.rules;
    const distance = position - base - (relative ? slot : 0);
    const offset = unit > 1 ? distance / unit : distance;
    const fits = offset >= this.least && offset < this.past && offset !== nothing;
    return fits && Number.isInteger(offset) ? offset : NaN;
  }

  put(view: DataView, at: number, le: boolean, offset: number): void {
    const { size } = this.rules.integer;
    if (size === 4) return view.setInt32(at, offset, le);
    if (size === 8) {
      view.setInt32(at + (le ? 4 : 0), Math.floor(offset / 2 ** 32), le);
      return view.setInt32(at + (le ? 0 : 4), offset, le);
    }
    for (let i = 0; i < size; i++) view.setUint8(at + (le ? i : size - 1 - i), offset >> (8 * i));
  }
}

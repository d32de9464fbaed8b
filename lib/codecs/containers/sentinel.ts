import { REFUSED } from '../../compile/program';
import { show } from '../../io/errors';
import { Input } from '../../io/input';
import type { Coder } from '../core/coder';
import { sameValue } from '../core/compare';
import { isDate, isNumeric, typedNumber } from '../core/shape';
import { JUMPS } from '../core/traits';
import type { Draft } from '../writing/draft';
import { checkMismatch } from './attempt';
import { type Rival, tryReading, UNDECIDED, watchClaims, type WrittenAt } from './claims';

const LONGEST_VARINT = 10;

/** A sentinel as it reads back: a float rounds it, and a number may be given for a bigint or a date. */
function asRead(marker: Coder, given: unknown): unknown {
  if (typeof given !== 'number') return typedNumber(given, marker.shape);
  if (marker.shape.kind === 'date') return new Date(given);
  const nearest = marker.nearest?.(given);
  return Number.isFinite(nearest) ? nearest : typedNumber(given, marker.shape);
}

/** @internal The value that stands for `null`, and the type that a reader looks for it with. */
export class Sentinel {
  readonly value: unknown;
  /** The most bytes that the marker takes, if it needs nothing but them; else NaN. */
  readonly size: number;
  private readonly scratch: Input;
  /** The first reads where a reader finds the sentinel, and the second where it cannot look. */
  private readonly rivals: Rival[];

  constructor(
    readonly marker: Coder,
    given: unknown,
  ) {
    const { traits, namesField } = marker;
    this.value = asRead(marker, given);
    const size = marker.end(0) / 8 || (isNumeric(marker.shape) ? LONGEST_VARINT : NaN);
    this.size = traits || namesField ? NaN : size;
    this.scratch = new Input().over(new Uint8Array(this.size || 0));
    this.rivals = [true, undefined].map((outcome) => ({
      traits,
      read: (input): void => {
        if (this.lookFor(input) !== outcome) throw REFUSED;
      },
    }));
  }

  is(found: unknown): boolean {
    const { value } = this;
    if (typeof found !== 'object') return Object.is(found, value);
    if (isDate(value)) return isDate(found) && found.getTime() === value.getTime();
    return sameValue(found, value);
  }

  /** Whether it lies at a cursor. Undefined if the marker does not read. */
  private lookFor(input: Input): boolean | undefined {
    try {
      return this.is(this.marker.read(input));
    } catch (error) {
      checkMismatch(input, error);
      return undefined;
    }
  }

  /** Whether the bytes between two indexes surely start with some other value. */
  isOtherAt(bytes: Uint8Array, at: number, end: number, le: boolean): boolean {
    const { scratch } = this;
    const { frame } = scratch;
    const count = Math.min(this.size, end - at);
    if (!(count > 0)) return false;
    for (let i = 0; i < count; i++) scratch.bytes[i] = bytes[at + i];
    scratch.setEnd(count);
    scratch.pos = 0;
    scratch.le = le;
    const found = this.lookFor(scratch);
    scratch.frame = frame;
    return found === false;
  }

  /** Refuses a value that has been written, unless a reader will find something else in its place. */
  checkOther(draft: Draft, value: unknown, at: WrittenAt): void {
    const { marker, rivals } = this;
    const [here, first] = [Math.floor(at.start / 8), Math.ceil(at.start / 8) - draft.base];
    const isInside = marker.end(at.start) <= draft.bitPosition;
    const mayChange = draft.free || (draft.reserved.at(-1)?.last ?? -1) >= here - draft.base;
    const isKnown = !mayChange && (isInside || !draft.spareBits) && !(marker.traits & JUMPS);
    if (isKnown && this.isOtherAt(draft.bytes, first, draft.here - draft.base, at.le)) return;
    const reasonFor = (claimant: number): string =>
      claimant
        ? `${show(value)} would not read back, since its place does not read as the sentinel's type`
        : `${show(value)} would read back as null`;
    const claimant = isKnown ? tryReading(draft, rivals, at, true) : UNDECIDED;
    if (claimant === UNDECIDED) watchClaims(draft, rivals, at, reasonFor);
    else if (claimant >= 0) draft.complain('BAD_VALUE', reasonFor(claimant), here);
  }
}

import { gapTo } from '../io/bytes';
import type { Cursor } from '../io/cursor';
import { show } from '../io/errors';
import type { Input } from '../io/input';
import { checkCount, checkOptions } from '../io/options';
import type { Output } from '../io/output';
import { type Amount, Quantity } from './amount';
import { type Coder, type Scope, Wrapper } from './coder';
import { APPENDED } from './extent';
import { readAt } from './jump';
import { isEmpty } from './shape';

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

/** @internal The corrected copy of a value that was written out of line in an earlier pass. */
export function correctedEarlier(output: Output, value: unknown): unknown {
  return output.plan?.shadows.get(value)?.latest;
}

/** @internal An offset, and the value that lies there. */
export class PointerCoder extends Wrapper {
  /** The offset that means `null`. */
  private readonly nothing: number | bigint | undefined;
  private readonly base: Quantity;

  constructor(
    scope: Scope,
    offset: Coder,
    private readonly target: Coder,
    private readonly options: PointerOptions = {},
  ) {
    super(offset);
    checkOptions(options, 'nullable relative base unit lazy align');
    const { nullable, base = 0, unit = 1, align = 1 } = options;
    checkCount('align', align, 1);
    checkCount('unit', unit, 1);
    scope.jumps = true;
    this.base = new Quantity(scope, base, {}, -Infinity);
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

  /** Writes the offset that the last pass found, and asks for another pass if it has moved. */
  write(output: Output, value: unknown): unknown {
    const { nothing } = this;
    if (nothing !== undefined && isEmpty(this.shape, value))
      return this.writeOffset(output, nothing);
    const { unit = 1, align = 1 } = this.options;
    const from = this.from(output);
    const plan = output.planned();
    const slot = plan.pointers++;
    const written =
      plan.offsets[slot] ?? Math.max(Math.ceil((output.position + 1 - from) / unit), 0);
    output.placed++;
    const run = output.later<void>(() => {
      output.pad(Math.max(from - output.position, 0), 0);
      output.pad(gapTo(align, output.position - output.origin), 0);
      output.pad(gapTo(unit, output.position - from), 0);
      const offset = (plan.offsets[slot] = (output.position - from) / unit);
      if (offset == nothing) output.fail('BAD_OFFSET', `${show(value)} would read back as null`);
      if (offset !== written) output.redo('an offset');
      this.target.write(output, value);
      output.closeBits();
    });
    plan.jobs.push({ home: output.home, rank: APPENDED, run });
    this.writeOffset(output, written);
    return correctedEarlier(output, value);
  }

  private start(cursor: Cursor): number {
    return this.inner.end(1) % 8 ? cursor.here : cursor.position;
  }

  /** The absolute position that offsets count from. */
  private from(cursor: Cursor): number {
    return (this.options.relative ? this.start(cursor) : cursor.origin) + this.base.read(cursor);
  }

  private writeOffset(output: Output, offset: number | bigint): void {
    this.inner.write(output, this.inner.shape.kind === 'bigint' ? BigInt(offset) : Number(offset));
  }
}

import { show } from '../io/errors';
import type { Input } from '../io/input';
import { checkCount } from '../io/options';
import type { Output } from '../io/output';
import { type Coder, Wrapper } from './coder';
import { APPENDED } from './extent';
import { readAt } from './jump';

/** Options of a pointer. */
export interface PointerOptions {
  /** Makes the value `null` where the offset is 0, or the given number. */
  nullable?: boolean | number;
  /** Counts the offset from the pointer's own first byte, not from the origin. */
  relative?: boolean;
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
  private readonly nothing: number | undefined;

  constructor(
    offset: Coder,
    private readonly target: Coder,
    private readonly options: PointerOptions = {},
  ) {
    super(offset);
    const { nullable, align = 1 } = options;
    checkCount('align', align, 1);
    this.nothing = nullable === true ? 0 : nullable === false ? undefined : nullable;
    const { shape } = target;
    this.shape =
      this.nothing === undefined ? shape : { kind: 'optional', inner: shape, empty: null };
  }

  read(input: Input): unknown {
    const start = input.position - (input.spareBits && this.inner.end(1) % 8 ? 1 : 0);
    const offset = Number(input.trace('(offset)', this.inner));
    if (offset === this.nothing) return null;
    if (!Number.isInteger(offset)) input.fail('BAD_OFFSET', `the offset is ${offset}`, start);
    const from = this.options.relative ? start : input.origin;
    return readAt(input, from + offset, this.target, start, this.options.lazy);
  }

  /** Writes the offset that the last pass found, and asks for another pass if it has moved. */
  write(output: Output, value: unknown): unknown {
    const { nothing, options } = this;
    if (nothing !== undefined && (value === null || value === undefined)) {
      return this.writeOffset(output, nothing);
    }
    const start = output.position - (output.spareBits && this.inner.end(1) % 8 ? 1 : 0);
    const from = options.relative ? start : output.origin;
    const plan = output.planned();
    const slot = plan.pointers++;
    const written = plan.offsets[slot] ?? 0;
    output.placed++;
    const run = output.later<void>(() => {
      const { align = 1 } = options;
      output.pad((align - ((output.position - output.origin) % align)) % align, 0);
      const offset = (plan.offsets[slot] = output.position - from);
      if (offset === nothing) output.fail('BAD_OFFSET', `${show(value)} would read back as null`);
      if (offset !== written) output.redo('an offset');
      this.target.write(output, value);
      output.closeBits();
    });
    plan.jobs.push({ home: output.home, rank: APPENDED, run });
    this.writeOffset(output, written);
    return correctedEarlier(output, value);
  }

  private writeOffset(output: Output, offset: number): void {
    this.inner.write(output, this.inner.shape.kind === 'bigint' ? BigInt(offset) : offset);
  }
}

import { show } from '../io/errors';
import { type Input, startsWith } from '../io/input';
import type { Output } from '../io/output';
import { type Coder, Wrapper } from './coder';
import { sameValue } from './compare';
import { isDate, isEmpty } from './shape';

/** @internal A presence byte, then the value if that is 1. */
export class OptionalCoder extends Wrapper {
  /** Whether the value itself may be the other one of `null` and `undefined`. */
  readonly holdsEmpty: boolean;

  constructor(
    inner: Coder,
    readonly presence: Coder,
    readonly empty: null | undefined,
  ) {
    super(inner);
    this.shape = { kind: 'optional', inner: inner.shape, empty };
    this.holdsEmpty = !isEmpty(this.shape, empty === null ? undefined : null);
  }

  read(input: Input): unknown {
    const present = input.trace('(present)', this.presence) as number;
    if (present > 1) {
      input.fail('BAD_VALUE', `the presence byte is ${present}, not 0 or 1`, input.position - 1);
    }
    return present ? this.inner.read(input) : this.empty;
  }

  write(output: Output, value: unknown): unknown {
    const present = !isEmpty(this.shape, value);
    this.presence.write(output, +present);
    return present ? this.inner.write(output, value) : undefined;
  }

  override end(): number {
    return NaN;
  }
}

/** @internal A value, or `null` where its place begins with a sentinel. */
export class SentinelCoder extends Wrapper {
  constructor(
    inner: Coder,
    private readonly marker: Coder,
    private readonly sentinel: unknown,
  ) {
    super(inner);
    this.shape = { kind: 'optional', inner: inner.shape, empty: null };
  }

  read(input: Input): unknown {
    const ahead = input.fork();
    ahead.tracer = undefined;
    const found = this.marker.read(ahead);
    const { sentinel } = this;
    const byContent =
      typeof found === 'object' &&
      (sameValue(found, sentinel) || (isDate(found) && +found === +sentinel!));
    if (!byContent && !Object.is(found, sentinel)) return this.inner.read(input);
    this.marker.read(input);
    return null;
  }

  write(output: Output, value: unknown): unknown {
    const { marker, sentinel } = this;
    const undo = output.checkpoint();
    const first = output.pos - (output.spareBits ? 1 : 0);
    marker.write(output, sentinel);
    if (isEmpty(this.shape, value)) return undefined;
    const taken = output.bytes.slice(first, output.pos);
    undo();
    const written = this.inner.write(output, value);
    if (output.pos - first >= taken.length && startsWith(output.bytes, first, taken)) {
      output.fail('BAD_VALUE', `${show(value)} would read back as null`, output.base + first);
    }
    return written;
  }

  override end(start: number): number {
    const end = this.inner.end(start);
    return end === this.marker.end(start) ? end : NaN;
  }
}

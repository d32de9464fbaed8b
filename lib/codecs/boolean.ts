import type { Input } from '../io/input';
import type { Output } from '../io/output';
import { type Coder, Wrapper } from './coder';

/** @internal A byte or a bit, true unless it is zero. */
export class BooleanCoder extends Wrapper {
  constructor(inner: Coder) {
    super(inner);
    this.shape = { kind: 'boolean' };
  }

  read(input: Input): boolean {
    return this.inner.read(input) !== 0;
  }

  write(output: Output, value: unknown): void {
    if (typeof value !== 'boolean') output.refuse('a boolean', value);
    this.inner.write(output, +value);
  }
}

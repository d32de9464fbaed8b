import { show } from '../io/errors';
import type { Input } from '../io/input';
import type { Output } from '../io/output';
import { type Coder, Wrapper } from './coder';

/** @internal One Unicode character, stored as its number. */
export class CodePointCoder extends Wrapper {
  constructor(inner: Coder) {
    super(inner);
    this.shape = { kind: 'string' };
  }

  read(input: Input): string {
    const point = this.inner.read(input) as number;
    if (point <= 0x10ffff && point >> 11 !== 0x1b) return String.fromCodePoint(point);
    input.fail('BAD_TEXT', `${show(point)} is not a Unicode character`, input.position - 4);
  }

  write(output: Output, value: unknown): void {
    if (typeof value !== 'string' || !/^\P{Surrogate}$/u.test(value))
      output.refuse('one character', value);
    this.inner.write(output, value.codePointAt(0));
  }
}

import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram } from '../../compile/write-program';
import type { BitOrderOptions } from '../../io/bit-fields';
import type { Input } from '../../io/input';
import type { Codec } from '../../io/types';
import { type Coder, Filter, type Scalar } from '../core/coder';
import { CoderFactory } from '../core/factory';
import type { Draft } from '../writing/draft';
import { BitsCoder } from './bits';
import { unsigned } from './number';

/** A byte or a bit, true unless it is zero. */
class BooleanCoder extends Filter {
  constructor(inner: Coder) {
    super(inner);
    this.shape = { kind: 'boolean' };
  }

  read(input: Input): boolean {
    return this.inner.read(input) !== 0;
  }

  write(draft: Draft, value: unknown): void {
    if (typeof value !== 'boolean') draft.refuse('a boolean', value);
    this.inner.write(draft, +value);
  }

  override asScalar(): Scalar | undefined {
    const scalar = this.inner.asScalar();
    return scalar && { ...scalar, kind: 'boolean' };
  }

  override emitRead(code: ReadProgram): string {
    return code.let(`${this.inner.emitRead(code)}!==0`);
  }

  override emitWrite(code: WriteProgram, value: string): void {
    code.giveUpIf(`typeof ${value}!=='boolean'`);
    this.inner.emitWrite(code, code.let(`${value}?1:0`));
  }
}

/** @internal */
export const boolCodec: Codec<boolean> = /* @__PURE__ */ new CoderFactory(
  () => new BooleanCoder(unsigned(1)),
);

/** @internal */
export function flagCodec(options?: BitOrderOptions): Codec<boolean> {
  return new CoderFactory((binder) => new BooleanCoder(new BitsCoder(binder, 1, options)));
}

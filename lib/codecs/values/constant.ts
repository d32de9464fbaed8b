import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram } from '../../compile/write-program';
import { show } from '../../io/errors';
import { Coder } from '../core/coder';
import type { Shape } from '../core/shape';
import type { Draft } from '../writing/draft';

/** @internal A value that takes no bytes. */
export class ConstantCoder extends Coder {
  readonly shape: Shape;

  constructor(readonly value: unknown) {
    super();
    this.shape = { kind: 'constant', value };
  }

  read(): unknown {
    return this.value;
  }

  write(draft: Draft, value: unknown): void {
    if (!Object.is(value, this.value)) draft.refuse(show(this.value), value);
  }

  override emitRead(code: ReadProgram): string {
    return code.constant(this.value);
  }

  override emitWrite(code: WriteProgram, value: string): void {
    code.giveUpIf(`!Object.is(${value},${code.constant(this.value)})`);
  }

  override end(start: number): number {
    return start;
  }
}

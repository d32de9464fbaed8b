import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram } from '../../compile/write-program';
import type { Input } from '../../io/input';
import { Coder } from '../core/coder';
import { NUMBER, type Shape } from '../core/shape';
import { DECIDES, PACKED } from '../core/traits';
import type { Draft } from '../writing/draft';
import { BIT_EMITTER } from './bit-emitter';

/** @internal The current offset from the origin. It takes no bytes. */
export class TellCoder extends Coder {
  readonly shape: Shape = NUMBER;

  // A run of bits goes on around it.
  override traits = PACKED | DECIDES;
  override bitEmitter = BIT_EMITTER;

  read(input: Input): number {
    return input.position - input.origin;
  }

  write(draft: Draft): number {
    draft.placed++;
    return draft.position - draft.origin;
  }

  override emitRead(code: ReadProgram): string {
    return code.let(`${code.position}-io.origin`);
  }

  override emitWrite(code: WriteProgram): string {
    code.emit('io.placed++;');
    return code.let(`${code.position}-io.origin`);
  }

  override isPlainBits(): boolean {
    return true;
  }

  override end(start: number): number {
    return start;
  }
}

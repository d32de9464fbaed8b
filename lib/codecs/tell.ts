import type { Input } from '../io/input';
import type { Output } from '../io/output';
import { Coder, type Scope } from './coder';
import { NUMBER, type Shape } from './shape';

/** @internal The current offset from the origin. It takes no bytes. */
export class TellCoder extends Coder {
  readonly shape: Shape = NUMBER;

  constructor(scope: Scope) {
    super();
    // A run of bits goes on around it.
    scope.packed = true;
  }

  read(input: Input): number {
    return input.position - input.origin;
  }

  write(output: Output): number {
    output.placed++;
    return output.position - output.origin;
  }

  override end(start: number): number {
    return start;
  }
}

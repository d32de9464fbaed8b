import type { ReadProgram } from '../../compile/read-program';
import type { UserFunction } from '../../io/cursor';
import type { Input } from '../../io/input';
import { Coder } from '../core/coder';
import { CoderFactory } from '../core/factory';
import { type Shape, UNKNOWN } from '../core/shape';
import { LOOKS_UP, MEASURES } from '../core/traits';
import { Callback } from '../operands/callback';

/** A value that takes no bytes. The reader computes it, and to the writer it is data like any other. */
class VirtualCoder extends Coder {
  readonly shape: Shape = UNKNOWN;

  constructor(private readonly source: Callback) {
    super();
    // Only the reader asks, so the writer can treat the field as a plain slot.
    this.traits = source.traits & ~(MEASURES | LOOKS_UP);
  }

  read(input: Input): unknown {
    return this.source.ask(input);
  }

  write(): void {}

  override emitRead(code: ReadProgram): string {
    return code.let(this.source.emitAsk(code));
  }

  override emitWrite(): undefined {}

  override end(start: number): number {
    return start;
  }
}

/** @internal */
export function virtualCodec(source: UserFunction): CoderFactory {
  return new CoderFactory((binder) => new VirtualCoder(new Callback(binder, source)));
}

import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram, Written } from '../../compile/write-program';
import type { UserFunction } from '../../io/cursor';
import type { Input } from '../../io/input';
import { type Coder, emitForced, Filter } from '../core/coder';
import { showContent } from '../core/compare';
import { type Layer, layer } from '../core/factory';
import { force } from '../core/lazy';
import { Callback } from '../operands/callback';
import type { Draft } from '../writing/draft';

/** @internal A value that must pass a test, in both directions. */
export class AssertCoder extends Filter {
  constructor(
    inner: Coder,
    readonly test: Callback,
    private readonly message = 'the assertion fails',
  ) {
    super(inner, test);
    test.itemShape = inner.shape;
  }

  read(input: Input): unknown {
    const { position, here } = input;
    const value = force(this.inner.read(input));
    if (this.test.ask(input, value, position)) return value;
    input.fail('ASSERTION', this.reason(value), here);
  }

  write(draft: Draft, value: unknown): unknown {
    const { position, here } = draft;
    const written = this.inner.write(draft, value);
    const final = written ?? value;
    if (!this.test.foresee(draft, true, final, position))
      draft.complain('ASSERTION', this.reason(final), here);
    return written;
  }

  override emitRead(code: ReadProgram): string {
    const start = code.let(code.position);
    const value = emitForced(code, this.inner);
    code.refuseIf(`!${this.test.emitAsk(code, value, start)}`);
    return value;
  }

  override emitWrite(code: WriteProgram, value: string): Written {
    const start = code.let(code.position);
    const written = this.inner.emitWrite(code, value);
    const final = code.let(`${written}??${value}`);
    code.giveUpIf(`!${this.test.emitForesee(code, 'true', final, start)}`);
    return written;
  }

  private reason(value: unknown): string {
    return `${this.message} (the value is ${showContent(value)})`;
  }
}

/** @internal */
export function assertLayer(test: UserFunction, message?: string): Layer {
  return layer(
    (inner, binder) => new AssertCoder(inner, new Callback(binder, test, true), message),
  );
}

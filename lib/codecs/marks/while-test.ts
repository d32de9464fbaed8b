import { GIVE_UP, type Program } from '../../compile/program';
import { WriteProgram } from '../../compile/write-program';
import { Callback } from '../operands/callback';

/**
 * The test of a `@While`. On write, it must see a copy of its instance with only the earlier elements.
 * Most tests use nothing but their context, so generated code gives it a decoy until it is seen to look.
 * @internal
 */
export class WhileTest extends Callback {
  private looks = false;
  private readonly decoy = new Proxy({}, new Proxy({}, { get: () => this.notice() }));

  protected override emitSelf(code: Program): string {
    if (!this.getsDecoy(code)) return super.emitSelf(code);
    return `(${code.constant(this)}.looks?${super.emitSelf(code)}:${code.constant(this.decoy)})`;
  }

  protected override emitCall(code: Program, item: string | undefined, at: string): string {
    const call = super.emitCall(code, item, at);
    if (!this.getsDecoy(code)) return call;
    const test = code.constant(this);
    return `${test}.trust(${test}.looks,io.lookUps,${call},io.lookUps)`;
  }

  private getsDecoy(code: Program): boolean {
    return code instanceof WriteProgram && this.contextual;
  }

  /** Refuses an answer that may rest on the decoy, which a test can also compare with an instance above. */
  trust(hadInstance: boolean, lookUpsBefore: number, answer: unknown, lookUps: number): unknown {
    if (!hadInstance && (this.looks || lookUps !== lookUpsBefore)) this.notice();
    return answer;
  }

  private notice(): never {
    this.looks = true;
    throw GIVE_UP;
  }
}

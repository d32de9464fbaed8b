import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram, Written } from '../../compile/write-program';
import type { Input } from '../../io/input';
import { type Coder, Wrapper } from '../core/coder';
import type { Binder } from '../core/factory';
import { isEmpty } from '../core/shape';
import { unsigned } from '../values/number';
import type { Draft } from '../writing/draft';
import { Presence } from './presence';

/** @internal A presence byte, then the value if that is 1. */
export class OptionalCoder extends Wrapper {
  /** Whether the value itself may be the other one of `null` and `undefined`. */
  private readonly holdsEmpty: boolean;
  private readonly flag = unsigned(1);
  private readonly presence: Presence;

  constructor(
    binder: Binder,
    inner: Coder,
    readonly empty: null | undefined,
  ) {
    super(inner);
    this.shape = { kind: 'optional', inner: inner.shape, empty };
    this.holdsEmpty = !isEmpty(this.shape, empty === null ? undefined : null);
    this.presence = new Presence(binder, this.shape);
  }

  read(input: Input): unknown {
    const present = input.trace('(present)', this.flag) as number;
    if (present > 1) {
      input.fail('BAD_VALUE', `the presence byte is ${present}, not 0 or 1`, input.position - 1);
    }
    return present ? this.presence.note(input, this.inner.read(input)) : this.empty;
  }

  write(draft: Draft, value: unknown): unknown {
    const present = !this.presence.isAbsent(draft, value);
    this.flag.write(draft, +present);
    return present ? this.inner.write(draft, value) : undefined;
  }

  override emitRead(code: ReadProgram): string {
    const [present, value] = [this.flag.emitRead(code), code.let(`${this.empty}`)];
    code.giveUpIf(`${present}>1`);
    code.block(`if(${present})`, () => {
      code.emit(`${value}=${this.inner.emitRead(code)};`);
      this.presence.emitNote(code, value);
    });
    return value;
  }

  override emitWrite(code: WriteProgram, value: string): Written {
    if (this.holdsEmpty || (this.presence.kind && !code.owner)) return super.emitWrite(code, value);
    const [present, written] = [code.let(`${value}==null?0:1`), code.let()];
    this.flag.emitWrite(code, present);
    code.block(`if(${present})`, () =>
      code.emit(`${written}=${this.inner.emitWrite(code, value)};`),
    );
    code.block('else', () => this.presence.emitAbsent(code));
    return written;
  }

  override end(): number {
    return NaN;
  }
}

import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram } from '../../compile/write-program';
import { show } from '../../io/errors';
import type { Fields } from '../../io/frame';
import type { Input } from '../../io/input';
import { checkFunction } from '../../io/options';
import { type Coder, emitForced, Filter } from '../core/coder';
import { sameValue } from '../core/compare';
import { force } from '../core/lazy';
import { LOOKS } from '../core/traits';
import { takesMore } from '../operands/callback';
import type { Draft } from '../writing/draft';

/** A pair of functions between a stored value and a property. Each must undo the other. */
export interface Converter<Stored, Value, Self = unknown> {
  /** Turns what was read into the property's value. */
  read(stored: Stored, self: Self): Value;
  /** Turns the property's value into what is written. */
  write(value: Value, self: Self): Stored;
}

/** @internal */
export class ConvertCoder extends Filter {
  readonly toValue: (stored: unknown, self: unknown) => unknown;
  readonly toStored: (value: unknown, self: unknown) => unknown;

  constructor(inner: Coder, converter: Converter<unknown, unknown>) {
    super(inner);
    checkFunction(converter?.read);
    checkFunction(converter.write);
    if (takesMore(converter.write, 1)) this.traits |= LOOKS;
    // Built-ins such as parseInt would take the instance for an option.
    const bound = (fn: Converter<unknown, unknown>['read']): typeof fn =>
      (globalThis as Fields)[fn.name] === fn
        ? (value) => (fn as (value: unknown) => unknown)(value)
        : fn.bind(converter);
    this.toValue = bound(converter.read);
    this.toStored = bound(converter.write);
    this.shape = {
      kind: 'converted',
      inner: inner.shape,
      read: this.toValue,
      write: this.toStored,
    };
  }

  read(input: Input): unknown {
    const start = input.here;
    const stored = force(this.inner.read(input));
    try {
      return this.toValue(stored, input.frame.owner.self);
    } catch (cause) {
      input.blame(cause, start);
    }
  }

  write(draft: Draft, value: unknown): void {
    const { owner } = draft.frame;
    const self = this.traits & LOOKS ? owner.reveal() : owner.self;
    const stored = draft.call(this.toStored, value, self);
    const back = this.isExact() ? draft.call(this.toValue, stored, self) : value;
    // Objects are made anew, and cannot be compared.
    if (!sameValue(back, value) && ![back, value].every((each) => Object(each) === each))
      draft.fail('BAD_VALUE', `${show(value)} would read back as ${show(back)}`);
    this.inner.write(draft, stored);
  }

  override emitRead(code: ReadProgram): string {
    const stored = emitForced(code, this.inner);
    return code.let(`${code.constant(this.toValue)}(${stored},${code.owner?.self})`);
  }

  override emitWrite(code: WriteProgram, value: string): void {
    const self = code.owner?.self;
    const call = `${code.constant(this.toStored)}(${value},${self})`;
    const stored = this.traits & LOOKS ? code.ask(call) : code.let(call);
    if (this.isExact())
      code.giveUpIf(`${code.constant(this.toValue)}(${stored},${self})!==${value}`);
    this.inner.emitWrite(code, stored);
  }

  private isExact(): boolean {
    return this.shape.kind === 'converted' && !!this.shape.exact;
  }
}

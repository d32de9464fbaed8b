import { wantsContext } from '../io/cursor';
import type { Cursor } from '../io/cursor';
import { show } from '../io/errors';
import type { Input } from '../io/input';
import { badArgument } from '../io/options';
import type { Output } from '../io/output';
import { type Coder, type Scope, Wrapper } from './coder';
import { sameValue } from './compare';
import { showContent } from './constant';
import { force } from './lazy';
import { checkFunction, type Query } from './query';

/** A pair of functions between a stored value and a property. Each must undo the other. */
export interface Converter<Stored, Value, Self = unknown> {
  /** Turns what was read into the property's value. */
  read(stored: Stored, self: Self): Value;
  /** Turns the property's value into what is written. */
  write(value: Value, self: Self): Stored;
}

/** @internal */
export class ConvertCoder extends Wrapper {
  readonly toValue: (stored: unknown, self: unknown) => unknown;
  readonly toStored: (value: unknown, self: unknown) => unknown;

  constructor(scope: Scope, inner: Coder, converter: Converter<unknown, unknown>) {
    super(inner);
    checkFunction(converter?.read);
    checkFunction(converter.write);
    scope.watches ||= wantsContext(converter.write, 1);
    // Built-ins such as parseInt would take the instance for an option.
    const bound = (fn: Converter<unknown, unknown>['read']): typeof fn =>
      /\[native code\]/.test(`${fn}`)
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

  write(output: Output, value: unknown): void {
    const { self } = output.frame.owner;
    const stored = output.call(this.toStored, value, self);
    const back = this.isExact() ? output.call(this.toValue, stored, self) : value;
    // Objects are made anew, and cannot be compared.
    if (!sameValue(back, value) && ![back, value].every((each) => Object(each) === each))
      output.fail('BAD_VALUE', `${show(value)} would read back as ${show(back)}`);
    this.inner.write(output, stored);
  }

  isExact(): boolean {
    return this.shape.kind === 'converted' && !!this.shape.exact;
  }
}

/** @internal A value that must pass a test, in both directions. */
export class AssertCoder extends Wrapper {
  constructor(
    inner: Coder,
    readonly test: Query,
    private readonly message = 'the assertion fails',
  ) {
    super(inner);
  }

  read(input: Input): unknown {
    const { position, here } = input;
    const value = force(this.inner.read(input));
    return this.test.ask(input, value, position) ? value : this.reject(input, value, here);
  }

  write(output: Output, value: unknown): unknown {
    const { position, here } = output;
    const written = this.inner.write(output, value);
    const final = written ?? value;
    return this.test.foresee(output, true, final, position)
      ? written
      : this.reject(output, final, here);
  }

  private reject(cursor: Cursor, value: unknown, start: number): never {
    cursor.fail('ASSERTION', `${this.message} (the value is ${showContent(value)})`, start);
  }
}

/** A TypeScript enum, an object of constants, or a list of values. */
export type EnumLike =
  Readonly<Record<string, string | number | bigint>> | readonly (string | number | bigint)[];

/** @internal A value that must be one of a set. */
export class EnumCoder extends Wrapper {
  readonly members: Set<unknown>;

  constructor(inner: Coder, source: EnumLike) {
    super(inner);
    const named = source as Record<string, unknown>;
    // A numeric enum also maps each number back to its name.
    const isReverse = ([key, name]: [string, unknown]): boolean =>
      typeof name === 'string' && typeof named[name] === 'number' && `${named[name]}` === key;
    const entries = Object.entries(source ?? {});
    const values = entries
      .filter((entry) => Array.isArray(source) || !isReverse(entry))
      .map(([, value]) => value);
    if (!values.length) badArgument('expected an enum with members');
    const widen = (value: unknown): unknown =>
      Number.isInteger(value) ? BigInt(value as number) : value;
    this.members = new Set(inner.shape.kind === 'bigint' ? values.map(widen) : values);
  }

  read(input: Input): unknown {
    const start = input.here;
    return this.check(input, force(this.inner.read(input)), start);
  }

  write(output: Output, value: unknown): unknown {
    return this.inner.write(output, this.check(output, value, output.here));
  }

  private check(cursor: Cursor, value: unknown, start: number): unknown {
    if (this.members.has(value)) return value;
    const members = [...this.members].slice(0, 12).map(show).join(', ');
    const more = this.members.size > 12 ? ' and others' : '';
    cursor.fail('BAD_VALUE', `${show(value)} is not one of ${members}${more}`, start);
  }
}

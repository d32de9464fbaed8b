import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram, Written } from '../../compile/write-program';
import type { Cursor } from '../../io/cursor';
import { show } from '../../io/errors';
import type { Input } from '../../io/input';
import { badArgument } from '../../io/options';
import { type Coder, emitForced, Filter } from '../core/coder';
import { force } from '../core/lazy';
import type { Draft } from '../writing/draft';

/** A TypeScript enum, an object of constants, or a list of values. */
export type EnumLike =
  Readonly<Record<string, string | number | bigint>> | readonly (string | number | bigint)[];

/** @internal A value that must be one of a set. */
export class EnumCoder extends Filter {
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

  write(draft: Draft, value: unknown): unknown {
    return this.inner.write(draft, this.check(draft, value, draft.here));
  }

  override emitRead(code: ReadProgram): string {
    const value = emitForced(code, this.inner);
    this.emitCheck(code, value);
    return value;
  }

  override emitWrite(code: WriteProgram, value: string): Written {
    this.emitCheck(code, value);
    return this.inner.emitWrite(code, value);
  }

  /** Comparisons with the first few members are quicker than a look-up. */
  private emitCheck(code: ReadProgram | WriteProgram, value: string): void {
    const { members } = this;
    const first = [...members].slice(0, 16).map((each) => `${value}!==${code.constant(each)}&&`);
    code.refuseIf(`${first.join('')}!${code.constant(members)}.has(${value})`);
  }

  private check(cursor: Cursor, value: unknown, start: number): unknown {
    if (this.members.has(value)) return value;
    const members = [...this.members].slice(0, 12).map(show).join(', ');
    const more = this.members.size > 12 ? ' and others' : '';
    cursor.fail('BAD_VALUE', `${show(value)} is not one of ${members}${more}`, start);
  }
}

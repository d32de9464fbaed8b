import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram } from '../../compile/write-program';
import { show } from '../../io/errors';
import type { Input } from '../../io/input';
import { type Coder, Wrapper } from '../core/coder';
import type { Draft } from '../writing/draft';

/** @internal One Unicode character, stored as its number. */
export class CodePointCoder extends Wrapper {
  constructor(inner: Coder) {
    super(inner);
    this.shape = { kind: 'string' };
  }

  read(input: Input): string {
    const point = this.inner.read(input) as number;
    if (point <= 0x10ffff && point >> 11 !== 0x1b) return String.fromCodePoint(point);
    input.fail('BAD_TEXT', `${show(point)} is not a Unicode character`, input.position - 4);
  }

  write(draft: Draft, value: unknown): void {
    if (typeof value !== 'string' || !/^\P{Surrogate}$/u.test(value))
      draft.refuse('one character', value);
    this.inner.write(draft, value.codePointAt(0));
  }

  override emitRead(code: ReadProgram): string {
    const point = this.inner.emitRead(code);
    code.giveUpIf(`${point}>0x10ffff||${point}>>11===0x1b`);
    return code.let(`${point}>0xffff?String.fromCodePoint(${point}):String.fromCharCode(${point})`);
  }

  override emitWrite(code: WriteProgram, value: string): void {
    code.giveUpIf(`typeof ${value}!=='string'`);
    const point = code.let(`${value}.codePointAt(0)`);
    code.giveUpIf(`${value}.length!==(${point}>0xffff?2:1)||${point}>>11===0x1b`);
    this.inner.emitWrite(code, point);
  }
}

import { GIVE_UP, type Program } from '../../compile/program';
import type { WriteProgram } from '../../compile/write-program';
import { toHex } from '../../io/bytes';
import type { Cursor } from '../../io/cursor';
import { type Input, startsWith } from '../../io/input';
import { badArgument, checkChoice } from '../../io/options';
import type { Coder } from '../core/coder';
import type { Binder } from '../core/factory';
import { emitMayChange } from '../operands/callback';
import { type Signature, signatureBytes } from '../values/signature';
import type { TextFormat } from '../values/text-format';
import { type Draft, giveUpKept } from '../writing/draft';

/** What ends a value: a byte, Latin-1 text or bytes. On text, a number or text is in its encoding. */
export type Mark = number | Signature;

/** Options of a mark that ends a value. */
export interface MarkOptions {
  /** With `false`, the mark is left for the next field, which must then write it. */
  consume?: boolean;
  /** With `false`, the end of the window ends the value too. */
  required?: boolean;
}

/** @internal A mark's bytes in each byte order, big-endian first. */
export type Spellings = [Uint8Array, Uint8Array];

/** @internal The formats of a coder, if it is one of text. */
export function textFormats(coder: Coder): TextFormat[] | undefined {
  return (coder as { formats?: TextFormat[] }).formats;
}

/** @internal `value` is the coder of what the mark ends, which may be text. */
export function spellMark(mark: Mark, value?: Coder): Spellings {
  const formats = value && textFormats(value);
  if (formats && typeof mark !== 'object')
    return formats.map((format) => format.spell('the mark', mark)) as Spellings;
  const bytes = signatureBytes(typeof mark === 'number' ? [mark] : mark);
  return bytes.length ? [bytes, bytes] : badArgument('a mark has at least one byte');
}

/** Whether a mark has been written at an absolute offset, in a window that ends at `end`. */
function liesAt(draft: Draft, mark: Uint8Array, position: number, end: number): boolean {
  const at = position - draft.base;
  draft.settle(at, at + mark.length);
  return (
    position + mark.length <= Math.min(end, draft.position) && startsWith(draft.bytes, at, mark)
  );
}

/** Has the window's end check that for generated code. */
function expectMark(draft: Draft, mark: Uint8Array, position: number): void {
  draft.checks.push({
    holds: (end) => liesAt(draft, mark, position, end),
    fail() {
      throw GIVE_UP;
    },
  });
}

/** @internal The bytes that end a value, and what becomes of them. */
export class EndMark {
  readonly consume: boolean;
  readonly required: boolean;
  /** The hidden note that the window's end stood in for the mark. Its byte is 1 after an empty value. */
  readonly kind: string;

  constructor(
    binder: Binder,
    readonly spellings: Spellings,
    { consume = true, required = true }: MarkOptions,
  ) {
    checkChoice('consume', consume, true, false);
    checkChoice('required', required, true, false);
    [this.consume, this.required] = [consume, required];
    this.kind = binder.unique('unmarked');
  }

  bytesFor({ le }: Cursor): Uint8Array {
    return this.spellings[+le];
  }

  nameFor(cursor: Cursor): string {
    return `the end mark (${toHex(this.bytesFor(cursor), ' ')})`;
  }

  /** Passes the mark at the cursor, unless it is left for the next field. */
  pass(input: Input): void {
    const { length } = this.bytesFor(input);
    if (this.consume) input.trace('(end mark)', { read: () => input.borrow(length) });
  }

  /** Called where the window's end has stood in for the mark. */
  noteMissing(input: Input, isEmpty: boolean): void {
    input.keep(this.kind, Uint8Array.of(+isEmpty));
  }

  /** Whether a value that was read without its mark stays so. It does while nothing follows it. */
  staysMissing(draft: Draft, isEmpty: boolean): boolean {
    const kept = !this.required && draft.kept(this.kind);
    if (!kept || (isEmpty && !kept[0])) return false;
    const { frame, position } = draft;
    const name = `${frame.key}:${this.kind}`;
    if (frame.recall(name)) return false;
    draft.checks.push({
      holds: (end) => end === position,
      fail() {
        giveUpKept(draft, frame, name);
      },
    });
    return true;
  }

  /** Called once the mark has been put and judged. Takes it back if the next field is to write it. */
  finish(draft: Draft, isInValue = false): void {
    if (this.consume) return;
    const mark = this.bytesFor(draft);
    draft.truncate(draft.pos - mark.length);
    const { position } = draft;
    const bookmark = draft.bookmark();
    const reason = `${this.nameFor(draft)} is left to the next field, which does not start with it`;
    draft.placed++;
    draft.checks.push({
      holds: (end) =>
        end === position ? !this.required && !isInValue : liesAt(draft, mark, position, end),
      fail: () => bookmark.resume(() => draft.fail('BAD_VALUE', reason, position)),
    });
  }

  /** Whether generated code can leave it to the next field. A table's bytes are not final. */
  mayLeaveIn(code: WriteProgram): boolean {
    return this.required && !code.origin;
  }

  /** The twin of `finish`, at the place of the mark. `isOnce` denies that it is in a loop. */
  emitLeave(code: WriteProgram, isOnce: boolean): void {
    const at = code.let(code.position);
    const check = (): void => {
      const { length } = this.spellings[0];
      const bytes = Array.from(
        { length },
        (_, i) => `||b[${at}-io.base+${i}]!==${this.emitByte(code, i)}`,
      );
      const isUnsure = `${emitMayChange(code, at)}||${at}+${length}>${code.position}${bytes.join('')}`;
      code.emit(`if(${isUnsure})${code.constant(expectMark)}(io,${this.emitBytes(code)},${at});`);
    };
    code.contexts++;
    code.emit('io.placed++;');
    if (isOnce && code.mayPostpone) code.postpone(check);
    else check();
  }

  /** The twin of `bytesFor`. */
  emitBytes(code: Program): string {
    const [big, little] = this.spellings.map((bytes) => code.constant(bytes));
    return big === little ? big : `${code.le}?${little}:${big}`;
  }

  /** The expression of one of its bytes, in the current byte order. */
  emitByte({ le }: { le: string }, index: number): string {
    const [big, little] = this.spellings.map((bytes) => bytes[index]);
    return big === little ? `${big}` : `(${le}?${little}:${big})`;
  }

  emitPut(code: WriteProgram): void {
    this.spellings[0].forEach((_, i) =>
      code.emit(`b[${code.fixed(1)}]=${this.emitByte(code, i)};`),
    );
  }
}

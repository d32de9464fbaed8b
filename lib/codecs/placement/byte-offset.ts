import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram, Written } from '../../compile/write-program';
import type { Input } from '../../io/input';
import type { Codec } from '../../io/types';
import { type Coder, Filter } from '../core/coder';
import { CoderFactory } from '../core/factory';
import { DECIDES, JUMPS } from '../core/traits';
import { bindInteger } from '../operands/count';
import type { Draft } from '../writing/draft';
import { emitOnce } from './emitted-jump';
import { emitLearnOrigin, followedMovesOf, keepOrigin, SHARES_WINDOW } from './moves';
import { TableProgram } from './table/program';
import { emitTyped } from './table/site';

/** An offset that only names a byte. It is written as that of wherever the byte has gone. */
class OffsetCoder extends Filter {
  constructor(stored: Coder) {
    super(stored);
    this.traits |= DECIDES | JUMPS;
  }

  read(input: Input): unknown {
    input.home.namesBytes = true;
    keepOrigin(input);
    return this.inner.read(input);
  }

  override emitRead(code: ReadProgram): string {
    code.emit('io.home.namesBytes=true;');
    code.giveUpIf(SHARES_WINDOW);
    return this.inner.emitRead(code);
  }

  write(draft: Draft, value: unknown): unknown {
    const moves = followedMovesOf(draft);
    moves.recallOrigin(draft);
    const isBig = typeof value === 'bigint';
    const offset = isBig || typeof value === 'number' ? Number(value) : NaN;
    const shift = moves.known!.shiftOf(offset);
    if (shift !== shift)
      draft.complain('BAD_OFFSET', `it names byte ${offset}, which an edit has removed`);
    if (!shift) return this.inner.write(draft, value);
    const moved = isBig ? value + BigInt(shift) : offset + shift;
    return this.inner.write(draft, moved) ?? moved;
  }

  override emitWrite(code: WriteProgram, value: string): Written {
    if (!code.owner || this.inner.traits) return super.emitWrite(code, value);
    const [moves, stored, moved] = [this.emitMoves(code), code.let(value), code.let()];
    code.block(`if(${moves}.areAny())`, () => {
      code.giveUpIf(`typeof ${value}!=='number'&&typeof ${value}!=='bigint'`);
      const shift = code.let(`${moves}.shiftOf(Number(${value}))`);
      code.giveUpIf(`${shift}!==${shift}`);
      code.emit(`if(${shift})${stored}=${moved}=${value}+${emitTyped(this.inner, shift)};`);
    });
    const written = this.inner.emitWrite(code, stored);
    return written ? code.let(`${written}??${moved}`) : moved;
  }

  /** The expression of what tells how far a byte has gone. */
  private emitMoves(code: WriteProgram): string {
    if (code instanceof TableProgram) return code.namedBytes();
    const moves = emitOnce(code, followedMovesOf);
    emitLearnOrigin(code, moves);
    return `${moves}.known`;
  }

  override isPlainBits(): boolean {
    return false;
  }

  override isLooseBits(): boolean {
    return false;
  }
}

/** @internal */
export function offsetCodec<T extends number | bigint>(stored: Codec<T>): Codec<T> {
  return new CoderFactory((binder) => new OffsetCoder(bindInteger(binder, stored)));
}

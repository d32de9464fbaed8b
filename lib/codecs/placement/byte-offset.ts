import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram, Written } from '../../compile/write-program';
import type { Input } from '../../io/input';
import type { Codec } from '../../io/types';
import { type Coder, Filter, Wrapper } from '../core/coder';
import { type Binder, CoderFactory, type Layer, layer } from '../core/factory';
import { DECIDES, JUMPS } from '../core/traits';
import { bindInteger } from '../operands/count';
import { writeOrReserve } from '../writing/derived-field';
import type { Draft } from '../writing/draft';
import { packPlace, unpackPlace } from './layout';
import { keeps } from './move-list';
import { keepAnchor, keepOrigin, movesOf } from './moves';

/** An offset that only names a byte. It is written as that of wherever the byte has gone. */
class OffsetCoder extends Filter {
  constructor(stored: Coder) {
    super(stored);
    this.traits |= DECIDES | JUMPS;
  }

  read(input: Input): unknown {
    input.shared.namesBytes = true;
    keepOrigin(input);
    return this.inner.read(input);
  }

  override emitRead(code: ReadProgram): string {
    code.emit('io.shared.namesBytes=true;');
    code.giveUpIf('io.home.keeper&&(io.home.isShared||io.home.keeper.origin!==io.origin)');
    return this.inner.emitRead(code);
  }

  write(draft: Draft, value: unknown): unknown {
    const moves = movesOf(draft);
    moves.recallOrigin(draft);
    const isBig = typeof value === 'bigint';
    const offset = isBig || typeof value === 'number' ? Number(value) : NaN;
    const move = (moves.known ?? moves.recall(draft)).at(offset);
    if (!move) return this.inner.write(draft, value);
    const [oldStart, oldEnd, start, end] = move;
    if (offset < oldEnd && !keeps(move, offset)) {
      draft.complain('BAD_OFFSET', `it names byte ${offset}, which an edit has removed`);
      return this.inner.write(draft, value);
    }
    const shift = offset < oldEnd ? start - oldStart : end - oldEnd;
    const moved = isBig ? value + BigInt(shift) : offset + shift;
    return this.inner.write(draft, moved) ?? (shift ? moved : undefined);
  }

  /**
   * Generated code runs only in a first pass, which takes every byte to be where it was. So after
   * the coder has seen to the check of that, it is needed only for what an instance has hidden.
   */
  override emitWrite(code: WriteProgram, value: string): Written {
    if (!code.owner || this.inner.traits) return super.emitWrite(code, value);
    const [isChecked, written] = [`${code.once('{is:false}')}.is`, code.let()];
    code.block(`if(${isChecked}&&!${code.hidden()})`, () =>
      code.emit(`${written}=${this.inner.emitWrite(code, value)};`),
    );
    code.block('else', () => {
      code.emit(`${written}=${super.emitWrite(code, value)};`);
      code.emit(`${isChecked}=true;`);
    });
    return written;
  }

  override isPlainBits(): boolean {
    return false;
  }
}

/** A field whose bytes offsets may name. It keeps where it lay. */
class AnchorCoder extends Wrapper {
  override readonly surrounds = true;
  private readonly kind: string;

  constructor(binder: Binder, inner: Coder) {
    super(inner);
    this.kind = binder.unique('anchor');
    this.traits |= JUMPS;
  }

  read(input: Input): unknown {
    const { origin, here } = input;
    const value = this.inner.read(input);
    const place = { start: here - origin, end: input.position - origin };
    input.keep(this.kind, packPlace(place));
    keepAnchor(input, place);
    return value;
  }

  write(draft: Draft, value: unknown): unknown {
    const { origin, here } = draft;
    const old = unpackPlace(draft.kept(this.kind));
    draft.placed++;
    const written = writeOrReserve(draft, this.inner, value);
    if (old) {
      const moves = movesOf(draft);
      moves.recallOrigin(draft);
      moves.anchors.push([old.start, old.end, here - origin, draft.position - origin]);
    }
    return written;
  }
}

/** @internal */
export function offsetCodec<T extends number | bigint>(stored: Codec<T>): Codec<T> {
  return new CoderFactory((binder) => new OffsetCoder(bindInteger(binder, stored)));
}

/** @internal */
export function anchorLayer(): Layer {
  return layer((inner, binder) => new AnchorCoder(binder, inner));
}

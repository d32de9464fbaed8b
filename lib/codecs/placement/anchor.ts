import { keepBytes, type ReadProgram } from '../../compile/read-program';
import type { WriteProgram, Written } from '../../compile/write-program';
import type { Input } from '../../io/input';
import { type Coder, Wrapper } from '../core/coder';
import { type Binder, type Layer, layer } from '../core/factory';
import { JUMPS } from '../core/traits';
import { writeOrReserve } from '../writing/derived-field';
import type { Draft } from '../writing/draft';
import { anchorListOf } from './anchor-list';
import { emitOnce } from './emitted-jump';
import { spellPlace } from './layout';
import { emitLearnOrigin, keepOrigin, movesOf, SHARES_WINDOW } from './moves';
import { TableProgram } from './table/program';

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
    input.keep(this.kind, spellPlace(here - origin, input.position - origin));
    keepOrigin(input);
    anchorListOf(input)?.expect(here, input.position);
    return value;
  }

  write(draft: Draft, value: unknown): unknown {
    const { here } = draft;
    const kept = draft.kept(this.kind);
    draft.placed++;
    const written = writeOrReserve(draft, this.inner, value);
    if (kept) {
      const moves = movesOf(draft);
      moves.recallOrigin(draft);
      moves.addAnchor(kept, here, draft.position);
    }
    return written;
  }

  override emitRead(code: ReadProgram): string {
    const start = code.let(code.position);
    const value = this.inner.emitRead(code);
    const end = code.let(code.position);
    const place = code.let(`${code.constant(spellPlace)}(${start}-io.origin,${end}-io.origin)`);
    code.emit(keepBytes(code, this.kind, place));
    code.block(`if(${SHARES_WINDOW})`, () => code.callOut(`${code.constant(keepOrigin)}(io)`));
    code.emit(`${emitOnce(code, anchorListOf)}?.expect(${start},${end});`);
    return value;
  }

  override emitWrite(code: WriteProgram, value: string): Written {
    if (code instanceof TableProgram) return this.emitInTable(code, value);
    const start = code.let(code.position);
    code.emit('io.placed++;');
    const written = code.write(this.inner, value);
    const kept = code.let(code.kept(this.kind));
    code.block(`if(${kept})`, () => {
      const moves = emitOnce(code, movesOf);
      code.emit(`${moves}.addAnchor(${kept},${start},${code.position});`);
      emitLearnOrigin(code, moves);
    });
    return written;
  }

  private emitInTable(code: TableProgram, value: string): Written {
    const [home, start] = code.emitSpot();
    code.emit('io.placed++;');
    const written = code.write(this.inner, value);
    const [, end] = code.emitSpot();
    const namedBytes = code.namedBytes();
    const kept = code.let(code.kept(this.kind));
    code.emit(`if(${kept})${namedBytes}.addAnchor(${kept},${home},${start},${end});`);
    return written;
  }
}

/** @internal */
export function anchorLayer(): Layer {
  return layer((inner, binder) => new AnchorCoder(binder, inner));
}

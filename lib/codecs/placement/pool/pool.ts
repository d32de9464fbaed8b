import type { WriteProgram, Written } from '../../../compile/write-program';
import { isBytes } from '../../../io/bytes';
import type { Input } from '../../../io/input';
import { checkChoice } from '../../../io/options';
import { type Coder, Wrapper } from '../../core/coder';
import { type Binder, type Layer, layer } from '../../core/factory';
import { JUMPS, LOOKS } from '../../core/traits';
import type { Compute } from '../../operands/amount';
import { Callback } from '../../operands/callback';
import type { Draft } from '../../writing/draft';
import { LoadedPool } from './loaded-pool';
import { OpenPool } from './open-pool';

/** Options of `@Pool`. */
export interface PoolOptions<Self = never> {
  /**
   * Whether the bytes of a target that was changed or removed are zeroed and used again. Turn it
   * off where something that the model does not know may use them. Default: `true`.
   */
  erase?: boolean | Compute<Self, boolean>;
}

/** @internal Bytes in which the targets of some pointers live. */
export class PoolCoder extends Wrapper {
  private readonly kind: string;
  private readonly erase: Callback | boolean;

  constructor(binder: Binder, inner: Coder, { erase = true }: PoolOptions) {
    super(inner);
    if (typeof erase !== 'function') checkChoice('erase', erase, true, false);
    this.erase = typeof erase === 'function' ? new Callback(binder, erase) : erase;
    this.kind = binder.unique('pooled');
    this.include(this.erase);
    this.traits |= JUMPS;
  }

  read(input: Input): unknown {
    const bytes = this.inner.read(input);
    if (isBytes(bytes)) new LoadedPool(input, bytes, input.place(this.kind));
    return bytes;
  }

  write(draft: Draft, value: unknown): unknown {
    if (!isBytes(value)) return this.inner.write(draft, value);
    const pool = this.open(draft, value);
    const bytes = pool.shown;
    const written = this.inner.write(draft, bytes ?? value);
    pool.position = draft.position - (bytes ?? value).length;
    draft.placed++;
    return written ?? bytes;
  }

  override emitWrite(code: WriteProgram, value: string): Written {
    if (this.inner.traits || !code.owner) return super.emitWrite(code, value);
    code.giveUpIf(`!(${value} instanceof Uint8Array)`);
    const pool = code.callOut(`${code.constant(this)}.open(io,${value})`, !(this.traits & LOOKS));
    const bytes = code.let(`${pool}.shown??${value}`);
    const written = this.inner.emitWrite(code, bytes);
    code.emit(`${pool}.position=${code.position}-${bytes}.length;io.placed++;`);
    return code.let(`${written}??${pool}.shown`);
  }

  /** Tells the pool of the current field which of its old targets may be erased. */
  open(draft: Draft, value: Uint8Array): OpenPool {
    const pool = OpenPool.of(draft, value);
    const spans = LoadedPool.spansIn(pool.given, draft.kept(this.kind));
    const { erase } = this;
    const erases =
      spans.length > 0 &&
      (typeof erase === 'boolean'
        ? erase
        : draft.bookmark(undefined, true).resume(() => erase.ask(draft)));
    pool.addField(erases ? spans : []);
    draft.guessed = true;
    return pool;
  }
}

/** @internal */
export function poolLayer(options: PoolOptions = {}): Layer {
  return layer((inner, binder) => new PoolCoder(binder, inner, options));
}

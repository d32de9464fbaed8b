import type { WriteProgram, Written } from '../../compile/write-program';
import { isBytes } from '../../io/bytes';
import { ASCII } from '../../io/encodings';
import { hide } from '../../io/hidden';
import type { Input } from '../../io/input';
import { checkChoice } from '../../io/options';
import { type Coder, Wrapper } from '../core/coder';
import { type Binder, type Layer, layer } from '../core/factory';
import { JUMPS, LOOKS } from '../core/traits';
import type { Compute } from '../operands/amount';
import { Callback } from '../operands/callback';
import type { Draft } from '../writing/draft';
import { digestOf, unpackNumbers } from './layout';
import { OpenPool } from './open-pool';

/** Options of `@Pool`. */
export interface PoolOptions<Self = never> {
  /**
   * Whether the bytes of a target that was changed or removed are zeroed and used again. Turn it
   * off where something that the model does not know may use them. Default: `true`.
   */
  erase?: boolean | Compute<Self, boolean>;
}

/** @internal A pool that has been read. */
export interface LoadedPool {
  /** The absolute offset of its bytes. */
  position: number;
  /** Notes that a target lay between two offsets in it. */
  note(start: number, end: number): void;
}

/** @internal */
export const loadedPools = /* @__PURE__ */ new WeakMap<Uint8Array, LoadedPool>();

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
    if (!isBytes(bytes)) return bytes;
    const { holder, shared } = input;
    const place = input.place(this.kind);
    const spans: number[] = [];
    let digest: number | undefined;
    let isKept = true;
    const keep = (): void => {
      isKept = true;
      hide(holder!, place, ASCII.encode([digest].concat(spans).join())!);
    };
    loadedPools.set(bytes, {
      position: input.position - bytes.length,
      note(start, end) {
        digest ??= digestOf(bytes);
        spans.push(start, end);
        if (isKept) (shared.checks ??= []).push(keep);
        isKept = false;
      },
    });
    return bytes;
  }

  write(draft: Draft, value: unknown): unknown {
    if (!isBytes(value)) return this.inner.write(draft, value);
    const pool = this.open(draft, value);
    const bytes = pool.learnt?.bytes;
    const written = this.inner.write(draft, bytes ?? value);
    pool.position = draft.position - (bytes ?? value).length;
    draft.placed++;
    return written ?? bytes;
  }

  override emitWrite(code: WriteProgram, value: string): Written {
    if (this.inner.traits || !code.owner) return super.emitWrite(code, value);
    code.giveUpIf(`!(${value} instanceof Uint8Array)`);
    const pool = code.callOut(`${code.constant(this)}.open(io,${value})`, !(this.traits & LOOKS));
    const bytes = code.let(`${pool}.learnt?.bytes??${value}`);
    const written = this.inner.emitWrite(code, bytes);
    code.emit(`${pool}.position=${code.position}-${bytes}.length;io.placed++;`);
    return code.let(`${written}??${pool}.learnt?.bytes`);
  }

  /** Tells the pool of the current field which of its old targets may be erased. */
  open(draft: Draft, value: Uint8Array): OpenPool {
    const pool = OpenPool.of(draft, value);
    const kept = draft.kept(this.kind);
    const spans = kept ? unpackNumbers(kept) : [];
    const digest = spans.shift();
    const { erase } = this;
    // In other bytes than were read, the old targets' places mean nothing.
    const erases =
      kept &&
      digest === digestOf(pool.given) &&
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

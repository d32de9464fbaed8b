import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram, Written } from '../../compile/write-program';
import { plural } from '../../io/errors';
import type { Input } from '../../io/input';
import { badArgument, checkChoice, checkOptions } from '../../io/options';
import type { Codec, Type } from '../../io/types';
import { afterBytes, type Coder } from '../core/coder';
import { type Binder, bindFilling, CoderFactory, type Layer } from '../core/factory';
import { PACKED } from '../core/traits';
import type { BoundAmount } from '../operands/amount';
import {
  bindCount,
  canEmitSized,
  type Count,
  COUNT_OPTIONS,
  type CountOptions,
  derivable,
  emitSized,
  largestOf,
  PrefixCount,
  reservePrefix,
} from '../operands/count';
import type { Draft } from '../writing/draft';
import { OpenWindow, SizedWindow } from '../writing/open-window';
import { BitWindowCoder } from './bit-window';
import { Enclosure } from './enclosure';

/** @internal A value inside so many bytes. */
export class WindowCoder extends Enclosure {
  override readonly structure = 'window';

  constructor(
    inner: Coder,
    readonly size: Count,
    readonly clamp: boolean,
    kind: string,
  ) {
    super(inner, kind, size.fixed);
    this.include(size);
  }

  read(input: Input): unknown {
    input.closeBits();
    let size = this.size.read(input);
    if (this.clamp && !input.has(size)) size = input.end - input.position;
    return this.readWithin(input, size);
  }

  write(draft: Draft, value: unknown): unknown {
    const { size } = this;
    draft.closeBits();
    return size instanceof PrefixCount
      ? this.writePrefixed(draft, size, value)
      : this.writeSized(draft, size, value);
  }

  private writeSized(draft: Draft, size: BoundAmount, value: unknown): unknown {
    const start = draft.position;
    const window = new SizedWindow(draft, size.fixed);
    const written = this.inner.write(draft, value);
    window.flush();
    const used = draft.position - start;
    const kept = this.leftovers.after(draft, value);
    const natural = used + (kept?.length ?? 0);
    const expected = size.derived
      ? natural
      : window.outside(() => size.expectedOr(draft, natural, start));
    const room = expected - used;
    const pads = draft.sealed < 0 && (size.fixed >= 0 || expected === natural);
    if (room < 0 || (room && !pads && !this.clamp)) {
      draft.complain('BAD_LENGTH', `takes ${plural(used)}, but its size is ${expected}`, start);
    } else if (pads) draft.pad(room, 0, kept);
    else if (kept && natural < expected) draft.put(kept);
    window.close();
    if (size.derived) size.write(draft, expected, start);
    // A clamped size that overshoots reads back the same only at the very end.
    if (draft.position - start < expected) draft.seal();
    return written;
  }

  private writePrefixed(draft: Draft, size: PrefixCount, value: unknown): unknown {
    const fill = reservePrefix(draft, size);
    const start = draft.pos;
    const window = new OpenWindow(draft);
    if (this.inner.placer) draft.window.mostEnd = draft.position + largestOf(size);
    const written = this.inner.write(draft, value);
    window.flush();
    this.leftovers.put(draft, value);
    window.close();
    fill(draft.pos - start);
    return written;
  }

  override emitRead(code: ReadProgram): string {
    if (!this.canEmit(code)) return super.emitRead(code);
    const size = code.let(this.size.emitRead(code));
    code.flush();
    if (this.clamp)
      code.emit(`if(p+${size}>lim&&(io.pos=p,!io.has(${size})))${size}=io.end-io.base-p;`);
    return this.emitReadWithin(code, size);
  }

  override emitWrite(code: WriteProgram, value: string): Written {
    const { size } = this;
    // Offsets may count in it, unless the origin is known to lie elsewhere.
    if (!this.canEmit(code) || !canEmitSized(size) || !(code.origin || this.selfContained))
      return super.emitWrite(code, value);
    let written: Written;
    emitSized(code, size, (start) => {
      code.sized++;
      written = this.emitWriteWithin(code, value, start);
      code.sized--;
    });
    return written!;
  }

  override end(start: number): number {
    return this.clamp ? NaN : afterBytes(start, this.size.fixed);
  }
}

/** Options of a size window in bytes. */
export interface ClampOptions {
  /** Accepts a size that overshoots the input, as careless writers leave it. */
  clamp?: boolean;
}

/** Options of a size window. */
export interface SizeOptions extends ClampOptions {
  /** Counts the size in bits, as `unit` and `includes` then do. The window continues a run of bits. */
  bits?: boolean;
}

function bindWindow(
  binder: Binder,
  options: CountOptions & SizeOptions,
  bindInner: () => Coder,
): Coder {
  const counted = { ...derivable(options), window: true };
  const size = bindCount(binder, counted) ?? badArgument('a window needs a length or a prefix');
  checkChoice('bits', options.bits, true, false);
  if (options.bits && options.clamp) badArgument('a window that is counted in bits cannot clamp');
  if (options.bits) return new BitWindowCoder(binder, bindInner(), size);
  if (size.traits & PACKED)
    badArgument(
      "a size prefix takes whole bytes; use a bit field and @Size('name'), or { bits: true }",
    );
  return new WindowCoder(bindInner(), size, !!options.clamp, binder.unique('rest'));
}

/** @internal */
export function sizedCodec<T>(type: Type<T>, options: CountOptions & SizeOptions): Codec<T> {
  return new CoderFactory((binder) => {
    checkOptions(options, `${COUNT_OPTIONS} clamp bits`);
    return bindWindow(binder, options, () => binder.bind(type));
  });
}

/** @internal */
export function sizeLayer(options: CountOptions & SizeOptions): Layer {
  const make = (binder: Binder, inner: CoderFactory): Coder =>
    // Text or bytes that fill a window are simply counted by its size.
    inner.measurable === 'bytes' && !options.clamp && !options.bits
      ? inner.make(binder, { ...derivable(options), window: true })
      : bindWindow(binder, options, () => bindFilling(binder, inner));
  return { options, wrap: (inner) => new CoderFactory((binder) => make(binder, inner)) };
}

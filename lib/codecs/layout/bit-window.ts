import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram, Written } from '../../compile/write-program';
import { readBits, writeBits } from '../../io/bit-fields';
import { plural } from '../../io/errors';
import { hiddenBytes, hide } from '../../io/hidden';
import type { Input } from '../../io/input';
import { type Coder, Wrapper } from '../core/coder';
import type { Binder } from '../core/factory';
import { Lazy } from '../core/lazy';
import {
  BIT_ORDERS,
  DECIDES,
  LOOKS_UP,
  LSB_FIRST,
  MAY_POINT_HERE,
  MSB_FIRST,
  PACKED,
} from '../core/traits';
import { type Count, PrefixCount, reservePrefix } from '../operands/count';
import { BIT_EMITTER } from '../values/bit-emitter';
import { isInstance } from '../writing/carried';
import type { Draft } from '../writing/draft';
import { SizedWindow } from '../writing/open-window';

/** Leftover bits are kept as the width of their last group, then groups of up to eight. */
function widthOf(kept: Uint8Array | undefined): number {
  return kept && kept.length > 1 ? 8 * (kept.length - 2) + Math.min(kept[0], 8) : 0;
}

/** @internal A value inside so many bits, which continues a run of bits and leaves it open. */
export class BitWindowCoder extends Wrapper {
  private readonly kind: string;
  private readonly lsb: boolean;

  constructor(
    binder: Binder,
    inner: Coder,
    readonly size: Count,
  ) {
    super(inner, size);
    this.kind = binder.unique('restBits');
    this.lsb = this.traits & BIT_ORDERS ? !!(this.traits & LSB_FIRST) : binder.lsb;
    this.traits &= ~MAY_POINT_HERE;
    this.traits |= PACKED | DECIDES | (this.lsb ? LSB_FIRST : MSB_FIRST);
    this.bitEmitter = BIT_EMITTER;
  }

  read(input: Input): unknown {
    const size = this.size.read(input);
    const { bitPosition: start, end, here } = input;
    const endBit = start + size;
    const outer = input.open(Math.max(Math.ceil(endBit / 8) - input.position, 0));
    input.window.endBit = endBit;
    if (!(this.inner.traits & PACKED)) input.closeBits();
    const value = this.inner.read(input);
    this.passTargets(input, endBit, here);
    const left = endBit - input.bitPosition;
    if (left < 0)
      input.fail(
        'END_OF_INPUT',
        `needs ${plural(size - left, 'bit')}, but its size is ${size}`,
        here,
      );
    if (left) this.keep(input, value, left);
    input.window = outer;
    input.setEnd(end);
    return value;
  }

  /** Where offsets lead further, the rest is part of the window's layout, and not left over. */
  private passTargets(input: Input, endBit: number, start: number): void {
    const { survey, reach } = input.window;
    if (reach <= input.position) return survey?.finish(input as never, input.position);
    if (endBit % 8)
      input.fail('BAD_LENGTH', 'a window with targets must end with a whole byte', start);
    input.closeBits();
    survey?.finish(input as never, input.end);
    input.seek(input.end);
  }

  /** An instance carries what it leaves over, so that it may move. */
  private keep(input: Input, value: unknown, left: number): void {
    const lsb = input.spareBits ? input.lsb : this.lsb;
    const kept = new Uint8Array(1 + Math.ceil(left / 8));
    const read = (): Uint8Array => {
      for (let i = 1; left > 0; i++, left -= 8)
        kept[i] = readBits(input, (kept[0] = Math.min(left, 8)), lsb);
      return kept.subarray(1);
    };
    const bits = input.trace('(left over)', { read }) as Uint8Array;
    if (this.size.fixed >= 0 && !bits.some(Boolean)) return;
    const give = (there: Input, taker: unknown): unknown => {
      if (taker instanceof Lazy) taker.pipe?.(give);
      else if (this.isCarrier(taker)) hide(taker, `:${this.kind}`, kept);
      else there.keep(this.kind, kept);
      return taker;
    };
    give(input, value);
  }

  private isCarrier(value: unknown): value is object {
    return this.shape.kind !== 'converted' && isInstance(value, this.shape);
  }

  write(draft: Draft, value: unknown): unknown {
    const { size } = this;
    const fill = size instanceof PrefixCount && reservePrefix(draft, size);
    const { bitPosition: start, position, here } = draft;
    const window = new SizedWindow(draft);
    const own = draft.window;
    own.endBit = Infinity;
    if (!(this.inner.traits & PACKED)) draft.closeBits();
    const written = this.inner.write(draft, value);
    this.flush(draft, window);
    const used = draft.bitPosition - start;
    const isSealed = draft.sealed >= 0 || own.endBit < Infinity;
    if (draft.bitPosition > own.endBit)
      draft.complain(
        'BAD_LENGTH',
        'bits would follow an array that reads to the end of its window',
        here,
      );
    const kept = this.isCarrier(value)
      ? hiddenBytes.get(value)?.get(`:${this.kind}`)
      : draft.kept(this.kind);
    const natural = used + (isSealed ? 0 : widthOf(kept));
    const expected =
      size instanceof PrefixCount || size.derived
        ? natural
        : window.outside(() => size.expectedOr(draft, natural, position));
    if (expected === natural || (size.fixed > used && !isSealed))
      this.pad(draft, expected - used, kept);
    else
      draft.complain(
        'BAD_LENGTH',
        `takes ${plural(used, 'bit')}, but its size is ${expected}`,
        here,
      );
    window.close();
    if (fill) fill(natural);
    else if (size.derived) size.write(draft, natural, position);
    return written;
  }

  /** Writes what pointers lead to. Unless there is any, the run of bits stays open. */
  private flush(draft: Draft, window: SizedWindow): void {
    const { spareBits, pos } = draft;
    draft.spareBits = 0;
    window.flush();
    if (draft.pos === pos) draft.spareBits = spareBits;
  }

  private pad(draft: Draft, count: number, kept: Uint8Array | undefined): void {
    const lsb = draft.spareBits ? draft.lsb : this.lsb;
    const groups = widthOf(kept) === count ? kept : undefined;
    for (let i = 1; count > 0; i++, count -= 8)
      writeBits(draft, Math.min(count, 8), lsb, groups?.[i] ?? 0);
  }

  /** Generated code takes the window for full, and gives up if it is not. */
  override isPlainBits(): boolean {
    const { size, inner } = this;
    const isPlain = inner.isPlainBits() && !(inner.traits & LOOKS_UP);
    return isPlain && !(size instanceof PrefixCount) && !(size.fixed > inner.end(0));
  }

  override emitRead(code: ReadProgram): string {
    code.giveUpIf(`${this.size.emitRead(code)}!==${this.inner.end(0)}`);
    return this.inner.emitRead(code);
  }

  override emitWrite(code: WriteProgram, value: string): Written {
    code.giveUpIf(code.kept(this.kind));
    this.size.emitWrite(code, `${this.inner.end(0)}`);
    return this.inner.emitWrite(code, value);
  }

  override end(start: number): number {
    return start + this.size.fixed;
  }
}

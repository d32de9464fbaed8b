import { emitReadBits, emitWriteBits } from '../../compile/bit-fields';
import { hideIf, type ReadProgram } from '../../compile/read-program';
import type { WriteProgram } from '../../compile/write-program';
import { readBits, writeBits } from '../../io/bit-fields';
import type { Input } from '../../io/input';
import { badArgument } from '../../io/options';
import { Coder } from '../core/coder';
import { type Binder, CoderFactory, type Layer, type Layers } from '../core/factory';
import { type Shape, UNKNOWN } from '../core/shape';
import { LSB_FIRST, MSB_FIRST, PACKED } from '../core/traits';
import { BoundAmount } from '../operands/amount';
import type { CountOptions } from '../operands/count';
import { MEASURABLE_BYTES } from '../values/bytes';
import { BIT_EMITTER } from '../values/bit-emitter';
import type { Draft } from '../writing/draft';
import { type FillOptions, Skip } from './padding';

/** Reserved bits inside a run. They are kept in groups of eight. */
class ReservedBits extends Coder {
  readonly shape: Shape = UNKNOWN;
  readonly kind: string;
  readonly lsb: boolean;

  constructor(
    binder: Binder,
    readonly width: number,
    readonly fill = 0,
  ) {
    super();
    this.kind = binder.unique('reserved');
    this.lsb = binder.lsb;
    this.traits = PACKED | (binder.lsb ? LSB_FIRST : MSB_FIRST);
    this.bitEmitter = BIT_EMITTER;
  }

  read(input: Input): Uint8Array {
    const groups: number[] = [];
    for (let left = this.width; left > 0; left -= 8)
      groups.push(readBits(input, Math.min(left, 8), this.lsb));
    const bytes = Uint8Array.from(groups);
    const usual = (i: number): number => this.fill & ((1 << Math.min(this.width - 8 * i, 8)) - 1);
    if (groups.some((group, i) => group !== usual(i))) input.keep(this.kind, bytes);
    return bytes;
  }

  write(draft: Draft): void {
    const kept = draft.kept(this.kind);
    for (let done = 0; done < this.width; done += 8) {
      writeBits(draft, Math.min(this.width - done, 8), this.lsb, kept?.[done / 8] ?? this.fill);
    }
  }

  override emitRead(code: ReadProgram): string {
    const groups: string[] = [];
    for (let left = this.width; left > 0; left -= 8)
      groups.push(emitReadBits(code, Math.min(left, 8), this.lsb));
    hideIf(code, groups.join('|'), this.kind, groups);
    return 'undefined';
  }

  override emitWrite(code: WriteProgram): void {
    const kept = code.let(code.kept(this.kind));
    for (let done = 0; done < this.width; done += 8)
      emitWriteBits(
        code,
        Math.min(this.width - done, 8),
        this.lsb,
        code.let(`${kept}?.[${done / 8}]??0`),
      );
  }

  override isPlainBits(): boolean {
    return !this.fill && this.width > 0;
  }

  override end(start: number): number {
    return start + this.width;
  }
}

/** The bytes of a reserved field, which are aligned as the value that they stand for. */
class ReservedBytes extends Skip {
  constructor(
    binder: Binder,
    amount: BoundAmount,
    fill: number | undefined,
    override readonly alignment: () => number,
  ) {
    super(binder, amount, fill, 'reserved');
  }
}

/** @internal What a bare `@Skip` makes of a property: its width, with no value. */
export function reservedLayer({ fill }: FillOptions): Layer {
  const make = (binder: Binder, inner: CoderFactory, layers: Layers): Coder => {
    const { repeat, size, at, checksum, magic, asserts, members, value } = layers;
    if (at || checksum?.options || asserts || members || magic) {
      badArgument(
        'a bare @Skip reads no value, so there is none to place or check; drop one decorator',
      );
    }
    const counted: CountOptions =
      (size ?? (value === MEASURABLE_BYTES ? repeat : undefined))?.options ?? {};
    const skip = (amount: BoundAmount): Coder =>
      new ReservedBytes(binder, amount, fill, () => inner.make(binder).alignment());
    if (counted.length !== undefined) return skip(new BoundAmount(binder, counted.length, counted));
    const coder = inner.make(binder);
    const bits = coder.end(0);
    if (Number.isNaN(bits))
      badArgument('a bare @Skip needs a field of fixed width; else use @Skip(amount)');
    return coder.traits & PACKED
      ? new ReservedBits(binder, bits, fill)
      : skip(new BoundAmount(binder, bits / 8));
  };
  return { wrap: (inner, layers) => new CoderFactory((binder) => make(binder, inner, layers)) };
}

import type { Program } from '../../compile/program';
import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram } from '../../compile/write-program';
import { copyBytes } from '../../io/bytes';
import { hiddenBytes, hide } from '../../io/hidden';
import type { Input } from '../../io/input';
import { fromHalf, type NumberFormat, toHalf } from '../../io/numbers';
import { type Binder, CoderFactory } from '../core/factory';
import type { Draft } from '../writing/draft';
import { NumberCoder } from './number';

/** By instance, the arrays whose first NaN had the usual bits. Only a read asks. */
const startsUsual = /* @__PURE__ */ new WeakMap<object, Set<string>>();

/**
 * An IEEE 754 float. Engines change a NaN's bits as they please, so unusual ones are kept, the
 * highest byte first. An array may hold millions of one mark for "no data", so it keeps the bits of
 * its first NaN for the whole field, and after that only those that differ.
 * @internal
 */
export class FloatCoder extends NumberCoder {
  private readonly kind: string;
  private readonly usualNaN: Uint8Array;

  constructor(binder: Binder, format: NumberFormat, le: boolean | undefined) {
    super(format, le, false);
    const { size } = format;
    this.kind = binder.unique('nan');
    this.usualNaN = new Uint8Array(size);
    this.usualNaN.set(size === 2 ? [0x7e] : [0x7f, size === 4 ? 0xc0 : 0xf8]);
  }

  override read(input: Input): unknown {
    const value = super.read(input);
    if (value === value) return value;
    const holder = input.frame.owner.self ?? (input.shared.loose ??= {});
    const place = input.place(this.kind);
    const at = input.pos - this.format.size;
    const bits = this.noteNaN(
      holder,
      fieldOf(place),
      place.includes('['),
      input.bytes,
      at,
      this.le ?? input.le,
    );
    if (bits) input.keep(this.kind, bits);
    return value;
  }

  override write(draft: Draft, value: unknown): void {
    super.write(draft, value);
    const holder = value !== value && (draft.frame.owner.self ?? draft.shared.loose);
    // A top-level number has only the bits that the engine has left it.
    if (!holder) return;
    const kept =
      draft.kept(this.kind) ?? hiddenBytes.get(holder)?.get(fieldOf(draft.place(this.kind)));
    this.putNaN(kept, draft.bytes, draft.pos - this.format.size, this.le ?? draft.le);
  }

  /** Keeps a field's first NaN. Returns the bits of a later one that must be kept at its own place. */
  noteNaN(
    holder: object,
    field: string,
    repeats: boolean,
    bytes: Uint8Array,
    at: number,
    le: boolean,
  ): Uint8Array | undefined {
    const { size } = this.format;
    const first = hiddenBytes.get(holder)?.get(field);
    const expected = first ?? this.usualNaN;
    const usual = startsUsual.get(holder);
    let same = 0;
    while (same < size && bytes[at + (le ? size - 1 - same : same)] === expected[same]) same++;
    if (same < size) {
      const bits = copyBytes(bytes, at, size);
      if (le) bits.reverse();
      if (first || usual?.has(field)) return bits;
      hide(holder, field, bits);
    } else if (repeats && !first && !usual?.has(field))
      startsUsual.set(holder, (usual ?? new Set<string>()).add(field));
    return undefined;
  }

  putNaN(kept: Uint8Array | undefined, bytes: Uint8Array, at: number, le: boolean): void {
    const { size } = this.format;
    const bits = kept && this.isNaN(kept) ? kept : this.usualNaN;
    for (let i = 0; i < size; i++) bytes[at + (le ? size - 1 - i : i)] = bits[i];
  }

  /** Hidden bytes may come from JSON, and so be anything. */
  private isNaN(bits: Uint8Array): boolean {
    const { size } = this.format;
    const fraction = size === 2 ? 0x3ff : size === 4 ? 0x7f : 0xf;
    const top = (bits[0] << 8) | bits[1];
    let payload = top & fraction;
    for (let i = 2; i < size; i++) payload |= bits[i];
    return bits.length === size && (top | fraction | 0x8000) === 0xffff && payload > 0;
  }

  override emitRead(code: ReadProgram): string {
    const { size } = this.format;
    const le = this.le ?? code.le;
    const value =
      size === 2
        ? code.let(`${code.constant(fromHalf)}(v.getUint16(${code.fixed(2)},${le}))`)
        : super.emitRead(code);
    this.emitIfNaN(code, value, (self) => {
      const field = `${self},${code.fieldPlace(this.kind)},${!code.inField}`;
      const bits = code.let(
        `${code.constant(this)}.noteNaN(${field},b,${code.here}-${size},${le})`,
      );
      code.emit(`if(${bits})${code.constant(hide)}(${self},${code.place(this.kind)},${bits});`);
    });
    return value;
  }

  override emitWrite(code: WriteProgram, value: string): void {
    const { size, max } = this.format;
    const le = this.le ?? code.le;
    if (size === 2) {
      code.giveUpIf(`typeof ${value}!=='number'||Math.abs(${value})>${max}&&isFinite(${value})`);
      code.emit(`v.setUint16(${code.fixed(2)},${code.constant(toHalf)}(${value}),${le});`);
    } else super.emitWrite(code, value);
    this.emitIfNaN(code, value, (self) => {
      // Not `code.kept`, whose look-up every instance would pay for.
      const hidden = code.let(`${code.constant(hiddenBytes)}.get(${self})`);
      const kept = `${hidden}?.get(${code.place(this.kind)})??${hidden}?.get(${code.fieldPlace(this.kind)})`;
      code.emit(`${code.constant(this)}.putNaN(${kept},b,${code.here}-${size},${le});`);
    });
  }

  /** It is no `block`, so that the fields around it still share one bounds check. */
  private emitIfNaN(code: Program, value: string, body: (self: string) => void): void {
    code.direct = false;
    const self = code.owner?.self;
    if (!self) return code.giveUpIf(`${value}!==${value}`);
    code.emit(`if(${value}!==${value}){`);
    body(self);
    code.emit('}');
  }
}

/** The place that all the elements of a field share. */
function fieldOf(place: string): string {
  return place.replace(/\[\d+\]/g, '');
}

/** @internal */
export function floatCodec(format: NumberFormat, le?: boolean): CoderFactory<number> {
  return new CoderFactory((binder) => new FloatCoder(binder, format, le));
}

import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram } from '../../compile/write-program';
import { EncodeError } from '../../io/errors';
import type { Input } from '../../io/input';
import { numberFormat } from '../../io/numbers';
import { badArgument, type ByteOrder, checkChoice, littleEndian } from '../../io/options';
import type { Codec, Prefix } from '../../io/types';
import { type Coder, emitForced } from '../core/coder';
import type { Binder } from '../core/factory';
import { PACKED, Part } from '../core/traits';
import { endianCodec } from '../layout/endian';
import { numberCodec } from '../values/number';
import { DERIVER, type Deriver } from '../writing/deriver';
import type { Draft } from '../writing/draft';
import { canEmitSlot, emitSlot, Slot } from '../writing/slot';
import { type Amount, BoundAmount, Scale, type ScaleOptions } from './amount';

/** Options of a prefix. */
export interface PrefixOptions<Self = never> extends ScaleOptions<Self> {
  /** The byte order of a prefix that is given in bits. */
  endian?: ByteOrder;
}

/** How many bytes or elements a codec's value has. */
export interface CountOptions<Self = never> extends PrefixOptions<Self> {
  /** A number, the name of an earlier field, or a function. */
  length?: Amount<Self>;
  /** What stores the number, in front of the value. */
  prefix?: Prefix;
}

/** @internal With neither a length nor a prefix, the value runs to the end of its window. */
export interface CountSpec extends CountOptions {
  /** Set when the count is a size window's, in which text is never cut at a NUL. */
  window?: boolean;
  /** Undefined only where the length cannot be a field's name. */
  deriver: Deriver | undefined;
}

/** @internal Options whose length may name a field, which then follows from the data. */
export function derivable<O extends CountOptions>(options?: O): O & CountSpec {
  return { ...options!, deriver: DERIVER };
}

/** @internal The names of {@link CountOptions}. */
export const COUNT_OPTIONS = 'length prefix endian unit includes';

/** @internal A count that is stored just before what it counts. */
export class PrefixCount extends Part {
  readonly fixed = NaN;
  readonly derived = undefined;
  private readonly big: boolean;

  constructor(
    readonly coder: Coder,
    readonly scale: Scale,
  ) {
    super();
    this.big = coder.shape.kind === 'bigint';
    this.include(coder, scale);
  }

  get measured(): boolean {
    return this.scale.measured;
  }

  read(input: Input): number {
    const at = input.position;
    return this.scale.toAmount(input, input.trace('(length)', this.coder), at);
  }

  write(draft: Draft, amount: number, at = draft.position): void {
    this.store(draft, this.scale.toStored(draft, amount, at), at);
  }

  store(draft: Draft, stored: number, at: number): void {
    try {
      this.coder.write(draft, this.big ? BigInt(stored) : stored);
    } catch (error) {
      if (!(error instanceof EncodeError && error.code === 'OUT_OF_RANGE')) throw error;
      draft.fail('BAD_LENGTH', `the length does not fit its prefix: ${error.reason}`, at);
    }
  }

  emitRead(code: ReadProgram): string {
    return this.scale.emitAmount(code, () => emitForced(code, this.coder));
  }

  emitWrite(code: WriteProgram, amount: string): void {
    this.coder.emitWrite(code, this.emitStored(code, amount, code.position));
  }

  emitReserve(code: WriteProgram): (amount: string) => void {
    const at = code.let(code.position);
    const fill = emitSlot(code, this.coder);
    return (amount) => fill(this.emitStored(code, amount, at));
  }

  private emitStored(code: WriteProgram, amount: string, at: string): string {
    const stored = this.scale.emitStored(code, amount, at);
    return this.big ? code.let(`BigInt(${stored})`) : stored;
  }
}

/** @internal Reserves a prefix, and returns the function that fills it in. */
export function reservePrefix(draft: Draft, prefix: PrefixCount): (amount: number) => void {
  const at = draft.position;
  const slot = new Slot(draft, prefix.coder, 0, (stored) =>
    prefix.store(draft, stored as number, at),
  );
  return (amount) => slot.fill(prefix.scale.toStored(draft, amount, at), true);
}

/** @internal */
export type Count = BoundAmount | PrefixCount;

function prefixCodec(prefix: Prefix, endian?: ByteOrder): Codec<number | bigint> {
  if (typeof prefix === 'object') return endian ? endianCodec(endian, prefix) : prefix;
  checkChoice('a prefix is a codec or a number of bits, which', prefix, 8, 16, 24, 32, 64);
  return numberCodec(numberFormat('u', prefix / 8), littleEndian(endian));
}

/** @internal Binds a type whose values count or locate something. */
export function bindInteger(binder: Binder, type: Codec): Coder {
  const coder = binder.bind(type);
  if (/number|bigint|converted|custom|unknown|union/.test(coder.shape.kind)) return coder;
  return badArgument('expected an integer codec, such as codec.u32');
}

/** @internal */
export function hasCount({ length, prefix }: CountOptions): boolean {
  return length !== undefined || prefix !== undefined;
}

/** @internal Returns undefined for a value that runs to the end of its window. */
export function bindCount(binder: Binder, spec: CountSpec): Count | undefined {
  const { length, prefix, endian, deriver } = spec;
  if (length !== undefined && prefix !== undefined) {
    badArgument('give a length or a prefix, not both');
  }
  if (endian && prefix === undefined)
    badArgument('endian is the byte order of a prefix; for the value, use @Endian or codec.endian');
  if (!hasCount(spec) && (spec.unit ?? spec.includes) !== undefined)
    badArgument('unit and includes scale a length or a prefix; give one');
  if (prefix !== undefined) {
    const coder = bindInteger(binder, prefixCodec(prefix, endian));
    return new PrefixCount(coder, new Scale(binder, spec));
  }
  return length === undefined ? length : new BoundAmount(binder, length, spec, { deriver });
}

/** @internal Reads how many bytes a value has. */
export function readByteCount(input: Input, count: Count | undefined): number {
  return count ? count.read(input) : input.remainingFrom(input.position);
}

/** @internal */
export function emitByteCount(code: ReadProgram, count: Count | undefined): string {
  return count ? count.emitRead(code) : code.let(`io.remainingFrom(${code.position})`);
}

/** @internal Writes bytes after their count. */
export function writeCounted(
  draft: Draft,
  count: Count | undefined,
  bytes: Uint8Array,
  amount = bytes.length,
): void {
  count?.write(draft, amount);
  draft.put(bytes);
  if (!count) draft.seal();
}

/** @internal Whether {@link emitSized} can write a count. */
export function canEmitSized(count: Count | undefined): boolean {
  return !(count instanceof PrefixCount) || (canEmitSlot(count.coder) && !(count.traits & PACKED));
}

/** @internal Emits what `body` writes from the index that it is given, and its size in bytes. */
export function emitSized(
  code: WriteProgram,
  count: Count | undefined,
  body: (start: string) => void,
): void {
  const fill = count instanceof PrefixCount && count.emitReserve(code);
  code.flush();
  const start = code.let('p');
  body(start);
  if (!count) return code.seal();
  code.flush();
  const size = code.let(`p-${start}`);
  if (fill) fill(size);
  else count.emitWrite(code, size, `io.base+${start}`);
}

/** @internal The largest amount that a prefix can tell. */
export function largestOf({ coder, scale: { unit, includes } }: PrefixCount): number {
  const extra = typeof includes === 'number' ? includes : 0;
  return (2 ** coder.end(0) - 1) * unit - extra || Infinity;
}

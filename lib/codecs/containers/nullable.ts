import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram, Written } from '../../compile/write-program';
import type { Input } from '../../io/input';
import { integerAt } from '../../io/integer';
import { checkOptions } from '../../io/options';
import type { Codec, Type } from '../../io/types';
import { type Coder, emitForced, Wrapper } from '../core/coder';
import { BIT_ORDERS, JUMPS, LOOKS, PACKED } from '../core/traits';
import { type Binder, CoderFactory } from '../core/factory';
import { isEmpty, isPrimitive } from '../core/shape';
import type { Draft } from '../writing/draft';
import { Attempt } from './attempt';
import { OptionalCoder } from './optional';
import { Presence } from './presence';
import { Sentinel } from './sentinel';

/** A value, or `null` where its place begins with a sentinel. */
class SentinelCoder extends Wrapper {
  private readonly sentinel: Sentinel;
  private readonly presence: Presence;
  /** Set if the value is a primitive or a date of the sentinel's own type, so that the two can be compared. */
  private readonly isAlike: boolean;

  constructor(
    binder: Binder,
    inner: Coder,
    private readonly marker: Coder,
    sentinel: unknown,
  ) {
    super(inner, marker);
    this.shape = { kind: 'optional', inner: inner.shape, empty: null };
    this.sentinel = new Sentinel(marker, sentinel);
    this.presence = new Presence(binder, this.shape, 'unmarked');
    const isBare = !(inner instanceof Wrapper) || !!inner.nearest;
    const isExact = inner.shape.kind === 'date' || (isPrimitive(inner.shape) && isBare);
    this.isAlike = marker === inner && isExact && !(inner.traits & ~(PACKED | BIT_ORDERS));
    // The writer may read the marker, which must see derived fields as they will be saved.
    if (marker.namesField) this.traits |= LOOKS;
  }

  read(input: Input): unknown {
    // The marker may end a run of bits that the value goes on with, and keep its spare bits.
    const attempt = input.spareBits ? new Attempt(input) : undefined;
    const ahead = input.scout();
    ahead.tracer = undefined;
    const found = this.marker.read(ahead);
    attempt?.undo();
    if (!this.sentinel.is(found)) return this.presence.note(input, this.inner.read(input));
    this.marker.read(input);
    return null;
  }

  write(draft: Draft, value: unknown): unknown {
    const { inner, marker, sentinel } = this;
    if (this.presence.isAbsent(draft, value)) return void marker.write(draft, sentinel.value);
    const { bitPosition: start, lsb, le } = draft;
    const written = inner.write(draft, value);
    if (!this.isAlike || this.mayBeSentinel(value))
      sentinel.checkOther(draft, value, { start, lsb, le });
    return written;
  }

  private mayBeSentinel(value: unknown): boolean {
    const nearest = this.inner.nearest?.(value as number) ?? value;
    // Loosely, since -0 and a number for a bigint are accepted too.
    return nearest == this.sentinel.value || this.sentinel.is(nearest);
  }

  /** The sentinel must lie in plain bytes, and all of the value must lie in sequence. */
  private canEmit(): boolean {
    const { inner, sentinel } = this;
    return sentinel.size > 0 && !(inner.traits & (PACKED | JUMPS)) && !inner.derives.length;
  }

  override emitRead(code: ReadProgram): string {
    if (!this.canEmit()) return super.emitRead(code);
    const { inner, marker, sentinel } = this;
    const start = code.let(code.position);
    const found = code.tentatively(() => marker.emitRead(code));
    const value = code.let('null');
    const isSentinel =
      typeof sentinel.value === 'object'
        ? `${code.constant(sentinel)}.is(${found})`
        : `Object.is(${found},${code.constant(sentinel.value)})`;
    code.block(`if(!${isSentinel})`, () => {
      // A file's reader may have moved on from the bytes.
      if (inner !== marker) code.giveUpIf(`(p=${start}-io.base)<0`);
      code.emit(`${value}=${inner === marker ? found : emitForced(code, inner)};`);
      this.presence.emitNote(code, value);
    });
    return value;
  }

  override emitWrite(code: WriteProgram, value: string): Written {
    if (!this.canEmit() || code.patching || (this.presence.kind && !code.owner))
      return super.emitWrite(code, value);
    const { inner, marker, sentinel } = this;
    const empty = [null, undefined].filter((each) => isEmpty(this.shape, each));
    const written = code.let();
    code.block(`if(${empty.map((each) => `${value}===${each}`).join('||')})`, () => {
      this.presence.emitAbsent(code);
      marker.emitWrite(code, code.constant(sentinel.value));
    });
    code.block('else', () => {
      const [start, le] = [code.let('p'), code.let(code.le)];
      code.emit(`${written}=${inner.emitWrite(code, value)};`);
      if (this.isAlike) return code.giveUpIf(this.emitMayBeSentinel(code, value));
      code.flush();
      const { integer } = marker;
      const isOther = integer
        ? `p-${start}>=${integer.size}&&${code.constant(integerAt)}(b,${start},${code.constant(integer)},${le})!==${code.constant(sentinel.value)}`
        : `${code.constant(sentinel)}.isOtherAt(b,${start},p,${le})`;
      code.giveUpIf(`io.free||!(${isOther})`);
    });
    return written;
  }

  private emitMayBeSentinel(code: WriteProgram, value: string): string {
    const { inner, sentinel } = this;
    const nearest = inner.nearest ? code.let(`${code.constant(inner)}.nearest(${value})`) : value;
    if (typeof sentinel.value === 'object' || Number.isNaN(sentinel.value))
      return `${code.constant(sentinel)}.is(${nearest})`;
    return `${nearest}==${code.constant(sentinel.value)}`;
  }

  override end(start: number): number {
    const end = this.inner.end(start);
    return end === this.marker.end(start) ? end : NaN;
  }
}

/** @internal */
export function nullableCodec<T>(
  type: Type<T>,
  options?: { sentinel: unknown; storedAs?: Codec },
): Codec<T | null> {
  return new CoderFactory((binder) => {
    checkOptions(options, 'sentinel storedAs');
    const inner = binder.bind(type);
    if (!options) return new OptionalCoder(binder, inner, null);
    const { sentinel, storedAs } = options;
    return new SentinelCoder(binder, inner, storedAs ? binder.bind(storedAs) : inner, sentinel);
  });
}

import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram, Written } from '../../compile/write-program';
import { show } from '../../io/errors';
import { type Input, startsWith } from '../../io/input';
import { checkOptions } from '../../io/options';
import type { Codec, Type } from '../../io/types';
import { type Coder, emitForced, Wrapper } from '../core/coder';
import { JUMPS, PACKED } from '../core/traits';
import { sameValue } from '../core/compare';
import { CoderFactory } from '../core/factory';
import { isDate, isEmpty } from '../core/shape';
import type { Draft } from '../writing/draft';
import { OptionalCoder } from './optional';

/** A value, or `null` where its place begins with a sentinel. */
class SentinelCoder extends Wrapper {
  constructor(
    inner: Coder,
    private readonly marker: Coder,
    private readonly sentinel: unknown,
  ) {
    super(inner, marker);
    this.shape = { kind: 'optional', inner: inner.shape, empty: null };
  }

  read(input: Input): unknown {
    const ahead = input.scout();
    ahead.tracer = undefined;
    const found = this.marker.read(ahead);
    const { sentinel } = this;
    const byContent =
      typeof found === 'object' &&
      (sameValue(found, sentinel) || (isDate(found) && +found === +sentinel!));
    if (!byContent && !Object.is(found, sentinel)) return this.inner.read(input);
    this.marker.read(input);
    return null;
  }

  write(draft: Draft, value: unknown): unknown {
    const { marker, sentinel } = this;
    const checkpoint = draft.checkpoint();
    const first = draft.pos - (draft.spareBits ? 1 : 0);
    marker.write(draft, sentinel);
    if (isEmpty(this.shape, value)) return undefined;
    const taken = draft.bytes.slice(first, draft.pos);
    checkpoint.undo();
    const written = this.inner.write(draft, value);
    draft.pin(first, first + taken.length);
    if (draft.pos - first >= taken.length && startsWith(draft.bytes, first, taken)) {
      draft.complain('BAD_VALUE', `${show(value)} would read back as null`, draft.base + first);
    }
    return written;
  }

  /** The sentinel must be a primitive in plain bytes, and all of the value must lie in sequence. */
  private canEmit(): boolean {
    const { inner, marker, sentinel } = this;
    const plain = Object(sentinel) !== sentinel && !marker.traits && marker.end(0) > 0;
    return plain && !(inner.traits & (PACKED | JUMPS)) && !inner.derives.length;
  }

  override emitRead(code: ReadProgram): string {
    if (!this.canEmit()) return super.emitRead(code);
    const { inner, marker } = this;
    const start = code.let(code.position);
    const found = code.tentatively(() => marker.emitRead(code));
    const value = code.let('null');
    code.block(`if(!Object.is(${found},${code.constant(this.sentinel)}))`, () => {
      if (inner === marker) return code.emit(`${value}=${found};`);
      // A file's reader may have moved on from the bytes.
      code.giveUpIf(`(p=${start}-io.base)<0`);
      code.emit(`${value}=${emitForced(code, inner)};`);
    });
    return value;
  }

  override emitWrite(code: WriteProgram, value: string): Written {
    if (!this.canEmit() || code.patching) return super.emitWrite(code, value);
    const empty = [null, undefined].filter((each) => isEmpty(this.shape, each));
    code.need(0);
    const [start, written] = [code.let('p'), code.let()];
    code.block(`if(${empty.map((each) => `${value}!==${each}`).join('&&')})`, () =>
      code.emit(`${written}=${this.inner.emitWrite(code, value)};`),
    );
    // After a value the sentinel is written only to compare the two, and then taken back.
    const [end, i] = [code.let('p'), code.let('0')];
    code.tentatively(() => this.marker.emitWrite(code, code.constant(this.sentinel)));
    code.direct = false;
    code.block(`if(${empty.map((each) => `${value}!==${each}`).join('&&')})`, () => {
      code.emit(`while(${end}+${i}<p&&b[${start}+${i}]===b[${end}+${i}])${i}++;`);
      code.giveUpIf(`${end}+${i}===p`);
      code.emit(`p=${end};`);
    });
    return written;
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
    return new SentinelCoder(inner, storedAs ? binder.bind(storedAs) : inner, sentinel);
  });
}

import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram, Written } from '../../compile/write-program';
import { NO_BYTES } from '../../io/bytes';
import { show } from '../../io/errors';
import type { Fields } from '../../io/frame';
import type { Input } from '../../io/input';
import { checkFunction } from '../../io/options';
import { type Coder, emitForced, Filter } from '../core/coder';
import { sameValue } from '../core/compare';
import { force } from '../core/lazy';
import { fit } from '../core/shape';
import { LOOKS } from '../core/traits';
import { takesMore } from '../operands/callback';
import { sightOf } from '../operands/usage';
import type { Draft } from '../writing/draft';
import { shapeAt } from '../writing/stand-in';
import { emitKeep, emitKept, NaNKeeper } from './nan-keeper';
import { parseSource, spellSource } from './nan-source';
import { emitRounded, rounded } from './rounding';

/** A pair of functions between a stored value and a property. Each must undo the other. */
export interface Converter<Stored, Value, Self = unknown> {
  /** Turns what was read into the property's value. */
  read(stored: Stored, self: Self): Value;
  /** Turns the property's value into what is written. */
  write(value: Value, self: Self): Stored;
}

/** @internal A converter may be a float of the user's own, so what it makes a NaN of is kept. */
export class ConvertCoder extends Filter {
  readonly toValue: (stored: unknown, self: unknown) => unknown;
  readonly toStored: (value: unknown, self: unknown) => unknown;
  private readonly nans: NaNKeeper;
  private readonly rounder = {
    nearest: (_: number, stored: unknown, self: unknown): unknown => this.readBack(stored, self),
  };

  constructor(
    inner: Coder,
    private readonly converter: Converter<unknown, unknown>,
    kind = 'stored',
  ) {
    super(inner);
    checkFunction(converter?.read);
    checkFunction(converter.write);
    const looks = takesMore(converter.write, 1);
    if (looks || takesMore(converter.read, 1)) this.traits |= LOOKS;
    this.nans = new NaNKeeper(kind, () => (looks ? NO_BYTES : this.usualNaN()));
    // Built-ins such as parseInt would take the instance for an option.
    const bound = (fn: Converter<unknown, unknown>['read']): typeof fn =>
      (globalThis as Fields)[fn.name] === fn
        ? (value) => (fn as (value: unknown) => unknown)(value)
        : fn.bind(converter);
    this.toValue = bound(converter.read);
    this.toStored = bound(converter.write);
    this.shape = {
      kind: 'converted',
      inner: inner.shape,
      read: this.toValue,
      write: this.toStored,
    };
  }

  read(input: Input): unknown {
    const start = input.here;
    const stored = force(this.inner.read(input));
    let value: unknown;
    try {
      value = this.toValue(stored, input.frame.owner.self);
    } catch (cause) {
      input.blame(cause, start);
    }
    if (value !== value) this.nans.keep(input, spellSource(stored));
    return value;
  }

  write(draft: Draft, value: unknown): unknown {
    const { owner } = draft.frame;
    const self = this.traits & LOOKS ? owner.reveal() : owner.self;
    const kept = value === value ? undefined : this.storedNaN(this.nans.kept(draft), self);
    const stored = kept ?? draft.call(this.toStored, value, self);
    const back = this.isExact() ? draft.call(this.toValue, stored, self) : value;
    // Objects are made anew, and cannot be compared.
    if (!sameValue(back, value) && ![back, value].every((each) => Object(each) === each))
      draft.fail('BAD_VALUE', `${show(value)} would read back as ${show(back)}`);
    const written = this.inner.write(draft, stored);
    if (!draft.frame.watched) return undefined;
    return written === undefined
      ? rounded(draft, this.rounder, value, stored)
      : this.readBack(written, self);
  }

  override emitRead(code: ReadProgram): string {
    const stored = emitForced(code, this.inner);
    const value = code.let(`${code.constant(this.toValue)}(${stored},${code.owner?.self})`);
    emitKeep(code, this.nans, value, `${code.constant(spellSource)}(${stored})`);
    return value;
  }

  override emitWrite(code: WriteProgram, value: string): Written {
    const self = code.owner?.self;
    const call = `${code.constant(this.toStored)}(${value},${self})`;
    if (this.traits & LOOKS) code.see(sightOf(this.converter.write, 1, shapeAt(code.owner)));
    const stored = this.traits & LOOKS ? code.ask(call) : code.let(call);
    const recall = `${code.constant(this)}.storedNaN`;
    emitKept(code, this.nans, value, (kept) => `${stored}=${recall}(${kept},${self})??${stored};`);
    if (this.isExact())
      code.giveUpIf(`${code.constant(this.toValue)}(${stored},${self})!==${value}`);
    const written = this.inner.emitWrite(code, stored);
    const near = emitRounded(code, this.rounder, value, stored);
    if (!written) return near;
    return code.let(
      `${written}===undefined?${near}:${code.constant(this)}.readBack(${written},${self})`,
    );
  }

  /** A converter that fails here will fail the reader too, which names the fault. */
  readBack(stored: unknown, self: unknown): unknown {
    try {
      return this.toValue(stored, self);
    } catch {
      return undefined;
    }
  }

  /** What was kept for a NaN, if it still reads as one. */
  storedNaN(kept: Uint8Array | undefined, self: unknown): unknown {
    if (!kept?.length) return undefined;
    try {
      const stored = parseSource(kept);
      return fit(this.inner.shape, stored) && Number.isNaN(this.toValue(stored, self))
        ? stored
        : undefined;
    } catch {
      return undefined;
    }
  }

  /** What `write` makes of a new NaN, if it can write one at all. */
  private usualNaN(): Uint8Array {
    try {
      return spellSource(this.toStored(NaN, undefined));
    } catch {
      return NO_BYTES;
    }
  }

  private isExact(): boolean {
    return this.shape.kind === 'converted' && !!this.shape.exact;
  }
}

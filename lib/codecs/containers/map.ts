import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram, Written } from '../../compile/write-program';
import { NO_BYTES, tagOf } from '../../io/bytes';
import { show } from '../../io/errors';
import type { Input } from '../../io/input';
import { checkOptions } from '../../io/options';
import type { Codec, Type } from '../../io/types';
import { Coder, emitForced, Wrapper } from '../core/coder';
import { type Binder, CoderFactory } from '../core/factory';
import { force } from '../core/lazy';
import { fit, type Shape, UNKNOWN } from '../core/shape';
import { bindCount, COUNT_OPTIONS, type CountOptions, derivable } from '../operands/count';
import { VarintCoder } from '../values/varint';
import type { Draft } from '../writing/draft';
import { ArrayCoder } from './array';

/** A key, then its value. */
class EntryCoder extends Coder {
  readonly shape: Shape = UNKNOWN;

  constructor(
    readonly key: Coder,
    readonly value: Coder,
  ) {
    super();
    this.include(key, value);
  }

  read(input: Input): unknown[] {
    return [force(input.trace('(key)', this.key)), force(input.trace('(value)', this.value))];
  }

  write(draft: Draft, entry: unknown): unknown {
    const [given, held] = entry as unknown[];
    const [key, value] = [this.key.write(draft, given), this.value.write(draft, held)];
    return (key ?? value) === undefined ? undefined : [key ?? given, value ?? held];
  }

  override emitRead(code: ReadProgram): string {
    return code.let(`[${emitForced(code, this.key)},${emitForced(code, this.value)}]`);
  }

  override emitWrite(code: WriteProgram, entry: string): Written {
    const key = this.key.emitWrite(code, code.let(`${entry}[0]`));
    const value = this.value.emitWrite(code, code.let(`${entry}[1]`));
    if (!key && !value) return undefined;
    return code.let(
      `(${key}??${value})===undefined?undefined:[${key}??${entry}[0],${value}??${entry}[1]]`,
    );
  }

  override end(start: number): number {
    return this.value.end(this.key.end(start));
  }
}

/** @internal An entry is known by its key. */
export function keysOfEntries(entries: readonly unknown[]): unknown[] {
  return entries.map((entry) => (entry as unknown[])[0]);
}

/** A `Map`, stored as an array of entries. */
class MapCoder extends Wrapper {
  /** A `Map` makes the key -0 into 0, so that is noted. Undefined if no key can be. */
  private readonly zeroKind: string | undefined;

  constructor(binder: Binder, entries: Coder, { key, value }: EntryCoder) {
    super(entries);
    const isInteger = key instanceof VarintCoder || /^[ui]$/.test(key.asScalar()?.kind ?? '');
    if (!isInteger && fit(key.shape, -0)) this.zeroKind = binder.unique('negativeZero');
    this.shape = { kind: 'map', key: key.shape, value: value.shape };
  }

  read(input: Input): Map<unknown, unknown> {
    const start = input.position;
    const map = new Map<unknown, unknown>();
    for (const [key, value] of this.inner.read(input) as unknown[][]) {
      if (map.has(key)) input.fail('BAD_VALUE', `the key ${show(key)} occurs twice`, start);
      if (this.zeroKind && Object.is(key, -0)) input.keep(this.zeroKind, NO_BYTES);
      map.set(key, value);
    }
    return map;
  }

  write(draft: Draft, value: unknown): unknown {
    if (tagOf(value) !== 'Map') draft.refuse('a Map', value);
    const entries = [...(value as Map<unknown, unknown>)];
    if (this.zeroKind && draft.kept(this.zeroKind))
      for (const entry of entries) if (entry[0] === 0) entry[0] = -0;
    const written = this.inner.write(draft, entries) as typeof entries | undefined;
    return written && new Map(written);
  }

  override emitRead(code: ReadProgram): string {
    const [entries, map] = [this.inner.emitRead(code), code.let('new Map()')];
    const check = this.zeroKind ? `if(Object.is(entry[0],-0))${code.giveUp};` : '';
    code.emit(`for(const entry of ${entries}){${check}${map}.set(entry[0],entry[1])}`);
    code.giveUpIf(`${map}.size<${entries}.length`);
    return map;
  }

  override emitWrite(code: WriteProgram, map: string): Written {
    code.giveUpIf(`${map}[Symbol.toStringTag]!=='Map'`);
    if (this.zeroKind) code.giveUpIf(code.owner ? code.kept(this.zeroKind) : `${map}.has(0)`);
    const entries = code.let(`new Array(${map}.size)`);
    code.emit(`{let i=0;for(const entry of ${map})${entries}[i++]=entry}`);
    const written = this.inner.emitWrite(code, entries);
    return written && code.let(`${written}&&new Map(${written})`);
  }
}

/** @internal */
export function mapCodec<K, V>(
  key: Type<K>,
  value: Type<V>,
  options?: CountOptions,
): Codec<Map<K, V>> {
  return new CoderFactory((binder) => {
    checkOptions(options, COUNT_OPTIONS);
    const count = bindCount(binder, derivable(options));
    const entry = new EntryCoder(binder.bind(key), binder.bind(value));
    return new MapCoder(binder, new ArrayCoder(entry, { count, keysOf: keysOfEntries }), entry);
  });
}

import * as bytetag from 'bytetag';
import { BinaryError, configure, DecodeError, EncodeError, SchemaError, toHex } from 'bytetag';
import { fromPlain, toPlain } from 'bytetag/json';
import { withoutShortcuts } from '../support/shortcuts';
import type { Random } from './random';
import { dump } from './values';

/** What a call gave. Two outcomes agree if their texts do. */
export interface Outcome {
  text: string;
  value?;
  error?: BinaryError;
}

/** How often each thing was tried. */
export type Counts = Record<string, number>;

/** A broken promise. */
export class Fault extends Error {
  constructor(
    readonly promise: string,
    details: Record<string, string>,
  ) {
    super([promise, ...Object.entries(details).map((entry) => entry.join(': '))].join('\n  '));
  }
}

function failed(error): Outcome {
  const { name, code, path, offset, message, stack } = error;
  const text =
    error instanceof BinaryError ? `${name} ${code} ${path} ${offset} "${message}"` : stack;
  return { text, error };
}

/** Only data shows this mistake: a `@Process` without a window takes the bytes of later elements. */
function isSwallowing({ error, text }: Outcome): boolean {
  return error instanceof SchemaError && /would swallow/.test(text);
}

/** Runs an action with or without generated code. */
export function withCompile<T>(compile: boolean, action: () => T): T {
  configure({ compile });
  try {
    return action();
  } finally {
    configure({ compile: true });
  }
}

function attempt(compile: boolean, action: () => unknown): Outcome {
  return withCompile(compile, () => {
    try {
      const value = action();
      return { text: dump(value), value };
    } catch (error) {
      return failed(error);
    }
  });
}

/** The promises that hold for any type, checked on one type with one set of options. */
export class Checks {
  private readonly typed;

  constructor(
    readonly type,
    readonly options: object | undefined,
    readonly random: Random,
    readonly counts: Counts,
  ) {
    this.typed = { ...options, type };
  }

  count(what: string): void {
    this.counts[what] = (this.counts[what] ?? 0) + 1;
  }

  /** Runs a call with and without generated code. Both must end alike, and in no other error. */
  private both(name: string, input: () => string, allowed, action: () => unknown): Outcome {
    const [compiled, plain] = [true, false].map((compile) => attempt(compile, action));
    if (compiled.text !== plain.text) {
      const details = { input: input(), compiled: compiled.text, uncompiled: plain.text };
      throw new Fault(`${name} is the same, compiled or not`, details);
    }
    const { error, text } = plain;
    const slow = allowed === DecodeError ? plain : withoutShortcuts(() => attempt(false, action));
    if (slow.text !== text) {
      const details = { input: input(), shortcut: text, coders: slow.text };
      throw new Fault(`${name} is the same with a shortcut`, details);
    }
    // A bug of ours must not pass for the fault of a callback.
    const disguised = /Maximum call|is not a function|is not defined/.test(`${error?.cause}`);
    if (
      error &&
      (!(error instanceof allowed || isSwallowing(plain)) || (disguised && error.code !== 'LIMIT'))
    )
      throw new Fault(`${name} throws only its own errors`, { input: input(), threw: text });
    this.count(`${name}: ${error ? 'refused' : 'done'}`);
    // Either one goes on, so that what one mode has read is also written by the other.
    return this.random.pick([compiled, plain]);
  }

  decode(bytes: Uint8Array): Outcome {
    const { type, options } = this;
    const view = new Uint8Array(bytes.length + 6).fill(1).subarray(3, -3);
    view.set(bytes);
    const action = () => bytetag.decode(type, view, options);
    const outcome = this.both('decode', () => toHex(bytes), DecodeError, action);
    if (Buffer.compare(view, bytes))
      throw new Fault('the input is left alone', { input: toHex(bytes) });
    return outcome;
  }

  encode(value): Outcome {
    const { typed } = this;
    const input = () => dump(value);
    const outcome = this.both('encode', input, EncodeError, () => bytetag.encode(value, typed));
    if (outcome.error) return outcome;
    const { length } = outcome.value;
    const size = attempt(this.random.chance(0.5), () => bytetag.sizeOf(value, typed));
    const fixed = bytetag.fixedSizeOf(this.type);
    if (fixed !== undefined) this.count('fixed sizes');
    if (size.value === length && (fixed ?? length) === length) return outcome;
    const details = { input: input(), bytes: outcome.text, sizeOf: size.text, fixed: `${fixed}` };
    throw new Fault('sizeOf and fixedSizeOf give the length', details);
  }

  decodeAll(bytes: Uint8Array): Outcome {
    const action = () => bytetag.decodeAll(this.type, bytes, this.options);
    return this.both('decodeAll', () => toHex(bytes), DecodeError, action);
  }

  encodeAll(values: unknown[]): Outcome {
    const action = () => bytetag.encodeAll(values, this.typed);
    return this.both('encodeAll', () => dump(values), EncodeError, action);
  }

  /** A writer that has to grow on the way gives what `encode` does, wherever it starts. */
  byHand(value, expected: Outcome | undefined): void {
    const start = this.random.int(0, 64);
    const { text } = this.both(
      'BinaryWriter',
      () => `${dump(value)} at ${start}`,
      EncodeError,
      () => {
        const writer = new bytetag.BinaryWriter(this.options).bytes(new Uint8Array(start));
        return writer.write(value, { type: this.type }).toBytes().slice(start);
      },
    );
    if (!expected || text === expected.text) return;
    const details = { value: dump(value), start: `${start}`, encode: expected.text, writer: text };
    throw new Fault('BinaryWriter agrees with encode', details);
  }

  /** Saving a value whose lazy pointers nobody has looked at gives the same bytes. */
  untouched(bytes: Uint8Array, saved: Outcome): void {
    const action = () => bytetag.encode(bytetag.decode(this.type, bytes, this.options), this.typed);
    const { text } = this.both('an untouched save', () => toHex(bytes), EncodeError, action);
    if (text === saved.text) return;
    const details = { input: toHex(bytes), touched: saved.text, untouched: text };
    throw new Fault('lazy pointers save alike', details);
  }

  /** A clone of a value that nobody has looked at saves to the same bytes. */
  clone(bytes: Uint8Array, saved: Outcome): void {
    const copy = () => bytetag.clone(bytetag.decode(this.type, bytes, this.options));
    const action = () => bytetag.encode(copy(), this.typed);
    const { text } = this.both('a clone', () => toHex(bytes), EncodeError, action);
    if (text === saved.text) return;
    throw new Fault('a clone saves alike', {
      input: toHex(bytes),
      original: saved.text,
      clone: text,
    });
  }

  explain(bytes: Uint8Array, decoded: Outcome): void {
    const { text } = attempt(true, () => {
      const explanation = bytetag.explain(this.type, bytes, this.options);
      explanation.toString();
      if (explanation.error) throw explanation.error;
      return explanation.value;
    });
    this.count('explanations');
    if (text === decoded.text) return;
    const details = { input: toHex(bytes), decode: decoded.text, explain: text };
    throw new Fault('explain agrees with decode', details);
  }

  /** Going through JSON text changes nothing about the bytes. */
  json(value, saved: Outcome): void {
    const { type, typed } = this;
    let json = '';
    const again = attempt(true, () => {
      json = JSON.stringify(toPlain(value, { type }));
      return bytetag.encode(fromPlain(type, JSON.parse(json)), typed);
    });
    this.count('trips through JSON');
    if (again.text === saved.text) return;
    const details = { value: dump(value), json, direct: saved.text, 'through JSON': again.text };
    throw new Fault('bytes survive JSON', details);
  }

  /** However the chunks fall, a stream gives what `decodeAll` does. */
  async stream(bytes: Uint8Array): Promise<void> {
    const { type, options, random } = this;
    const whole = this.decodeAll(bytes);
    const chunks = random.chunks(bytes);
    const compile = random.chance(0.7);
    const streamed = await collect(
      compile,
      bytes.length % 2
        ? bytetag.decodeStream(type, chunks, options)
        : new bytetag.StreamReader(chunks, options).records(type),
    );
    this.count(`streams: ${streamed.error ? 'refused' : 'done'}`);
    const details = {
      chunks: chunks.map((chunk) => toHex(chunk)).join('|'),
      compile: `${compile}`,
    };
    // A stream cannot know that a hostile length overshoots, and stops at its limit.
    if (/recordBytes/.test(streamed.text)) return;
    if (streamed.text !== whole.text) {
      const outcomes = { decodeAll: whole.text, stream: streamed.text };
      throw new Fault('a stream agrees with decodeAll', { ...details, ...outcomes });
    }
    if (bytes.length > 64) return;
    const one = await this.resync([bytes], !compile);
    const many = await this.resync(chunks, compile);
    this.count('resynchronisations');
    if (one.text === many.text && isSwallowing(one)) return;
    if (one.text === many.text && !one.error && (whole.error || one.text === whole.text)) return;
    const outcomes = { 'in one chunk': one.text, 'in these': many.text };
    throw new Fault('resync finds the same records in any chunks', { ...details, ...outcomes });
  }

  private resync(chunks: Uint8Array[], compile: boolean): Promise<Outcome> {
    const reader = new bytetag.StreamReader(chunks, this.options);
    return collect(compile, reader.records(this.type, { resync: true }));
  }
}

async function collect(compile: boolean, source: AsyncIterable<unknown>): Promise<Outcome> {
  configure({ compile });
  try {
    const records: unknown[] = [];
    for await (const record of source) records.push(record);
    return { text: dump(records) };
  } catch (error) {
    return failed(error);
  } finally {
    configure({ compile: true });
  }
}

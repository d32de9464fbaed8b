import type { ReadProgram } from '../compile/read-program';
import type { WriteProgram } from '../compile/write-program';
import { CoderFactory } from '../codecs/core/factory';
import { bindInteger } from '../codecs/operands/count';
import { type Coder, emitForced } from '../codecs/core/coder';
import { ConvertCoder, type Converter } from '../codecs/values/convert';
import { annotate } from '../decorators/annotate';
import type { Either, ValueDecorator } from '../decorators/types';
import { BinaryError, show } from '../io/errors';
import { badArgument, checkNoOptions } from '../io/options';
import type { Codec } from '../io/types';

/** Names from the lowest bit up, with `null` for a gap; or an enum or object of one-bit masks. */
export type FlagBits =
  readonly (string | null)[] | Readonly<Record<string, number | bigint | string>>;

/** A boolean for each name. */
export type FlagsValue<Name extends string, Stored = number> = Record<Name, boolean> & {
  /** The set bits that have no name, in their places. Absent if there are none. */
  unnamedBits?: Stored;
};

type NameOf<Bits> = (Bits extends readonly (infer Name)[] ? Name : keyof Bits) & string;

type Integer = number | bigint;
type Loose = Record<string, unknown>;

function isSet(stored: Integer, mask: number): boolean {
  return !!(typeof stored === 'bigint' ? stored & BigInt(mask) : Math.floor(stored / mask) & 1);
}

function plus(stored: Integer, mask: number): Integer {
  return typeof stored === 'bigint' ? stored + BigInt(mask) : stored + mask;
}

function refuse(reason: string): never {
  throw new BinaryError('BAD_VALUE', reason);
}

/** Flags within 32 bits, for which code is spelt out. Whatever is unusual goes to the converter. */
class NarrowFlags extends ConvertCoder {
  /** All the named bits. */
  private readonly named: number;

  constructor(
    inner: Coder,
    converter: Converter<unknown, unknown>,
    private readonly masks: [name: string, mask: number][],
  ) {
    super(inner, converter);
    this.named = masks.reduce((all, [, mask]) => all | mask, 0);
  }

  override emitRead(code: ReadProgram): string {
    const stored = emitForced(code, this.inner);
    const each = this.masks.map(([name, mask]) => `${JSON.stringify(name)}:!!(${stored}&${mask})`);
    const flags = code.let(`${stored}%1===0?{${each}}:${code.constant(this.toValue)}(${stored})`);
    const rest = code.let(`${stored}-((${stored}&${this.named})>>>0)`);
    code.emit(`if(${rest}&&${stored}%1===0)${flags}.unnamedBits=${rest};`);
    return flags;
  }

  override emitWrite(code: WriteProgram, flags: string): void {
    const [keys, rest] = [code.let('0'), code.let(`${flags}.unnamedBits`)];
    code.emit(`for(const key in ${flags})${keys}++;`);
    const set = this.masks.map(([name]) => code.let(`${flags}[${JSON.stringify(name)}]`));
    const usual = [
      `${flags}.constructor===Object`,
      `${keys}===${set.length}+(${rest}===undefined?0:1)`,
      `(${rest}===undefined||Number.isSafeInteger(${rest})&&!(${rest}&${this.named}))`,
      ...set.map((flag) => `(${flag}===true||${flag}===false)`),
    ];
    const sum = `(${rest}??0)${set.map((flag, i) => `+(${flag}===true?${this.masks[i][1]}:0)`).join('')}`;
    const slow = `${code.constant(this.toStored)}(${flags})`;
    this.inner.emitWrite(code, code.let(`${usual.join('&&')}?${sum}:${slow}`));
  }
}

/** A power of two is exact as a number, however large. */
function masksOf(bits: FlagBits, width: number): Map<string, number> {
  const masks = new Map<string, number>();
  const listed = Array.isArray(bits);
  for (const [key, item] of Object.entries(bits ?? {})) {
    // A numeric enum also maps each number back to its name.
    const reverse = typeof item === 'string' && `${(bits as Loose)[item]}` === key;
    if (listed ? item === null : reverse) continue;
    const [name, mask] = listed ? [item as string, 2 ** +key] : [key, item];
    const bit = Math.round(Math.log2(Number(mask)));
    if (bit < 0 || mask != 2 ** bit || bit >= width) {
      badArgument(`the mask of ${show(name)} must be one bit of the integer, not ${show(mask)}`);
    }
    if (masks.has(name) || [...masks.values()].includes(2 ** bit)) {
      badArgument(`${show(name)} repeats another flag's name or bit`);
    }
    if (/^(unnamedBits|__proto__)$/.test(name)) badArgument(`a flag cannot be named ${name}`);
    masks.set(name, 2 ** bit);
  }
  return masks.size ? masks : badArgument('expected the names of the flags, or their masks');
}

/**
 * An integer as named booleans. Bits without a name are kept in `unnamedBits`.
 * @example decode(flagsCodec(codec.u8, ['read', 'write']), fromHex('02')).write; // => true
 */
export function flagsCodec<Stored extends Integer, const Bits extends FlagBits>(
  stored: Codec<Stored>,
  bits: Bits,
  ...none: []
): Codec<FlagsValue<NameOf<Bits>, Stored>> {
  return new CoderFactory((binder) => {
    checkNoOptions(none);
    const inner = bindInteger(binder, stored);
    const masks = masksOf(bits, inner.end(0) || 64);
    const big = inner.shape.kind === 'bigint' || Math.max(...masks.values()) >= 2 ** 53;

    const read = (rest: Integer): Loose => {
      const flags: Loose = {};
      for (const [name, mask] of masks) {
        if ((flags[name] = isSet(rest, mask))) rest = plus(rest, -mask);
      }
      if (rest) flags.unnamedBits = rest;
      return flags;
    };
    const write = (flags: Loose): Integer => {
      if (typeof flags !== 'object' || !flags) refuse(`expected flags, got ${show(flags)}`);
      for (const key of Object.keys(flags)) {
        if (!masks.has(key) && key !== 'unnamedBits') refuse(`there is no flag ${show(key)}`);
      }
      let sum = (flags.unnamedBits ?? 0) as Integer;
      if (typeof sum !== 'bigint' && !Number.isSafeInteger(sum)) {
        refuse(`unnamedBits must be an integer, not ${show(sum)}`);
      }
      if (big) sum = BigInt(sum);
      for (const [name, mask] of masks) {
        const flag = flags[name];
        if (typeof flag !== 'boolean') refuse(`${show(name)} must be a boolean, not ${show(flag)}`);
        if (isSet(sum, mask)) refuse(`unnamedBits holds the bit of ${show(name)}`);
        if (flag) sum = plus(sum, mask);
      }
      return sum;
    };

    const narrow = inner.shape.kind === 'number' && Math.max(...masks.values()) < 2 ** 32;
    const converter = { read, write };
    const coder = narrow
      ? new NarrowFlags(inner, converter, [...masks])
      : new ConvertCoder(inner, converter);
    // JSON shows the names, not the integer, and a bigint as its digits.
    coder.shape = {
      kind: 'custom',
      toPlain(flags: Loose) {
        const plain = read(write(flags));
        if (typeof plain.unnamedBits === 'bigint') plain.unnamedBits = `${plain.unnamedBits}`;
        return plain;
      },
      fromPlain(plain: Loose) {
        const rest = plain?.unnamedBits;
        const digits = typeof rest === 'string' && /^-?\d+$/.test(rest);
        return read(write(digits ? { ...plain, unnamedBits: BigInt(rest) } : plain));
      },
    };
    return coder;
  });
}

/**
 * An integer as named booleans. Bits without a name are kept in `unnamedBits`.
 * @example `@Flags(codec.u8, ['read', 'write']) mode = { read: true, write: false };`
 */
export function Flags<
  Property = never,
  Stored extends Integer = Integer,
  const Bits extends FlagBits = FlagBits,
>(
  stored: Codec<Stored>,
  bits: Bits,
  ...none: []
): ValueDecorator<NoInfer<Either<Property, FlagsValue<NameOf<Bits>, Stored>>>> {
  return annotate('Flags', { value: flagsCodec(stored, bits, ...none) });
}

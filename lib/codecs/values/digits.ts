import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram, Written } from '../../compile/write-program';
import { show } from '../../io/errors';
import { type Input, startsWith } from '../../io/input';
import { checkInteger, outOfRange, toSafeNumber } from '../../io/numbers';
import { badArgument, checkChoice, checkCount, checkOptions } from '../../io/options';
import type { Codec } from '../../io/types';
import { afterBytes, Coder } from '../core/coder';
import { type Binder, CoderFactory } from '../core/factory';
import { BIGINT, NUMBER, type Shape } from '../core/shape';
import type { Draft } from '../writing/draft';

/** Options of a number that is stored as text. All but `radix` and `as` say how a new value is spelt. */
export interface DigitsOptions {
  /** The base, from 2 to 36. Default: 10. */
  radix?: number;
  /** What fills the field: zeros or spaces before the digits, or spaces after them. Default: `'zeros'`. */
  pad?: 'zeros' | 'spaces' | 'trailing-spaces';
  /** The ASCII text that ends the field, such as `'\0'`. It is part of the width. Default: none. */
  terminator?: string;
  /** Whether digits above 9 are capital letters. Default: false. */
  upperCase?: boolean;
  /** The value's type. Default: a number, and an error from 2^53 on. */
  as?: 'number' | 'bigint';
}

/** The value of a number that is stored as text, with the given options. */
export type DigitsValue<O> = O extends { as: 'bigint' } ? bigint : number;

const SPACE = 0x20;
const ZERO = 0x30;
const NO_DIGIT = 99;

function codesOf(text: string): Uint8Array {
  return Uint8Array.from(text, (char) => char.charCodeAt(0));
}

/** An unsigned integer as ASCII digits, in a field of fixed width. */
class DigitsCoder extends Coder {
  readonly shape: Shape;
  private readonly kind: string;
  private readonly radix: number;
  private readonly pad: DigitsOptions['pad'];
  private readonly big: boolean;
  private readonly terminator: Uint8Array;
  /** The bytes that the terminator leaves for digits, and the most that a new value may be. */
  private readonly room: number;
  private readonly max: number | bigint;
  /** The character of each digit, and the digit of each character in either case. */
  private readonly characters: Uint8Array;
  private readonly digits = new Uint8Array(256).fill(NO_DIGIT);
  /** Whether the last field that was parsed is spelt as `spell` would. */
  usual = false;

  constructor(
    binder: Binder,
    private readonly width: number,
    options: DigitsOptions = {},
  ) {
    super();
    checkOptions(options, 'radix pad terminator upperCase as');
    const { radix = 10, pad = 'zeros', terminator = '', upperCase = false, as } = options;
    checkCount('the width', width, 1, 256);
    checkChoice('pad', pad, 'zeros', 'spaces', 'trailing-spaces');
    checkChoice('upperCase', upperCase, true, false);
    checkChoice('as', as, 'number', 'bigint');
    [this.radix, this.pad, this.big] = [checkCount('radix', radix, 2, 36), pad, as === 'bigint'];
    const lower = Array.from({ length: radix }, (_, digit) => digit.toString(radix)).join('');
    this.characters = codesOf(upperCase ? lower.toUpperCase() : lower);
    codesOf(lower + lower.toUpperCase()).forEach((code, i) => (this.digits[code] = i % radix));
    const isMark = (char: string): boolean =>
      char < '\x80' && this.digits[char.charCodeAt(0)] === NO_DIGIT;
    if (typeof terminator !== 'string' || ![...terminator].every(isMark))
      badArgument(`the terminator must be ASCII text without digits, not ${show(terminator)}`);
    this.terminator = codesOf(terminator);
    this.room = width - terminator.length;
    if (this.room < 1)
      badArgument('the terminator is part of the width, and leaves no room for a digit');
    const max = BigInt(radix) ** BigInt(this.room) - 1n;
    this.max = this.big ? max : Math.min(Number(max), Number.MAX_SAFE_INTEGER);
    this.shape = this.big ? BIGINT : NUMBER;
    this.kind = binder.unique('digits');
  }

  /**
   * Takes spaces, then digits, then spaces and NULs, and at the very end the terminator. Without
   * digits it is zero. Returns a bigint past 2^53, and -1 for any other text.
   */
  parse(bytes: Uint8Array, start: number): number | bigint {
    const { digits, characters, radix, pad } = this;
    const terminated = startsWith(bytes, start + this.room, this.terminator);
    const end = start + (terminated ? this.room : this.width);
    let at = start;
    while (at < end && bytes[at] === SPACE) at++;
    const first = at;
    let usual = terminated;
    let value = 0;
    for (let digit; at < end && (digit = digits[bytes[at]]) !== NO_DIGIT; at++) {
      value = value * radix + digit;
      usual &&= bytes[at] === characters[digit];
    }
    const past = at;
    for (; at < end; at++) {
      if (bytes[at] && bytes[at] !== SPACE) return -1;
      usual &&= bytes[at] === SPACE;
    }
    const placed =
      (pad === 'spaces' || first === start) && (pad === 'trailing-spaces' || past === end);
    const trim = pad === 'zeros' || bytes[first] !== ZERO || past === first + 1;
    this.usual = usual && placed && trim && past > first;
    if (value <= Number.MAX_SAFE_INTEGER) return this.big ? BigInt(value) : value;
    const add = (sum: bigint, code: number): bigint => sum * BigInt(radix) + BigInt(digits[code]);
    return bytes.subarray(first, past).reduce(add, 0n);
  }

  /** Writes the `kept` spelling if it still stands for the value, and returns whether it did. */
  restore(bytes: Uint8Array, start: number, value: unknown, kept: Uint8Array): boolean {
    const same = kept.length === this.width && this.parse(kept, 0) === value;
    if (!same || value === -1 || typeof value !== this.shape.kind) return false;
    for (let i = 0; i < kept.length; i++) bytes[start + i] = kept[i];
    return true;
  }

  /** Writes a value that is known to fit. */
  spell(bytes: Uint8Array, start: number, value: number | bigint): void {
    const { characters, radix, pad, terminator } = this;
    const end = start + this.room;
    let at = end;
    if (typeof value === 'bigint') {
      for (const digit of [...value.toString(radix)].reverse())
        bytes[--at] = characters[parseInt(digit, radix)];
    } else {
      do {
        const next = Math.floor(value / radix);
        bytes[--at] = characters[value - next * radix];
        value = next;
      } while (value);
    }
    if (pad === 'trailing-spaces')
      bytes.copyWithin(start, at, end).fill(SPACE, start + end - at, end);
    else for (const fill = pad === 'zeros' ? ZERO : SPACE; at > start;) bytes[--at] = fill;
    for (let i = 0; i < terminator.length; i++) bytes[end + i] = terminator[i];
  }

  read(input: Input): unknown {
    const bytes = input.borrow(this.width);
    const start = input.position - this.width;
    const value = this.parse(bytes, 0);
    if (value === -1) {
      const text = show(String.fromCharCode(...bytes));
      input.fail('BAD_TEXT', `${text} is not a number in base ${this.radix}`, start);
    }
    if (!this.usual) input.keep(this.kind, bytes);
    return this.big ? value : toSafeNumber(input, value, start);
  }

  write(draft: Draft, value: unknown): void {
    const { width, max } = this;
    const kept = draft.kept(this.kind);
    const bytes = new Uint8Array(width);
    if (!kept || !this.restore(bytes, 0, value, kept)) {
      if (!this.big) checkInteger(draft, value, 0, max as number);
      else if (typeof value !== 'bigint') draft.refuse('a bigint', value);
      else if (value < 0n || value > max) outOfRange(draft, value, 0, max);
      this.spell(bytes, 0, value as number | bigint);
    }
    draft.put(bytes);
  }

  override emitRead(code: ReadProgram): string {
    if (!code.owner) return super.emitRead(code);
    const [self, at] = [code.constant(this), code.fixed(this.width)];
    const value = code.let(`${self}.parse(b,${at})`);
    code.giveUpIf(`${value}===-1||typeof ${value}!=='${this.shape.kind}'`);
    code.emit(`if(!${self}.usual)${code.keepAll(this.kind, at, `${at}+${this.width}`)}`);
    return value;
  }

  override emitWrite(code: WriteProgram, value: string): Written {
    if (!code.owner) return super.emitWrite(code, value);
    const [self, at] = [code.constant(this), code.fixed(this.width)];
    const kept = code.let(code.kept(this.kind));
    const whole = this.big ? `typeof ${value}==='bigint'` : `Number.isInteger(${value})`;
    code.emit(`if(!${kept}||!${self}.restore(b,${at},${value},${kept})){`);
    code.giveUpIf(`!(${whole})||${value}<0||${value}>${code.constant(this.max)}`);
    code.emit(`${self}.spell(b,${at},${value})}`);
  }

  override end(start: number): number {
    return afterBytes(start, this.width);
  }
}

/** @internal */
export function digitsCodec<T>(width: number, options?: DigitsOptions): Codec<T> {
  return new CoderFactory((binder) => new DigitsCoder(binder, width, options));
}

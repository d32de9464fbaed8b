import { force } from '../codecs/core/lazy';
import { readValue } from '../codecs/core/root-read';
import { readNaN } from '../codecs/values/nan-bits';
import { textCodec } from '../codecs/values/text';
import { asBytes, type ByteSource, NO_BYTES, toHex } from '../io/bytes';
import { UTF8 } from '../io/encodings';
import { plural } from '../io/errors';
import { Input } from '../io/input';
import { integerAt, integerOf } from '../io/integer';
import { type BigIntName, forEachNumber, type NumberName, readNumber } from '../io/numbers';
import { badArgument, checkCall, checkCount, checkOptions, type ReadOptions } from '../io/options';
import type { TextOptions } from '../io/text-options';
import type { Only, LengthOptions, Type } from '../io/types';
import {
  readVarint,
  bareVarintFormat,
  type VarintOptions,
  type VarintValue,
  type ZigZagOptions,
} from '../io/varint';
import { coderOf, fixedBytes } from '../schema/models';
import { countCodec } from './count';
import { Handle, type SeekOrigin } from './handle';
import { passingCodec } from './passing';
import { peek } from './peek';

/** What a read elsewhere counts as against `limits.rereadBytes`. */
const JUMP_COST = 16;

/** A method per fixed-width number, named as its codec is: `u8()`, `u16be()`, `f64()` and so on. */
export type NumberReaders = Record<NumberName, () => number> & Record<BigIntName, () => bigint>;

// eslint-disable-next-line @typescript-eslint/no-empty-object-type, @typescript-eslint/no-unsafe-declaration-merging -- the methods are added below
export interface BinaryReader extends NumberReaders {}

/**
 * Reads values one after another. A read that fails leaves the position where it was.
 * @example
 * const reader = new BinaryReader(fromHex('07 0100'));
 * [reader.u8(), reader.u16()]; // => [7, 1]
 */
// eslint-disable-next-line @typescript-eslint/no-unsafe-declaration-merging -- as above
export class BinaryReader extends Handle {
  /** @internal */
  readonly cursor: Input;
  /** The absolute offset of position 0. */
  private start = 0;
  /** The absolute end of the outermost reader that this one comes from. */
  private end: number;

  constructor(bytes: ByteSource, options?: ReadOptions);
  /** @internal */
  constructor(input: Input);
  constructor(source: ByteSource | Input, options?: ReadOptions) {
    super();
    checkCall(options);
    this.cursor = source instanceof Input ? source : inputOver(source, options);
    this.end = this.cursor.end;
  }

  /** The offset of the next byte, from the start of this reader. */
  get position(): number {
    return this.cursor.position - this.start;
  }

  /** The offset of the next byte in the whole input. It differs from `position` in a window. */
  get absolutePosition(): number {
    return this.cursor.position;
  }

  /** The size of this reader's data, in bytes. */
  get length(): number {
    return this.cursor.remainingFrom(this.start);
  }

  /** The number of bytes left. */
  get remaining(): number {
    return this.cursor.remainingFrom(this.cursor.position);
  }

  /** Whether no byte is left. Unlike `remaining`, it need not wait for the end of a stream. */
  get atEnd(): boolean {
    return !this.cursor.has(1);
  }

  /** Reads a model or a codec's value. */
  read<T>(type: Type<T>): T {
    const { cursor } = this;
    const coder = coderOf(type);
    return this.whole(() =>
      this.turn === undefined
        ? readValue(cursor, coder)
        : this.nested(() => force(coder.read(cursor))),
    ) as T;
  }

  /** Returns the next bytes, without moving. */
  peek(count?: number): Uint8Array;
  /** Returns the next value of a type, without moving. */
  peek<T>(type: Type<T>): T;
  peek(what: number | Type = 1): unknown {
    const ahead = this.fork(this.cursor.scout());
    return typeof what === 'number' ? ahead.bytes(what) : ahead.read(what);
  }

  /** Moves to an offset from the start, from here or from the end. */
  seek(offset: number, from: SeekOrigin = 'start'): this {
    const { cursor } = this;
    const target = this.start + this.locate(offset, from, this.position, () => this.length);
    const first = this.turn === undefined ? this.start : cursor.window.start;
    if (target < first || !cursor.has(target - cursor.position)) {
      const bounds = cursor.boundsFrom(this.start);
      this.fail(`cannot seek to ${target - this.start}, outside ${bounds}`, 'BAD_OFFSET');
    }
    cursor.seek(target);
    return this;
  }

  /** Passes over so many bytes, or over one value. A value of fixed size is not looked at. */
  skip(what: number | Type): this {
    const count =
      typeof what === 'number' ? checkCount('the count', what) : fixedBytes(coderOf(what));
    if (Number.isNaN(count)) this.read(what as Type);
    else {
      this.cursor.expect(count);
      this.cursor.seek(this.cursor.position + count);
    }
    return this;
  }

  /** Passes over bytes up to a multiple of `n`. */
  align(n: number): this {
    const { position, origin } = this.cursor;
    return this.skip(this.gapTo(n, position - (this.turn === undefined ? this.start : origin)));
  }

  /** Reads one byte; anything but zero is true. */
  bool(): boolean {
    return this.u8() !== 0;
  }

  /** Reads a varint, by default unsigned LEB128. */
  varint<const O extends VarintOptions = { bits: 32 }>(
    options?: Only<O, VarintOptions>,
  ): VarintValue<O> {
    return this.whole(() =>
      readVarint(this.cursor, bareVarintFormat(false, options)),
    ) as VarintValue<O>;
  }

  /** Reads a varint in zigzag form. */
  zigzag<const O extends ZigZagOptions = { bits: 32 }>(
    options?: Only<O, ZigZagOptions>,
  ): VarintValue<O> {
    return this.whole(() =>
      readVarint(this.cursor, bareVarintFormat(true, options)),
    ) as VarintValue<O>;
  }

  /** Reads text, as `codec.str` does: NUL-terminated unless a length or a prefix is given. */
  str(options?: TextOptions & LengthOptions): string {
    return this.read(passingCodec(textCodec, options));
  }

  /** Reads so many bytes, as many as a prefix says, or else all that are left. */
  bytes(length?: number | LengthOptions): Uint8Array {
    return this.whole(() => this.cursor.own(this.count(length)));
  }

  /** Reads so many bytes, or all that are left, as hex digits. */
  hex(length?: number): string {
    return toHex(this.bytes(length));
  }

  /** Reads up to a delimiter (a byte, bytes or UTF-8 text), which is passed over but not returned. */
  until(delimiter: number | string | ByteSource): Uint8Array {
    const pattern =
      typeof delimiter === 'number'
        ? Uint8Array.of(checkCount('the delimiter', delimiter, 0, 255))
        : typeof delimiter === 'string'
          ? UTF8.encode(delimiter)
          : asBytes(delimiter);
    if (!pattern?.length) badArgument('the delimiter must hold at least one byte');
    const bytes = this.cursor.own(this.cursor.distanceTo(pattern, 1, 'delimiter'));
    this.cursor.take(pattern.length);
    return bytes;
  }

  /** Passes over some bytes, and returns a reader of just those, with its own position. */
  window(length?: number | LengthOptions): BinaryReader {
    return this.whole(() => {
      const size = this.count(length);
      const inner = this.fork();
      inner.cursor.open(size);
      inner.start = this.cursor.position;
      if (this.turn !== undefined) inner.turn = 1000 * this.turn++;
      this.skip(size);
      return inner;
    });
  }

  /**
   * Returns a reader at an offset in the whole input, as `absolutePosition` counts, even outside the
   * current window. This reader stays where it is.
   */
  at(offset: number): BinaryReader {
    const other = this.fork(this.cursor.scout());
    const { cursor } = other;
    const isLent = this.turn !== undefined;
    const { start, end } = isLent ? cursor.home : { start: 0, end: this.end };
    cursor.window = isLent ? cursor.home : { start, end, reach: 0 };
    cursor.setEnd(end);
    if (checkCount('the offset', offset) < start || !cursor.has(offset - cursor.position))
      this.fail(`cannot read at ${offset}, outside the data`, 'BAD_OFFSET');
    // Offsets that lead to each other must not keep a model's code busy for ever.
    if (isLent) this.cursor.reread(JUMP_COST);
    cursor.seek(offset);
    other.start = isLent ? this.start : start;
    if (isLent) other.turn = 1000 * this.turn!++;
    return other;
  }

  /** Fails if any byte is left. */
  expectEnd(): void {
    if (!this.atEnd) this.fail(`${plural(this.remaining)} left over`, 'TRAILING_BYTES');
  }

  private fork(input = this.cursor.fork()): BinaryReader {
    this.needFrame();
    return Object.assign(new BinaryReader(input), {
      start: this.start,
      end: this.end,
      turn: this.turn,
      floats: (this.floats ??= { count: 0 }),
    });
  }

  private count(given: number | LengthOptions = {}): number {
    if (typeof given !== 'number') checkOptions(given, 'length prefix');
    const { length, prefix }: LengthOptions = typeof given === 'number' ? { length: given } : given;
    this.cursor.closeBits();
    if (prefix === undefined) return checkCount('the length', length ?? this.remaining);
    const stored = this.read(countCodec(prefix));
    if (stored !== (length ?? stored))
      this.fail(`expected ${plural(length!)}, but the prefix says ${stored}`, 'BAD_LENGTH');
    return stored;
  }

  /** Runs `read`, and puts the cursor back if it fails. */
  private whole<T>(read: () => T): T {
    const { cursor } = this;
    const { position, frame, le, origin, window, home, end, label } = cursor;
    try {
      return read();
    } catch (error) {
      Object.assign(cursor, { frame, le, origin, window, home, label }).setEnd(end);
      cursor.seek(position);
      throw error;
    }
  }
}

for (const [name, value] of Object.entries(
  forEachNumber((format, le) => {
    const integer = integerOf(format, le);
    if (integer) {
      return function (this: BinaryReader) {
        const { cursor } = this;
        const at = cursor.take(integer.size);
        return integerAt(cursor.bytes, at, integer, cursor.le);
      };
    }
    return function (this: BinaryReader) {
      const { cursor } = this;
      const value = readNumber(cursor, format, le ?? cursor.le);
      const index = format.kind === 'f' ? this.countFloat() : undefined;
      return value === value ? value : readNaN(cursor, format.size, le ?? cursor.le, index);
    };
  }),
)) {
  Object.defineProperty(BinaryReader.prototype, name, { value, writable: true });
}

/** @internal A cursor with no bytes yet. */
export function newInput(options?: ReadOptions): Input {
  const input = new Input().configure(options);
  input.handle = BinaryReader;
  input.peeker = peek;
  return input;
}

/** @internal A cursor over bytes in memory. */
export function inputOver(source: ByteSource, options?: ReadOptions): Input {
  const { buffer, byteOffset, length } = asBytes(source);
  // A plain view, since a Node Buffer's `slice` does not copy.
  return newInput(options).over(length ? new Uint8Array(buffer, byteOffset, length) : NO_BYTES);
}

import { writeValue } from '../codecs/core/root-write';
import { writeByHand } from '../codecs/model/by-hand';
import { writeNaN } from '../codecs/values/nan-bits';
import { textCodec } from '../codecs/values/text';
import { Draft } from '../codecs/writing/draft';
import { OpenWindow } from '../codecs/writing/open-window';
import { asBytes, type ByteSource, fromHex, type OwnBytes } from '../io/bytes';
import { plural } from '../io/errors';
import { integerOf, putInteger } from '../io/integer';
import { type BigIntName, forEachNumber, type NumberName, writeNumber } from '../io/numbers';
import { badArgument, checkCall, checkCount, checkOptions, type WriteOptions } from '../io/options';
import type { TextOptions } from '../io/text-options';
import type { Only, LengthOptions, Prefix, Type } from '../io/types';
import {
  bareVarintFormat,
  type VarintOptions,
  type VarintValue,
  type ZigZagOptions,
  writeVarint,
} from '../io/varint';
import { coderFor, coderOf, fixedBytes } from '../schema/models';
import { BinaryReader } from './binary-reader';
import { countCodec } from './count';
import { Handle, type SeekOrigin } from './handle';
import { passingCodec } from './passing';
import { peek } from './peek';

/** A method per fixed-width number, named as its codec is: `u8(7)`, `u16be(7)` and so on. */
export type NumberWriters<Self> = Record<NumberName, (value: number) => Self> &
  Record<BigIntName, (value: bigint) => Self>;

/** Options of a call that writes a value. */
export interface TypeOption<T> {
  /** The value's type. Default: its class. */
  type?: Type<T>;
}

// eslint-disable-next-line @typescript-eslint/no-empty-object-type, @typescript-eslint/no-unsafe-declaration-merging -- the methods are added below
export interface BinaryWriter extends NumberWriters<BinaryWriter> {}

/**
 * Writes values one after another into a growing buffer. A write that fails adds nothing.
 * @example
 * const writer = new BinaryWriter().u8(7).u16(1);
 * toHex(writer.toBytes()); // => '070100'
 */
// eslint-disable-next-line @typescript-eslint/no-unsafe-declaration-merging -- as above
export class BinaryWriter extends Handle {
  /** @internal */
  readonly cursor: Draft;
  /** The index of the first byte that is this writer's, and past the furthest after a seek back. */
  private readonly first: number;
  private furthest = 0;
  private unpatched = 0;

  constructor(options?: WriteOptions);
  /** @internal */
  constructor(draft: Draft);
  constructor(options?: WriteOptions | Draft) {
    super();
    if (!(options instanceof Draft)) checkCall(options);
    this.cursor = options instanceof Draft ? options : newDraft(64).configure(options);
    this.first = this.cursor.pos;
  }

  /** The offset of the next byte. */
  get position(): number {
    this.cursor.placed++;
    return this.cursor.position;
  }

  /** The number of bytes written, whatever the position. */
  get length(): number {
    return this.position + Math.max(this.furthest - this.cursor.pos, 0);
  }

  /** Writes an instance of a model, or any value with its `type`. */
  write<T>(value: T, options?: TypeOption<T>): this {
    const { cursor } = this;
    checkCall(options, 'type');
    const coder = coderFor(value, options?.type);
    const write = (): unknown =>
      this.turn === undefined
        ? writeValue(cursor, coder, value)
        : this.nested(() => coder.write(cursor, value));
    const { pos, position } = cursor;
    if (pos >= this.furthest) return this.whole(write);
    // A model may write twice, so it must not work among bytes that are there to stay.
    cursor.closeBits();
    return this.bytes(this.aside(position, write));
  }

  /** Runs `write` past all that is written, as if at an offset, and returns its bytes. */
  private aside(position: number, write: () => void): Uint8Array {
    const { cursor } = this;
    const { pos } = cursor;
    let bytes!: Uint8Array;
    cursor.pos = Math.max(pos, this.furthest);
    try {
      this.whole(() => (bytes = cursor.detached(position, write)));
    } finally {
      cursor.pos = pos;
    }
    return bytes;
  }

  /** Moves to an offset from the start, from here or from the end. A gap is filled with zeros. */
  seek(offset: number, from: SeekOrigin = 'start'): this {
    const { cursor } = this;
    this.needFrame();
    const target = this.locate(offset, from, this.position, () => this.length) - cursor.base;
    if (target < this.first) {
      this.fail(`cannot seek to ${target + cursor.base}, before the start`, 'BAD_OFFSET');
    }
    cursor.closeBits();
    cursor.pos = Math.max(this.furthest, cursor.pos);
    this.fill(Math.max(target - cursor.pos, 0));
    this.furthest = cursor.pos;
    cursor.pos = target;
    return this;
  }

  /** Moves on by so many bytes. Those already written stay; new ones are zeros. */
  skip(count: number): this {
    return this.seek(checkCount('the count', count), 'current');
  }

  /** Writes one byte so many times. */
  fill(count: number, byte = 0): this {
    this.cursor.pad(checkCount('the count', count), checkCount('the byte', byte, 0, 255));
    return this;
  }

  /** Pads up to a multiple of `n`. */
  align(n: number, byte = 0): this {
    const origin = this.turn === undefined ? 0 : this.cursor.origin;
    return this.fill(this.gapTo(n, this.position - origin), byte);
  }

  /** Pads up to an offset, which must not lie behind. */
  padTo(position: number, byte = 0): this {
    const count = checkCount('the position', position) - this.position;
    if (count < 0) this.fail(`already ${plural(-count)} past ${position}`, 'BAD_LENGTH');
    return this.fill(count, byte);
  }

  /** Writes one byte: 1 or 0. */
  bool(value: boolean): this {
    if (typeof value !== 'boolean') this.cursor.refuse('a boolean', value);
    this.u8(+value);
    return this;
  }

  /** Writes a varint, by default unsigned LEB128. */
  varint<const O extends VarintOptions = { bits: 32 }>(
    value: VarintValue<O>,
    options?: Only<O, VarintOptions>,
  ): this {
    writeVarint(this.cursor, bareVarintFormat(false, options), value);
    return this;
  }

  /** Writes a varint in zigzag form. */
  zigzag<const O extends ZigZagOptions = { bits: 32 }>(
    value: VarintValue<O>,
    options?: Only<O, ZigZagOptions>,
  ): this {
    writeVarint(this.cursor, bareVarintFormat(true, options), value);
    return this;
  }

  /** Writes text, as `codec.str` does: NUL-terminated unless a length or a prefix is given. */
  str(value: string, options?: TextOptions & LengthOptions): this {
    return this.write(value, { type: passingCodec(textCodec, options) });
  }

  /** Writes bytes: after their prefix if one is given, and checked against a given length. */
  bytes(value: ByteSource, options: LengthOptions = {}): this {
    checkOptions(options, 'length prefix');
    const { length, prefix } = options;
    const bytes = asBytes(value);
    if (length !== undefined && length !== bytes.length) {
      this.fail(`expected ${plural(length)}, got ${bytes.length}`, 'BAD_LENGTH');
    }
    if (prefix !== undefined) this.write(bytes.length, { type: countCodec(prefix) });
    this.cursor.put(bytes);
    return this;
  }

  /** Writes the bytes that hex digits spell. */
  hex(digits: string): this {
    return this.bytes(fromHex(digits));
  }

  /** Writes a prefix with the size of what `build` writes, then that. Its positions start at 0. */
  section(prefix: Prefix, build: (writer: BinaryWriter) => void): this {
    const { cursor } = this;
    if (this.turn === undefined) {
      const { le, args, limits, frame } = cursor;
      const inner = new BinaryWriter();
      Object.assign(inner.cursor, { le, args, limits, frame });
      build(inner);
      return this.bytes(inner.toBytes(), { prefix });
    }
    // Inside a codec, what is built belongs to the pass in progress.
    const turn = 1000 * this.turn++;
    const floats = (this.floats ??= { count: 0 });
    cursor.closeBits();
    const bytes = this.aside(0, () => {
      const window = new OpenWindow(cursor, NaN, true);
      writeByHand(cursor, (inner: BinaryWriter) => build(Object.assign(inner, { turn, floats })));
      window.flush();
      window.close();
    });
    return this.bytes(bytes, { prefix });
  }

  /** Leaves room for a value of a fixed size, and returns the function that fills it in. */
  reserve<T>(type: Type<T>): (value: T) => void {
    const size = fixedBytes(coderOf(type));
    if (Number.isNaN(size)) badArgument('only a type of fixed size can be reserved');
    const { position, endian } = this;
    let open = 1;
    this.skip(size).unpatched++;
    return (value) => {
      const [back, order] = [this.position, this.endian];
      this.seek(position).endian = endian;
      try {
        this.write(value, { type });
      } finally {
        this.seek(back).endian = order;
      }
      this.unpatched -= open;
      open = 0;
    };
  }

  /** Returns a copy of everything written. */
  toBytes(): OwnBytes {
    this.needFrame();
    return this.cursor.bytes.slice(this.first, this.finish());
  }

  /** @internal Returns the index past the last byte. */
  finish(): number {
    if (this.unpatched) this.fail(`${plural(this.unpatched, 'reserved place')} never filled in`);
    return Math.max(this.furthest, this.cursor.pos);
  }

  /** @internal Runs `write`, and takes back what it wrote if it fails. */
  whole(write: () => void): this {
    const { label } = this.cursor;
    const checkpoint = this.cursor.checkpoint();
    try {
      write();
    } catch (error) {
      checkpoint.undo();
      this.cursor.label = label;
      throw error;
    }
    return this;
  }
}

for (const [name, value] of Object.entries(
  forEachNumber((format, le) => {
    const integer = integerOf(format, le);
    if (integer) {
      // The usual case takes few enough steps to be inlined.
      return function (this: BinaryWriter, number: unknown) {
        const { cursor } = this;
        const { bytes, pos } = cursor;
        const end = pos + integer.size;
        if (
          !cursor.spareBits &&
          end <= bytes.length &&
          putInteger(bytes, pos, integer, cursor.le, number)
        )
          cursor.pos = end;
        else writeNumber(cursor, format, le ?? cursor.le, number);
        return this;
      };
    }
    return function (this: BinaryWriter, number: number) {
      const { cursor } = this;
      writeNumber(cursor, format, le ?? cursor.le, number);
      const index = format.kind === 'f' ? this.countFloat() : undefined;
      if (number !== number) writeNaN(cursor, format.size, le ?? cursor.le, number, index);
      return this;
    };
  }),
)) {
  Object.defineProperty(BinaryWriter.prototype, name, { value, writable: true });
}

/** @internal A cursor with room for so many bytes. */
export function newDraft(capacity: number): Draft {
  const draft = new Draft(capacity);
  draft.handle = BinaryWriter;
  draft.reader = BinaryReader;
  draft.peeker = peek;
  return draft;
}

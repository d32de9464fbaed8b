import { afterBytes, Coder } from '../codecs/core/coder';
import type { Binder } from '../codecs/core/factory';
import type { Shape } from '../codecs/core/shape';
import { LOOKS_UP, PACKED } from '../codecs/core/traits';
import { readByHand, writeByHand } from '../codecs/model/by-hand';
import { emitReadByHand, emitWriteByHand } from '../codecs/model/frameless';
import type { Draft } from '../codecs/writing/draft';
import type { ReadProgram } from '../compile/read-program';
import type { WriteProgram, Written } from '../compile/write-program';
import { NO_BYTES } from '../io/bytes';
import type { Cursor } from '../io/cursor';
import { hideCount } from '../io/hidden';
import type { Input } from '../io/input';
import { checkCount, checkFunction, checkSpelling } from '../io/options';
import type { BinaryReader } from './binary-reader';
import type { BinaryWriter } from './binary-writer';

/** A codec written by hand. Its functions may run more than once for a value. */
export interface CustomCodec<T> {
  /** Reads one value. */
  read(reader: BinaryReader): T;
  /** Writes one value, so that `read` gives it back. */
  write(writer: BinaryWriter, value: T): void;
  /** The number of bytes, if every value takes the same. It is checked. */
  size?: number;
  /** Set if the value is a bit field, which continues a run of bits and leaves it open. */
  bitField?: boolean;
  /** Turns a value into what `JSON.stringify` can hold, for `toPlain`. */
  toPlain?(value: T): unknown;
  /** The inverse of `toPlain`. */
  fromPlain?(plain: unknown): T;
}

/** A class with these two methods marshals itself, and needs no decorators. */
export interface SelfMarshaling {
  /** Fills in this instance from the bytes. */
  readFrom(reader: BinaryReader): void;
  /** Writes this instance, so that `readFrom` gives it back. */
  writeTo(writer: BinaryWriter): void;
}

/** How many hand-written codecs each field has. */
const counts = /* @__PURE__ */ new WeakMap<Binder, { count: number }>();

/** No codec counts so far, and no window's count, which is a multiple of 1000, starts there. */
const SPACING = 999_999_937;

/** The mark that those of one place keep their hidden bytes apart. In JSON of version 1 they do not. */
const APART = 'apart';

/** @internal */
export class CustomCoder extends Coder {
  readonly shape: Shape;
  private readonly inField: { count: number };
  /** The number from which it counts its values, so that a map's key and value do not mix. */
  private readonly first: number;

  constructor(
    binder: Binder,
    private readonly custom: CustomCodec<unknown>,
  ) {
    super();
    counts.set(binder, (this.inField = counts.get(binder) ?? { count: 0 }));
    this.first = SPACING * this.inField.count++;
    checkFunction(custom?.read);
    checkFunction(custom.write);
    checkSpelling(custom, 'size bitField toPlain fromPlain');
    checkCount('size', custom.size ?? 0);
    const [toPlain, fromPlain] = [custom.toPlain?.bind(custom), custom.fromPlain?.bind(custom)];
    this.shape = { kind: 'custom', toPlain, fromPlain };
    this.traits = LOOKS_UP | (custom.bitField ? PACKED : 0);
  }

  read(input: Input): unknown {
    const start = this.border(input);
    const hides = hideCount();
    const value = readByHand(input, (reader) => this.custom.read(reader), this.first);
    if (this.inField.count > 1 && hideCount() !== hides) input.keep(APART, NO_BYTES);
    this.checkSize(input, start);
    return value;
  }

  write(draft: Draft, value: unknown): void {
    const start = this.border(draft);
    const first = this.first && draft.kept(APART) ? this.first : 0;
    writeByHand(draft, (writer) => this.custom.write(writer, value), first);
    this.checkSize(draft, start);
  }

  override emitRead(code: ReadProgram): string {
    const { custom } = this;
    if (custom.bitField) return super.emitRead(code);
    const read = (reader: string): string => `${code.constant(custom)}.read(${reader})`;
    return emitReadByHand(code, this, read, custom.size);
  }

  override emitWrite(code: WriteProgram, value: string): Written {
    const { custom } = this;
    if (custom.bitField) return super.emitWrite(code, value);
    const write = (writer: string): string => `${code.constant(custom)}.write(${writer},${value})`;
    emitWriteByHand(code, this, value, write, custom.size);
  }

  override end(start: number): number {
    return afterBytes(start, this.custom.size ?? NaN);
  }

  private border(cursor: Cursor): number {
    if (!this.custom.bitField) cursor.closeBits();
    return cursor.position;
  }

  private checkSize(cursor: Cursor, start: number): void {
    const taken = this.border(cursor) - start;
    const { size = taken } = this.custom;
    if (size !== taken)
      cursor.fail('BAD_LENGTH', `the codec's size is ${size}, but it took ${taken}`, start);
  }
}

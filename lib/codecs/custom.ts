import { BinaryReader } from '../io/binary-reader';
import { BinaryWriter } from '../io/binary-writer';
import type { Cursor } from '../io/cursor';
import { type Input, STARVED } from '../io/input';
import { checkCount } from '../io/options';
import type { Output } from '../io/output';
import { afterBytes, Coder, type Scope } from './coder';
import { checkFunction } from './query';
import type { Shape } from './shape';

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

/** @internal Runs a user's reading code on the cursor. */
export function readByHand<T>(input: Input, read: (reader: BinaryReader) => T): T {
  const reader = new BinaryReader(input);
  const { le } = input;
  reader.turn = 0;
  try {
    return read(reader);
  } catch (cause) {
    return input.blame(cause);
  } finally {
    input.le = le;
    // eslint-disable-next-line no-unsafe-finally -- the user's code may have swallowed it
    if (input.ledger.wanted) throw (input.ledger.failure = STARVED);
  }
}

/** @internal Runs a user's writing code on the cursor. */
export function writeByHand(output: Output, write: (writer: BinaryWriter) => void): void {
  const writer = new BinaryWriter(output);
  const { le } = output;
  writer.turn = 0;
  output.call(write, writer);
  output.pos = writer.finish();
  output.le = le;
}

/** @internal */
export class CustomCoder extends Coder {
  readonly shape: Shape;

  constructor(
    scope: Scope,
    private readonly custom: CustomCodec<unknown>,
  ) {
    super();
    checkFunction(custom?.read);
    checkFunction(custom.write);
    checkCount('size', custom.size ?? 0);
    const [toPlain, fromPlain] = [custom.toPlain?.bind(custom), custom.fromPlain?.bind(custom)];
    this.shape = { kind: 'custom', toPlain, fromPlain };
    scope.packed ||= !!custom.bitField;
    scope.looksUp = true;
  }

  read(input: Input): unknown {
    const start = this.border(input);
    const value = readByHand(input, (reader) => this.custom.read(reader));
    this.checkSize(input, start);
    return value;
  }

  write(output: Output, value: unknown): void {
    const start = this.border(output);
    writeByHand(output, (writer) => this.custom.write(writer, value));
    this.checkSize(output, start);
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

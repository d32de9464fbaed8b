import { copyBytes } from '../io/bytes';
import type { Cursor } from '../io/cursor';
import { Input } from '../io/input';
import { checkChoice } from '../io/options';
import type { Output } from '../io/output';
import { type Coder, Wrapper } from './coder';
import { showContent } from './constant';
import { sameValue } from './compare';
import type { Reference } from './reference';

/** A built-in checksum, or a function from the covered bytes to the field's value. */
export type ChecksumAlgorithm<Self = never> =
  'crc32' | 'adler32' | ((bytes: Uint8Array, self: Self) => number | bigint | string | Uint8Array);

let crcTable: Int32Array | undefined;

function crc32(bytes: Uint8Array): number {
  const table = (crcTable ??= new Int32Array(256).map((_, entry) => {
    for (let bit = 0; bit < 8; bit++) entry = (entry >>> 1) ^ (entry & 1 ? 0xedb88320 : 0);
    return entry;
  }));
  let crc = -1;
  for (let i = 0; i < bytes.length; i++) crc = (crc >>> 8) ^ table[(crc ^ bytes[i]) & 255];
  return ~crc >>> 0;
}

function adler32(bytes: Uint8Array): number {
  let low = 1;
  let high = 0;
  for (let i = 0; i < bytes.length; i++) high = (high + (low = (low + bytes[i]) % 65521)) % 65521;
  return high * 65536 + low;
}

/** @internal A checksum over some fields of its model. Ranges are indexes into `frame.marks`. */
export class Checksum {
  private readonly algorithm: (bytes: Uint8Array, self: never) => unknown;

  constructor(
    algorithm: ChecksumAlgorithm,
    readonly field: Reference,
    /** The mark at which the checksum's own value starts. */
    readonly own: number,
    private readonly from: number,
    private readonly to: number,
    private readonly conditional: boolean,
  ) {
    if (typeof algorithm !== 'function')
      checkChoice('the algorithm', algorithm ?? '', 'crc32', 'adler32');
    this.algorithm = algorithm === 'crc32' ? crc32 : algorithm === 'adler32' ? adler32 : algorithm;
  }

  /** Whether the bytes are complete only once the whole model is. */
  get late(): boolean {
    return this.to > this.own;
  }

  compute(cursor: Cursor): unknown {
    const { marks, self } = cursor.frame.owner;
    const [start, end] = [marks![this.from], marks![this.to]];
    const [first, past] = [start - cursor.base, end - cursor.base];
    let bytes;
    if (cursor instanceof Input && (first < 0 || past > cursor.bytes.length)) {
      // A file's reader has moved on from them.
      const back = cursor.fork();
      back.seek(start);
      bytes = back.borrow(end - start).slice();
    } else bytes = copyBytes(cursor.bytes, first, past - first);
    // Nothing may be laid over padding that has been summed.
    (cursor as Output).plan?.free?.fill(0, first, past);
    if (this.late && this.own >= this.from)
      bytes.fill(0, marks![this.own] - start, marks![this.own + 1] - start);
    const sum = cursor.call(this.algorithm, bytes, self);
    return this.field.shape.kind === 'bigint' && Number.isInteger(sum)
      ? BigInt(sum as number)
      : sum;
  }

  verify(input: Input, stored: unknown): void {
    const sum = this.compute(input);
    if (sameValue(sum, stored)) return;
    const [found, computed] = [stored, sum].map((value) =>
      typeof value === 'number' && value >= 0 ? `0x${value.toString(16)}` : showContent(value),
    );
    const reason = `the checksum is ${found}, but the bytes give ${computed}`;
    input.fail('CHECKSUM', reason, input.frame.owner.marks![this.own]);
  }

  /** Checks or corrects a late checksum, unless its field is absent. */
  finish(cursor: Cursor): void {
    const { frame } = cursor;
    if (this.conditional && frame.marks![this.own] === frame.marks![this.own + 1]) return;
    frame.key = this.field.path[0];
    const stored = this.field.ask(cursor);
    if (cursor instanceof Input) return this.verify(cursor, stored);
    const sum = this.compute(cursor);
    if (!sameValue(sum, stored)) this.field.derive(cursor as Output, sum);
  }
}

/** @internal Notes where a field's value lies, for the checksums of its model. */
export class Marked extends Wrapper {
  /** The checksum that this field holds, if the bytes that it covers come before it. */
  checksum: Checksum | undefined = undefined;

  constructor(
    inner: Coder,
    private readonly mark: number,
    private readonly packed: boolean,
  ) {
    super(inner);
  }

  read(input: Input): unknown {
    const marks = this.begin(input);
    const value = this.inner.read(input);
    marks[this.mark + 1] = input.position;
    this.checksum?.verify(input, value);
    return value;
  }

  write(output: Output, value: unknown): unknown {
    const marks = this.begin(output);
    const sum = this.checksum?.compute(output);
    const written = this.inner.write(output, this.checksum ? sum : value);
    marks[this.mark + 1] = output.position;
    return sum ?? written;
  }

  private begin(cursor: Cursor): number[] {
    const marks = cursor.frame.owner.marks!;
    marks[this.mark] = cursor.position - (this.packed && cursor.spareBits ? 1 : 0);
    return marks;
  }
}

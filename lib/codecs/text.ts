import { copyBytes, sameBytes } from '../io/bytes';
import { decodeText, encodeText, isExact, type TextEncoding, UTF8 } from '../io/encodings';
import { plural, show } from '../io/errors';
import type { Input } from '../io/input';
import { checkChoice } from '../io/options';
import type { Output } from '../io/output';
import type { TextOptions } from '../io/text-options';
import { decodeUtf8, encodeUtf8 } from '../io/utf8';
import { Quantity } from './amount';
import { afterBytes, Coder, type Scope } from './coder';
import {
  bindCount,
  type Count,
  type CountSpec,
  PrefixCount,
  readByteCount,
  writeCounted,
} from './count';
import type { Shape } from './shape';
import { type Framing, TextFormat } from './text-format';

/** Short text is encoded here first to measure it, since its length goes in front of it. */
const scratch = new Uint8Array(768);

/** @internal Text: terminated, in a fixed field, or counted. */
export class TextCoder extends Coder {
  readonly shape: Shape = { kind: 'string' };
  readonly count: Count | undefined;
  readonly framing: Framing;
  /** By byte order: big-endian first. */
  readonly formats: [TextFormat, TextFormat];
  /** Whether the same text always gives the same bytes. */
  readonly exact: boolean;
  readonly tailKind: string;
  private readonly rawKind: string;
  private readonly replace: boolean;
  /** Counted UTF-8 with nothing around it: the usual case, which needs no copies. */
  private readonly bare: boolean;

  /** Without `spec` the text is terminated. */
  constructor(scope: Scope, options: TextOptions, spec: CountSpec | undefined) {
    super();
    checkChoice('invalid', options.invalid, 'error', 'replace');
    this.count = spec && bindCount(scope, spec);
    const fixed = typeof spec?.length === 'number' && !spec.window;
    this.framing = !spec ? 'terminated' : fixed ? 'fixed' : 'counted';
    const format = (le: boolean): TextFormat => new TextFormat(options, this.framing, le);
    this.formats = [format(false), format(true)];
    const { encoding, terminator, pad } = this.formats[0];
    this.replace = options.invalid === 'replace';
    this.exact = !this.replace && isExact(encoding);
    this.bare = this.exact && encoding === UTF8 && !terminator && !pad;
    this.tailKind = scope.unique('tail');
    this.rawKind = scope.unique('text');
  }

  read(input: Input): string {
    const format = this.formats[+input.le];
    const { terminator, encoding } = format;
    input.measured = false;
    const size =
      this.framing === 'terminated'
        ? input.distanceTo(terminator!, format.unit) + terminator!.length
        : readByteCount(input, this.count);
    const at = input.take(size);
    const text = this.bare
      ? decodeUtf8(input.bytes, at, size)
      : this.decode(input, format, at, at + size);
    return text ?? input.fail('BAD_TEXT', `not valid ${encoding.name}`, input.base + at);
  }

  private decode(input: Input, format: TextFormat, at: number, end: number): string | undefined {
    const { bytes } = input;
    const { encoding } = format;
    if (this.framing === 'counted' && format.terminator && format.find(bytes, at, end) < 0) {
      input.fail('BAD_TEXT', 'the text has no terminator', input.base + at);
    }
    const cut = format.cut(bytes, at, end);
    const room = end - cut;
    // If the size follows from what remains, only the tail itself can tell it to the writer.
    let usual = (this.isPadded() && !input.measured) || room === format.ending.length;
    for (let i = 0; usual && i < room; i++) usual = bytes[cut + i] === format.tailByte(i, room);
    if (!usual) input.keep(this.tailKind, bytes.subarray(cut, end));
    if (this.exact) return decodeText(bytes, at, cut - at, encoding);
    const raw = bytes.subarray(at, cut);
    const text = input.call(() => encoding.decode(raw, this.replace)) as string | undefined;
    if (text === undefined) return text;
    const again = input.call(() => encoding.encode(text)) as Uint8Array | undefined;
    if (!again || !sameBytes(again, raw)) input.keep(this.rawKind, raw);
    return text;
  }

  /** The field is put together in the scratch space at the cursor, and passed once it is sound. */
  write(output: Output, value: unknown): void {
    if (typeof value !== 'string') output.refuse('a string', value);
    if (this.bare && this.count && value.length <= 256 && this.writeShort(output, value)) return;
    const format = this.formats[+output.le];
    const length = this.encodeAhead(output, format.encoding, value);
    const kept = output.kept(this.tailKind);
    const padded = this.isPadded();
    let room = format.ending.length;
    if (padded) {
      const size = (this.count as Quantity).expected(output, length + (kept?.length ?? room));
      if (size - length < (this.framing === 'fixed' ? 0 : room)) {
        output.fail('BAD_LENGTH', `${show(value)} takes ${plural(length)}, too many for ${size}`);
      }
      // With nothing to cut at or trim, padding would read back as text.
      room = format.terminator || format.pad ? size - length : 0;
    }
    const keeps = kept && (!padded || kept.length === room);
    if (keeps && this.finish(output, format, length, kept.length, kept)) return;
    if (this.finish(output, format, length, room)) return;
    output.fail('BAD_TEXT', `${show(value)} holds the terminator, or ends with the padding`);
  }

  private writeShort(output: Output, text: string): boolean {
    const length = encodeUtf8(scratch, 0, text);
    if (length < 0) return false;
    this.count!.write(output, length);
    const at = output.take(length);
    encodeUtf8(output.bytes, at, text);
    return true;
  }

  /** Puts the text's bytes at the cursor, without passing them, and returns how many there are. */
  private encodeAhead(output: Output, encoding: TextEncoding, text: string): number {
    if (this.exact) {
      output.more(3 * text.length);
      const end = encodeText(output.bytes, output.pos, text, encoding);
      if (end >= 0) return end - output.pos;
    } else {
      const kept = output.kept(this.rawKind);
      const bytes = output.call(() =>
        kept && encoding.decode(kept, this.replace) === text ? kept : encoding.encode(text),
      ) as Uint8Array | undefined;
      if (bytes) {
        output.more(bytes.length);
        output.bytes.set(bytes, output.pos);
        return bytes.length;
      }
    }
    output.fail('BAD_TEXT', `${encoding.name} cannot hold ${show(text)}`);
  }

  /** Adds a tail of `room` bytes and passes the field, unless it would be cut elsewhere on read. */
  private finish(
    output: Output,
    format: TextFormat,
    length: number,
    room: number,
    kept?: Uint8Array,
  ): boolean {
    const { count } = this;
    const size = length + room;
    output.more(size);
    const { bytes, pos } = output;
    for (let i = 0; i < room; i++)
      bytes[pos + length + i] = kept ? kept[i] : format.tailByte(i, room);
    if (format.cut(bytes, pos, pos + size) !== pos + length) return false;
    if (count instanceof PrefixCount) writeCounted(output, count, copyBytes(bytes, pos, size));
    else {
      count?.write(output, size);
      output.take(size);
      if (!count && this.framing === 'counted') output.seal();
    }
    return true;
  }

  /** Whether the model sets the field's size, so that the text is padded up to it. */
  private isPadded(): boolean {
    return this.count instanceof Quantity && !this.count.derived;
  }

  override end(start: number): number {
    return afterBytes(start, this.count?.fixed ?? NaN);
  }

  override alignment(): number {
    return this.formats[0].unit;
  }
}

import { sameBytes } from '../io/bytes';
import { isExact, UTF8 } from '../io/encodings';
import { plural, show } from '../io/errors';
import type { Input } from '../io/input';
import { checkChoice } from '../io/options';
import type { Output } from '../io/output';
import type { TextOptions } from '../io/text-options';
import { decodeUtf8, encodeUtf8 } from '../io/utf8';
import { Quantity } from './amount';
import { afterBytes, Coder, type Scope } from './coder';
import { bindCount, type Count, type CountSpec, readByteCount, writeCounted } from './count';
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
    const size =
      this.framing === 'terminated'
        ? input.distanceTo(terminator!, format.unit) + terminator!.length
        : readByteCount(input, this.count);
    const at = input.take(size);
    const text = this.bare
      ? decodeUtf8(input.bytes, at, size)
      : this.decode(input, format, at, size);
    return text ?? input.fail('BAD_TEXT', `not valid ${encoding.name}`, input.base + at);
  }

  private decode(input: Input, format: TextFormat, at: number, size: number): string | undefined {
    const { encoding } = format;
    const field = input.bytes.subarray(at, at + size);
    if (this.framing === 'counted' && format.terminator && format.find(field) < 0) {
      input.fail('BAD_TEXT', 'the text has no terminator', input.base + at);
    }
    const raw = field.subarray(0, format.cut(field));
    const tail = field.subarray(raw.length);
    const usual = format.tail(this.isPadded() ? tail.length : undefined);
    if (!sameBytes(tail, usual)) input.keep(this.tailKind, tail);
    if (this.exact) return encoding.decode(raw, false);
    const text = input.call(() => encoding.decode(raw, this.replace)) as string | undefined;
    if (text === undefined) return text;
    const again = input.call(() => encoding.encode(text)) as Uint8Array | undefined;
    if (!again || !sameBytes(again, raw)) input.keep(this.rawKind, raw);
    return text;
  }

  write(output: Output, value: unknown): void {
    if (typeof value !== 'string') output.refuse('a string', value);
    if (this.bare && this.count && value.length <= 256 && this.writeShort(output, value)) return;
    const format = this.formats[+output.le];
    const raw = this.encode(output, format, value);
    const { count } = this;
    const kept = output.kept(this.tailKind);
    let usual = format.tail();
    if (this.isPadded()) {
      const size = (count as Quantity).expected(output, raw.length + (kept ?? usual).length);
      const room = size - raw.length;
      if (room < (this.framing === 'fixed' ? 0 : usual.length)) {
        output.fail(
          'BAD_LENGTH',
          `${show(value)} takes ${plural(raw.length)}, too many for ${size}`,
        );
      }
      // With nothing to cut at or trim, padding would read back as text.
      usual = format.tail(format.terminator || format.pad ? room : 0);
    }
    for (const tail of [kept, usual]) {
      if (!tail || (this.isPadded() && tail.length !== usual.length)) continue;
      const field = new Uint8Array(raw.length + tail.length);
      field.set(raw);
      field.set(tail, raw.length);
      if (format.cut(field) !== raw.length) continue;
      return this.framing === 'terminated' ? output.put(field) : writeCounted(output, count, field);
    }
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

  private encode(output: Output, { encoding }: TextFormat, text: string): Uint8Array {
    const kept = this.exact ? undefined : output.kept(this.rawKind);
    const bytes = output.call(() =>
      kept && encoding.decode(kept, this.replace) === text ? kept : encoding.encode(text),
    ) as Uint8Array | undefined;
    return bytes ?? output.fail('BAD_TEXT', `${encoding.name} cannot hold ${show(text)}`);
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

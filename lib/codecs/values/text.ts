import type { Program } from '../../compile/program';
import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram, Written } from '../../compile/write-program';
import { copyBytes, sameBytes } from '../../io/bytes';
import { decodeText, encodeText, isExact, type TextEncoding, UTF8 } from '../../io/encodings';
import { plural, show } from '../../io/errors';
import type { Input } from '../../io/input';
import { badArgument, checkChoice, checkOptions } from '../../io/options';
import type { TextOptions } from '../../io/text-options';
import type { Codec } from '../../io/types';
import { decodeUtf8, encodeUtf8 } from '../../io/utf8';
import { afterBytes, Coder } from '../core/coder';
import { type Binder, CoderFactory } from '../core/factory';
import type { Shape } from '../core/shape';
import { BoundAmount } from '../operands/amount';
import {
  bindCount,
  canEmitSized,
  type Count,
  COUNT_OPTIONS,
  type CountOptions,
  type CountSpec,
  emitByteCount,
  emitSized,
  hasCount,
  PrefixCount,
  readByteCount,
  writeCounted,
} from '../operands/count';
import type { Draft } from '../writing/draft';
import { shortTextDecoder } from './short-text';
import { type Framing, TextFormat } from './text-format';

/** Short text is encoded here first to measure it, since its length goes in front of it. */
const scratch = /* @__PURE__ */ new Uint8Array(768);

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
  constructor(binder: Binder, options: TextOptions, spec: CountSpec | undefined) {
    super();
    checkChoice('invalid', options.invalid, 'error', 'replace');
    this.count = spec && bindCount(binder, spec);
    this.include(this.count);
    const fixed = typeof spec?.length === 'number' && !spec.window;
    this.framing = !spec ? 'terminated' : fixed ? 'fixed' : 'counted';
    const format = (le: boolean): TextFormat => new TextFormat(options, this.framing, le);
    this.formats = [format(false), format(true)];
    const { encoding, terminator, pad } = this.formats[0];
    this.replace = options.invalid === 'replace';
    this.exact = !this.replace && isExact(encoding);
    this.bare = this.exact && encoding === UTF8 && !terminator && !pad;
    this.tailKind = binder.unique('tail');
    this.rawKind = binder.unique('text');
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
    let usual = (this.isPadded() && !this.count!.measured) || room === format.ending.length;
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
  write(draft: Draft, value: unknown): void {
    if (typeof value !== 'string') draft.refuse('a string', value);
    if (this.bare && this.count && value.length <= 256 && this.writeShort(draft, value)) return;
    const format = this.formats[+draft.le];
    const length = this.encodeAhead(draft, format.encoding, value);
    const kept = draft.kept(this.tailKind);
    const padded = this.isPadded();
    let room = format.ending.length;
    if (padded) {
      const size = (this.count as BoundAmount).expectedOr(draft, length + (kept?.length ?? room));
      if (size - length < (this.framing === 'fixed' ? 0 : room)) {
        draft.fail('BAD_LENGTH', `${show(value)} takes ${plural(length)}, too many for ${size}`);
      }
      // With nothing to cut at or trim, padding would read back as text.
      room = format.terminator || format.pad ? size - length : 0;
    }
    const keeps = kept && (!padded || kept.length === room);
    if (keeps && this.finish(draft, format, length, kept.length, kept)) return;
    if (this.finish(draft, format, length, room)) return;
    draft.fail('BAD_TEXT', `${show(value)} holds the terminator, or ends with the padding`);
  }

  private writeShort(draft: Draft, text: string): boolean {
    const length = encodeUtf8(scratch, 0, text);
    if (length < 0) return false;
    this.count!.write(draft, length);
    const at = draft.take(length);
    encodeUtf8(draft.bytes, at, text);
    return true;
  }

  /** Puts the text's bytes at the cursor, without passing them, and returns how many there are. */
  private encodeAhead(draft: Draft, encoding: TextEncoding, text: string): number {
    if (this.exact) {
      draft.more(3 * text.length);
      const end = encodeText(draft.bytes, draft.pos, text, encoding);
      if (end >= 0) return end - draft.pos;
    } else {
      const kept = draft.kept(this.rawKind);
      const bytes = draft.call(() =>
        kept && encoding.decode(kept, this.replace) === text ? kept : encoding.encode(text),
      ) as Uint8Array | undefined;
      if (bytes) {
        draft.more(bytes.length);
        draft.bytes.set(bytes, draft.pos);
        return bytes.length;
      }
    }
    draft.fail('BAD_TEXT', `${encoding.name} cannot hold ${show(text)}`);
  }

  /** Adds a tail of `room` bytes and passes the field, unless it would be cut elsewhere on read. */
  private finish(
    draft: Draft,
    format: TextFormat,
    length: number,
    room: number,
    kept?: Uint8Array,
  ): boolean {
    const { count } = this;
    const size = length + room;
    draft.more(size);
    const { bytes, pos } = draft;
    for (let i = 0; i < room; i++)
      bytes[pos + length + i] = kept ? kept[i] : format.tailByte(i, room);
    if (format.cut(bytes, pos, pos + size) !== pos + length) return false;
    if (count instanceof PrefixCount) writeCounted(draft, count, copyBytes(bytes, pos, size));
    else {
      // Passed first, since deriving a count may use the scratch space.
      draft.take(size);
      count?.write(draft, size, draft.position - size);
      if (!count && this.framing === 'counted') draft.seal();
    }
    return true;
  }

  /** Whether the text is exact, unpadded, and ends, if at all, with a byte that is ASCII. */
  private canEmit(code: Program): boolean {
    const { exact, framing, count, formats } = this;
    const { terminator, pad, encoding } = formats[0];
    if (!exact || pad || encoding !== formats[1].encoding) return false;
    if (framing === 'counted') return !terminator;
    if (count && !(count.fixed >= 0 && code.inField)) return false;
    return terminator?.length === 1 && terminator[0] <= (framing === 'fixed' ? 0 : 127);
  }

  override emitRead(code: ReadProgram): string {
    if (!this.canEmit(code)) return super.emitRead(code);
    const { encoding, terminator } = this.formats[0];
    const decode = (at: string, size: string): string => {
      const text = code.let(
        encoding === UTF8
          ? `${code.constant(shortTextDecoder())}(b,${at},${size})`
          : `${code.constant(decodeText)}(b,${at},${size},${code.constant(encoding)})`,
      );
      code.giveUpIf(`${text}===undefined`);
      return text;
    };
    const scan = (at: string, most: string): string => {
      const length = code.let('0');
      code.emit(`while(${length}<${most}&&b[${at}+${length}]!==${terminator![0]})${length}++;`);
      return length;
    };
    if (this.framing === 'terminated') {
      code.flush();
      const length = scan('p', 'lim-p');
      const further = code.synced(`${length}=io.distanceTo(${code.constant(terminator)},1)`);
      code.emit(`if(${length}>=lim-p){${further}}`);
      const text = decode('p', length);
      code.emit(`p+=${length}+1;`);
      return text;
    }
    const size = emitByteCount(code, this.count);
    return code.take(size, (at) => {
      if (this.framing === 'counted') return decode(at, size);
      const length = scan(at, size);
      code.emit(code.keep(this.tailKind, `${at}+${length}`, `${at}+${size}`, 0));
      return decode(at, length);
    });
  }

  override emitWrite(code: WriteProgram, text: string): Written {
    const { framing, count } = this;
    if (!this.canEmit(code) || !canEmitSized(count)) return super.emitWrite(code, text);
    const { encoding, terminator } = this.formats[0];
    code.giveUpIf(`typeof ${text}!=='string'`);
    const encode = (): void => {
      code.direct = false;
      code.need(`3*${text}.length`);
      code.emit(
        encoding === UTF8
          ? `p=${code.constant(encodeUtf8)}(b,p,${text});`
          : `p=${code.constant(encodeText)}(b,p,${text},${code.constant(encoding)});`,
      );
      code.giveUpIf('p<0');
    };
    if (framing === 'counted') return emitSized(code, count, encode);
    code.flush();
    const start = code.let('p');
    encode();
    code.block(`for(let i=${start};i<p;i++)`, () => code.giveUpIf(`b[i]===${terminator![0]}`));
    if (framing === 'terminated') return code.fill('1', terminator![0]);
    const room = code.let(`${start}+${count!.fixed}-p`);
    code.giveUpIf(`!(${room}>=0)`);
    const kept = code.let(code.kept(this.tailKind));
    code.pad(room, 0, `${kept}?.[0]?undefined:${kept}`);
  }

  /** Whether the model sets the field's size, so that the text is padded up to it. */
  private isPadded(): boolean {
    return this.count instanceof BoundAmount && !this.count.derived;
  }

  override end(start: number): number {
    return afterBytes(start, this.count?.fixed ?? NaN);
  }

  override alignment(): number {
    return this.formats[0].unit;
  }
}

const TEXT_OPTIONS = 'encoding terminator pad invalid';

/** @internal The value of `@Str`, whose length is given by other decorators. */
export function measurableText(options: TextOptions = {}): CoderFactory<string> {
  return new CoderFactory((binder, count) => {
    checkOptions(options, TEXT_OPTIONS);
    return new TextCoder(binder, options, count);
  }, 'bytes');
}

/** @internal */
export function textCodec(
  options: TextOptions & CountOptions & { rest?: boolean } = {},
): Codec<string> {
  return new CoderFactory((binder) => {
    checkOptions(options, `${TEXT_OPTIONS} ${COUNT_OPTIONS} rest`);
    const counted = hasCount(options);
    if (counted && options.rest) badArgument('give rest or a length, not both');
    if (!counted) bindCount(binder, options);
    return new TextCoder(binder, options, counted || options.rest ? options : undefined);
  });
}

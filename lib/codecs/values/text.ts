import type { Program } from '../../compile/program';
import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram, Written } from '../../compile/write-program';
import { copyBytes, sameBytes } from '../../io/bytes';
import {
  type CodeTable,
  codeTables,
  decodeText,
  encodeText,
  isExact,
  type TextEncoding,
  UTF8,
} from '../../io/encodings';
import { plural, show } from '../../io/errors';
import type { Input } from '../../io/input';
import { badArgument, checkChoice, checkOptions } from '../../io/options';
import type { TextOptions } from '../../io/text-options';
import type { Codec } from '../../io/types';
import { decodeUtf8, encodeUtf8 } from '../../io/utf8';
import { afterBytes, Coder } from '../core/coder';
import { type Binder, CoderFactory } from '../core/factory';
import type { Shape } from '../core/shape';
import { MEASURES } from '../core/traits';
import { BoundAmount, emitExpected } from '../operands/amount';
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
import type { Deriver } from '../writing/deriver';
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
  private readonly table: CodeTable | undefined;
  readonly tailKind: string;
  private readonly rawKind: string;
  private readonly replace: boolean;
  /** Counted UTF-8 with nothing around it: the usual case, which needs no copies. */
  private readonly bare: boolean;
  /** Whether the last text that `decodeLoosely` gave would be written as other bytes. */
  respelt = false;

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
    const builtIn = isExact(encoding);
    this.table = builtIn ? { read: decodeText, write: encodeText } : codeTables.get(encoding);
    this.exact = !this.replace && builtIn;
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
    const fits = (this.isPadded() && !this.count!.measured) || room === format.ending.length;
    if (!fits || !format.isUsualTail(bytes, cut, end))
      input.keep(this.tailKind, bytes.subarray(cut, end));
    if (this.exact) return decodeText(bytes, at, cut - at, encoding);
    const text = input.call(() => this.decodeLoosely(bytes, at, cut - at, encoding));
    if (this.respelt) input.keep(this.rawKind, bytes.subarray(at, cut));
    return text as string | undefined;
  }

  decodeLoosely(
    bytes: Uint8Array,
    at: number,
    size: number,
    encoding: TextEncoding,
  ): string | undefined {
    this.respelt = false;
    const valid = this.table?.read(bytes, at, size, encoding);
    if (valid !== undefined) return valid;
    const raw = bytes.subarray(at, at + size);
    const text = encoding.decode(raw, this.replace);
    if (text === undefined) return text;
    const again = encoding.encode(text);
    this.respelt = !again || !sameBytes(again, raw);
    return text;
  }

  /** The bytes of text that is not exact: the `kept` ones, if they still stand for it. */
  encodeLoosely(text: string, encoding: TextEncoding, kept?: Uint8Array): Uint8Array | undefined {
    return kept && encoding.decode(kept, this.replace) === text ? kept : encoding.encode(text);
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
        const ended = room && this.framing !== 'fixed';
        const takes = ended ? `${plural(length + room)} with its terminator` : plural(length);
        draft.fail('BAD_LENGTH', `${show(value)} takes ${takes}, too many for ${size}`);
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
    for (let i = 0, { bytes } = draft; i < length; i++) bytes[at + i] = scratch[i];
    return true;
  }

  /** Puts the text's bytes at the cursor, without passing them, and returns how many there are. */
  private encodeAhead(draft: Draft, encoding: TextEncoding, text: string): number {
    const kept = this.exact ? undefined : draft.kept(this.rawKind);
    if (this.table && !kept) {
      draft.more(3 * text.length);
      const end = this.table.write(draft.bytes, draft.pos, text, encoding);
      if (end >= 0) return end - draft.pos;
    }
    const bytes = draft.call(() => this.encodeLoosely(text, encoding, kept)) as
      Uint8Array | undefined;
    if (bytes) {
      draft.more(bytes.length);
      draft.bytes.set(bytes, draft.pos);
      return bytes.length;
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
    if (!format.putTail(bytes, pos, pos + length, room, kept)) return false;
    if (count instanceof PrefixCount) writeCounted(draft, count, copyBytes(bytes, pos, size));
    else {
      // Passed first, since deriving a count may use the scratch space.
      draft.take(size);
      count?.write(draft, size, draft.position - size);
      if (!count && this.framing === 'counted') draft.seal();
    }
    return true;
  }

  /** Whether the field may have bytes after the text that vary. */
  private hasTail(): boolean {
    const { terminator, pad } = this.formats[0];
    return !!pad || (!!terminator && this.framing !== 'terminated');
  }

  /** Only an instance can keep bytes, and generated code pads only up to a size that is known beforehand. */
  private canEmit(code: Program): boolean {
    if (!this.hasTail()) return this.exact || !!code.owner;
    return !!code.owner && (!this.isPadded() || !(this.count!.traits & MEASURES));
  }

  private emitFormat(code: Program): string {
    const [big, little] = this.formats;
    const varies = big.encoding !== little.encoding;
    return varies
      ? code.let(`${code.le}?${code.constant(little)}:${code.constant(big)}`)
      : code.constant(big);
  }

  override emitRead(code: ReadProgram): string {
    if (!this.canEmit(code)) return super.emitRead(code);
    const format = this.emitFormat(code);
    const { terminator, unit } = this.formats[0];
    if (this.framing !== 'terminated') {
      const size = emitByteCount(code, this.count);
      return code.take(size, (at) => this.emitDecode(code, format, at, size));
    }
    code.flush();
    const length = code.let(`${format}.find(b,p,lim)-p`);
    code.emit(
      `if(${length}<0){${code.synced(`${length}=io.distanceTo(${format}.terminator,${unit})`)}}`,
    );
    const size = code.let(`${length}+${terminator!.length}`);
    const text = this.emitDecode(code, format, 'p', this.hasTail() ? size : length);
    code.emit(`p+=${size};`);
    return text;
  }

  private emitDecode(code: ReadProgram, format: string, at: string, size: string): string {
    const { encoding, terminator, ending } = this.formats[0];
    if (this.hasTail()) {
      const end = `${at}+${size}`;
      if (this.framing === 'counted' && terminator)
        code.giveUpIf(`${format}.find(b,${at},${end})<0`);
      const cut = code.let(`${format}.cut(b,${at},${end})`);
      const misfit = this.isPadded() ? '' : `${end}-${cut}!==${ending.length}||`;
      code.emit(
        `if(${misfit}!${format}.isUsualTail(b,${cut},${end}))${code.keepAll(this.tailKind, cut, end)}`,
      );
      size = code.let(`${cut}-(${at})`);
    }
    const self = code.constant(this);
    const quick = encoding === UTF8 ? shortTextDecoder() : decodeText;
    const decode = this.exact ? code.constant(quick) : `${self}.decodeLoosely`;
    const text = code.let(`${decode}(b,${at},${size},${format}.encoding)`);
    code.refuseIf(`${text}===undefined`);
    if (!this.exact)
      code.emit(`if(${self}.respelt)${code.keepAll(this.rawKind, at, `${at}+${size}`)}`);
    return text;
  }

  override emitWrite(code: WriteProgram, text: string): Written {
    const { framing, count } = this;
    if (!this.canEmit(code) || !canEmitSized(count)) return super.emitWrite(code, text);
    const format = this.emitFormat(code);
    const { terminator, ending } = this.formats[0];
    code.giveUpIf(`typeof ${text}!=='string'`);
    code.direct = false;
    const body = (start: string): void => {
      const unchecked = this.emitEncode(code, format, text, start);
      if (!terminator && !this.hasTail()) return;
      const padded = this.isPadded();
      const size = padded && emitExpected(code, count as BoundAmount);
      const room = code.let(padded ? `${start}+${size}-p` : `${ending.length}`);
      if (padded) code.giveUpIf(`${room}<${framing === 'fixed' ? 0 : ending.length}`);
      const kept = code.let(this.hasTail() ? code.kept(this.tailKind) : undefined);
      code.need(`${room}+(${kept}?.length??0)`);
      const put = `${format}.putTail(b,`;
      const fits = padded ? `${kept}?.length===${room}` : kept;
      code.emit(`if(${fits}&&${put}${start},p,${kept}.length,${kept}))p+=${kept}.length;`);
      code.emit(`else if(${put}${unchecked},p,${room}))p+=${room};else ${code.giveUp};`);
    };
    if (framing !== 'terminated') return emitSized(code, count, body);
    code.flush();
    body(code.let('p'));
  }

  /** Returns the index from which the bytes have yet to be searched for the terminator. */
  private emitEncode(code: WriteProgram, format: string, text: string, start: string): string {
    const { encoding, terminator, bytewise } = this.formats[0];
    const unchecked = code.let(start);
    const quickly = (): void => {
      code.need(`3*${text}.length`);
      if (terminator && bytewise && isExact(encoding)) {
        // Short ASCII is searched as it is copied. Its last byte may still look like padding.
        const [i, n] = [code.let('0'), code.let(`${text}.length`)];
        const isPlain = `(u=${text}.charCodeAt(${i}))<128&&u!==${terminator[0]}`;
        code.emit(`for(let u;${i}<${n}&&${n}<25&&${isPlain};)b[p+${i}++]=u;`);
        code.emit(`if(${i}===${n}&&${n})${unchecked}=(p+=${n})-1;else`);
      }
      const isUtf8 = encoding === UTF8;
      const encode = isUtf8 ? code.constant(encodeUtf8) : `${code.constant(this.table)}.write`;
      code.emit(`p=${encode}(b,p,${text},${isUtf8 ? 'v' : `${format}.encoding`});`);
    };
    if (this.exact) {
      quickly();
      code.giveUpIf('p<0');
      return unchecked;
    }
    const kept = code.let(code.kept(this.rawKind));
    if (this.table) code.block(`if(!${kept})`, quickly);
    code.block(this.table ? `if(${kept}||p<0)` : '', () => {
      code.emit(`p=${start};`);
      const bytes = code.let(
        `${code.constant(this)}.encodeLoosely(${text},${format}.encoding,${kept})`,
      );
      code.need(`${bytes}.length`);
      code.emit(`b.set(${bytes},p);p+=${bytes}.length;`);
    });
    return unchecked;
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
    return new TextCoder(binder, options, count as CountSpec | undefined);
  }, 'bytes');
}

/** @internal */
export function textCodec(
  options: TextOptions & CountOptions & { rest?: boolean } = {},
  deriver?: Deriver,
): Codec<string> {
  return new CoderFactory((binder) => {
    checkOptions(options, `${TEXT_OPTIONS} ${COUNT_OPTIONS} rest`);
    const counted = hasCount(options);
    if (counted && options.rest) badArgument('give rest or a length, not both');
    const spec = { ...options, deriver };
    if (!counted) bindCount(binder, spec);
    return new TextCoder(binder, options, counted || options.rest ? spec : undefined);
  });
}

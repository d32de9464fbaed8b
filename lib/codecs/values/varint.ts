import { hideIf, type ReadProgram } from '../../compile/read-program';
import { misfits, type WriteProgram, type Written } from '../../compile/write-program';
import type { Input } from '../../io/input';
import type { Codec } from '../../io/types';
import {
  isPadded,
  readVarint,
  type VarintFormat,
  varintFormat,
  type VarintOptions,
  writeVarint,
} from '../../io/varint';
import { Coder } from '../core/coder';
import { type Binder, CoderFactory } from '../core/factory';
import { BIGINT, NUMBER, type Shape } from '../core/shape';
import type { Draft } from '../writing/draft';

/** @internal An integer in groups of seven bits. */
export class VarintCoder extends Coder {
  readonly shape: Shape;

  constructor(readonly format: VarintFormat) {
    super();
    this.shape = format.big ? BIGINT : NUMBER;
  }

  read(input: Input): unknown {
    return readVarint(input, this.format);
  }

  write(draft: Draft, value: unknown): void {
    writeVarint(draft, this.format, value);
  }

  /** What fits a 32-bit word is gathered inline. Longer and doubtful forms go to `readVarint`. */
  override emitRead(code: ReadProgram): string {
    const { format } = this;
    const { bits, zigzag, signed, bigEndian, big, canonical } = format;
    code.flush();
    const [value, byte, shift, next] = ['0', '0', '0', 'p'].map((start) => code.let(start));
    const most =
      Math.min(7 * Math.floor(bits / 7), 28) + (bits < 32 || signed || bigEndian ? 0 : 7);
    const add = bigEndian ? `=${value}<<7|${byte}&127` : `|=(${byte}&127)<<${shift}`;
    code.emit(
      `do{${byte}=${next}<lim?b[${next}++]:255;${value}${add};${shift}+=7}while(${byte}>127&&${shift}<${most});`,
    );
    const extended = signed ? `<<32-${shift}>>32-${shift}` : '>>>0';
    code.emit(`${value}=${value}${zigzag ? `>>>1^-(${value}&1)` : extended};`);
    const padded = `||${code.constant(isPadded)}(${code.constant(format)},${value},${next}-p)`;
    const doubtful = `${byte}>(${shift}>28?15:127)${canonical ? padded : ''}`;
    const slow = code.synced(`${value}=${code.constant(readVarint)}(io,${code.constant(format)})`);
    code.emit(`if(${doubtful}){${slow}}else{p=${next};${big ? `${value}=BigInt(${value})` : ''}}`);
    return value;
  }

  /** Up to 32 bits are written inline, and anything else, or with a `width`, by `writeVarint`. */
  override emitWrite(code: WriteProgram, value: string, width?: string): Written {
    const { format } = this;
    const { bits, zigzag, signed, bigEndian, big } = format;
    const unusual = big || misfits(value, Math.min(bits, 32), zigzag || signed);
    const slow = `${code.constant(writeVarint)}(io,${code.constant(format)},${value},${width})`;
    code.block(`if(${unusual}${width ? `||${width}` : ''})`, () => code.emit(code.synced(slow)));
    code.block('else', () => {
      code.need(5);
      const rest = code.let(zigzag ? `${value}<<1^${value}>>31` : `${value}|0`);
      const down = signed ? '>>' : '>>>';
      const isLong = (groups: string): string => `(${groups})${signed ? '+64' : ''}&-128`;
      if (bigEndian) {
        const shift = code.let('0');
        code.emit(`while(${isLong(rest + down + shift)})${shift}+=7;`);
        code.emit(`for(;${shift};${shift}-=7)b[p++]=${rest}${down}${shift}|128;`);
      } else code.emit(`for(;${isLong(rest)};${rest}${down}=7)b[p++]=${rest}|128;`);
      code.emit(`b[p++]=${rest}&127;`);
    });
  }
}

/** A varint that keeps its width if it was padded. */
class PaddedVarintCoder extends VarintCoder {
  private readonly kind: string;

  constructor(binder: Binder, format: VarintFormat) {
    super(format);
    this.kind = binder.unique('width');
  }

  override read(input: Input): unknown {
    const start = input.position;
    const value = readVarint(input, this.format);
    const width = input.position - start;
    if (isPadded(this.format, value, width)) input.keep(this.kind, Uint8Array.of(width));
    return value;
  }

  override write(draft: Draft, value: unknown): void {
    writeVarint(draft, this.format, value, draft.kept(this.kind)?.[0]);
  }

  override emitRead(code: ReadProgram): string {
    if (!code.owner) return code.call(this);
    const start = code.let(code.position);
    const value = super.emitRead(code);
    const width = code.let(`${code.position}-${start}`);
    const padded = `${code.constant(isPadded)}(${code.constant(this.format)},${value},${width})`;
    hideIf(code, padded, this.kind, [width]);
    return value;
  }

  override emitWrite(code: WriteProgram, value: string): Written {
    if (!code.owner) return code.call(this, value);
    return super.emitWrite(code, value, code.let(`${code.kept(this.kind)}?.[0]`));
  }
}

/** @internal */
export function varintCodec<T>(zigzag: boolean, options?: VarintOptions): Codec<T> {
  return new CoderFactory((binder) => {
    const format = varintFormat(zigzag, options);
    return format.keepWidth ? new PaddedVarintCoder(binder, format) : new VarintCoder(format);
  });
}

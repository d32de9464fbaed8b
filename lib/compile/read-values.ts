import { Quantity } from '../codecs/amount';
import type { Coder } from '../codecs/coder';
import type { Count } from '../codecs/count';
import type { NumberCoder, VarintCoder } from '../codecs/number';
import { Align, type Gap, type ReservedBits, type Skip } from '../codecs/padding';
import type { TextCoder } from '../codecs/text';
import { copyBytes } from '../io/bytes';
import { decodeText, UTF8 } from '../io/encodings';
import { hide } from '../io/hidden';
import { readVarint } from '../io/varint';
import { bytesOf, includesCode, operandCode, viewName } from './inlining';
import type { Program } from './program';
import { shortTextDecoder } from './short-text';

/** Keeps some bytes for an instance, unless they are all `fill`. */
function keep(
  self: object,
  place: string,
  bytes: Uint8Array,
  start: number,
  end: number,
  fill: number,
): void {
  for (let i = start; i < end; i++) {
    if (bytes[i] !== fill) return hide(self, place, copyBytes(bytes, start, end - start));
  }
}

/** @internal Generates the reading of values that hold no others. Each method returns a variable. */
export abstract class ValueReader {
  /** The variable of the byte that a run of bits has open, and how many of its bits are spare. */
  private byte = '';
  private spare = 0;
  private lsb = false;

  constructor(protected readonly program: Program) {}

  abstract read(coder: Coder): string;

  protected number(coder: NumberCoder): string {
    const { program } = this;
    const { kind, size } = coder.format;
    const at = program.fixed(size);
    const le = coder.le ?? program.le;
    if (size <= 4 && kind !== 'f') {
      const word = bytesOf(size, at, le)
        .map((byte, i) => `${byte}<<${32 - 8 * (size - i)}`)
        .join('|');
      const direct = `(${word})${kind === 'i' ? '>>' : '>>>'}${32 - 8 * size}`;
      return program.let(
        size === 3 ? direct : program.either(`v.get${viewName(coder)}(${at},${le})`, direct),
      );
    }
    program.direct = false;
    if (!coder.narrowed) return program.let(`v.get${viewName(coder)}(${at},${le})`);
    const high = `v.get${kind === 'i' ? 'Int' : 'Uint'}32(${at}+(${le}?4:0),${le})`;
    const value = program.let(`${high}*2**32+v.getUint32(${at}+(${le}?0:4),${le})`);
    program.giveUpIf(`!Number.isSafeInteger(${value})`);
    return value;
  }

  /** Up to 32 bits are gathered inline. Longer and doubtful forms go to `readVarint`. */
  protected varint({ format }: VarintCoder): string {
    const { program } = this;
    const { bits, zigzag, big, canonical } = format;
    program.flush();
    const [value, byte, shift, next] = ['0', '0', '0', 'p'].map((start) => program.let(start));
    const most = bits < 32 ? 7 * Math.floor(bits / 7) : 35;
    program.emit(
      `do{${byte}=${next}<lim?b[${next}++]:255;${value}|=(${byte}&127)<<${shift};${shift}+=7}while(${byte}>127&&${shift}<${most});`,
    );
    const doubtful = `${byte}>(${shift}>28?15:127)${canonical ? `||!${byte}&&${shift}>7` : ''}`;
    const slow = program.synced(
      `${value}=${program.constant(readVarint)}(io,${program.constant(format)})`,
    );
    const whole = zigzag ? `${value}>>>1^-(${value}&1)` : `${value}>>>0`;
    program.emit(
      `if(${doubtful}){${slow}}else{p=${next};${value}=${big ? 'BigInt' : ''}(${whole})}`,
    );
    return value;
  }

  protected bits(width: number, lsb: boolean, signed = false): string {
    const { program } = this;
    if (width > 32) {
      const [first, second] = [this.bits(24, lsb), this.bits(width - 24, lsb)];
      return program.let(lsb ? `${first}+${second}*2**24` : `${first}*2**${width - 24}+${second}`);
    }
    const parts: string[] = [];
    this.lsb = lsb;
    for (let done = 0; done < width;) {
      if (!this.spare) [this.byte, this.spare] = [program.let(`b[${program.fixed(1)}]`), 8];
      const count = Math.min(this.spare, width - done);
      const part = `${this.byte}>>${lsb ? 8 - this.spare : this.spare - count}&${(1 << count) - 1}`;
      parts.push(`(${part})<<${lsb ? done : width - done - count}`);
      done += count;
      this.spare -= count;
    }
    return program.let(`(${parts.join('|')})${signed ? `<<${32 - width}>>${32 - width}` : '>>>0'}`);
  }

  protected reservedBits({ width, lsb, kind }: ReservedBits): string {
    const groups: string[] = [];
    for (let left = width; left > 0; left -= 8) groups.push(this.bits(Math.min(left, 8), lsb));
    this.hideIf(groups.join('|'), kind, groups);
    return 'undefined';
  }

  protected closeBits(): void {
    const { spare } = this;
    if (!spare) return;
    const bits = `${this.byte}&${this.lsb ? 0xff00 >> spare : (1 << spare) - 1}`;
    this.hideIf(bits, 'bits', [spare, bits]);
    this.spare = 0;
  }

  protected hideIf(condition: string, kind: string, bytes: unknown[]): void {
    const { program } = this;
    const call = `${program.constant(hide)}(${program.owner!.self},${program.place(kind)},Uint8Array.of(${bytes}))`;
    program.emit(`if(${condition})${call};`);
  }

  /** The statement that keeps the bytes between two indexes, unless they are all `fill`. */
  protected keep(kind: string, start: string, end: string, fill: number): string {
    const { program } = this;
    return `${program.constant(keep)}(${program.owner!.self},${program.place(kind)},b,${start},${end},${fill});`;
  }

  /** Passes `size` bytes, which `use` reads from the index that it is given. */
  protected take<T>(size: string, use: (at: string) => T): T {
    const { program } = this;
    if (+size < 2 ** 30) return use(program.fixed(+size));
    program.need(size);
    const result = use('p');
    program.emit(`p+=${size};`);
    return result;
  }

  /** Without a count, the number of bytes left in the window. */
  protected count(count: Count | undefined): string {
    const { program } = this;
    if (!count) return program.let(`io.remainingFrom(io.base+${program.here})`);
    if (count.fixed >= 0) return `${count.fixed}`;
    const { unit, includes, clamp } = count.scale;
    const at = typeof includes === 'number' ? '' : program.let(`io.base+${program.here}`);
    const { source } = count as Quantity;
    const stored =
      count instanceof Quantity
        ? program.let(typeof source === 'number' ? `${source}` : operandCode(program, source))
        : this.read(count.coder);
    const number = `typeof ${stored}==='number'?${stored}:typeof ${stored}==='bigint'?Number(${stored}):NaN`;
    const amount = program.let(`(${number})*${unit}-${includesCode(program, count.scale, at)}`);
    if (clamp) program.emit(`if(${amount}<0)${amount}=0;`);
    program.giveUpIf(`${amount}>>>0!==${amount}`);
    return program.let(`${amount}>>>0`);
  }

  protected gap(gap: Gap): string {
    const { program } = this;
    const { amount } = gap as Skip;
    if (amount && !(amount.fixed >= 0)) return program.callOut(`${program.constant(gap)}.read(io)`);
    const multiple = gap instanceof Align && gap.multiple;
    const size = amount
      ? `${amount.fixed}`
      : program.let(`(${multiple}-(io.base+${program.here}-io.origin)%${multiple})%${multiple}|0`);
    this.take(size, (at) => program.emit(this.keep(gap.kind, at, `${at}+${size}`, gap.fill)));
    return 'undefined';
  }

  protected text({
    formats: [{ encoding, terminator }],
    framing,
    count,
    tailKind,
  }: TextCoder): string {
    const { program } = this;
    const decode = (at: string, size: string): string => {
      const text = program.let(
        encoding === UTF8
          ? `${program.constant(shortTextDecoder())}(b,${at},${size})`
          : `${program.constant(decodeText)}(b,${at},${size},${program.constant(encoding)})`,
      );
      program.giveUpIf(`${text}===undefined`);
      return text;
    };
    const scan = (at: string, most: string): string => {
      const length = program.let('0');
      program.emit(`while(${length}<${most}&&b[${at}+${length}]!==${terminator![0]})${length}++;`);
      return length;
    };
    if (framing === 'terminated') {
      program.flush();
      const length = scan('p', 'lim-p');
      const further = program.synced(`${length}=io.distanceTo(${program.constant(terminator)},1)`);
      program.emit(`if(${length}>=lim-p){${further}}`);
      const text = decode('p', length);
      program.emit(`p+=${length}+1;`);
      return text;
    }
    const size = this.count(count);
    return this.take(size, (at) => {
      if (framing === 'counted') return decode(at, size);
      const length = scan(at, size);
      program.emit(this.keep(tailKind, `${at}+${length}`, `${at}+${size}`, 0));
      return decode(at, length);
    });
  }
}

import { Quantity, type Scale } from '../codecs/amount';
import type { Coder } from '../codecs/coder';
import type { Count } from '../codecs/count';
import { type NumberCoder, VarintCoder } from '../codecs/number';
import type { Align, Gap, Skip } from '../codecs/padding';
import type { Operand } from '../codecs/query';
import type { Reference } from '../codecs/reference';
import type { TextCoder } from '../codecs/text';
import { encodeText, UTF8 } from '../io/encodings';
import type { Output } from '../io/output';
import { encodeUtf8 } from '../io/utf8';
import { type VarintFormat, writeVarint } from '../io/varint';
import { bytesOf, includesCode, viewName } from './inlining';
import type { Program } from './program';

/** Puts a varint in the one byte left for it at the index `at`, and moves what follows. */
function insertVarint(output: Output, format: VarintFormat, value: number, at: number): void {
  const end = output.pos;
  writeVarint(output, format, value);
  const prefix = output.bytes.slice(end, output.pos--);
  output.bytes.copyWithin(at + prefix.length, at + 1, end).set(prefix, at);
}

/** The condition that a value is not an integer of so many bits, up to 32. */
function misfits(value: string, bits: number, signed: boolean): string {
  return `${value}<<${32 - bits}${signed ? '>>' : '>>>'}${32 - bits}!==${value}`;
}

/** @internal Generates the writing of values that hold no others. Each is given as a variable. */
export abstract class ValueWriter {
  /** Counts the places so far where hidden bytes could belong, and the values that seal a window. */
  protected hidingPlaces = 0;
  protected seals = 0;
  /** The variable of the byte that a run of bits has open, and how many of its bits are spare. */
  private byte = '';
  private spare = 0;

  constructor(protected readonly program: Program) {}

  abstract write(coder: Coder, value: string): void;

  /** Makes a named field hold a value, or else gives up if it does not. */
  protected abstract derive(field: Reference, value: string): void;

  /** Asks an earlier field or a callback, as `Query.foresee` does. `at` is an index. */
  protected abstract foresee(operand: Operand, guess: string, item?: string, at?: string): string;

  protected number(coder: NumberCoder, value: string, at?: string, order = this.program.le): void {
    const { program } = this;
    const { kind, size, min, max } = coder.format;
    const le = coder.le ?? order;
    if (coder.narrowed) {
      program.giveUpIf(`!Number.isSafeInteger(${value})||${value}<${min}`);
      value = `BigInt(${value})`;
    } else if (kind === 'f') {
      const overflows = size < 8 ? `||Math.abs(${value})>${max}&&isFinite(${value})` : '';
      program.giveUpIf(`typeof ${value}!=='number'${overflows}`);
    } else if (size < 8) program.giveUpIf(misfits(value, 8 * size, kind === 'i'));
    else program.giveUpIf(`BigInt.as${kind === 'i' ? 'Int' : 'Uint'}N(64,${value})!==${value}`);
    at ??= program.fixed(size);
    const viaView = `v.set${viewName(coder)}(${at},${value},${le});`;
    const direct = bytesOf(size, at, le)
      .map((byte, i) => `${byte}=${value}>>${8 * i};`)
      .join('');
    program.direct &&= size <= 4 && kind !== 'f';
    program.emit(size === 3 ? direct : program.either(viaView, direct));
  }

  /** Up to 32 bits are written inline, and anything else by `writeVarint`. */
  protected varint({ format }: VarintCoder, value: string): void {
    const { program } = this;
    const { bits, zigzag, big } = format;
    const slow = program.synced(
      `${program.constant(writeVarint)}(io,${program.constant(format)},${value})`,
    );
    program.block(`if(${big || misfits(value, Math.min(bits, 32), zigzag)})`, () =>
      program.emit(slow),
    );
    program.block('else', () => {
      program.need(5);
      const rest = program.let(zigzag ? `${value}<<1^${value}>>31` : `${value}|0`);
      program.emit(`for(;${rest}&-128;${rest}>>>=7)b[p++]=${rest}|128;b[p++]=${rest};`);
    });
  }

  protected bits(width: number, lsb: boolean, value: string, signed = false): void {
    const { program } = this;
    if (width > 32 && value !== '0') {
      program.giveUpIf(`!Number.isInteger(${value})`);
      const scale = 2 ** (lsb ? 24 : width - 24);
      const [high, low] = [
        program.let(`Math.floor(${value}/${scale})`),
        program.let(`${value}%${scale}`),
      ];
      this.bits(24, lsb, lsb ? low : high);
      return this.bits(width - 24, lsb, lsb ? high : low);
    }
    if (value !== '0') program.giveUpIf(misfits(value, width, signed));
    for (let done = 0; done < width;) {
      if (!this.spare) {
        program.fixed(1);
        [this.byte, this.spare] = [program.let('0'), 8];
      }
      const count = Math.min(this.spare, width - done);
      const part = `${value}>>${(lsb ? done : width - done - count) % 32}&${(1 << count) - 1}`;
      program.emit(
        `b[${program.here}-1]=${this.byte}|=(${part})<<${lsb ? 8 - this.spare : this.spare - count};`,
      );
      done += count;
      this.spare -= count;
    }
  }

  protected closeBits(): void {
    if (this.spare) this.hidingPlaces++;
    this.spare = 0;
  }

  protected fill(size: string, byte: number): void {
    const { program } = this;
    if (+size <= 8) {
      for (let i = 0; i < +size; i++) program.emit(`b[${program.fixed(1)}]=${byte};`);
      return;
    }
    program.need(size);
    program.emit(`for(const end=p+${size};p<end;)b[p++]=${byte};`);
  }

  protected gap(gap: Gap): void {
    const { program } = this;
    const { amount } = gap as Skip;
    const { multiple } = gap as Align;
    if (amount && !(amount.fixed >= 0))
      return void program.callOut(`${program.constant(gap)}.write(io)`);
    this.hidingPlaces++;
    if (amount) return this.fill(`${amount.fixed}`, gap.fill);
    program.emit('io.placed++;');
    this.fill(
      program.let(`(${multiple}-(io.base+${program.here}-io.origin)%${multiple})%${multiple}|0`),
      gap.fill,
    );
  }

  protected seal(): void {
    this.seals++;
    this.program.emit(`if(io.sealed<0)io.sealed=io.base+${this.program.here};`);
  }

  private stored(amount: string, scale: Scale, at: string): string {
    const { program } = this;
    const stored = program.let(
      `(${amount}+${includesCode(program, scale, `io.base+${at}`)})/${scale.unit}`,
    );
    if (scale.unit > 1) program.giveUpIf(`${stored}%1`);
    return stored;
  }

  /** Writes or checks a count. `at` is the index at which a callback would be asked. */
  protected count(count: Count, amount: string, at = this.program.here): void {
    const { program } = this;
    if (count.fixed >= 0) return program.giveUpIf(`${amount}!==${count.fixed}`);
    const stored = this.stored(amount, count.scale, at);
    if (!(count instanceof Quantity)) {
      const big = count.coder.shape.kind === 'bigint';
      return this.write(count.coder, big ? program.let(`BigInt(${stored})`) : stored);
    }
    const { derived, source } = count;
    if (derived) return this.derive(derived, stored);
    const said = typeof source === 'number' ? source : this.foresee(source, stored, undefined, at);
    program.giveUpIf(`${said}!==${stored}&&${said}!==BigInt(${stored})`);
  }

  /** Writes what `body` does, and its size in bytes, which a prefix learns only afterwards. */
  protected sized(count: Count | undefined, body: (start: string) => void): void {
    const { program } = this;
    const prefix = count && !(count instanceof Quantity) ? count.coder : undefined;
    const width = prefix ? prefix.end(0) / 8 || 1 : 0;
    const order = program.let(program.le);
    if (width) program.fixed(width);
    program.flush();
    const [start, placed] = [program.let('p'), program.let('io.placed')];
    body(start);
    if (!count) return this.seal();
    program.flush();
    const size = program.let(`p-${start}`);
    if (!prefix) return this.count(count, size, start);
    const stored = this.stored(size, count.scale, `${start}-${width}`);
    if (!(prefix instanceof VarintCoder)) {
      const value = prefix.shape.kind === 'bigint' ? program.let(`BigInt(${stored})`) : stored;
      return this.number(prefix as NumberCoder, value, `${start}-${width}`, order);
    }
    const { format } = prefix;
    program.emit(
      `if((${stored}&${format.zigzag ? 63 : 127})===${stored})b[${start}-1]=${stored}<<${+format.zigzag};`,
    );
    program.block('else', () => {
      program.giveUpIf(`io.placed!==${placed}`);
      program.emit(
        program.synced(
          `${program.constant(insertVarint)}(io,${program.constant(format)},${stored},${start}-1)`,
        ),
      );
    });
  }

  protected text(
    { formats: [{ encoding, terminator }], framing, count }: TextCoder,
    text: string,
  ): void {
    const { program } = this;
    program.giveUpIf(`typeof ${text}!=='string'`);
    const encode = (): void => {
      program.direct = false;
      program.need(`3*${text}.length`);
      program.emit(
        encoding === UTF8
          ? `p=${program.constant(encodeUtf8)}(b,p,${text});`
          : `p=${program.constant(encodeText)}(b,p,${text},${program.constant(encoding)});`,
      );
      program.giveUpIf('p<0');
    };
    if (framing === 'counted') return this.sized(count, encode);
    program.flush();
    const start = program.let('p');
    encode();
    program.block(`for(let i=${start};i<p;i++)`, () =>
      program.giveUpIf(`b[i]===${terminator![0]}`),
    );
    if (framing === 'terminated') return this.fill('1', terminator![0]);
    const room = program.let(`${start}+${count!.fixed}-p`);
    program.giveUpIf(`!(${room}>=0)`);
    this.hidingPlaces++;
    this.fill(room, 0);
  }
}

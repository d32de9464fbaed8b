import { sameBytes } from '../../io/bytes';
import { type CodeTable, fromUnits } from '../../io/encodings';
import { unitList } from '../../io/utf8';
import type { Converter } from './converter';

/** What the lists hold for no answer. Any other is kept plus one, so that 0 means not yet asked. */
const NONE = -1;

const scratch = new Uint16Array(256);

/**
 * The characters that a code page spells in one or two bytes, whatever surrounds them, and reads
 * back from those. A converter takes a microsecond or so to start, so each is asked of it only once.
 * @internal
 */
export class LearntTable implements CodeTable {
  /** By code and by UTF-16 unit. The first of two bytes has its top bit set, and is the higher. */
  private readonly units = new Int32Array(2 ** 16);
  private readonly codes = new Int32Array(2 ** 16);

  constructor(private readonly converter: Converter) {}

  read(bytes: Uint8Array, at: number, size: number): string | undefined {
    const found = size > scratch.length ? new Uint16Array(size) : scratch;
    let count = 0;
    for (const end = at + size; at < end;) {
      const first = bytes[at++];
      let unit = this.unitOf(first);
      if (unit < 0 && first > 0x7f && at < end) unit = this.unitOf((first << 8) | bytes[at++]);
      if (unit < 0) return undefined;
      found[count++] = unit;
    }
    const units = unitList(count);
    for (let i = 0; i < count; i++) units[i] = found[i];
    return fromUnits(units);
  }

  write(bytes: Uint8Array, at: number, text: string): number {
    for (let i = 0; i < text.length; i++) {
      const unit = text.charCodeAt(i);
      const code = (this.codes[unit] ||= this.learnCode(unit)) - 1;
      if (code < 0) return -1;
      if (code > 0xff) bytes[at++] = code >> 8;
      bytes[at++] = code;
    }
    return at;
  }

  /** Negative if there is none. */
  private unitOf(code: number): number {
    return (this.units[code] ||= this.learnUnit(code)) - 1;
  }

  private learnUnit(code: number): number {
    const { read, write } = this.converter;
    const bytes = code > 0xff ? Uint8Array.of(code >> 8, code) : Uint8Array.of(code);
    const text = read(bytes);
    const isOne = /^[^\ud800-\udfff\ufffd]$/.test(text) && sameBytes(write(text), bytes);
    return isOne ? text.charCodeAt(0) + 1 : NONE;
  }

  private learnCode(unit: number): number {
    const bytes = this.converter.write(String.fromCharCode(unit));
    const isPair = bytes.length === 2 && bytes[0] > 0x7f && this.unitOf(bytes[0]) < 0;
    if (!isPair && bytes.length !== 1) return NONE;
    const code = isPair ? (bytes[0] << 8) | bytes[1] : bytes[0];
    return this.unitOf(code) === unit ? code + 1 : NONE;
  }
}

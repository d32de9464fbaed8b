import { asBytes, type ByteSource } from '../io/bytes';
import { DecodeError, plural, show } from '../io/errors';
import { badArgument, checkCount, checkOptions } from '../io/options';

/** The layout of a dump. */
export interface DumpOptions {
  /** Bytes on a line, as `xxd -c`. Default: 16 in hex, 6 in bits. */
  columns?: number;
  /** Bytes between spaces, as `xxd -g`; 0 for no spaces. Default: 2 in hex, 1 in bits. */
  group?: number;
  /** The address shown for the first byte, as `xxd -o`. Default: 0. */
  offset?: number;
}

/** @internal An offset as the first column of a dump shows it. */
export function addressOf(offset: number): string {
  return offset.toString(16).padStart(8, '0');
}

function digitsOf(byte: number, radix: number): string {
  // The added 256 keeps the leading zeros.
  return (byte + 256).toString(radix).slice(1);
}

function dump(source: ByteSource, radix: number, layout: Required<DumpOptions>): string {
  const { columns, group, offset } = layout;
  checkCount('columns', columns, 1, 256);
  checkCount('group', group, 0, 256);
  checkCount('offset', offset);
  const bytes = asBytes(source);
  const blank = ' '.repeat(digitsOf(0, radix).length);
  const lines: string[] = [];
  for (let start = 0; start < bytes.length; start += columns) {
    const line = [addressOf(offset + start), ': '];
    let text = '';
    for (let column = 0; column < columns; column++) {
      if (group && column && column % group === 0) line.push(' ');
      const byte = bytes.at(start + column);
      line.push(byte === undefined ? blank : digitsOf(byte, radix));
      if (byte !== undefined) text += byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '.';
    }
    lines.push(`${line.join('')}  ${text}\n`);
  }
  return lines.join('');
}

/**
 * Returns what `xxd` prints: addresses, hex digits and ASCII, each line ended by a line feed.
 * @example hexDump(fromHex('4869'), { columns: 2 }); // => '00000000: 4869  Hi\n'
 */
export function hexDump(source: ByteSource, options: DumpOptions = {}): string {
  checkOptions(options, 'columns group offset');
  const { columns = 16, group = 2, offset = 0 } = options;
  return dump(source, 16, { columns, group, offset });
}

/**
 * Returns what `xxd -b` prints: addresses, bits and ASCII, each line ended by a line feed.
 * @example bitDump(fromHex('48'), { columns: 1 }); // => '00000000: 01001000  H\n'
 */
export function bitDump(source: ByteSource, options: DumpOptions = {}): string {
  checkOptions(options, 'columns group offset');
  const { columns = 6, group = 1, offset = 0 } = options;
  return dump(source, 2, { columns, group, offset });
}

/**
 * Returns the bytes as `0` and `1`, highest bit first, with `separator` between bytes.
 * @example toBits(Uint8Array.of(0x48)); // => '01001000'
 */
export function toBits(source: ByteSource, separator = ''): string {
  return Array.from(asBytes(source), (byte) => digitsOf(byte, 2)).join(separator);
}

/**
 * Parses `0` and `1`, highest bit first. White space is ignored; all else is an error.
 * @example fromBits('0100 1000'); // => Uint8Array.of(0x48)
 */
export function fromBits(text: string): Uint8Array {
  if (typeof text !== 'string') badArgument(`expected a string, got ${show(text)}`);
  const bad = /[^01\s]/u.exec(text);
  if (bad) {
    throw new DecodeError('BAD_TEXT', `${show(bad[0])} at position ${bad.index} is not 0 or 1`);
  }
  const digits = text.replace(/\s/g, '');
  if (digits.length % 8) {
    throw new DecodeError('BAD_TEXT', `${plural(digits.length, 'bit')} cannot make whole bytes`);
  }
  return new Uint8Array(digits.length / 8).map((_, i) =>
    parseInt(digits.slice(8 * i, 8 * i + 8), 2),
  );
}

import { decodeUtf8, encodeUtf8, isWellFormed } from './utf8';

/** A text encoding of your own, for the `encoding` option. */
export interface TextEncoding {
  /** The name that errors use. */
  readonly name: string;
  /** The bytes in a code unit. Terminators and padding lie on multiples of it. Default: 1. */
  readonly unit?: number;
  /** Returns the text. For invalid bytes: undefined, or with `replace`, text that holds U+FFFD. */
  decode(bytes: Uint8Array, replace: boolean): string | undefined;
  /** Returns the bytes, or undefined if the encoding cannot hold the text. */
  encode(text: string): Uint8Array | undefined;
}

function fromUnits(units: Uint8Array | Uint16Array): string {
  let text = '';
  // In pieces, since the number of arguments is limited.
  for (let at = 0; at < units.length; at += 8192) {
    const piece = units.length > 8192 ? units.subarray(at, at + 8192) : units;
    text += String.fromCharCode.apply(null, piece as unknown as number[]);
  }
  return text;
}

function singleByte(name: string, foreign: RegExp): TextEncoding {
  return {
    name,
    decode(bytes, replace) {
      const text = fromUnits(bytes);
      if (text.search(foreign) < 0) return text;
      return replace ? text.replace(foreign, '\ufffd') : undefined;
    },
    encode(text) {
      if (text.search(foreign) >= 0) return undefined;
      const bytes = new Uint8Array(text.length);
      for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i);
      return bytes;
    },
  };
}

function utf16(le: boolean): TextEncoding {
  const low = le ? 0 : 1;
  return {
    name: le ? 'UTF-16LE' : 'UTF-16BE',
    unit: 2,
    decode(bytes, replace) {
      const units = new Uint16Array(bytes.length >> 1);
      const text = fromUnits(
        units.map((_, i) => bytes[2 * i + low] | (bytes[2 * i + 1 - low] << 8)),
      );
      const cut = bytes.length % 2 ? '\ufffd' : '';
      if (!cut && isWellFormed(text)) return text;
      return replace ? text.replace(/\p{Surrogate}/gu, '\ufffd') + cut : undefined;
    },
    encode(text) {
      if (!isWellFormed(text)) return undefined;
      const bytes = new Uint8Array(2 * text.length);
      return bytes.map((_, i) => text.charCodeAt(i >> 1) >> (i % 2 === low ? 0 : 8));
    },
  };
}

/** @internal */
export const UTF8: TextEncoding = {
  name: 'UTF-8',
  decode: (bytes, replace) =>
    decodeUtf8(bytes, 0, bytes.length) ??
    (replace ? new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes.slice()) : undefined),
  encode(text) {
    const bytes = new Uint8Array(3 * text.length);
    const end = encodeUtf8(bytes, 0, text);
    return end < 0 ? undefined : bytes.slice(0, end);
  },
};

/** @internal */
export const ASCII = singleByte('ASCII', /[\x80-\uffff]/g);
/** @internal */
export const LATIN1 = singleByte('Latin-1', /[\u0100-\uffff]/g);
const UTF16BE = utf16(false);
const UTF16LE = utf16(true);

/** @internal Whether an encoding is known to write back exactly the valid bytes that it read. */
export function isExact(encoding: TextEncoding): boolean {
  return [UTF8, ASCII, LATIN1, UTF16BE, UTF16LE].includes(encoding);
}

/** @internal Decodes part of a buffer. Text that is all ASCII takes the quick way. */
export function decodeText(
  bytes: Uint8Array,
  at: number,
  length: number,
  encoding: TextEncoding,
): string | undefined {
  const text = encoding.unit ? undefined : decodeUtf8(bytes, at, length);
  return text?.length === length ? text : encoding.decode(bytes.subarray(at, at + length), false);
}

/** @internal As `encodeUtf8`, for any of the built-in encodings. */
export function encodeText(
  bytes: Uint8Array,
  at: number,
  text: string,
  encoding: TextEncoding,
): number {
  if (!encoding.unit && encodeUtf8(bytes, at, text) === at + text.length) return at + text.length;
  const encoded = encoding.encode(text);
  if (encoded) bytes.set(encoded, at);
  return encoded ? at + encoded.length : -1;
}

let findCodePage: ((name: string, le: boolean) => TextEncoding | undefined) | undefined;

/** @internal Lets `bytetag/node` add the legacy code pages, which are too large for the core. */
export function provideCodePages(find: typeof findCodePage): void {
  findCodePage = find;
}

/** @internal Plain `utf-16` follows the byte order in force. */
export function findEncoding(name: string, le: boolean): TextEncoding | undefined {
  const plain = name.toLowerCase().replace(/[-_ ]/g, '');
  if (plain === 'utf8') return UTF8;
  if (/^(us)?ascii$/.test(plain)) return ASCII;
  if (/^(latin1|l1|iso88591|binary)$/.test(plain)) return LATIN1;
  const wide = /^(?:utf16|ucs2)(le|be)?$/.exec(plain);
  if (wide) return (wide[1] ? wide[1] === 'le' : le) ? UTF16LE : UTF16BE;
  return findCodePage?.(name, le);
}

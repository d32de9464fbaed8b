import { decodeUtf8, encodeUtf8, isWellFormed, type Native, native, unitList } from './utf8';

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

/** @internal The quick way for most text in an encoding. What it cannot do is left to that. */
export interface CodeTable {
  /** Only text that would be written as the same bytes. */
  read(bytes: Uint8Array, at: number, size: number, encoding: TextEncoding): string | undefined;
  /** Takes up to three bytes for each code unit. Returns the index after them, or -1. */
  write(bytes: Uint8Array, at: number, text: string, encoding: TextEncoding): number;
}

/** @internal Those of the code pages that have one. */
export const codeTables = /* @__PURE__ */ new WeakMap<TextEncoding, CodeTable>();

/** @internal */
export function fromUnits(units: Uint8Array | Uint16Array | number[]): string {
  let text = '';
  // In pieces, since the number of arguments is limited.
  for (let at = 0; at < units.length; at += 8192) {
    const piece = units.length > 8192 ? (units as Uint16Array).subarray(at, at + 8192) : units;
    text += String.fromCharCode.apply(null, piece as unknown as number[]);
  }
  return text;
}

function encodeAlone(this: TextEncoding, text: string): Uint8Array | undefined {
  const bytes = new Uint8Array(3 * text.length);
  const end = encodeText(bytes, 0, text, this);
  return end < 0 ? undefined : bytes.slice(0, end);
}

function singleByte(name: string, foreign: RegExp): TextEncoding {
  return {
    name,
    decode(bytes, replace) {
      const text = fromUnits(bytes);
      if (text.search(foreign) < 0) return text;
      return replace ? text.replace(foreign, '\ufffd') : undefined;
    },
    encode: encodeAlone,
  };
}

/** Joins pairs of bytes into text, which may hold lone surrogates. */
function fromPairs(bytes: Uint8Array, at: number, count: number, le: boolean): string {
  const units = unitList(count);
  for (let i = 0, low = +!le; i < count; i++, at += 2)
    units[i] = bytes[at + low] | (bytes[at + 1 - low] << 8);
  return fromUnits(units);
}

/** Returns the index after the text, or -1 if it holds a lone surrogate. */
function putPairs(bytes: Uint8Array, at: number, text: string, le: boolean): number {
  let all = 0;
  for (let i = 0, low = +!le; i < text.length; i++, at += 2) {
    const unit = text.charCodeAt(i);
    all |= unit;
    bytes[at + low] = unit;
    bytes[at + 1 - low] = unit >> 8;
  }
  return all < 0xd800 || isWellFormed(text) ? at : -1;
}

function utf16(le: boolean): TextEncoding {
  return {
    name: le ? 'UTF-16LE' : 'UTF-16BE',
    unit: 2,
    decode(bytes, replace) {
      const text = fromPairs(bytes, 0, bytes.length >> 1, le);
      const cut = bytes.length % 2 ? '\ufffd' : '';
      if (!cut && isWellFormed(text)) return text;
      return replace ? text.replace(/\p{Surrogate}/gu, '\ufffd') + cut : undefined;
    },
    encode: encodeAlone,
  };
}

/** @internal */
export const UTF8: TextEncoding = {
  name: 'UTF-8',
  decode: (bytes, replace) =>
    decodeUtf8(bytes, 0, bytes.length) ??
    (replace ? new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes.slice()) : undefined),
  encode: encodeAlone,
};

const NOT_ASCII = /[\x80-\uffff]/g;
const NOT_LATIN1 = /[\u0100-\uffff]/g;

/** @internal */
export const ASCII = singleByte('ASCII', NOT_ASCII);
/** @internal */
export const LATIN1 = singleByte('Latin-1', NOT_LATIN1);
const UTF16BE = utf16(false);
const UTF16LE = utf16(true);

/** @internal Whether an encoding is known to write back exactly the valid bytes that it read. */
export function isExact(encoding: TextEncoding): boolean {
  return [UTF8, ASCII, LATIN1, UTF16BE, UTF16LE].includes(encoding);
}

/** The platform's methods, where they pay for text of some length. It has none for big-endian text. */
function nativeFor(encoding: TextEncoding, at: number, length: number): Native | undefined {
  return length > 40 && encoding !== UTF16BE && at + length < 2 ** 28 ? native : undefined;
}

/** @internal As `decodeUtf8`, for any of the built-in encodings. Text that is all ASCII takes the quick way. */
export function decodeText(
  bytes: Uint8Array,
  at: number,
  length: number,
  encoding: TextEncoding,
): string | undefined {
  if (encoding === UTF8) return decodeUtf8(bytes, at, length);
  const { unit } = encoding;
  const slice = nativeFor(encoding, at, length)?.[unit ? 'ucs2Slice' : 'latin1Slice'];
  const long = encoding !== ASCII && slice?.call(bytes, at, at + length);
  if (unit) {
    const text = long || fromPairs(bytes, at, length >> 1, encoding === UTF16LE);
    return length % 2 === 0 && isWellFormed(text) ? text : undefined;
  }
  const text = long || decodeUtf8(bytes, at, length);
  if (text?.length === length) return text;
  if (encoding === ASCII) return undefined;
  const units = unitList(length);
  for (let i = 0; i < length; i++) units[i] = bytes[at + i];
  return fromUnits(units);
}

/** @internal As `encodeUtf8`, for any of the built-in encodings. */
export function encodeText(
  bytes: Uint8Array,
  at: number,
  text: string,
  encoding: TextEncoding,
): number {
  if (encoding === UTF8) return encodeUtf8(bytes, at, text);
  const { unit } = encoding;
  const write = nativeFor(encoding, at, text.length)?.[unit ? 'ucs2Write' : 'latin1Write'];
  if (write) {
    const holds = unit
      ? isWellFormed(text)
      : text.search(encoding === ASCII ? NOT_ASCII : NOT_LATIN1) < 0;
    return holds ? at + write.call(bytes, text, at, 2 * text.length) : -1;
  }
  if (unit) return putPairs(bytes, at, text, encoding === UTF16LE);
  for (let i = 0, most = encoding === ASCII ? 127 : 255; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code > most) return -1;
    bytes[at++] = code;
  }
  return at;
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

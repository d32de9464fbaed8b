// iconv-lite loads its tables at the first lookup, and the large ones only when they are named.
import iconv from 'iconv-lite';

/** @internal Converts without checks. Bytes with no meaning read as U+FFFD; missing text is garbled. */
export interface Converter {
  read(bytes: Uint8Array): string;
  write(text: string): Uint8Array;
}

/** @internal iconv-lite's converter of that name, if it has one. */
export function findConverter(key: string): Converter | undefined {
  return iconv.encodingExists(key) ? converterOf(key) : undefined;
}

/** @internal For a name that iconv-lite is known to have. */
export function converterOf(key: string): Converter {
  return {
    read: (bytes) => iconv.decode(bytes, key, { stripBOM: false }),
    write: (text) => iconv.encode(text, key, { addBOM: false }),
  };
}

/** @internal A code page of one byte for each character. */
export function singleByte(charOf: (byte: number) => string): Converter {
  const chars = Array.from({ length: 256 }, (_, byte) => charOf(byte));
  const bytesOf = new Map(chars.map((char, byte) => [char, byte]));
  return {
    read: (bytes) => Array.from(bytes, (byte) => chars[byte]).join(''),
    write: (text) => Uint8Array.from(text, (char) => bytesOf.get(char) ?? 0),
  };
}

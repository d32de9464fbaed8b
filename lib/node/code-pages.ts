// iconv-lite loads its tables at the first lookup, and the large ones only when they are named.
import iconv from 'iconv-lite';
import { sameBytes } from '../io/bytes';
import type { TextEncoding } from '../io/encodings';
import { isWellFormed } from '../io/utf8';

/** iconv-lite knows these too, but they are no character sets, or it cannot validate them. */
const REFUSED = /^(base64|hex|.*utf7.*|utf16.*|ucs2)$/;
/** These hold all of Unicode. In any other, U+FFFD only ever marks bytes that have no meaning. */
const UNICODE = /^(utf32|ucs4|cesu8|.*utf8|gb18030)/;
const WIDE = /^(?:utf32|ucs4)(le|be)?$/;

/** @internal Finds a legacy encoding. Plain `utf-32` follows the byte order in force. */
export function findCodePage(name: string, le?: boolean): TextEncoding | undefined {
  const plain = name.toLowerCase().replace(/:\d{4}$|[^0-9a-z]/g, '');
  const wide = WIDE.exec(plain);
  if (wide && !wide[1] && le === undefined) return undefined;
  const key: string = wide ? `utf32${wide[1] ?? (le ? 'le' : 'be')}` : plain;
  if (REFUSED.test(key) || !iconv.encodingExists(key)) return undefined;

  const unicode = UNICODE.test(key);
  const unit = wide ? 4 : 1;
  const read = (bytes: Uint8Array): string => iconv.decode(bytes, key, { stripBOM: false });
  const write = (text: string): Uint8Array => iconv.encode(text, key, { addBOM: false });
  return {
    name,
    unit,
    decode(bytes, replace) {
      const cut = bytes.length % unit;
      const text = read(bytes.subarray(0, bytes.length - cut));
      if (replace) return text.replace(/\p{Surrogate}/gu, '\ufffd') + (cut ? '\ufffd' : '');
      if (cut || !isWellFormed(text)) return undefined;
      if (!wide && !text.includes('\ufffd')) return text;
      return unicode && sameBytes(write(text), bytes) ? text : undefined;
    },
    encode(text) {
      if (!isWellFormed(text) || (!unicode && text.includes('\ufffd'))) return undefined;
      // iconv-lite writes a question mark or a look-alike for what is missing. Reading back tells.
      const bytes = write(text);
      return read(bytes) === text ? bytes : undefined;
    },
  };
}

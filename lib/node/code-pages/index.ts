import { sameBytes } from '../../io/bytes';
import { codeTables, findEncoding, type TextEncoding } from '../../io/encodings';
import { show } from '../../io/errors';
import { badArgument } from '../../io/options';
import { isWellFormed } from '../../io/utf8';
import { type Converter, findConverter } from './converter';
import { CORRECTIONS } from './corrections';
import { keyOf } from './labels';
import { LearntTable } from './table';

/** iconv-lite knows these too, but they are no character sets, or it cannot validate them. */
const REFUSED = /^(base64|hex|.*utf7.*|utf16.*|ucs2)$/;
/** These hold all of Unicode. In any other, U+FFFD only ever marks bytes that have no meaning. */
const UNICODE = /^(utf32|ucs4|cesu8|.*utf8|gb18030)/;
const BUILT_IN = /^utf(8|16[lb]e)$/;
const WIDE = /^(?:utf32|ucs4)(le|be)?$/;

const converters = new Map<string, Converter | undefined>();
const tables = new Map<string, LearntTable>();

function converterFor(key: string): Converter | undefined {
  if (REFUSED.test(key)) return undefined;
  if (!converters.has(key)) converters.set(key, CORRECTIONS.get(key)?.() ?? findConverter(key));
  return converters.get(key);
}

/** @internal Finds a legacy encoding, or throws. Plain `utf-32` follows the byte order in force. */
export function findCodePage(name: string, le: boolean): TextEncoding | undefined {
  const plain = keyOf(name);
  if (BUILT_IN.test(plain)) return findEncoding(plain, le);
  const wide = WIDE.exec(plain);
  const key = wide ? `utf32${wide[1] ?? (le ? 'le' : 'be')}` : plain;
  const { read, write } =
    converterFor(key) ??
    badArgument(
      `unknown encoding ${show(name)}; use a name such as "windows-1252" or "shift_jis", ` +
        'or a TextEncoding of your own',
    );
  const unicode = UNICODE.test(key);
  const unit = wide ? 4 : 1;
  const encoding: TextEncoding = {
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
      // A converter writes a question mark or a look-alike for what is missing. Reading back tells.
      const bytes = write(text);
      return read(bytes) === text ? bytes : undefined;
    },
  };
  if (wide) return encoding;
  if (!tables.has(key)) tables.set(key, new LearntTable({ read, write }));
  codeTables.set(encoding, tables.get(key)!);
  return encoding;
}

// Where iconv-lite lacks a code page, or differs from both the Encoding Standard and glibc.
import { type Converter, converterOf, singleByte } from './converter';
import { iso2022jp } from './iso-2022-jp';

/** Matches any one of the characters, and captures it. */
function anyOf(chars: string[]): RegExp {
  const escapes = chars.map((char) => `\\u{${char.codePointAt(0)!.toString(16)}}`);
  return new RegExp(`([${escapes.join('')}])`, 'gu');
}

/** Writes these characters with these codes, of one or two bytes. */
function respelled(key: string, codes: Record<string, number>): Converter {
  const { read, write } = converterOf(key);
  const pattern = anyOf(Object.keys(codes));
  const spell = (code: number): Uint8Array =>
    code > 0xff ? Uint8Array.of(code >> 8, code) : Uint8Array.of(code);
  // Splitting puts the captured characters at the odd indexes.
  const writePiece = (piece: string, index: number): Uint8Array =>
    index % 2 ? spell(codes[piece]) : write(piece);
  return { read, write: (text) => Buffer.concat(text.split(pattern).map(writePiece)) };
}

/** A single-byte code page in which these bytes have other meanings. */
function revised(key: string, chars: Record<number, string>): Converter {
  const { read } = converterOf(key);
  return singleByte((byte) => chars[byte] ?? read(Uint8Array.of(byte)));
}

/** Each character of one list trades its bytes with its counterpart in the other. */
function swapped(key: string, these: string, those: string): Converter {
  const { read, write } = converterOf(key);
  const [from, to] = [these + those, those + these];
  const pattern = anyOf([...from]);
  const swap = (text: string): string => text.replace(pattern, (char) => to[from.indexOf(char)]);
  return { read: (bytes) => swap(read(bytes)), write: (text) => write(swap(text)) };
}

/** Shift_JIS has ten rows of user-defined characters from f040 on, which are U+E000 to U+E757. */
function shiftJis(): Converter {
  const codes: Record<string, number> = {};
  for (let index = 0; index < 10 * 188; index++) {
    const [row, cell] = [Math.floor(index / 188), index % 188];
    const trail = cell + (cell < 0x3f ? 0x40 : 0x41);
    codes[String.fromCharCode(0xe000 + index)] = ((0xf0 + row) << 8) | trail;
  }
  const { read, write } = respelled('shiftjis', codes);
  const chars = new Map(Object.entries(codes).map(([char, code]) => [code, char]));
  // iconv-lite cannot read the last row, so it gets only what lies between such characters.
  const readAround = (bytes: Uint8Array): string => {
    let [text, start] = ['', 0];
    for (let at = 0; at + 1 < bytes.length; at += isLeadByte(bytes[at]) ? 2 : 1) {
      const char = chars.get((bytes[at] << 8) | bytes[at + 1]);
      if (!char) continue;
      text += read(bytes.subarray(start, at)) + char;
      start = at + 2;
    }
    return text + read(bytes.subarray(start));
  };
  return { read: (bytes) => (bytes.includes(0xf9) ? readAround(bytes) : read(bytes)), write };
}

function isLeadByte(byte: number): boolean {
  return (byte >= 0x81 && byte <= 0x9f) || (byte >= 0xe0 && byte <= 0xfc);
}

/** The codes of HKSCS-2008, for characters that older editions also had elsewhere. */
// prettier-ignore
const HKSCS = {
  仝: 0xc969, 隶: 0x90c4, 猪: 0x9975, 嘅: 0x9def, 廐: 0x9dfb, 悤: 0xa0dc, 廴: 0xfbfd, 无: 0xfcd3,
  癶: 0xfec1, '╭': 0xf9fa, '╮': 0xf9fb, '╰': 0xf9fc, '╯': 0xf9fd,
};

/** @internal Makes the converter of each such code page. */
export const CORRECTIONS = new Map<string, () => Converter>(
  Object.entries({
    // Of two codes for one character, iconv-lite writes the last that its table lists.
    armscii8: () =>
      respelled('armscii8', { '(': 0x28, ')': 0x29, ',': 0x2c, '-': 0x2d, '.': 0x2e }),
    big5: () => respelled('big5', { 仝: 0xc969 }),
    big5hkscs: () => respelled('big5', HKSCS),
    cp950: () => respelled('cp950', { 十: 0xa451, 卅: 0xa4ca }),
    eucjp: () => respelled('eucjp', { '～': 0xa1c1 }),
    shiftjis: shiftJis,
    // The edition of 2022 gave these codes real characters in place of private ones.
    gb18030: () =>
      swapped(
        'gb18030',
        '\ue78d\ue78e\ue78f\ue790\ue791\ue792\ue793\ue794\ue795\ue796' +
          '\ue81e\ue826\ue82b\ue82c\ue832\ue843\ue854\ue864',
        '\ufe10\ufe12\ufe11\ufe13\ufe14\ufe15\ufe16\ufe17\ufe18\ufe19' +
          '\u9fb4\u9fb5\u9fb6\u9fb7\u9fb8\u9fb9\u9fba\u9fbb',
      ),
    macintosh: () => revised('macintosh', { 0xbd: '\u03a9', 0xdb: '€', 0xf0: '\uf8ff' }),
    xmaccyrillic: () => revised('maccyrillic', { 0xa2: 'Ґ', 0xb6: 'ґ', 0xff: '€' }),
    xuserdefined: () =>
      singleByte((byte) => String.fromCharCode(byte < 0x80 ? byte : 0xf700 + byte)),
    iso2022jp,
  }),
);

/** @internal A run of text among the bytes. */
export interface FoundString {
  from: number;
  to: number;
  encoding: 'utf-8' | 'utf-16le' | 'utf-16be';
}

/** The fewest characters that make a string. */
const LEAST = 4;

/** What could steer a terminal or reorder a line, or is no character. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\p{Cn}\p{Co}\p{Bidi_C}\u2028\u2029]/u;

/** The size of the printable UTF-8 character at an offset, or 0. */
function characterAt(bytes: Uint8Array, at: number): number {
  const first = bytes[at];
  if (first < 0x7f) return first >= 0x20 ? 1 : 0;
  if (!(first >= 0xc2 && first <= 0xf4)) return 0;
  const size = first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4;
  let code = first & (0x7f >> size);
  for (let i = 1; i < size; i++) {
    if ((bytes[at + i] & 0xc0) !== 0x80) return 0;
    code = (code << 6) | (bytes[at + i] & 0x3f);
  }
  const valid = code >= [0x80, 0x800, 0x10000][size - 2] && code <= 0x10ffff;
  return valid && !UNPRINTABLE.test(String.fromCodePoint(code)) ? size : 0;
}

/**
 * The size of a run of UTF-16 whose low bytes are at `low`. Only Latin letters count, since almost
 * any two bytes are a character of some script.
 */
function wideRun(bytes: Uint8Array, low: number, high: number): number {
  let size = 0;
  for (; bytes[high + size] === 0; size += 2) {
    const code = bytes[low + size];
    if (!((code >= 0x20 && code < 0x7f) || (code >= 0xc0 && code < 0xff))) break;
  }
  return size;
}

function stringAt(bytes: Uint8Array, from: number): FoundString | undefined {
  if (bytes[from] === 0) {
    const big = wideRun(bytes, from + 1, from);
    if (big < 2 * LEAST) return undefined;
    // Between zero bytes, text reads in both orders. Then the one at an even offset is likelier.
    const little = wideRun(bytes, from + 1, from + 2);
    const wins = big > little || from % 2 === 0;
    return wins ? { from, to: from + big, encoding: 'utf-16be' } : undefined;
  }
  let to = from;
  let characters = 0;
  for (let size; (size = characterAt(bytes, to)); to += size) characters++;
  if (characters >= LEAST) return { from, to, encoding: 'utf-8' };
  const little = wideRun(bytes, from, from + 1);
  return little >= 2 * LEAST ? { from, to: from + little, encoding: 'utf-16le' } : undefined;
}

/** @internal The runs of four or more printable characters, in the order of the file. */
export function findStrings(bytes: Uint8Array, visit: (found: FoundString) => void): void {
  for (let at = 0; at < bytes.length;) {
    const found = stringAt(bytes, at);
    if (found) visit(found);
    at = found ? found.to : at + 1;
  }
}

/** @internal The text of a string, cut after about 200 bytes. */
export function textOf(bytes: Uint8Array, { from, to, encoding }: FoundString): string {
  const end = Math.min(to, from + 200);
  const shown = bytes.subarray(from, end);
  // As a stream, so that half a character at the cut is left out.
  const text =
    encoding === 'utf-8'
      ? new TextDecoder(encoding, { ignoreBOM: true }).decode(shown, { stream: true })
      : String.fromCharCode(...shown.filter(Boolean));
  return end < to ? `${text}…` : text;
}

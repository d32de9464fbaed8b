// Text as a skilled person would handle it on Node: a loop while it is short, and Buffer otherwise.
import { list, type Random } from './random';

const { fromCharCode } = String;

/** Past these lengths, a native call is faster than a loop. */
const [SHORT_READ, SHORT_WRITE] = [16, 24];

export function readText(bytes: Buffer, start: number, end: number): string {
  if (end - start > SHORT_READ) return bytes.toString('utf8', start, end);
  let text = '';
  let at = start;
  for (; at + 4 <= end; at += 4) {
    const a = bytes[at];
    const b = bytes[at + 1];
    const c = bytes[at + 2];
    const d = bytes[at + 3];
    if ((a | b | c | d) > 127) return bytes.toString('utf8', start, end);
    text += fromCharCode(a, b, c, d);
  }
  for (; at < end; at++) {
    if (bytes[at] > 127) return bytes.toString('utf8', start, end);
    text += fromCharCode(bytes[at]);
  }
  return text;
}

/** Returns the index after the text. */
export function writeText(bytes: Buffer, at: number, text: string): number {
  const { length } = text;
  if (length > SHORT_WRITE) return at + bytes.write(text, at);
  for (let i = 0; i < length; i++) {
    const unit = text.charCodeAt(i);
    if (unit > 127) return at + bytes.write(text, at);
    bytes[at + i] = unit;
  }
  return at + length;
}

/** The same after a byte that holds its length. */
export function writePrefixedText(bytes: Buffer, at: number, text: string): number {
  const end = writeText(bytes, at + 1, text);
  bytes[at] = end - at - 1;
  return end;
}

/** Lower-case letters, as one flat string. */
export function word(random: Random, least: number, most = least): string {
  return fromCharCode(...list(least + random.below(most - least + 1), () => 97 + random.below(26)));
}

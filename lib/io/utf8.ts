/** Up to this length, a loop beats the cost of a call into the platform's coder. */
const SHORT = 48;

const { fromCharCode } = String;
const encoder = new TextEncoder();
const strictDecoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
const LONE_SURROGATE = /\p{Surrogate}/u;

/** Lists of code units by length, so that a short string is made in one call and never joined. */
const unitLists: number[][] = [];
const scratch = new Uint16Array(SHORT);

/** @internal */
export function isWellFormed(text: string): boolean {
  return !LONE_SURROGATE.test(text);
}

/** @internal Decodes `length` bytes. Returns undefined if they are not valid UTF-8. */
export function decodeUtf8(bytes: Uint8Array, at: number, length: number): string | undefined {
  if (length > SHORT) return decodeLong(bytes, at, length);
  const count = readUnits(bytes, at, at + length, scratch);
  if (count < 0) return undefined;
  const units = (unitLists[count] ??= new Array<number>(count).fill(0));
  for (let i = 0; i < count; i++) units[i] = scratch[i];
  return fromCharCode.apply(null, units);
}

function decodeLong(bytes: Uint8Array, at: number, length: number): string | undefined {
  const part = bytes.subarray(at, at + length);
  try {
    // Browsers refuse to decode shared memory.
    return strictDecoder.decode(part.buffer instanceof ArrayBuffer ? part : part.slice());
  } catch {
    return undefined;
  }
}

/** @internal Decodes into `units`, and returns how many there are, or -1 for invalid bytes. */
export function readUnits(bytes: Uint8Array, at: number, end: number, units: Uint16Array): number {
  let count = 0;
  while (at < end) {
    let point = bytes[at++];
    if (point > 127) {
      const more = point >= 0xf0 ? 3 : point >= 0xe0 ? 2 : 1;
      if (point < 0xc2 || point > 0xf4 || at + more > end) return -1;
      point &= 0x3f >> more;
      for (let i = 0; i < more; i++) {
        const next = bytes[at++];
        if ((next & 0xc0) !== 0x80) return -1;
        point = (point << 6) | (next & 0x3f);
      }
      if (more === 2 && (point < 0x800 || point >> 11 === 0x1b)) return -1;
      if (more === 3) {
        if (point < 0x10000 || point > 0x10ffff) return -1;
        units[count++] = 0xd7c0 + (point >> 10);
        point = 0xdc00 | (point & 0x3ff);
      }
    }
    units[count++] = point;
  }
  return count;
}

/**
 * Encodes into `bytes`, which must have room: three per code unit will do. Returns the index after the
 * last byte, or -1 if the text holds a lone surrogate.
 * @internal
 */
export function encodeUtf8(bytes: Uint8Array, at: number, text: string): number {
  const { length } = text;
  if (length > SHORT) {
    const { written } = encoder.encodeInto(text, bytes.subarray(at, at + 3 * length));
    return written === length || isWellFormed(text) ? at + written : -1;
  }
  for (let i = 0; i < length; i++) {
    let point = text.charCodeAt(i);
    if (point < 0x80) {
      bytes[at++] = point;
      continue;
    }
    if (point < 0x800) bytes[at++] = 0xc0 | (point >> 6);
    else {
      if (point >> 11 !== 0x1b) bytes[at++] = 0xe0 | (point >> 12);
      else {
        point = text.codePointAt(i++)!;
        if (point < 0x10000) return -1;
        bytes[at++] = 0xf0 | (point >> 18);
        bytes[at++] = 0x80 | ((point >> 12) & 0x3f);
      }
      bytes[at++] = 0x80 | ((point >> 6) & 0x3f);
    }
    bytes[at++] = 0x80 | (point & 0x3f);
  }
  return at;
}

/** @internal The methods behind Node's `Buffer`, which cost half as much to call as a `TextDecoder`. */
export interface Native {
  utf8Slice: Slice;
  latin1Slice?: Slice;
  ucs2Slice?: Slice;
  utf8Write: Write;
  latin1Write?: Write;
  ucs2Write?: Write;
  indexOf(this: Uint8Array, byte: number, from: number): number;
}

type Slice = (this: Uint8Array, start: number, end: number) => string;
type Write = (this: Uint8Array, text: string, at: number, room: number) => number;

/** Another platform's `Buffer` may lack them, or refuse a plain `Uint8Array`. */
function findNative(): Native | undefined {
  try {
    const own = (globalThis as unknown as { Buffer: { prototype: Native } }).Buffer.prototype;
    const bytes = new Uint8Array(6).subarray(1);
    const works =
      own.utf8Write.call(bytes, 'aé', 1, 4) === 3 && own.utf8Slice.call(bytes, 1, 4) === 'aé';
    return works && own.indexOf.call(bytes, 97, 0) === 1 ? own : undefined;
  } catch {
    return undefined;
  }
}

/** @internal */
export const native = /* @__PURE__ */ findNative();

/** Up to this length, a loop beats the cost of a call into the platform's coder. */
const SHORT = native ? 24 : 48;

const { fromCharCode } = String;
const encoder = new TextEncoder();
const strictDecoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
const LONE_SURROGATE = /\p{Surrogate}/u;

/** Lists of code units by length, so that a short string is made in one call and never joined. */
const unitLists: number[][] = [];
const scratch = new Uint16Array(SHORT);

/** @internal A list of so many code units, to be used at once. */
export function unitList(count: number): number[] | Uint16Array {
  if (count > 256) return new Uint16Array(count);
  return (unitLists[count] ??= new Array<number>(count).fill(0));
}

/** @internal */
export function isWellFormed(text: string): boolean {
  return (text as { isWellFormed?(): boolean }).isWellFormed?.() ?? !LONE_SURROGATE.test(text);
}

/** @internal Decodes `length` bytes. Returns undefined if they are not valid UTF-8. */
export function decodeUtf8(bytes: Uint8Array, at: number, length: number): string | undefined {
  if (length > SHORT) return decodeLong(bytes, at, length);
  const count = readUnits(bytes, at, at + length, scratch);
  if (count < 0) return undefined;
  const units = unitList(count) as number[];
  for (let i = 0; i < count; i++) units[i] = scratch[i];
  return fromCharCode.apply(null, units);
}

function decodeLong(bytes: Uint8Array, at: number, length: number): string | undefined {
  if (native && at + length < 2 ** 28) {
    const text = native.utf8Slice.call(bytes, at, at + length);
    // It stands for invalid bytes, or else for itself.
    if (text.indexOf('\ufffd') < 0) return text;
  }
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
    const first = bytes[at++];
    if (first < 0x80) {
      units[count++] = first;
      continue;
    }
    // A byte that continues a character gives six bits, and any other gives more.
    const second = at < end ? bytes[at++] ^ 0x80 : 64;
    if (first < 0xe0) {
      if (first < 0xc2 || second > 63) return -1;
      units[count++] = ((first & 0x1f) << 6) | second;
      continue;
    }
    const third = at < end ? bytes[at++] ^ 0x80 : 64;
    const bits = ((first & 0x0f) << 12) | (second << 6) | third;
    if (first < 0xf0) {
      if ((second | third) > 63 || bits < 0x800 || bits >> 11 === 0x1b) return -1;
      units[count++] = bits;
      continue;
    }
    const fourth = at < end ? bytes[at++] ^ 0x80 : 64;
    const point = (bits << 6) | fourth;
    if ((second | third | fourth) > 63 || point < 0x10000 || point > 0x10ffff) return -1;
    units[count++] = 0xd7c0 + (point >> 10);
    units[count++] = 0xdc00 | (point & 0x3ff);
  }
  return count;
}

/**
 * Encodes into `bytes`, which must have room: three per code unit will do. Returns the index after the
 * last byte, or -1 if the text holds a lone surrogate. A `view` of the bytes makes that quicker to tell.
 * @internal
 */
export function encodeUtf8(bytes: Uint8Array, at: number, text: string, view?: DataView): number {
  const { length } = text;
  if (length > SHORT) return encodeLong(bytes, at, text, view);
  // Small enough for an engine to inline.
  for (let i = 0; i < length; i++) {
    const unit = text.charCodeAt(i);
    if (unit > 127) return encodeMixed(bytes, at + i, text, i);
    bytes[at + i] = unit;
  }
  return at + length;
}

function encodeLong(bytes: Uint8Array, at: number, text: string, view?: DataView): number {
  const room = Math.min(3 * text.length, bytes.length - at);
  const written =
    native && at + room < 2 ** 31
      ? native.utf8Write.call(bytes, text, at, room)
      : encoder.encodeInto(text, bytes.subarray(at, at + room)).written;
  const isSound = written === text.length || (view && !mayHoldReplacement(view, at, at + written));
  return isSound || isWellFormed(text) ? at + written : -1;
}

/** Whether a byte is 0xef, as the first of those is that replace a lone surrogate. It takes four at once. */
function mayHoldReplacement(view: DataView, at: number, end: number): boolean {
  let word = view.getInt32(end - 4, true) ^ 0xefefefef;
  let zeros = (word - 0x01010101) & ~word;
  for (end -= 4; at < end; at += 4) {
    word = view.getInt32(at, true) ^ 0xefefefef;
    zeros |= (word - 0x01010101) & ~word;
  }
  return (zeros & 0x80808080) !== 0;
}

function encodeMixed(bytes: Uint8Array, at: number, text: string, from: number): number {
  for (let i = from; i < text.length; i++) {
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

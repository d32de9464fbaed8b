// Text, bytes and collections, with each way to say how long they are.
import * as b from 'bytetag';
import { codec } from 'bytetag';
import 'bytetag/node';
import { list, type Random } from '../workloads/random';
import { readText, word, writePrefixedText, writeText } from '../workloads/text';
import { copyIn, copyOut, field, fixed, getU16, type One, setU16, shape, someBytes } from './shape';

const name = (random: Random) => word(random, 4, 14);
const numbers = (random: Random) => list(1 + random.below(6), () => 1 + random.below(999));

export const Str = field(
  [b.Str],
  name,
  (bytes, _view, at, item) => {
    let end = at;
    while (bytes[end]) end++;
    item.value = readText(bytes, at, end);
    return end + 1;
  },
  (bytes, _view, at, value) => {
    bytes[(at = writeText(bytes, at, value))] = 0;
    return at + 1;
  },
);

const prefixedText = (...decorators: unknown[]) =>
  field(
    decorators,
    name,
    (bytes, _view, at, item) => {
      const end = at + 1 + bytes[at];
      item.value = readText(bytes, at + 1, end);
      return end;
    },
    (bytes, _view, at, value) => writePrefixedText(bytes, at, value),
  );

export const StrPrefixed = prefixedText(b.LengthPrefixed(8), b.Str);
export const StrAfterVarint = prefixedText(b.LengthPrefixed(codec.varint()), b.Str);
export const StrLatin1 = prefixedText(b.LengthPrefixed(8), b.Str({ encoding: 'latin1' }));
export const StrReplacing = prefixedText(b.LengthPrefixed(8), b.Str({ invalid: 'replace' }));

/** KOI8-R has its small letters at 0xc0. */
const CYRILLIC = 'юабцдефгхийклмнопярстужвьызшэщчъ';
const [koiUnits, koiBytes] = [new Uint16Array(256).map((_, i) => i), new Uint8Array(2 ** 16)];
[...CYRILLIC].forEach((letter, i) => (koiUnits[0xc0 + i] = letter.charCodeAt(0)));
koiUnits.forEach((unit, byte) => (koiBytes[unit] = byte));

export const StrCodePage = field(
  [b.LengthPrefixed(8), b.Str({ encoding: 'koi8-r' })],
  (random) => list(4 + random.below(11), () => CYRILLIC[random.below(32)]).join(''),
  (bytes, _view, at, item) => {
    const units = new Array(bytes[at++]);
    for (let i = 0; i < units.length; i++) units[i] = koiUnits[bytes[at++]];
    item.value = String.fromCharCode.apply(null, units);
    return at;
  },
  (bytes, _view, at, value) => {
    bytes[at++] = value.length;
    for (let i = 0; i < value.length; i++) bytes[at++] = koiBytes[value.charCodeAt(i)];
    return at;
  },
);

export const StrFixed = fixed(
  [b.Length(16), b.Str],
  16,
  name,
  (_view, at, bytes) => {
    let end = at;
    while (end < at + 16 && bytes[end]) end++;
    return readText(bytes, at, end);
  },
  (_view, at, value, bytes) => {
    for (let i = writeText(bytes, at, value); i < at + 16; i++) bytes[i] = 0;
  },
);

function putUnits(view: DataView, at: number, text: string): number {
  for (let i = 0; i < text.length; i++, at += 2) setU16(view, at, text.charCodeAt(i));
  return at;
}

export const StrUtf16 = field(
  [b.Str({ encoding: 'utf-16' })],
  name,
  (bytes, view, at, item) => {
    let end = at;
    while (getU16(view, end)) end += 2;
    item.value = bytes.toString('utf16le', at, end);
    return end + 2;
  },
  (_bytes, view, at, value) => {
    setU16(view, (at = putUnits(view, at, value)), 0);
    return at + 2;
  },
);

export const Bytes = fixed(
  [b.Length(6), b.Bytes],
  6,
  (random) => someBytes(random, 6),
  (_view, at, bytes) => copyOut(bytes, at, 6),
  (_view, at, value, bytes) => copyIn(bytes, at, value),
);

/** An array of 16-bit numbers after a byte that is `scale` times their count. */
const prefixedNumbers = (scale: number, ...decorators: unknown[]) =>
  field(
    decorators,
    numbers,
    (bytes, view, at, item) => {
      const values = (item.value = new Array<number>(bytes[at++] / scale));
      for (let i = 0; i < values.length; i++, at += 2) values[i] = getU16(view, at);
      return at;
    },
    (bytes, view, at, values) => {
      bytes[at++] = scale * values.length;
      for (let i = 0; i < values.length; i++, at += 2) setU16(view, at, values[i]);
      return at;
    },
  );

export const LengthPrefixed = prefixedNumbers(1, b.LengthPrefixed(8), b.U16);
export const SizePrefixedRest = prefixedNumbers(2, b.SizePrefixed(8), b.Rest, b.U16);
export const sized = prefixedNumbers(
  2,
  b.Field(codec.sized(codec.array(codec.u16), { prefix: 8 })),
);

function putNumbers(view: DataView, at: number, values: ArrayLike<number>): number {
  for (let i = 0; i < values.length; i++, at += 2) setU16(view, at, values[i]);
  return at;
}

class Counted {
  @b.U8 count = 0;
  @b.Length('count') @b.U16 values!: number[];
}

export const Length = shape(Counted, {
  make: (random) => ({ values: numbers(random) }),
  read(bytes, view, at, item) {
    const values = (item.values = new Array<number>((item.count = bytes[at++])));
    for (let i = 0; i < values.length; i++, at += 2) values[i] = getU16(view, at);
    return at;
  },
  write(bytes, view, at, { values }) {
    bytes[at] = values.length;
    return putNumbers(view, at + 1, values);
  },
});

export const Until = field(
  [b.Until((value: unknown) => value === 0), b.U16],
  (random) => [...numbers(random), 0],
  (_bytes, view, at, item) => {
    const values: number[] = (item.value = []);
    for (let value = 1; value; at += 2) values.push((value = getU16(view, at)));
    return at;
  },
  (_bytes, view, at, values) => putNumbers(view, at, values),
);

export const Terminated = field(
  [b.Terminated([0, 0]), b.U16],
  numbers,
  (_bytes, view, at, item) => {
    const values: number[] = (item.value = []);
    for (let value; (value = getU16(view, at)); at += 2) values.push(value);
    return at + 2;
  },
  (_bytes, view, at, values) => {
    setU16(view, (at = putNumbers(view, at, values)), 0);
    return at + 2;
  },
);

class Peeking {
  @b.While((_, context) => context.peek(codec.u16)) @b.U16 values!: number[];
  @b.U16 end = 0;
}

export const WhileWithPeek = shape(Peeking, {
  make: (random) => ({ values: numbers(random) }),
  read(_bytes, view, at, item) {
    const values: number[] = (item.values = []);
    for (let value; (value = getU16(view, at)); at += 2) values.push(value);
    return at + 2;
  },
  write(_bytes, view, at, { values, end }) {
    setU16(view, (at = putNumbers(view, at, values)), end);
    return at + 2;
  },
});

export const While = fixed(
  [b.While((_, { index }) => index < 4), b.U16],
  8,
  (random) => list(4, () => random.below(999)),
  (view, at) => [
    getU16(view, at),
    getU16(view, at + 2),
    getU16(view, at + 4),
    getU16(view, at + 6),
  ],
  putNumbers,
);

export const Delimited = field(
  [b.Delimited(10), b.Rest, b.Str],
  name,
  (bytes, _view, at, item) => {
    let end = at;
    while (bytes[end] !== 10) end++;
    item.value = readText(bytes, at, end);
    return end + 1;
  },
  (bytes, _view, at, value) => {
    bytes[(at = writeText(bytes, at, value))] = 10;
    return at + 1;
  },
);

export const typedArray = fixed(
  [b.Field(codec.typedArray(Uint16Array, { length: 6 }))],
  12,
  (random) => new Uint16Array(6).map(() => random.below(65536)),
  (view, at) => {
    const values = new Uint16Array(6);
    for (let i = 0; i < 6; i++) values[i] = getU16(view, at + 2 * i);
    return values;
  },
  putNumbers,
);

export const map = field(
  [b.Field(codec.map(codec.u8, codec.u16, { prefix: 8 }))],
  (random) => new Map(numbers(random).entries()),
  (bytes, view, at, item) => {
    const entries = (item.value = new Map());
    for (let left = bytes[at++]; left--; at += 3) entries.set(bytes[at], getU16(view, at + 1));
    return at;
  },
  (bytes, view, at, entries) => {
    bytes[at++] = entries.size;
    for (const [key, value] of entries) {
      bytes[at] = key;
      setU16(view, at + 1, value);
      at += 3;
    }
    return at;
  },
);

const flip = (bytes: Uint8Array) => {
  for (let i = 0; i < bytes.length; i++) bytes[i] ^= 0x5a;
  return bytes;
};

/** The hand-written code calls the same function on a copy, as it would a decompressor. */
export const Process = field(
  [b.SizePrefixed(8), b.Process({ decode: flip, encode: flip }), b.Bytes],
  (random) => someBytes(random, 24),
  (bytes, _view, at, item: One<Uint8Array>) => {
    item.value = flip(copyOut(bytes, at + 1, bytes[at]));
    return at + 1 + bytes[at];
  },
  (bytes, _view, at, value) => {
    bytes[at] = value.length;
    return copyIn(bytes, at + 1, flip(copyOut(value, 0, value.length)));
  },
);

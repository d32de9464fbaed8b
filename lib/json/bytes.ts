import { isBytes } from '../io/bytes';
import { show } from '../io/errors';
import { type Form, isObject, type JsonObject, put, type Walk } from './walk';

const DIGITS = '0123456789abcdef';
const SPACE = 16;
const INVALID = 17;

/** Each byte's two digits, as they lie in memory. */
const PAIRS = new Uint16Array(
  Uint8Array.from({ length: 512 }, (_, i) => DIGITS.charCodeAt(i % 2 ? (i >> 1) & 15 : i >> 5))
    .buffer,
);

const NIBBLES = Uint8Array.from({ length: 128 }, (_, code) => {
  const char = String.fromCharCode(code).toLowerCase();
  return DIGITS.includes(char) ? DIGITS.indexOf(char) : /\s/.test(char) ? SPACE : INVALID;
});

/** The longest string that V8 can hold, in bytes of two digits each. */
const MOST_BYTES = 2 ** 28 - 12;

const decoder = new TextDecoder();

/** @internal Bytes are hex digits. */
export const bytesForm = {
  toPlain(walk: Walk, value: unknown): string {
    if (!isBytes(value)) return walk.refuse('a Uint8Array', value);
    const { length } = value;
    if (length > MOST_BYTES) walk.fail(`${length} bytes are too many for one string`, 'LIMIT');
    const pairs = new Uint16Array(length);
    for (let i = 0; i < length; i++) pairs[i] = PAIRS[value[i]];
    return decoder.decode(pairs);
  },

  fromPlain(walk: Walk, plain: unknown): Uint8Array {
    if (typeof plain !== 'string') return walk.refuse('bytes as a string of hex digits', plain);
    const bytes = new Uint8Array(plain.length >> 1);
    let digits = 0;
    let byte = 0;
    for (let i = 0; i < plain.length; i++) {
      const nibble = NIBBLES[plain.charCodeAt(i)] ?? INVALID;
      if (nibble === INVALID) walk.fail(`${show(plain[i])} at position ${i} is not a hex digit`);
      if (nibble === SPACE) continue;
      bytes[digits++ >> 1] = byte = ((byte << 4) | nibble) & 255;
    }
    if (digits % 2) walk.fail(`${digits} hex digits do not make whole bytes`);
    return digits === plain.length ? bytes : bytes.slice(0, digits / 2);
  },
} satisfies Form;

/** @internal The same, for a field that may hold a `Buffer`. */
export const fieldBytesForm: Form<{ wrap?(bytes: Uint8Array): Uint8Array }> = {
  toPlain: bytesForm.toPlain,
  fromPlain(walk, plain, { wrap }) {
    const bytes = bytesForm.fromPlain(walk, plain);
    return wrap?.(bytes) ?? bytes;
  },
};

/** @internal Hidden bytes are an object of hex digits by place. */
export function hiddenToPlain(walk: Walk, hidden: Map<string, Uint8Array>): JsonObject {
  const plain: JsonObject = {};
  for (const [place, bytes] of hidden) put(plain, place, bytesForm.toPlain(walk, bytes));
  return plain;
}

/** @internal */
export function hiddenFromPlain(walk: Walk, plain: unknown): Map<string, Uint8Array> {
  return walk.at('$hidden', () => {
    if (!isObject(plain)) return walk.refuse('an object of hex digits by place', plain);
    const read = (place: string): Uint8Array => bytesForm.fromPlain(walk, plain[place]);
    return new Map(Object.keys(plain).map((place) => [place, walk.at(place, () => read(place))]));
  });
}

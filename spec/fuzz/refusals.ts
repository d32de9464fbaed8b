// What `encode` may refuse, and what it must.
import type { BinaryError } from 'bytetag';
import type { Random } from './random';

/**
 * Where a value is made by a guess, since it would take an encoder to know: a pattern of the model's
 * source and options, and one of the errors that a wrong guess gives. Any other refusal is a fault.
 */
const DOUBTS: [model: RegExp, error: RegExp][] = [
  // What a callback will answer.
  [
    /c\.(index|position|args|parent|root|ancestor|remaining|peek|previous)|c\[/,
    /^(BAD_VALUE|BAD_LENGTH|UNKNOWN_TAG|CALLBACK .*reading 'v')/,
  ],
  [/\(s\) => s\.n\d|If\('(h\d+\.)?n\d| = 1;/, /^(BAD_VALUE|BAD_LENGTH|UNKNOWN_TAG)/],
  // A converter is the first to meet a value that was wrongly guessed to be absent.
  [/If\(.*[Cc]onvert\(/, /^CALLBACK .* of undefined/],
  [/Assert\(|validate\(\)/, /^ASSERTION/],
  // Whether the content suits a size that the model sets.
  [/(Size\(|length: )[\d(]/, /but its size is|but the model says/],
  // Whether the field that a length is taken from is absent.
  [/If\([^]*Length\(\(s\)/, /but the model says/],
  [/Str\b|codec\.str\(/, /too many for|but the model says|ends with the padding/],
  [/unit: [23]/, /not a multiple of the unit/],
  // Whether a count, an offset or a key fits its field, and suits all that share it.
  [
    /\bn\d+;|Prefixed|prefix:|[Pp]ointer\(/,
    /does not fit its prefix|^OUT_OF_RANGE \S*\bn\d+ |^CONFLICT/,
  ],
  [/[Ss]witch\('/, /^BAD_VALUE .* needs \d+ or/],
  [/[Bb]its\(\(s, c\)/, /^OUT_OF_RANGE/],
  [/[Ss]witch\(\(s(, c\)|\) => \/\*)/, /^OUT_OF_RANGE/],
  // Whether the field that a case is chosen by keeps its value, or is derived.
  [/(Size|Length)\('(n\d+)'[^]*[Ss]witch\(\(s\) => s\.\2\b/, /^OUT_OF_RANGE/],
  // Whether a map has more entries than its keys have values.
  [/codec\.map\(codec\.u8/, /^OUT_OF_RANGE \S*\[2\d\d\] /],
  // Whether a number has too many digits.
  [/[Tt]agged\(.*digits\(/, /^BAD_VALUE .* expected /],
  [/[Dd]igits\(/, /^OUT_OF_RANGE/],
  // Whether a stale key leads to a case that takes the value for one of its own.
  [/[Ss]witch\('.*[Cc]odec/, /^(BAD_|OUT_OF_RANGE|CALLBACK)/],
  // Whether a stale key leads to the default case, which has no key to derive.
  [
    /[Ss]witch\('.*default:/,
    /^BAD_VALUE .* expected an instance|^UNKNOWN_TAG .* no case (holds|for)/,
  ],
  // A text that its own case refuses for its length is offered to a case with another encoding.
  [/([Tt]agged|[Oo]neOf)\(.*(length: .*encoding|encoding.*length: )/, /^BAD_TEXT .* cannot hold/],
  // The same for a number, and a case with a smaller range.
  [/([Tt]agged|[Oo]neOf)\(.*sized\(.*varint.*length: /, /^OUT_OF_RANGE/],
  // Whether anything follows a value that reads to the end.
  [
    /Rest|rest: true|Process|clamp|At\(-|codec\.(array|bytes)\(/,
    /would follow a value|could not tell|no progress/,
  ],
  // Whether the bytes hold their own end mark, or suit its options.
  [/[Dd]elimited\(|[Tt]erminated\(/, /end mark|but the most is|would follow a value|no progress/],
  // Whether an earlier alternative reads the bytes too.
  [/[Oo]neOf\(/, /would read back as .* which comes before/],
  [/backReference\(/, /could read back as a reference/],
  // Whether a byte order suits the very bytes that it is told by.
  [/Endian\(\(s, c\) => \(?c\.(remaining && c\.)?peek/, /^CONFLICT .* a callback peeks at/],
  [/Virtual\(/, /would read back as \d/],
  [/storedAs/, /does not read as the sentinel's type/],
  [/sentinel|nullable: true/, /would read back as null/],
  [/At\(|[Pp]ointer\(/, /^(CONFLICT|BAD_OFFSET|OUT_OF_RANGE)/],
  // Whether a value is short enough to start so near the end.
  [/At\(-/, /^BAD_LENGTH .* the value runs past the end/],
  // Whether two checksums cover each other.
  [/Checksum\([^]*Checksum\(/, /^(BAD_VALUE .* got undefined|CONFLICT)/],
  [/"limits"/, /^LIMIT/],
];

/** Whether every value that is made for a model must be accepted. */
export function isBeyondDoubt(source: string): boolean {
  return !DOUBTS.some(([model]) => model.test(source));
}

/** Whether a value that was made for a model may have earned an error. */
export function isEarned(source: string, { code, path, reason }: BinaryError): boolean {
  const text = `${code} ${path} ${reason}`;
  return DOUBTS.some(([model, error]) => model.test(source) && error.test(text));
}

/** A value that holds no others, with the path that its errors have after the top-level class. */
export interface Leaf {
  path: string;
  value: unknown;
  set(value: unknown): void;
}

export function leavesOf(value, set: Leaf['set'], path = ''): Leaf[] {
  if (value === undefined || value === null) return [];
  if (Array.isArray(value))
    return value.flatMap((item, i) => leavesOf(item, (to) => (value[i] = to), `${path}[${i}]`));
  if (value instanceof Map) {
    return [...value].flatMap(([key, item], i) =>
      leavesOf(item, (to) => value.set(key, to), `${path}[${i}]`),
    );
  }
  // A converter's box is no part of the path.
  if (Object.hasOwn(value, 'v')) return leavesOf(value.v, (to) => (value.v = to), path);
  if (!/^(Model|Head)\d/.test(value.constructor.name)) return [{ path, value, set }];
  return Object.keys(value).flatMap((key) =>
    leavesOf(value[key], (to) => (value[key] = to), path ? `${path}.${key}` : key),
  );
}

/** Something to put in a leaf's place. A number keeps its low bits, which callbacks look at. */
export function badLeaf(random: Random, old: unknown): unknown {
  if (typeof old === 'bigint') return old + 2n ** 64n;
  if (typeof old === 'number') return old + (old < 0 ? -1 : 1) * 2 ** 32;
  return typeof old === 'string' && random.chance(0.5) ? `${old}\ud800` : Symbol('bad');
}

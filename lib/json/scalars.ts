import { isDate } from '../codecs/core/shape';
import { show } from '../io/errors';
import type { Form, Json, ShapeOf, Walk } from './walk';

const SPECIAL_NUMBERS: unknown[] = ['NaN', 'Infinity', '-Infinity', '-0'];

/** @internal The four numbers that JSON lacks are strings. */
export const numberForm = {
  toPlain(walk: Walk, value: unknown): number | string {
    if (typeof value !== 'number') return walk.refuse('a number', value);
    return Object.is(value, -0) ? '-0' : Number.isFinite(value) ? value : `${value}`;
  },
  fromPlain(walk: Walk, plain: unknown): number {
    if (SPECIAL_NUMBERS.includes(plain)) return Number(plain);
    if (typeof plain !== 'number') return walk.refuse('a number', plain);
    // JSON.parse makes this of 1e999.
    return Math.abs(plain) === Infinity ? walk.fail('the number is too large') : plain;
  },
} satisfies Form;

/** @internal A bigint is a string of digits, since JSON parsers round large numbers. */
export const bigintForm = {
  toPlain(walk: Walk, value: unknown): string {
    if (typeof value === 'bigint' || Number.isSafeInteger(value)) return `${value}`;
    return walk.refuse('a bigint', value);
  },
  fromPlain(walk: Walk, plain: unknown): bigint {
    if (Number.isSafeInteger(plain)) return BigInt(plain as number);
    if (typeof plain === 'string' && /^(-?\d+|0x[\da-f]+)$/i.test(plain)) return BigInt(plain);
    if (Number.isInteger(plain)) walk.fail(`${plain} may have been rounded; put it in quotes`);
    return walk.refuse('an integer in quotes', plain);
  },
} satisfies Form;

function same(walk: Walk, value: unknown, { kind }: { kind: string }): Json {
  return typeof value === kind ? (value as Json) : walk.refuse(`a ${kind}`, value);
}

/** @internal Strings and booleans are themselves. */
export const sameForm: Form = { toPlain: same, fromPlain: same };

const DAY = /^(?:\d{4}|[+-]\d{6})-\d\d-(\d\d)/;
const TIME = /^[T ](\d\d:\d\d)(?:(:\d\d)(?:[.,](\d+))?)? ?(?:Z|UTC|GMT|([+-]\d\d)(?::?(\d\d))?)$/i;

/** Takes the spellings of RFC 3339, SQL and `date`, which engines' own parsers disagree on. */
function parseDate(walk: Walk, text: string): Date | undefined {
  const [day, dayOfMonth] = DAY.exec(text) ?? [];
  const time = day && TIME.exec(text.slice(day.length) || 'T00:00Z');
  if (!time) return undefined;
  const [, minute, second = ':00', fraction = '', zoneHours = '+00', zoneMinutes = '00'] = time;
  if (/[1-9]/.test(fraction.slice(3))) {
    walk.fail(`${show(text)} is finer than the milliseconds that a Date holds`);
  }
  const milliseconds = fraction.padEnd(3, '0').slice(0, 3);
  const date = new Date(`${day}T${minute}${second}.${milliseconds}${zoneHours}:${zoneMinutes}`);
  // Date takes February 30 for a day in March.
  return !Number.isNaN(+date) && new Date(day).getUTCDate() === +dayOfMonth ? date : undefined;
}

/** @internal A date is ISO 8601 text. A time needs its zone, to mean the same on every machine. */
export const dateForm: Form<unknown> = {
  toPlain(walk, value) {
    if (!isDate(value) || Number.isNaN(+value)) return walk.refuse('a valid Date', value);
    return value.toISOString();
  },
  fromPlain(walk, plain) {
    const date = typeof plain === 'string' ? parseDate(walk, plain) : undefined;
    return date ?? walk.refuse('a date such as "2024-05-31T12:00:00Z"', plain);
  },
};

function constantToPlain(walk: Walk, value: unknown): Json {
  if (typeof value === 'number') return numberForm.toPlain(walk, value);
  return typeof value === 'bigint' ? `${value}` : ((value ?? null) as Json);
}

/** @internal A constant looks like any value of its kind, and `undefined` is `null`. */
export const constantForm: Form<ShapeOf<'constant'>> = {
  toPlain(walk, value, shape) {
    if (!Object.is(value, shape.value)) walk.refuse(show(shape.value), value);
    return constantToPlain(walk, value);
  },
  fromPlain(walk, plain, { value }) {
    const expected = constantToPlain(walk, value);
    return plain === expected ? value : walk.refuse(show(expected), plain);
  },
};

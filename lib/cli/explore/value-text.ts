import { fromHex, toHex } from '../../io/bytes';
import { show } from '../../io/errors';
import { formatJson } from '../json-text';

/** @internal How a kind of value is typed into a box of one line. `parse` throws what it expects. */
export interface TextForm {
  text: string;
  parse(text: string): unknown;
}

/** More than this would not be edited in one line. */
const LONGEST = 65_536;

const INTEGER = /^([-+]?)(\d+|0x[\da-f]+|0b[01]+|0o[0-7]+)n?$/i;
const DECIMAL = /^[-+]?((\d+\.?\d*|\.\d+)(e[-+]?\d+)?|Infinity)$|^NaN$/;

function expected(what: string, text: string): never {
  throw new Error(`expected ${what}, not ${show(text)}`);
}

function parseBigInt(text: string): bigint {
  const [, sign, digits] = INTEGER.exec(text.trim()) ?? expected('a whole number', text);
  return sign === '-' ? -BigInt(digits) : BigInt(digits);
}

function parseNumber(text: string): number {
  if (DECIMAL.test(text.trim().replace('E', 'e'))) return Number(text);
  return INTEGER.test(text.trim()) ? Number(parseBigInt(text)) : expected('a number', text);
}

function showNumber(value: number | bigint): string {
  return Object.is(value, -0) ? '-0' : `${value}`;
}

function parseJson(text: string, what: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    expected(what, text);
  }
}

function parseBoolean(text: string): boolean {
  return /^(true|false)$/.test(text.trim())
    ? text.trim() === 'true'
    : expected('true or false', text);
}

function parseDate(text: string): Date {
  const date = new Date(text.trim());
  const [, day] = /^(\d{4}-\d\d-\d\d)(T[\d:.]+(Z|[-+]\d\d:\d\d))?$/.exec(text.trim()) ?? [];
  // `Date` takes the 31st of a short month for the 1st of the next.
  const real = day && !Number.isNaN(+date) && new Date(day).toJSON()?.startsWith(day);
  return real ? date : expected('a date such as 2024-05-31T12:00:00Z', text);
}

/** A box of one line would drop a line feed, so such text is shown in quotes, with escapes. */
function stringForm(value: string): TextForm {
  const quoted = /^"|[\p{C}\u2028\u2029]/u.test(value);
  return {
    text: quoted ? formatJson(value).trimEnd() : value,
    parse: (text) =>
      text[0] === '"' ? parseJson(text, 'a JSON string after the opening quote') : text,
  };
}

function numbersForm(value: Float64Array): TextForm {
  const Numbers = value.constructor as Float64ArrayConstructor;
  const parseOne = Numbers.name.startsWith('Big') ? parseBigInt : parseNumber;
  return {
    text: Array.from(value, showNumber).join(', '),
    parse(text) {
      const wanted = text
        .split(/[\s,]+/)
        .filter(Boolean)
        .map((each) => parseOne(each) as number);
      const numbers = Numbers.from(wanted);
      const misfit = wanted.findIndex((each, i) => each !== numbers[i]);
      if (misfit < 0 || Numbers.name.startsWith('Float')) return numbers;
      throw new Error(`${wanted[misfit]} does not fit in this ${Numbers.name}`);
    },
  };
}

/** Whether JSON gives the same value back, as it does for the value of `@Flags`. */
function isSimple(value: unknown): boolean {
  if (typeof value === 'number') return Number.isFinite(value);
  if (typeof value !== 'object' || !value)
    return value === null || /^(string|boolean)$/.test(typeof value);
  const plain = Array.isArray(value) || value.constructor?.name === 'Object';
  return plain && Object.values(value).every(isSimple);
}

/** @internal The form of a value, or undefined if it has none. */
export function textFormOf(value: unknown): TextForm | undefined {
  if (typeof value === 'number') return { text: showNumber(value), parse: parseNumber };
  if (typeof value === 'bigint') return { text: `${value}`, parse: parseBigInt };
  if (typeof value === 'boolean') return { text: `${value}`, parse: parseBoolean };
  if (!value && value !== '') return undefined;
  if (((value as { length?: number }).length ?? 0) > LONGEST) return undefined;
  if (typeof value === 'string') return stringForm(value);
  if (value instanceof Date) return { text: `${value.toJSON()}`, parse: parseDate };
  if (value instanceof Uint8Array) return { text: toHex(value, ' '), parse: fromHex };
  if (ArrayBuffer.isView(value)) return numbersForm(value as Float64Array);
  if (!isSimple(value)) return undefined;
  return { text: formatJson(value).trimEnd(), parse: (text) => parseJson(text, 'JSON') };
}

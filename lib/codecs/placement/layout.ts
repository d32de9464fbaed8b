import { ASCII } from '../../io/encodings';

/** @internal Where a piece lay when it was read, counted from the origin of its layout. */
export interface Place {
  start: number;
  end: number;
  /** The `id` of its layout. JSON of version 1 has none, and counts from the value's own origin. */
  id?: number;
  /** The digest of its bytes, if it shared any. It tells which of those who share has changed. */
  digest?: number;
}

/** @internal Bytes that no field covers. */
export interface Gap {
  start: number;
  bytes: Uint8Array;
}

/** @internal What a window in which offsets lead held besides its targets. */
export interface Layout {
  /** Tells its own pieces from those that have come from another file. */
  id: number;
  /** Where the fields in sequence ended, and where everything did. */
  sequenceEnd: number;
  end: number;
  gaps: Gap[];
  /** The starts and ends, in turn, of the targets that lay among the fields in sequence. */
  inside: number[];
}

const [COMMA, HYPHEN, ZERO] = [44, 45, 48];

/** @internal Its numbers as decimal text, with commas between them; or without an `id`, a hyphen. */
export function packPlace({ start, end, id, digest }: Place): Uint8Array {
  const more = digest === undefined ? '' : `,${digest}`;
  const text = id === undefined ? `${start}-${end}` : `${start},${end},${id}${more}`;
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/** One for each length, so that a place can be spelt without making an array. */
const spares: Uint8Array[] = [];

function countDigits(value: number): number {
  let count = 1;
  for (let power = 10; power <= value; power *= 10) count++;
  return count;
}

/** @internal As `packPlace` without an `id`. The bytes must be used at once. */
export function spellPlace(start: number, end: number): Uint8Array {
  if (start < 0 || end >= 2 ** 31) return packPlace({ start, end });
  const hyphen = countDigits(start);
  const length = hyphen + 1 + countDigits(end);
  const bytes = (spares[length] ??= new Uint8Array(length));
  for (let i = length, rest = end | 0; --i > hyphen; rest = (rest / 10) | 0)
    bytes[i] = ZERO + (rest % 10);
  for (let i = hyphen, rest = start | 0; i--; rest = (rest / 10) | 0) bytes[i] = ZERO + (rest % 10);
  bytes[hyphen] = HYPHEN;
  return bytes;
}

/** A literal would share its shape with others that hold fractions, and V8 would deoptimise its readers again and again. */
class KeptPlace implements Place {
  constructor(
    readonly start: number,
    readonly end: number,
    readonly id: number | undefined,
    readonly digest: number | undefined,
  ) {}
}

/** @internal Undefined for bytes that are no place, as edited JSON may hold. */
export function unpackPlace(bytes: Uint8Array | undefined): Place | undefined {
  if (!bytes?.length) return undefined;
  let start = -1;
  let value = 0;
  let i = 0;
  for (; i < bytes.length; i++) {
    const digit = bytes[i] - ZERO;
    if (digit >= 0 && digit <= 9 && value < 1e8) value = 10 * value + digit;
    else if (digit === HYPHEN - ZERO && start < 0) {
      start = value;
      value = 0;
    } else break;
  }
  const isUsual = i === bytes.length && start >= 0 && start <= value;
  return isUsual ? new KeptPlace(start, value, undefined, undefined) : unpackAnyPlace(bytes);
}

function unpackAnyPlace(bytes: Uint8Array): Place | undefined {
  const { 0: start, 1: end, 2: id, 3: digest } = unpackNumbers(bytes);
  const whole = Number.isSafeInteger(start) && Number.isSafeInteger(end) && start <= end;
  return whole ? new KeptPlace(start, end, id, digest) : undefined;
}

/** @internal The numbers in some decimal text. */
export function unpackNumbers(bytes: Uint8Array): number[] {
  return plainNumbersIn(bytes) ?? numbersIn(bytes);
}

function numbersIn(bytes: Uint8Array): number[] {
  const text = ASCII.decode(bytes, true) ?? '';
  return text.split(text.includes(',') ? ',' : '-').map(Number);
}

/** The same in a fraction of the time, unless there is more to them than digits. */
function plainNumbersIn(bytes: Uint8Array): number[] | undefined {
  // Most places have two, and an array that must grow takes long.
  const numbers = [0, 0];
  let separator = 0;
  let count = 0;
  let value = 0;
  for (let i = 0; i < bytes.length; i++) {
    const byte = bytes[i];
    if (byte >= ZERO && byte <= ZERO + 9) value = 10 * value + (byte - ZERO);
    else if ((byte === COMMA || byte === HYPHEN) && byte === (separator ||= byte)) {
      numbers[count++] = value;
      value = 0;
    } else return undefined;
  }
  numbers[count] = value;
  return count ? numbers : undefined;
}

const NEWLINE = 10;

/** @internal A line of numbers, and then the bytes of all the gaps. */
export function packLayout({ id, sequenceEnd, end, gaps, inside }: Layout): Uint8Array {
  const spans = gaps.flatMap(({ start, bytes }) => [start, bytes.length]);
  const line = ASCII.encode(
    `${[id, sequenceEnd, end, inside.length].concat(inside, spans).join()}\n`,
  )!;
  const packed = new Uint8Array(gaps.reduce((size, { bytes }) => size + bytes.length, line.length));
  packed.set(line);
  let at = line.length;
  for (const { bytes } of gaps) {
    packed.set(bytes, at);
    at += bytes.length;
  }
  return packed;
}

/** @internal Undefined if the bytes are no layout. The gaps are views of them. */
export function unpackLayout(packed: Uint8Array): Layout | undefined {
  let at = packed.indexOf(NEWLINE) + 1;
  const numbers = at
    ? ASCII.decode(packed.subarray(0, at - 1), true)
        ?.split(',')
        .map(Number)
    : [];
  if (!numbers || numbers.length < 4 || !numbers.every(Number.isSafeInteger)) return undefined;
  const [id, sequenceEnd, end, count] = numbers;
  if (count < 0) return undefined;
  const inside = numbers.slice(4, 4 + count);
  const gaps: Gap[] = [];
  let reached = sequenceEnd;
  for (let i = 4 + count; i < numbers.length; i += 2) {
    const [start, size] = [numbers[i], numbers[i + 1]];
    if (start < reached || !(size > 0)) return undefined;
    gaps.push({ start, bytes: packed.subarray(at, (at += size)) });
    reached = start + size;
  }
  return at === packed.length && reached <= end
    ? { id, sequenceEnd, end, gaps, inside }
    : undefined;
}

/** @internal The `id` of a layout that ends so far from its origin, and whose targets start so far from that. */
export function layoutIdOf(end: number, starts: readonly number[]): number {
  return digestOf([end, ...starts.slice().sort((a, b) => a - b)]);
}

/** @internal FNV-1a, of 32 bits. */
export function digestOf(values: ArrayLike<number>, start = 0, end = values.length): number {
  let digest = 0x811c9dc5;
  for (let i = start; i < end; i++) digest = Math.imul(digest ^ values[i], 0x01000193);
  return digest >>> 0;
}

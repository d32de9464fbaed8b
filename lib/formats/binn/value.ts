/** Anything that Binn holds. */
export type BinnValue =
  | null
  | boolean
  | number
  | bigint
  | string
  | Uint8Array
  | BinnTyped
  | BinnValue[]
  | Map<number, BinnValue>
  | { [key: string]: BinnValue };

/** The type codes that the specification names. All others are user types. */
export const BinnType = {
  null: 0x00,
  true: 0x01,
  false: 0x02,
  uint8: 0x20,
  int8: 0x21,
  uint16: 0x40,
  int16: 0x41,
  uint32: 0x60,
  int32: 0x61,
  float: 0x62,
  uint64: 0x80,
  int64: 0x81,
  double: 0x82,
  text: 0xa0,
  dateTime: 0xa1,
  date: 0xa2,
  time: 0xa3,
  decimal: 0xa4,
  blob: 0xc0,
  list: 0xe0,
  map: 0xe1,
  object: 0xe2,
} as const;

/** A value with its type code: a date, a time, a decimal, a user type or a number of a set width. */
export class BinnTyped {
  constructor(
    /** The code: one byte, or two if the first has the bit `0x10`. */
    readonly type: number,
    /**
     * As the code's top three bits say: `null`, a number (unsigned in a user type), text or bytes.
     * A user container holds the bytes of its count and items.
     */
    public value: null | number | bigint | string | Uint8Array,
  ) {}
}

/** @internal The top three bits of a type, which tell how its value is stored. */
export const [NOTHING, BYTE, WORD, DWORD, QWORD, STRING, BLOB, CONTAINER] = [
  0, 1, 2, 3, 4, 5, 6, 7,
];

/** @internal */
export function storageOf(type: number): number {
  return type >> (type > 0xff ? 13 : 5);
}

/** @internal Whether a number is a code of one or two bytes. */
export function isTypeCode(type: unknown): type is number {
  if (typeof type !== 'number' || (type & 0xffff) !== type) return false;
  return type > 0xff ? !!(type & 0x1000) : !(type & 0x10);
}

/** @internal Whether a type is one of the specification's integers or floats. */
export function isNumberType(type: number): boolean {
  return type >= 0x20 && type < 0xa0 && (type & 0x1f) <= (type >= 0x60 ? 2 : 1);
}

/** @internal Whether a number type holds a value exactly. */
export function holds(type: number, value: number | bigint): boolean {
  if (type === BinnType.double) return typeof value === 'number';
  if (type === BinnType.float) {
    return typeof value === 'number' && Object.is(Math.fround(value), value);
  }
  if (typeof value === 'number' && (!Number.isSafeInteger(value) || Object.is(value, -0))) {
    return false;
  }
  const span = 2 ** (4 << storageOf(type));
  return type & 1 ? value >= -span / 2 && value < span / 2 : value >= 0 && value < span;
}

/** @internal The type that a number gets by default: the narrowest integer, or else a double. */
export function usualType(value: number | bigint): number {
  for (let type = value < 0 ? 0x21 : 0x20; type < 0xa0; type += 0x20) {
    if (holds(type, value)) return type;
  }
  // A bigint that is too large gets the error of the widest integer.
  if (typeof value === 'number') return BinnType.double;
  return value < 0 ? BinnType.int64 : BinnType.uint64;
}

/** @internal The built-in class of a value, from any realm. */
export function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

/** @internal Whether a value is an object of no class, from any realm. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (tagOf(value) !== 'Object') return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return !prototype || !Object.getPrototypeOf(prototype);
}

/** @internal A key as it may stand in an error's path, with no control characters. */
export function label(key: string | number): string | number {
  if (typeof key === 'number') return key;
  const escape = (char: string): string => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return key.replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu, escape) || '""';
}

import { BinaryError, show } from './errors';
import { nearest, suggest } from './spelling';

/** Byte order. */
export type ByteOrder = 'big' | 'little';

/** Which bit of a byte comes first: the most or the least significant. */
export type BitOrder = 'msb' | 'lsb';

/** Bounds on the work that one value may cause. `Infinity` lifts a bound. */
export interface Limits {
  /** How deeply models may nest, through pointers too. Default: 500. */
  depth: number;
  /** How many array elements may take no bytes. Default: 262,144. */
  emptyElements: number;
  /** How many bytes may be read through pointers. Default: 8 times the input, plus 4 MiB. */
  pointerBytes: number;
  /** How many bytes `@Process` may produce in all. Default: 1 GiB. */
  decompressedBytes: number;
  /** How many bytes peeks and failed alternatives may read. Default: 64 times the input, plus 1 MiB. */
  rereadBytes: number;
  /** How many bytes one record of a stream may take. Default: 64 MiB. */
  recordBytes: number;
  /** How many bytes `resync` may read in vain, beyond 1 KiB for each that it passes. Default: 256 MiB. */
  resyncBytes: number;
}

/** Options of a call that writes. */
export interface WriteOptions {
  /** The byte order of fields that name none. Default: `'little'`. */
  endian?: ByteOrder;
  /** Anything that the model's callbacks need, given to them as `context.args`. */
  args?: unknown;
  /** Limits to change for this call. */
  limits?: Partial<Limits>;
  /** With `'fresh'`, a write forgets where the pieces of a loaded value lay, and its gaps. */
  placement?: 'fresh';
}

/** Options of a call that reads. */
export interface ReadOptions extends WriteOptions {
  /** With `false`, bytes and typed arrays are views of the input where they can be. */
  copy?: boolean;
  /** With `false`, a wrong checksum is read as it is, and saved so until the data changes. */
  verify?: boolean;
}

/** @internal Every call that reads or writes takes all of these, so that one object can serve both. */
export const CALL_OPTIONS = 'endian args limits placement copy verify trailing type';

/** @internal `pointerBytes` and `rereadBytes` are NaN until the input's size is known. */
export const DEFAULT_LIMITS: Limits = {
  depth: 500,
  emptyElements: 2 ** 18,
  pointerBytes: NaN,
  decompressedBytes: 2 ** 30,
  rereadBytes: NaN,
  recordBytes: 2 ** 26,
  resyncBytes: 2 ** 28,
};

/** @internal While a model is being built, this becomes a `SchemaError` with the field's path. */
export function badArgument(reason: string): never {
  throw new BinaryError('BAD_ARGUMENT', reason);
}

/** @internal Fails if a setting is neither absent nor one of its choices. */
export function checkChoice(name: string, value: unknown, ...choices: unknown[]): void {
  if (value === undefined || choices.includes(value)) return;
  badArgument(`${name} must be ${choices.map(show).join(' or ')}, not ${show(value)}`);
}

/** Calls check their options each time, so a list of names is split only once. */
const knownNames = /* @__PURE__ */ new Map<string, Set<string>>();

/**
 * Refuses an option that is not among `names`, which spaces separate, and suggests the nearest. The
 * library checks all its options so, and a function that makes a codec can do the same.
 *
 * @example
 * checkOptions({ mxa: 9 }, 'min max'); // throws: unknown option "mxa"; did you mean "max"?
 */
export function checkOptions(options: unknown, names: string): void {
  if (options === undefined) return;
  if (typeof options !== 'object')
    badArgument(`expected an object of options, got ${show(options)}`);
  let known = knownNames.get(names);
  if (!known) knownNames.set(names, (known = new Set(names.match(/\S+/g))));
  for (const name in options) {
    if (!known.has(name))
      badArgument(`unknown option ${show(name)}; ${suggest(name, [...known], 'options')}`);
  }
}

/** @internal For a function that takes no options, whose `surplus` arguments may be `map`'s. */
export function checkNoOptions([first]: unknown[]): void {
  if (typeof first === 'object') checkOptions(first, '');
}

/** @internal As `checkOptions`, for a call, which also takes any falsy value for no options. */
export function checkCall(options: unknown, names = CALL_OPTIONS): void {
  if (options) checkOptions(options, names);
}

/** @internal An object of callbacks may have state of its own, so only near misses are refused. */
export function checkSpelling(given: object, names: string): void {
  const absent = names.split(' ').filter((name) => !(name in given));
  for (const name of Object.keys(given)) {
    if (nearest(name, absent)) checkOptions({ [name]: 0 }, names);
  }
}

/** @internal */
export function checkFunction(value: unknown): void {
  if (typeof value !== 'function') badArgument(`expected a function, got ${show(value)}`);
}

/** @internal Undefined where the byte order is inherited. */
export function littleEndian(order: ByteOrder | undefined): boolean | undefined {
  checkChoice('endian', order, 'big', 'little');
  return order && order === 'little';
}

/** Whether a value can count bytes or elements. */
function isCount(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) >= 0;
}

/** @internal */
export function checkCount(name: string, value: number, least = 0, most = Infinity): number {
  if (isCount(value) && value >= least && value <= most) return value;
  const range = most < Infinity ? `${least} to ${most}` : `${least} up`;
  return badArgument(`${name} must be a whole number from ${range}, not ${show(value)}`);
}

/** @internal */
export function resolveLimits(changes: Partial<Limits> | undefined): Limits {
  if (!changes) return DEFAULT_LIMITS;
  if (typeof changes !== 'object') badArgument(`limits must be an object, not ${show(changes)}`);
  const limits = { ...DEFAULT_LIMITS };
  for (const [name, value] of Object.entries(changes)) {
    if (!Object.hasOwn(limits, name)) {
      const near = nearest(name, Object.keys(limits));
      if (near) badArgument(`unknown limit ${show(name)}; did you mean ${show(near)}?`);
      checkChoice('a limit', name, ...Object.keys(limits));
    }
    if (value === undefined) continue;
    limits[name as keyof Limits] = value === Infinity ? value : checkCount(`limits.${name}`, value);
  }
  return limits;
}

import { BinaryError, BinaryWriter, EncodeError, fromHex, toHex } from 'bytetag';
import { kindOf } from '../errors';
import { narrow } from '../integers';
import {
  ContainerBuilder,
  containerType,
  entriesOf,
  isContainerType,
  type Key,
} from './containers';
import { bitsOf, isFloatType, nanWith, writeFloat } from './floats';
import { writeScalar } from './scalars';
import {
  BinnType,
  BinnTyped,
  type BinnValue,
  BLOB,
  isPlainObject,
  label,
  storageOf,
  STRING,
  tagOf,
  usualType,
} from './value';
import { scalarValue, type Settings, typed } from './wire';

/** Marks an object that stands for what JSON lacks: `{ "$binn": type, "value": … }`. */
const MARK = '$binn';

/** @internal */
export function valueToPlain(trail: Trail, value: unknown): unknown {
  const container = containerType(value);
  if (container === undefined) return scalarToPlain(value);
  const entries = entriesOf(value as object).map(([key, item]) => [
    key,
    trail.within(label(key), () => valueToPlain(trail, item)),
  ]);
  if (container === BinnType.list) return entries.map(([, item]) => item);
  // Keys that a JSON object would move or misread go in pairs.
  const tricky = entries.some(([key]) => /^(\d+|\$binn|__proto__)$/.test(key as string));
  if (container === BinnType.object && !tricky) return Object.fromEntries(entries);
  return { [MARK]: container, value: entries };
}

function scalarToPlain(given: unknown): unknown {
  const { type, value } = typed(given);
  const bits = given instanceof BinnTyped && bitsOf(given);
  if (bits) return { [MARK]: type, value: `NaN:${bits}` };
  if (tagOf(value) === 'Uint8Array') return { [MARK]: type, value: toHex(value as Uint8Array) };
  const scalar = typeof value === 'bigint' ? narrow(value) : value;
  if (Object.is(scalar, -0)) return { [MARK]: type, value: '-0' };
  if (typeof scalar === 'bigint' || (typeof scalar === 'number' && !Number.isFinite(scalar))) {
    return { [MARK]: type, value: `${scalar}` };
  }
  if (given instanceof BinnTyped) return { [MARK]: type, value: scalar };
  return scalar ?? given;
}

/** @internal */
export function valueFromPlain(trail: Trail, plain: unknown, settings: Settings): BinnValue {
  const build = (type: number, entries: Iterable<[Key, unknown]>): BinnValue => {
    const builder = new ContainerBuilder(type, settings.typedNumbers);
    for (const [key, item] of entries) {
      trail.within(label(key), () => builder.add(key, valueFromPlain(trail, item, settings)));
    }
    return builder.finish();
  };
  if (Array.isArray(plain)) return build(BinnType.list, plain.entries());
  if (typeof plain === 'number') return scalarValue(usualType(plain), plain, settings);
  if (plain === null || typeof plain === 'boolean' || typeof plain === 'string') return plain;
  if (!isPlainObject(plain)) return trail.fail(`${kindOf(plain)} is not JSON`);
  if (!Object.hasOwn(plain, MARK)) return build(BinnType.object, Object.entries(plain));
  const { [MARK]: type, value, ...others } = plain;
  if (typeof type !== 'number' || value === undefined || Object.keys(others).length) {
    return trail.fail(`expected { "${MARK}": a type code, "value": … }`);
  }
  if (type === BinnType.list) trail.fail('a list is written as an array');
  if (isContainerType(type)) {
    const keyType = type === BinnType.map ? 'number' : 'string';
    const isPair = (pair: unknown): boolean =>
      Array.isArray(pair) && pair.length === 2 && typeof pair[0] === keyType;
    if (Array.isArray(value) && value.every(isPair)) return build(type, value as [Key, unknown][]);
    trail.fail(`expected pairs of a ${keyType} and a value`);
  }
  if (isFloatType(type) && typeof value === 'string' && /^NaN:[\da-f]+$/i.test(value))
    return nanWith(type, value.slice(4).toLowerCase());
  const scalar = typed(new BinnTyped(type, parseScalar(type, value)));
  // Writing it is the one test of whether the type holds it.
  if (isFloatType(type)) writeFloat(trail, scalar);
  else writeScalar(trail, type, scalar.value);
  return scalarValue(type, scalar.value, settings);
}

function parseScalar(type: number, value: unknown): BinnTyped['value'] {
  const storage = storageOf(type);
  if (typeof value !== 'string' || storage === STRING) return value as BinnTyped['value'];
  if (storage >= BLOB) return fromHex(value);
  if (/^(NaN|-?Infinity|-0)$/.test(value)) return Number(value);
  return /^-?\d+$/.test(value) ? narrow(BigInt(value)) : value;
}

/** A writer whose bytes are thrown away. It keeps the path of keys, and bounds the depth. */
type Trail = BinaryWriter;

/** @internal Runs a conversion outside any read or write. An error's reason gets the keys to it. */
export function withTrail<T>(convert: (trail: Trail) => T): T {
  try {
    return convert(new BinaryWriter());
  } catch (error) {
    if (!(error instanceof EncodeError)) throw error;
    const { code, path, reason, cause } = error;
    const place = path.length > 200 ? `${path.slice(0, 200)}…` : path;
    throw new BinaryError(code, path ? `at ${place}: ${reason}` : reason, { cause });
  }
}

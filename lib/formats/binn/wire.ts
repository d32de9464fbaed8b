import { BinaryError, type BinaryReader, type BinaryWriter, codec } from 'bytetag';
import { failAt, kindOf } from '../errors';
import {
  ContainerBuilder,
  containerType,
  entriesOf,
  isContainerType,
  type Key,
} from './containers';
import { bitsOf, isFloatType, readFloat, writeFloat } from './floats';
import {
  containerSize,
  type MapKeys,
  readMapKey,
  readSize,
  writeMapKey,
  writeSize,
} from './integers';
import { readScalar, writeScalar } from './scalars';
import {
  BinnType,
  BinnTyped,
  type BinnValue,
  isNumberType,
  isTypeCode,
  label,
  tagOf,
  usualType,
} from './value';

/** Options of a Binn codec. */
export interface BinnOptions {
  /**
   * How a map's keys are stored: `'int32'` (the default) as the specification says, or
   * `'compact'` as version 3.0 of the C library writes them.
   */
  mapKeys?: MapKeys;
  /** Reads a number as a `BinnTyped` wherever it is not stored as it would be by default. */
  typedNumbers?: boolean;
}

/** @internal */
export type Settings = Required<BinnOptions>;

/** @internal */
export function settingsOf({
  mapKeys = 'int32',
  typedNumbers = false,
}: BinnOptions = {}): Settings {
  if (mapKeys === 'int32' || mapKeys === 'compact') return { mapKeys, typedNumbers };
  throw new BinaryError('BAD_ARGUMENT', 'mapKeys must be "int32" or "compact"');
}

const OBJECT_KEY = codec.str({ prefix: 8 });
const CONTENT_SIZE = containerSize(1);

/** @internal The value of a type code and its scalar. A number keeps a type that is worth knowing. */
export function scalarValue(
  type: number,
  value: BinnTyped['value'],
  settings: Settings,
): BinnValue {
  if (type <= BinnType.false) return type === BinnType.null ? null : type === BinnType.true;
  if (type === BinnType.text || type === BinnType.blob) return value;
  const usual = isNumberType(type) && type === usualType(value as number);
  // A double must stay one even if it is edited to a whole number.
  const bare = usual && (settings.typedNumbers || type !== BinnType.double);
  return bare ? value : new BinnTyped(type, value);
}

/** @internal */
export function readValue(reader: BinaryReader, settings: Settings, outermost = false): BinnValue {
  let type = reader.u8();
  if (type & 0x10) type = (type << 8) | reader.u8();
  if (isContainerType(type)) return readContainer(reader, type, settings, outermost);
  if (!isFloatType(type)) return scalarValue(type, readScalar(reader, type), settings);
  // With no container to remember the bits of a NaN, the reader hides them in the model's instance.
  if (outermost && type === BinnType.double) return reader.f64be();
  const float = readFloat(reader, type);
  return bitsOf(float) ? float : scalarValue(type, float.value, settings);
}

function readContainer(
  reader: BinaryReader,
  type: number,
  settings: Settings,
  outermost: boolean,
): BinnValue {
  const start = reader.position - 1;
  const size = readSize(reader);
  const count = readSize(reader);
  const builder = new ContainerBuilder(type, settings.typedNumbers);
  // Every item takes a byte, so a false count soon runs into the size or the end of the input.
  let index = 0;
  for (; index < count && reader.position - start < size; index++) {
    let key: Key = index;
    if (type === BinnType.map) key = readMapKey(reader, settings.mapKeys);
    else if (type === BinnType.object) key = reader.read(OBJECT_KEY);
    reader.within(label(key), () => builder.add(key, readValue(reader, settings)));
  }
  const taken = reader.position - start;
  if (index < count || taken > size) {
    failAt(reader, start, `the size is ${size}, too small for a count of ${count}`, 'BAD_LENGTH');
  }
  // The example in BinnGo's README overstates its size.
  if (taken < size && !(outermost && reader.atEnd)) {
    failAt(reader, start, `the size is ${size}, but the container takes ${taken}`, 'BAD_LENGTH');
  }
  return builder.finish();
}

/** @internal The type code and the scalar of anything but a list, a map or an object. */
export function typed(value: unknown): BinnTyped {
  if (value instanceof BinnTyped) {
    if (isTypeCode(value.type) && !isContainerType(value.type)) return value;
    throw new BinaryError('BAD_VALUE', `${kindOf(value.type)} is not a type for a BinnTyped`);
  }
  if (value === null) return new BinnTyped(BinnType.null, null);
  if (typeof value === 'boolean')
    return new BinnTyped(value ? BinnType.true : BinnType.false, null);
  if (typeof value === 'string') return new BinnTyped(BinnType.text, value);
  if (typeof value === 'number' || typeof value === 'bigint') {
    return new BinnTyped(usualType(value), value);
  }
  if (tagOf(value) === 'Uint8Array') return new BinnTyped(BinnType.blob, value as Uint8Array);
  const hint =
    tagOf(value) === 'Date'
      ? '; use new BinnTyped(BinnType.dateTime, text)'
      : tagOf(value) === 'Object'
        ? '; for an annotated class, use binnObject'
        : '';
  throw new BinaryError('BAD_VALUE', `Binn cannot hold ${kindOf(value)}${hint}`);
}

/** @internal */
export function writeValue(writer: BinaryWriter, value: unknown, settings: Settings): void {
  const container = containerType(value);
  if (container === undefined) {
    const scalar = typed(value);
    const { type } = scalar;
    if (type > 0xff) writer.u16be(type);
    else writer.u8(type);
    if (!isFloatType(type)) writeScalar(writer, type, scalar.value);
    else writeFloat(writer, scalar);
    return;
  }
  const entries = entriesOf(value as object);
  writer.u8(container).section(CONTENT_SIZE, (inner) => {
    writeSize(inner, entries.length);
    for (const [key, item] of entries) {
      if (container === BinnType.map) writeMapKey(inner, key, settings.mapKeys);
      inner.within(label(key), () => {
        if (container === BinnType.object) inner.write(key, { type: OBJECT_KEY });
        writeValue(inner, item, settings);
      });
    }
  });
}

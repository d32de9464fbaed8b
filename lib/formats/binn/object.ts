import { checkOptions, type Class, type Codec, codec, describeType, type TypeInfo } from 'bytetag';
import { fromBinn, toBinn } from './instances';
import { valueFromPlain, valueToPlain, withTrail } from './plain';
import { type BinnOptions, readValue, settingsOf, writeValue } from './wire';

/**
 * An instance of an annotated class, as a Binn object with a key for each field. Keys that the
 * class lacks travel with the instance, and are written back.
 * @example decode(binn(), encode(new Point(), { type: binnObject(Point) })); // => { x: 0, y: 0 }
 */
export function binnObject<T>(
  type: Class<T> | (() => Class<T>),
  options?: Pick<BinnOptions, 'mapKeys'>,
): Codec<T> {
  checkOptions(options, 'mapKeys');
  const settings = settingsOf(options);
  // Asked late, since the class may still be being declared.
  let known: TypeInfo | undefined;
  const info = (): TypeInfo => (known ??= describeType(type));
  return codec.custom<T>({
    read(reader) {
      const start = reader.position;
      const value = readValue(reader, settings, true);
      const end = reader.position;
      // From here on, an error has the offset of the whole object.
      const instance = fromBinn(reader.seek(start), info(), value);
      reader.seek(end);
      return instance as T;
    },
    write: (writer, value) => writeValue(writer, toBinn(writer, info(), value), settings),
    toPlain: (value) => withTrail((trail) => valueToPlain(trail, toBinn(trail, info(), value))),
    fromPlain: (plain) =>
      withTrail((trail) => fromBinn(trail, info(), valueFromPlain(trail, plain, settings)) as T),
  });
}

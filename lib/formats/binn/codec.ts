import { checkOptions, type Codec, codec } from 'bytetag';
import { bare } from './containers';
import { valueFromPlain, valueToPlain, withTrail } from './plain';
import type { BinnValue } from './value';
import { type BinnOptions, readValue, settingsOf, writeValue } from './wire';

/**
 * Any Binn value. Name the type that you expect, as in `binn<string[]>()`; it is not checked.
 * @example decode(binn(), fromHex('e0 05 01 207b')); // => [123]
 */
export function binn<T = BinnValue>(options?: BinnOptions): Codec<NoInfer<T>> {
  checkOptions(options, 'mapKeys typedNumbers');
  const settings = settingsOf(options);
  const finish = (value: BinnValue): T => bare(value, settings.typedNumbers) as T;
  return codec.custom<T>({
    read: (reader) => finish(readValue(reader, settings, true)),
    write: (writer, value) => writeValue(writer, value, settings),
    toPlain: (value) => withTrail((trail) => valueToPlain(trail, value)),
    fromPlain: (plain) => finish(withTrail((trail) => valueFromPlain(trail, plain, settings))),
  });
}

import { asBytes, tagOf } from '../io/bytes';
import { show } from '../io/errors';
import { bytesForm } from './bytes';
import { bigintForm, numberForm } from './scalars';
import type { Form, ShapeOf } from './walk';

type Elements = ArrayBufferView & Record<number, unknown> & { length: number };

const USUAL_NANS = ['7e00', '7fc00000', '7ff8000000000000'];
const NAN_WITH_BITS = /^NaN:([\da-f]+)$/i;

/** The bits of a float array's elements, which a number could not be trusted to carry. */
function bitsOf(array: Elements, size: number): Elements {
  const Bits = size === 2 ? Uint16Array : size === 4 ? Uint32Array : BigUint64Array;
  return new Bits(array.buffer as ArrayBuffer, array.byteOffset, array.length);
}

/** @internal An array of its elements' forms. An unusual NaN comes with its bits. */
export const typedArrayForm: Form<ShapeOf<'typedArray'>> = {
  toPlain(walk, value, { type }) {
    if (tagOf(value) !== type.name) walk.refuse(`an instance of ${type.name}`, value);
    const array = value as Elements;
    if (type.name === 'Uint8Array') return bytesForm.toPlain(walk, asBytes(array));
    let bits: Elements | undefined;
    return walk.each(array, (item, i) => {
      if (typeof item === 'bigint') return `${item}`;
      if (!Number.isNaN(item)) return numberForm.toPlain(walk, item);
      const hex = ((bits ??= bitsOf(array, type.BYTES_PER_ELEMENT))[i] as number).toString(16);
      return USUAL_NANS.includes(hex) ? 'NaN' : `NaN:${hex}`;
    });
  },

  fromPlain(walk, plain, { type }) {
    const { name, BYTES_PER_ELEMENT: size } = type;
    if (name === 'Uint8Array') return bytesForm.fromPlain(walk, plain);
    if (!Array.isArray(plain)) return walk.refuse('an array', plain);
    const array = new type(new ArrayBuffer(plain.length * size)) as Elements;
    const bits = name.startsWith('Float') ? bitsOf(array, size) : undefined;
    const element = name.startsWith('Big') ? bigintForm : numberForm;
    walk.each(plain, (item, i) => {
      if (bits && typeof item === 'string' && item.startsWith('NaN')) {
        const hex = item === 'NaN' ? USUAL_NANS[size >> 2] : NAN_WITH_BITS.exec(item)?.[1];
        if (hex?.length === 2 * size) bits[i] = size === 8 ? BigInt(`0x${hex}`) : parseInt(hex, 16);
        if (!Number.isNaN(array[i])) walk.fail(`${show(item)} is not a NaN of ${name}`);
        return;
      }
      const value = (array[i] = element.fromPlain(walk, item));
      const fits = bits ? Number.isFinite(array[i]) === Number.isFinite(value) : array[i] === value;
      if (!fits) walk.fail(`${show(value)} does not fit in ${name}`, 'OUT_OF_RANGE');
    });
    return array;
  },
};

import { pathOf } from '../api/records';
import type { Coder } from '../codecs/core/coder';
import type { Shape } from '../codecs/core/shape';
import type { Model } from '../codecs/model/model';
import { bitsOf, numberWith, usualNaN } from '../codecs/values/nan-bits';
import { sameBytes } from '../io/bytes';
import { BinaryError } from '../io/errors';
import type { Fields } from '../io/frame';
import { hiddenBytes } from '../io/hidden';
import { settleHidden } from '../io/unsettled';
import { CALL_OPTIONS, checkCall } from '../io/options';
import type { Type } from '../io/types';
import { coderFor, coderOf } from '../schema/models';
import { fieldBytesForm, hiddenFromPlain, hiddenToPlain } from './bytes';
import { arrayForm, mapForm, optionalForm } from './collections';
import { freeForm } from './free-form';
import { finish } from './instances';
import { checkKeys } from './keys';
import { modelForm } from './models';
import { convertedForm, customForm } from './opaque';
import { bigintForm, constantForm, dateForm, numberForm, sameForm } from './scalars';
import { selfMarshalingForm } from './self-marshaling';
import { surveyOf } from './survey';
import { typedArrayForm } from './typed-arrays';
import { unionForm } from './unions';
import { type Form, has, type Json, type JsonOptions, Walk } from './walk';

/** Options of {@link toPlain}. */
export interface ToPlainOptions<T = unknown> extends JsonOptions {
  /** The value's type, where it is not an instance of a model. */
  type?: Type<T>;
}

/** The object that `decode` and `encode` share may be given too. */
const JSON_OPTIONS = `groups version ${CALL_OPTIONS}`;

/** Where the JSON of a top-level NaN has the bits of the number itself. */
const OWN_BITS = ':number';

const FORMS: Record<Shape['kind'], Form<never>> = {
  number: numberForm,
  bigint: bigintForm,
  boolean: sameForm,
  string: sameForm,
  bytes: fieldBytesForm,
  date: dateForm,
  constant: constantForm,
  typedArray: typedArrayForm,
  array: arrayForm,
  map: mapForm,
  optional: optionalForm,
  union: unionForm,
  model: modelForm,
  converted: convertedForm,
  custom: customForm,
  unknown: freeForm,
};

function formOf(shape: Shape): Form {
  const manual = shape.kind === 'model' && (shape.model as Model).manual;
  return (manual ? selfMarshalingForm : FORMS[shape.kind]) as Form;
}

function run<T>(
  direction: Walk['direction'],
  coder: Coder,
  options: JsonOptions | undefined,
  convert: (walk: Walk) => T,
): T {
  const walk = new Walk(direction, options ?? {}, pathOf(coder), formOf);
  surveyOf(coder);
  try {
    return convert(walk);
  } catch (error) {
    if (error instanceof BinaryError) throw error;
    return walk.blame(error);
  }
}

/** Whether the top-level JSON is a wrapper, for a value with no object to keep hidden bytes in. */
function isWrapper(plain: unknown): plain is Fields {
  return has(plain, '$hidden') && has(plain, '$value') && !has(plain, '$case');
}

/**
 * Turns a value into data for `JSON.stringify`, from which {@link fromPlain} gets it back whole.
 * @example JSON.stringify(toPlain(new Point())); // => '{"x":0,"y":0}'
 */
export function toPlain<T>(value: T, options?: ToPlainOptions<T>): Json {
  checkCall(options, JSON_OPTIONS);
  const coder = coderFor(value, options?.type);
  return run('toPlain', coder, options, (walk) => {
    walk.owner.original = settleHidden(hiddenBytes.get(value as object));
    const hidden = (walk.owner.hidden = new Map(walk.owner.original));
    walk.loose = value;
    const plain = walk.toPlain(coder.shape, value);
    const bits = Number.isNaN(value) && bitsOf(value as number, 8);
    if (bits && !sameBytes(bits, usualNaN(8))) hidden.set(OWN_BITS, bits);
    if (!((walk.loose || bits) && hidden.size) && !isWrapper(plain)) return plain;
    return { $value: plain, $hidden: hiddenToPlain(walk, hidden) };
  });
}

/**
 * Builds a value from its JSON form, as `JSON.parse` gives it. Keys and kinds are checked.
 * @example const point = fromPlain(Point, JSON.parse('{ "x": 1, "y": 2 }'));
 */
export function fromPlain<T>(type: Type<T>, plain: unknown, options?: JsonOptions): T {
  checkCall(options, JSON_OPTIONS);
  const coder = coderOf(type);
  return run('fromPlain', coder, options, (walk) => {
    let content = plain;
    if (coder.shape.kind !== 'model' && isWrapper(plain)) {
      checkKeys(walk, plain, '$value', '$hidden');
      walk.owner.hidden = hiddenFromPlain(walk, plain.$hidden);
      content = plain.$value;
    }
    const value = walk.fromPlain(coder.shape, content);
    finish(walk.owner, value);
    const bits = Number.isNaN(value) && walk.owner.hidden?.get(OWN_BITS);
    const nan = bits && bits.length === 8 && numberWith(bits);
    return (Number.isNaN(nan) ? nan : value) as T;
  });
}

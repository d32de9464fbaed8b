import { CoderFactory } from '../codecs/core/factory';
import { isPlainObject } from '../codecs/core/shape';
import { PlainModel } from '../codecs/model/plain';
import { annotate } from '../decorators/annotate';
import { Struct, STRUCT_OPTIONS } from '../decorators/struct';
import { show } from '../io/errors';
import { badArgument, checkOptions } from '../io/options';
import type { Class, StructCodec, Type, ValueOf } from '../io/types';
import type { StructOptions } from '../schema/annotation';
import { atPath, pathOf } from '../schema/declaration';
import { lineageOf, MODEL_KIND } from '../schema/registry';

type FieldType = Type<unknown, Record<string, unknown>>;

/** The fields of `codec.struct`, in order. Each is a type, or a list of decorators and then a type. */
export type StructFields = Record<
  string,
  FieldType | readonly [...((target: never, site: never) => unknown)[], FieldType]
>;

/** Options of `codec.struct`: those of `@Struct`, and a name. */
export interface StructCodecOptions extends Omit<StructOptions, 'construct'> {
  /** What the paths of errors start with, as a class's name would. */
  name?: string;
}

type FieldValue<Field> = ValueOf<Field extends readonly [...unknown[], infer Last] ? Last : Field>;

type KeyOfAny<Union> = Union extends unknown ? keyof Union : never;

/** The type of `If` has a key for this purpose. */
type ConditionalKeys<Fields> = {
  [Key in keyof Fields]: Fields[Key] extends readonly (infer Part)[]
    ? 'conditional' extends KeyOfAny<Part>
      ? Key
      : never
    : never;
}[keyof Fields];

/** The plain object that `codec.struct` makes of some fields. One with `If` is optional. */
export type StructValue<Fields> = {
  -readonly [Key in Exclude<keyof Fields, ConditionalKeys<Fields>>]: FieldValue<Fields[Key]>;
} & {
  -readonly [Key in ConditionalKeys<Fields>]?: FieldValue<Fields[Key]>;
} extends infer Value
  ? { [Key in keyof Value]: Value[Key] }
  : never;

type Decorator = (target: object, site?: string) => void;

/** The type at the end of a field's list is that of its value, which these would change. */
const RESHAPING = ['repeat', 'convert'];

function declareField(type: Class, name: string, field: unknown): void {
  if (/^(0|[1-9]\d*)$/.test(name) || !name)
    badArgument('an object does not keep such a key in order; choose another name');
  const parts: unknown[] = Array.isArray(field) ? field : [field];
  for (const decorator of parts.slice(0, -1)) {
    if (typeof decorator !== 'function' || /^class\b/.test(`${decorator}`))
      badArgument('a list holds decorators, and then one type as its last element');
    (decorator as Decorator)(type.prototype as object, name);
  }
  const value = parts.at(-1) as Type | undefined;
  if (!value) badArgument(`expected a class or a codec, got ${show(value)}`);
  (annotate('Field', { value }) as Decorator)(type.prototype as object, name);
}

/** A class that is never instantiated, and is declared as a decorated one would be. */
function declare(fields: StructFields, options: StructCodecOptions | undefined): Class {
  checkOptions(options, `name ${STRUCT_OPTIONS}`.replace(' construct', ''));
  const { name = '', ...layout } = options ?? {};
  if (typeof name !== 'string') badArgument(`name must be a string, not ${show(name)}`);
  if (!isPlainObject(fields)) badArgument(`expected an object of fields, got ${show(fields)}`);
  const type = Object.assign(class {}, { [MODEL_KIND]: PlainModel });
  Object.defineProperty(type, 'name', { value: name });
  Struct({ ...layout, construct: false })(type);
  for (const [key, field] of Object.entries(fields))
    atPath(pathOf(type, key), () => declareField(type, key, field));
  for (const { decorator, property, facts } of lineageOf(type).flat()) {
    if (!RESHAPING.some((slot) => slot in facts)) continue;
    const advice =
      'convert' in facts ? 'codec.convert' : 'a codec with a count, such as codec.array';
    atPath(pathOf(type, property), () =>
      badArgument(`${decorator} would change the field's type; use ${advice}`),
    );
  }
  return type;
}

/** @internal */
export function structCodec<T, Fields extends StructFields>(
  fields: Fields,
  options?: StructCodecOptions,
): StructCodec<T, Fields> {
  let type: Class | undefined;
  const factory = new CoderFactory<T>((binder) => binder.bind((type ??= declare(fields, options))));
  return Object.assign(factory, { fields });
}

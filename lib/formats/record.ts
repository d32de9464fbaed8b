import { Field, type Type } from 'bytetag';

/** @internal Makes a model of the given fields, without decorator syntax, as their types vary. */
export function record<T>(name: string, fields: { [Key in keyof T]: Type<T[Key]> }): Type<T> {
  const model = { [name]: class {} }[name];
  for (const [key, type] of Object.entries<Type>(fields)) Field(type)(model.prototype, key);
  return model as Type<T>;
}

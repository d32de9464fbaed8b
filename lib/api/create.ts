import type { Model } from '../codecs/model/model';
import { show } from '../io/errors';
import type { Fields } from '../io/frame';
import { badArgument, checkNoOptions } from '../io/options';
import { suggest } from '../io/spelling';
import type { Class, StructCodec } from '../io/types';
import { coderOf } from '../schema/models';

/**
 * Makes an instance with some properties set. Unlike `Object.assign`, it refuses a misspelt key.
 * @example create(Point, { x: 3 }); // => { x: 3, y: 0 }
 */
export function create<T>(
  type: Class<T> | StructCodec<T>,
  properties?: NoInfer<Partial<T>>,
  ...none: []
): T {
  checkNoOptions(none);
  const { shape } = coderOf(type);
  if (shape.kind !== 'model') badArgument('expected a class or a struct, got another codec');
  const model = shape.model as Model;
  return assign(model.create(), properties, model) as T;
}

/** @internal Sets properties. With a model, each must be a field or something that `self` has. */
export function assign(self: Fields, properties: unknown, model: Model | undefined): Fields {
  if (properties === undefined) return self;
  if (typeof properties !== 'object' || !properties)
    badArgument(`expected an object of properties, got ${show(properties)}`);
  for (const [key, value] of Object.entries(properties)) {
    const isThere = Object.hasOwn(self, key) || (key in self && !(key in Object.prototype));
    if (key === '__proto__' || (model && !isThere && !(key && model.declared.has(key)))) {
      const keys = new Set([...(model?.declared.keys() ?? []), ...Object.keys(self)]);
      const advice = suggest(key, [...keys].filter(Boolean), 'properties');
      badArgument(`${model?.name || 'the value'} has no property ${show(key)}; ${advice}`);
    }
    self[key] = value;
  }
  return self;
}

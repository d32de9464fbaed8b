import type { FoundField } from '../codecs/core/factory';
import { NUMBER, type Shape, UNKNOWN } from '../codecs/core/shape';
import type { Field } from '../codecs/model/field';
import type { Model } from '../codecs/model/model';
import { show } from '../io/errors';
import { badArgument } from '../io/options';

/** @internal Follows a name or a dotted path that starts at one of some fields. */
export function findAmong(fields: Field[], dotted: string): FoundField {
  const path = dotted.split('.');
  const earlier = fields.filter(({ reserved }) => !reserved);
  const field = earlier.find(({ name }) => name === path[0]);
  if (!field) {
    const names = earlier.map(({ name }) => name).join(', ') || 'none';
    badArgument(`${show(path[0])} is not an earlier field (those are: ${names}); declare it first`);
  }
  field.isNamed = true;
  let { shape } = field.coder;
  let settable = true;
  let direct = true;
  for (const name of path.slice(1)) {
    settable &&=
      shape.kind === 'array' ? name !== 'length' : !/bytes|string|map|typed/.test(shape.kind);
    direct &&= shape.kind === 'model' ? !(shape.model as Model).manual : shape.kind === 'array';
    shape = partOf(shape, name) ?? badArgument(`${show(dotted)} has no field ${show(name)}`);
  }
  if (shape.kind === 'converted') shape.exact = true;
  return { path, name: dotted, shape, settable, direct };
}

function partOf(shape: Shape, name: string): Shape | undefined {
  if (shape.kind === 'array' && /^\d+$/.test(name)) return shape.element;
  if (shape.kind === 'number' || shape.kind === 'bigint' || shape.kind === 'boolean')
    return undefined;
  if (shape.kind !== 'model') return name === 'length' ? NUMBER : UNKNOWN;
  const { fields, busy, manual } = shape.model as Model;
  const field = fields.find((each) => each.name === name && !each.reserved);
  return field?.coder.shape ?? (busy || manual ? UNKNOWN : undefined);
}

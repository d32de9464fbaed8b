import { type Coder, Recipe, type Scope } from '../codecs/coder';
import type { Model } from '../codecs/model';
import { Reference } from '../codecs/reference';
import { NUMBER, type Shape, UNKNOWN } from '../codecs/shape';
import { show } from '../io/errors';
import { badArgument } from '../io/options';
import type { Type } from '../io/types';

/** @internal The surroundings of one field, or of a top-level codec, while it is bound. */
export class FieldScope implements Scope {
  packed = false;
  derives = false;
  watches = false;
  private readonly kinds = new Map<string, number>();

  constructor(
    private readonly modelOf: (type: unknown) => Model,
    private readonly model?: Model,
    readonly lsb = false,
  ) {}

  bind(type: Type): Coder {
    return type instanceof Recipe ? type.make(this) : this.modelOf(type);
  }

  reference(dotted: string): Reference {
    const path = dotted.split('.');
    const earlier = this.model?.fields.filter(({ reserved }) => !reserved) ?? [];
    const field = earlier.find(({ name }) => name === path[0]);
    if (!field) {
      const names = earlier.map(({ name }) => name).join(', ') || 'none';
      badArgument(
        `${show(path[0])} is not an earlier field (those are: ${names}); declare it first`,
      );
    }
    field.references++;
    this.watches ||= path.length > 1;
    let { shape } = field.coder;
    let settable = true;
    for (const name of path.slice(1)) {
      settable &&= !/array|bytes|string|map/i.test(shape.kind);
      shape = partOf(shape, name) ?? badArgument(`${show(dotted)} has no field ${show(name)}`);
    }
    return new Reference(path, shape, settable);
  }

  unique(kind: string): string {
    const count = (this.kinds.get(kind) ?? 0) + 1;
    this.kinds.set(kind, count);
    return count > 1 ? kind + count : kind;
  }
}

function partOf(shape: Shape, name: string): Shape | undefined {
  if (shape.kind === 'array' && /^\d+$/.test(name)) return shape.element;
  if (shape.kind === 'number' || shape.kind === 'bigint' || shape.kind === 'boolean')
    return undefined;
  if (shape.kind !== 'model') return name === 'length' ? NUMBER : UNKNOWN;
  const { fields, busy, manual } = shape.model;
  const field = fields.find((each) => each.name === name && !each.reserved);
  return field?.coder.shape ?? (busy || manual ? UNKNOWN : undefined);
}

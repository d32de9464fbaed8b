import type { Coder } from '../codecs/core/coder';
import { type Binder, CoderFactory, type FoundField, type Layers } from '../codecs/core/factory';
import { NUMBER, type Shape, UNKNOWN } from '../codecs/core/shape';
import type { Model } from '../codecs/model/model';
import type { UserFunction } from '../io/cursor';
import { show } from '../io/errors';
import { badArgument } from '../io/options';
import type { Type } from '../io/types';
import { propertiesUsed } from './usage';

/** @internal The surroundings of one field, or of a top-level codec, while it is bound. */
export class FieldBinder implements Binder {
  readonly declared: ReadonlyMap<string, Layers>;
  private readonly kinds = new Map<string, number>();

  constructor(
    private readonly modelOf: (type: unknown) => Model,
    readonly model: Model | undefined = undefined,
    readonly name = '',
    readonly lsb = false,
  ) {
    this.declared = model?.declared ?? new Map();
  }

  bind(type: Type): Coder {
    return type instanceof CoderFactory ? type.make(this) : this.modelOf(type);
  }

  findField(dotted: string): FoundField {
    const path = dotted.split('.');
    const earlier = this.model?.fields.filter(({ reserved }) => !reserved) ?? [];
    const field = earlier.find(({ name }) => name === path[0]);
    if (!field) {
      const names = earlier.map(({ name }) => name).join(', ') || 'none';
      badArgument(
        `${show(path[0])} is not an earlier field (those are: ${names}); declare it first`,
      );
    }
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

  checkUse(callback: UserFunction, index: number): void {
    const unread = [...this.declared.keys()].slice(this.model?.fields.length);
    // It would see data while writing, and only initial values while reading.
    const early = propertiesUsed(`${callback}`, index).find((name) => unread.includes(name));
    if (early)
      badArgument(
        `a callback uses ${early}, which has not been read at this point; use earlier fields`,
      );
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
  const { fields, busy, manual } = shape.model as Model;
  const field = fields.find((each) => each.name === name && !each.reserved);
  return field?.coder.shape ?? (busy || manual ? UNKNOWN : undefined);
}

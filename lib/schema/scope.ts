import { type Coder, Recipe, type Scope } from '../codecs/coder';
import type { Model } from '../codecs/model';
import { Reference } from '../codecs/reference';
import { NUMBER, type Shape, UNKNOWN } from '../codecs/shape';
import { type Callback, wantsContext } from '../io/cursor';
import { show } from '../io/errors';
import { badArgument } from '../io/options';
import type { Type } from '../io/types';
import { propertiesUsed } from './usage';

/** @internal The surroundings of one field, or of a top-level codec, while it is bound. */
export class FieldScope implements Scope {
  packed = false;
  bitOrders = 0;
  derives = false;
  watches = false;
  looksUp = false;
  jumps = false;
  private readonly kinds = new Map<string, number>();

  constructor(
    private readonly modelOf: (type: unknown) => Model,
    private readonly model?: Model,
    readonly lsb = false,
    /** This field's name, and those of the fields after it. */
    private readonly unread: string[] = [],
  ) {}

  bind(type: Type): Coder {
    if (type instanceof Recipe) return type.make(this);
    const model = this.modelOf(type);
    this.packed ||= model.packed;
    if (model.packed) this.bitOrders |= model.bitOrders;
    this.jumps ||= model.jumps;
    // What a model that is still being built will hold is not known.
    this.looksUp ||= model.looksUp || model.busy;
    return model;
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
      settable &&=
        shape.kind === 'array' ? name !== 'length' : !/bytes|string|map|typed/.test(shape.kind);
      shape = partOf(shape, name) ?? badArgument(`${show(dotted)} has no field ${show(name)}`);
    }
    if (shape.kind === 'converted') shape.exact = true;
    return new Reference(path, shape, settable);
  }

  watch(callback: Callback, index: number): void {
    if (callback.length && callback.length <= index) return;
    const { names, complete } = propertiesUsed(`${callback}`, index);
    // It would see data while writing, and only initial values while reading.
    const unread = names.find((name) => this.unread.includes(name));
    if (unread)
      badArgument(
        `a callback uses ${unread}, which has not been read at this point; use earlier fields`,
      );
    const fields = names.map((name) => this.model?.fields.find((field) => field.name === name));
    for (const field of fields) if (field) field.references++;
    const plain = fields.every(
      (field) => field && /number|bigint|boolean|string/.test(field.coder.shape.kind),
    );
    this.watches ||= !complete || !plain;
    this.looksUp ||= wantsContext(callback, index + 1);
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

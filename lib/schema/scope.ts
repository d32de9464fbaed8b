import { type Coder, Recipe, type Scope } from '../codecs/coder';
import type { Model } from '../codecs/model';
import { Reference } from '../codecs/reference';
import { NUMBER, type Shape, UNKNOWN } from '../codecs/shape';
import type { Callback } from '../io/cursor';
import { show } from '../io/errors';
import { badArgument } from '../io/options';
import type { Type } from '../io/types';

/** @internal The surroundings of one field, or of a top-level codec, while it is bound. */
export class FieldScope implements Scope {
  packed = false;
  derives = false;
  watches = false;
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
    this.jumps ||= model.jumps;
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

  /**
   * Such a callback would see data while writing and only initial values while reading. Looking at
   * its source finds the plain cases without running it.
   */
  inspect(callback: Callback, index: number): void {
    for (const name of propertiesUsed(`${callback}`, index)) {
      if (this.unread.includes(name)) {
        badArgument(
          `a callback uses ${name}, which has not been read at this point; use earlier fields`,
        );
      }
    }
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

/** The properties that a function's source plainly takes from its argument at `index`. */
function propertiesUsed(source: string, index: number): string[] {
  const [, parameters, body] = /^(?:function\s*\w*\s*)?\(?([\w\s,]*)(.*)/s.exec(source)!;
  const self = parameters.split(',')[index]?.trim();
  if (self === '' && body[0] === '{') {
    const pattern = /^\{([\w\s,:]*)\}/.exec(body)?.[1] ?? '';
    return pattern
      .split(',')
      .map((part) => part.split(':')[0].trim())
      .filter(Boolean);
  }
  // An inner function may give the name another meaning, and quoted text has none.
  if (!self || /=>|function|['"`/]/.test(body.replace('=>', '').replace(/(['"])\w*\1/g, '')))
    return [];
  return Array.from(
    body.matchAll(new RegExp(`(?<![\\w.$])${self}\\??\\.([\\w$]+)`, 'g')),
    ([, name]) => name,
  );
}

import type { Coder } from '../codecs/core/coder';
import { type Binder, CoderFactory, type FoundField, type Layers } from '../codecs/core/factory';
import { JUDGES } from '../codecs/core/traits';
import type { Model } from '../codecs/model/model';
import { OuterRef } from '../codecs/operands/outer-ref';
import { usesOf } from '../codecs/operands/usage';
import type { UserFunction } from '../io/cursor';
import { badArgument } from '../io/options';
import type { Type } from '../io/types';
import { findAmong } from './field-paths';
import { tiesOf } from './outer-fields';

/** @internal The surroundings of one field, or of a top-level codec, while it is bound. */
export class FieldBinder implements Binder {
  readonly declared: ReadonlyMap<string, Layers>;
  arrays = 0;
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
    if (type instanceof CoderFactory) return type.make(this);
    const inner = this.modelOf(type);
    if (this.model) tiesOf(this.model).held.push([this.model.fields.length, inner]);
    return inner;
  }

  findField(dotted: string): FoundField {
    return findAmong(this.model?.fields ?? [], dotted);
  }

  findOuter(dotted: string, deriver?: object): OuterRef {
    const ref = new OuterRef(dotted, deriver);
    if (this.model) tiesOf(this.model).open.add(ref);
    return ref;
  }

  checkUse(callback: UserFunction, index: number): void {
    const uses = usesOf(callback, index);
    for (const field of this.model?.fields ?? [])
      if (uses.some(([name, part]) => name === field.name && part !== 'length'))
        field.traits |= JUDGES;
    // A lazy field is read after the others.
    if (this.declared.get(this.name)?.at?.delays) return;
    const read = (this.model?.fields.length ?? 0) + (this.arrays && 1);
    const unread = [...this.declared.keys()].slice(read);
    // An inner function may give the name another meaning, and quoted text has none.
    const code = `${callback}`.replace(/=>|function/, '').replace(/(['"])\w*\1/g, '');
    if (!/^\(\s*\{/.test(code) && /=>|function|['"`/]/.test(code)) return;
    // It would see data while writing, and only initial values while reading.
    const early = uses.find(([name]) => unread.includes(name))?.[0];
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

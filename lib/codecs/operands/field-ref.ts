import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram } from '../../compile/write-program';
import type { Cursor, UserFunction } from '../../io/cursor';
import type { Binder, FoundField } from '../core/factory';
import type { Shape } from '../core/shape';
import { LOOKS, Part } from '../core/traits';
import { valueAt } from '../writing/copy';
import { derivedAt, type DerivedField } from '../writing/derived-field';
import type { Deriver } from '../writing/deriver';
import { Draft } from '../writing/draft';
import { emitPath } from '../writing/emitted-copy';
import { derivationsOf } from '../writing/emitted-field';
import { Callback } from './callback';
import type { Setter } from './setter';

/** @internal An earlier field, by name or dotted path. */
export class FieldRef extends Part implements FoundField {
  readonly path: readonly string[];
  readonly name: string;
  readonly shape: Shape;
  readonly settable: boolean;
  readonly direct: boolean;
  /** Whether the writer works its value out. */
  readonly follows: boolean;
  /** It comes with a `deriver`. */
  readonly setter: Setter | undefined;
  override namesField = true;
  readonly contextual = false;
  readonly measured = false;

  /** With a `deriver`, the writer works the field's value out, if it is one that can be set. */
  constructor(
    { path, name, shape, settable, direct }: FoundField,
    readonly deriver?: object,
  ) {
    super();
    [this.path, this.name, this.shape] = [path, name, shape];
    [this.settable, this.direct] = [settable, direct];
    if (path.length > 1) this.traits = LOOKS;
    this.follows = !!deriver && settable;
    if (this.follows) this.derives = [this];
    this.setter = deriver && new (deriver as Deriver).Setter(this);
  }

  ask(cursor: Cursor): unknown {
    const derived = cursor instanceof Draft ? this.derivedIn(cursor) : undefined;
    derived?.use();
    if (derived) return derived.value;
    const { owner } = cursor.frame;
    return valueAt(this.path.length > 1 ? owner.reveal() : owner.self, this.path);
  }

  foresee(draft: Draft, ..._unused: unknown[]): unknown {
    return this.ask(draft);
  }

  derivedIn(draft: Draft): DerivedField | undefined {
    return derivedAt(draft.frame.owner, this.name);
  }

  emitAsk(code: ReadProgram): string {
    return emitPath(code.owner!.self!, this.path);
  }

  /** The expression of what the field holds so far. */
  emitPeek(code: WriteProgram): string {
    const instance = code.instance!;
    const derived = derivationsOf(code)?.fields.get(this.name);
    if (derived?.isInlined) return derived.value;
    if (this.path.length === 1) return instance.values.get(this.name)!;
    code.see([this.path]);
    return emitPath(code.owner!.self!, this.path);
  }

  emitForesee(code: WriteProgram, ..._unused: unknown[]): string {
    return code.ask(this.emitPeek(code));
  }
}

/** @internal An earlier field or a function. */
export type Operand = FieldRef | Callback;

/** @internal The class of operands that are functions. `codec` brings a better one for those that peek at its integers. */
export const operands = { Callback };

/** @internal With a `deriver`, the writer works out the value of a field that is named. */
export function bindOperand(
  binder: Binder,
  source: string | UserFunction,
  deriver?: Deriver,
): Operand {
  if (typeof source !== 'string') return new operands.Callback(binder, source);
  return source.startsWith('$outer.') && !binder.declared.has('$outer')
    ? (binder.findOuter(source.slice('$outer.'.length), deriver) as FieldRef)
    : new FieldRef(binder.findField(source), deriver);
}

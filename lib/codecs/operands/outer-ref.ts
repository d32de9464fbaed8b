import type { Level, Program } from '../../compile/program';
import type { ReadProgram } from '../../compile/read-program';
import { emitLookUp, type WriteProgram } from '../../compile/write-program';
import type { Cursor } from '../../io/cursor';
import { SchemaError, show } from '../../io/errors';
import type { Frame } from '../../io/frame';
import { UNKNOWN } from '../core/shape';
import { LOOKS, LOOKS_UP } from '../core/traits';
import type { Model } from '../model/model';
import { valueAt } from '../writing/copy';
import { derivedAt, type DerivedField } from '../writing/derived-field';
import type { Deriver } from '../writing/deriver';
import { Draft } from '../writing/draft';
import type { DraftFrame } from '../writing/draft-frame';
import { emitPath } from '../writing/emitted-copy';
import { FieldRef } from './field-ref';
import type { Setter } from './setter';

/** @internal An earlier field of the nearest enclosing model that declares one of that name. */
export class OuterRef extends FieldRef {
  override traits = LOOKS | LOOKS_UP;
  override readonly setter: Setter | undefined;

  /** `name` is the dotted path from that model. What lies there depends on which model it is. */
  constructor(name: string, deriver?: object) {
    super({ path: name.split('.'), name, shape: UNKNOWN, settable: true, direct: true }, deriver);
    this.derives = [];
    this.setter = deriver && new (deriver as Deriver).OuterSetter(this);
  }

  isDeclaredBy(model: object | undefined): boolean {
    return !!(model as Model | undefined)?.declared.has(this.path[0]);
  }

  private holder<F extends Frame>(cursor: Cursor & { frame: F }): F {
    let frame = cursor.frame.owner.parent;
    while (frame && !this.isDeclaredBy(frame.model)) frame = frame.parent;
    if (frame) return frame;
    const reason = `no enclosing class has a field ${show(this.path[0])}`;
    throw new SchemaError('BAD_MODEL', reason, { path: cursor.path() });
  }

  /** Generated code above must know that one of its fields has been looked at. */
  lookUp(draft: Draft): DraftFrame {
    draft.lookUps++;
    draft.consulted++;
    return this.holder(draft);
  }

  override ask(cursor: Cursor): unknown {
    const frame = cursor instanceof Draft ? this.lookUp(cursor) : this.holder(cursor);
    return valueAt(frame.reveal(), this.path);
  }

  override derivedIn(draft: Draft): DerivedField | undefined {
    return derivedAt(this.holder(draft), this.name);
  }

  /** The model that declares it, if its code lies in the same function. */
  levelIn({ levels, owner }: Program): Level | undefined {
    return levels.filter((level) => level !== owner && this.isDeclaredBy(level.model)).pop();
  }

  override emitAsk(code: ReadProgram | WriteProgram): string {
    const level = this.levelIn(code);
    if (level) return emitPath(level.self!, this.path);
    return code.callOut(`${code.constant(this)}.ask(io)`);
  }

  override emitPeek(code: WriteProgram): string {
    emitLookUp(code);
    code.see([this.path], this.levelIn(code));
    return this.emitAsk(code);
  }
}

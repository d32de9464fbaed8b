import type { Level, Program } from '../../compile/program';
import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram } from '../../compile/write-program';
import type { Cursor } from '../../io/cursor';
import { SchemaError, show } from '../../io/errors';
import type { Frame } from '../../io/frame';
import { sameValue } from '../core/compare';
import type { FoundField } from '../core/factory';
import { typedKey, UNKNOWN } from '../core/shape';
import { LOOKS, LOOKS_UP } from '../core/traits';
import type { Model } from '../model/model';
import { valueAt } from '../writing/copy';
import { derivedAt, type DerivedField } from '../writing/derived-field';
import { Draft } from '../writing/draft';
import type { DraftFrame } from '../writing/draft-frame';
import { emitPath } from '../writing/emitted-copy';
import { derivationsOf } from '../writing/emitted-field';
import { FieldRef } from './field-ref';

/** @internal An earlier field of the nearest enclosing model that declares one of that name. */
export class OuterRef extends FieldRef {
  override traits = LOOKS | LOOKS_UP;
  override readonly selfContained = false;

  /** `name` is the dotted path from that model. What lies there depends on which model it is. */
  constructor(name: string, deriver?: object) {
    super({ path: name.split('.'), name, shape: UNKNOWN, settable: true, direct: true }, deriver);
    this.derives = [];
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
  private lookUp(draft: Draft): DraftFrame {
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

  override peek(draft: Draft): unknown {
    const derived = this.derivedIn(draft);
    return derived ? derived.value : this.ask(draft);
  }

  override derive(draft: Draft, key: string | number): void {
    const frame = this.lookUp(draft);
    const derived = derivedAt(frame, this.name);
    const current = this.peek(draft);
    const value = typedKey(key, (derived?.target as FoundField)?.shape ?? UNKNOWN, current);
    if (derived) return derived.derive(value, this, frame);
    // It cannot be set, or else generated or hand-written code lies in between.
    if (sameValue(value, current)) return;
    draft.complain('CONFLICT', `needs ${this.name} to be ${show(value)}, not ${show(current)}`);
  }

  /** The model that declares it, if its code lies in the same function. */
  private levelIn({ levels, owner }: Program): Level | undefined {
    return levels.filter((level) => level !== owner && this.isDeclaredBy(level.model)).pop();
  }

  override emitAsk(code: ReadProgram | WriteProgram): string {
    const level = this.levelIn(code);
    if (level) return emitPath(level.self!, this.path);
    return code.callOut(`${code.constant(this)}.ask(io)`);
  }

  override emitPeek(code: WriteProgram): string {
    code.lookUp();
    code.see([this.path], this.levelIn(code));
    return this.emitAsk(code);
  }

  override emitDerive(code: WriteProgram, count: string): void {
    const level = this.levelIn(code);
    if (!level) return void code.callOut(`${code.constant(this)}.derive(io,${count})`);
    const field = derivationsOf(code, level)?.fields.get(this.name);
    if (!field) return super.emitDerive(code, count);
    const { shape } = field.target as FoundField;
    const value = code.let(
      `${code.constant(typedKey)}(${count},${code.constant(shape)},${field.value})`,
    );
    const { levels } = code;
    // As from an element of that model's field, since this may run many times for one instance.
    code.levels = [...levels.slice(0, levels.indexOf(level) + 1), { frame: '', key: '' }];
    field.derive(value, this.path);
    code.levels = levels;
  }

  /** A field that must change is left to the coders. */
  override emitSet(code: WriteProgram, value: string): void {
    code.giveUpIf(`${this.emitPeek(code)}!==${value}`);
  }
}

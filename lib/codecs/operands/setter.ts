import { GIVE_UP, type Level } from '../../compile/program';
import type { WriteProgram } from '../../compile/write-program';
import { show } from '../../io/errors';
import { sameValue } from '../core/compare';
import type { FoundField } from '../core/factory';
import { typedKey, UNKNOWN } from '../core/shape';
import { valueAt } from '../writing/copy';
import { derivedAt, type DerivedField } from '../writing/derived-field';
import type { Draft } from '../writing/draft';
import type { DraftFrame } from '../writing/draft-frame';
import { derivationsOf } from '../writing/emitted-field';

/** What a setter needs of a `FieldRef`. */
interface Named extends FoundField {
  derivedIn(draft: Draft): DerivedField | undefined;
  emitPeek(code: WriteProgram): string;
}

/** The same of an `OuterRef`. */
interface NamedOutside extends Named {
  ask(draft: Draft): unknown;
  lookUp(draft: Draft): DraftFrame;
  levelIn(code: WriteProgram): Level | undefined;
}

/** @internal Gives a field that is named the value that follows from a later one. */
export class Setter<Field extends Named = Named> {
  constructor(protected readonly field: Field) {}

  /** What the field holds so far. */
  peek(draft: Draft): unknown {
    const derived = this.field.derivedIn(draft);
    return derived ? derived.value : this.given(draft);
  }

  protected given(draft: Draft): unknown {
    return valueAt(draft.frame.owner.self, this.field.path);
  }

  /** Makes the field hold a count, or a case's key. */
  derive(draft: Draft, key: string | number): void {
    const { field } = this;
    const current = this.peek(draft);
    const value = typedKey(key, field.shape, current);
    const derived = field.derivedIn(draft);
    if (derived) derived.derive(value, field);
    // The frame is generated code's, which has written the field as it was.
    else if (!sameValue(value, current)) throw GIVE_UP;
  }

  /** The same for a count. With `orLess`, any lower number means the same, and so may stay. */
  count(draft: Draft, count: number, orLess: boolean): void {
    const held = orLess ? Number(this.peek(draft)) : NaN;
    this.derive(draft, held < count ? held : count);
  }

  /** The twin of `count`. */
  emitCount(code: WriteProgram, count: string, orLess: string | false): void {
    if (!orLess) return this.emitDerive(code, count);
    const held = code.let(`${orLess}?Number(${this.field.emitPeek(code)}):NaN`);
    this.emitDerive(code, code.let(`${held}<${count}?${held}:${count}`));
  }

  protected emitDerive(code: WriteProgram, count: string): void {
    const { shape } = this.field;
    const typed = (): string =>
      `${code.constant(typedKey)}(${count},${code.constant(shape)},${this.field.emitPeek(code)})`;
    const { kind } = shape;
    const value = kind === 'number' ? count : kind === 'bigint' ? `BigInt(${count})` : typed();
    this.emitSet(code, code.let(value));
  }

  emitSet(code: WriteProgram, value: string): void {
    const { name, path } = this.field;
    derivationsOf(code)!.fields.get(name)!.derive(value, path);
  }
}

/** @internal The same for a field of an enclosing model. */
export class OuterSetter extends Setter<NamedOutside> {
  protected override given(draft: Draft): unknown {
    return this.field.ask(draft);
  }

  override derive(draft: Draft, key: string | number): void {
    const { field } = this;
    const frame = field.lookUp(draft);
    const derived = derivedAt(frame, field.name);
    const current = this.peek(draft);
    const value = typedKey(key, (derived?.target as FoundField)?.shape ?? UNKNOWN, current);
    if (derived) return derived.derive(value, field, frame);
    // It cannot be set, or else generated or hand-written code lies in between.
    if (sameValue(value, current)) return;
    draft.complain('CONFLICT', `needs ${field.name} to be ${show(value)}, not ${show(current)}`);
  }

  protected override emitDerive(code: WriteProgram, count: string): void {
    const level = this.field.levelIn(code);
    if (!level) return void code.callOut(`${code.constant(this)}.derive(io,${count})`);
    const derived = derivationsOf(code, level)?.fields.get(this.field.name);
    if (!derived) return super.emitDerive(code, count);
    const { shape } = derived.target as FoundField;
    const value = code.let(
      `${code.constant(typedKey)}(${count},${code.constant(shape)},${derived.value})`,
    );
    const { levels } = code;
    // As from an element of that model's field, since this may run many times for one instance.
    code.levels = [...levels.slice(0, levels.indexOf(level) + 1), { frame: '', key: '' }];
    derived.derive(value, this.field.path);
    code.levels = levels;
  }

  /** A field that must change is left to the coders. */
  override emitSet(code: WriteProgram, value: string): void {
    code.giveUpIf(`${this.field.emitPeek(code)}!==${value}`);
  }
}

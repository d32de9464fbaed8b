import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram } from '../../compile/write-program';
import { NO_BYTES } from '../../io/bytes';
import type { UserFunction } from '../../io/cursor';
import type { Fields } from '../../io/frame';
import type { Input } from '../../io/input';
import type { Coder } from '../core/coder';
import { sameData } from '../core/compare';
import { fit } from '../core/shape';
import type { DerivedPath } from '../core/traits';
import { Field, type FieldMaker } from '../model/field';
import { Callback } from '../operands/callback';
import { bindOperand, FieldRef, type Operand } from '../operands/field-ref';
import type { BitEmitter } from '../values/bit-emitter';
import { assume, copyWith, valueAt } from '../writing/copy';
import { derivedAt, isDerived } from '../writing/derived-field';
import type { Draft } from '../writing/draft';
import { assumption, type EmittedField } from '../writing/emitted-field';

/** What has come of writing a field that its derived condition called absent. */
type Trial = 'tried' | 'absent';

function lengthOf(value: unknown): number {
  return (value as ArrayLike<unknown> | undefined)?.length ?? NaN;
}

/** Whether a value is as good as a field's initial one. */
function looksInitial(value: unknown, initial: unknown): boolean {
  return Object.is(value, initial) || (lengthOf(value) === 0 && lengthOf(initial) === 0);
}

/** Whether a value has more to it than an absent field would read back as. */
function holdsData(value: unknown, initial: unknown): boolean {
  if ((value ?? null) === null) return false;
  return (initial ?? null) === null || lengthOf(value) > lengthOf(initial);
}

/** A field that is present only if an operand is truthy. */
class ConditionalField extends Field {
  constructor(
    name: string,
    coder: Coder,
    reserved: boolean,
    override readonly when: Operand,
    override readonly initial: unknown,
  ) {
    super(name, coder, reserved);
    this.include(when);
  }

  /**
   * The writer cannot yet measure what remains, so it takes a field for present if it has a value.
   * This is the hidden mark that it needs where that could mislead it.
   */
  private markFor(present: boolean): string | undefined {
    if (!this.when.contextual) return undefined;
    if (!present) return (this.initial ?? null) === null ? undefined : 'absent';
    const { shape } = this.coder;
    return this.reserved || fit(shape, null) || fit(shape, undefined) ? 'present' : undefined;
  }

  override read(input: Input, self: Fields): void {
    const present = !!this.when.ask(input);
    const mark = this.when.measured && this.markFor(present);
    if (mark) input.keep(mark, NO_BYTES);
    if (present) super.read(input, self);
  }

  override write(draft: Draft, value: unknown): void {
    if (this.willBePresent(draft, value) || this.goesOnTrial(draft, value))
      return super.write(draft, value);
    const { name, initial } = this;
    if (this.reserved) return;
    if (isDerived(value)) value.fix(initial);
    if (!looksInitial(draft.frame.self![name], initial)) assume(draft.frame, [name], initial);
  }

  private willBePresent(draft: Draft, given: unknown): boolean {
    const { when, name } = this;
    if (!when.contextual) return !!when.ask(draft);
    const { frame } = draft;
    const value = isDerived(given) ? given.value : given;
    const hasValue = (value ?? null) !== null;
    const marked =
      !!draft.kept(hasValue ? 'absent' : 'present') &&
      !frame.recall(`${name}:mark`) &&
      (!hasValue || sameData(value, this.initial));
    // Bytes may have come or gone since, and then the value is right after all.
    const retract = (): boolean => {
      if (!marked) return false;
      draft.giveUpKept(frame, `${name}:mark`);
      return true;
    };
    return !!when.foresee(draft, hasValue !== marked, 0, undefined, { retract });
  }

  /**
   * A stale count or size may be all that keeps the field out. Then it is written, with its errors,
   * and the next pass asks the condition again about the derived value.
   */
  private goesOnTrial(draft: Draft, value: unknown): boolean {
    if (this.reserved || !holdsData(value, this.initial)) return false;
    const { frame } = draft;
    const key = `${this.name}:trial`;
    const derived = this.derives.map(({ name }) => derivedAt(frame, name)!);
    const trial = frame.recall<Trial>(key);
    if (trial === 'tried') {
      frame.note(key, 'absent');
      for (const field of derived) field.learn();
    }
    const open = this.derives.filter((_, i) => !derived[i].settled);
    if (trial || !open.length || !this.dependsOn(draft, open)) return false;
    draft.lastly.push(() => {
      if (draft.failures.length) return;
      draft.revise(frame, key, 'tried', this.name);
    });
    return true;
  }

  /** Whether the condition reads one of some fields. A callback is shown a copy that tells. */
  private dependsOn(draft: Draft, fields: DerivedPath[]): boolean {
    const { when } = this;
    if (when instanceof FieldRef) return fields.some(({ name }) => name === when.name);
    const { frame } = draft;
    const { self } = frame;
    let read = false;
    for (const { path } of fields) {
      const value = valueAt(self, path);
      frame.self = copyWith(frame.self!, path, value);
      const get = (): unknown => ((read = true), value);
      const holder = valueAt(frame.self, path.slice(0, -1));
      if (holder) Object.defineProperty(holder, path.at(-1)!, { get, enumerable: true });
      read = false;
      when.ask(draft, undefined, undefined, Infinity);
      frame.self = self;
      if (read) break;
    }
    return read;
  }

  override emitRead(code: ReadProgram, self: string): void {
    if (this.packed) (this.bitEmitter as BitEmitter).loosen(code, this);
    const [present, absent] = [this.markFor(true), this.markFor(false)];
    const measured = (present ?? absent) && `${code.context}.measured`;
    if (measured) code.emit(`${measured}=0;`);
    code.flush();
    code.block(`if(${this.when.emitAsk(code)})`, () => {
      if (present) code.hideIf(measured!, present, []);
      super.emitRead(code, self);
    });
    if (absent) code.block('else', () => code.hideIf(measured!, absent, []));
  }

  override emitWrite(code: WriteProgram, value: string, derived?: EmittedField): void {
    const { when, name } = this;
    if (this.packed) (this.bitEmitter as BitEmitter).loosen(code, this);
    const held = `${code.owner!.self}[${code.owner!.key}]`;
    if (when.contextual) code.giveUpIf(`${code.kept('absent')}||${code.kept('present')}`);
    const present = when.contextual
      ? when.emitForesee(code, `${held}!=null`)
      : code.ask(`!!${when.emitPeek(code)}`, when instanceof Callback);
    const initial = code.constant(this.initial);
    const mayBeKeptOut = this.derives.length && !this.reserved;
    const onTrial = code.let(
      mayBeKeptOut ? `!${present}&&${code.constant(holdsData)}(${value},${initial})` : 'false',
    );
    code.block(`if(${present}||=${onTrial})`, () => super.emitWrite(code, value, derived));
    if (this.reserved) return;
    const isInitial = `${value}===${initial}||${code.constant(looksInitial)}(${value},${initial})`;
    code.block(`else if(!(${isInitial}))`, () => {
      code.emit(`${value}=${initial};`);
      code.emit(assumption(code, [name], value));
    });
    if (mayBeKeptOut) code.giveUpIf(`${onTrial}&&!${!when.contextual && when.emitPeek(code)}`);
  }

  override end(): number {
    return NaN;
  }
}

/** @internal */
export function conditionOf(source: string | UserFunction): FieldMaker {
  return (binder, coder, reserved, initial) =>
    new ConditionalField(binder.name, coder, reserved, bindOperand(binder, source), initial());
}

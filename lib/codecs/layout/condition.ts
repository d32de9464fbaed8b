import { hideIf, type ReadProgram } from '../../compile/read-program';
import type { WriteProgram } from '../../compile/write-program';
import { NO_BYTES } from '../../io/bytes';
import type { UserFunction } from '../../io/cursor';
import type { Fields } from '../../io/frame';
import type { Input } from '../../io/input';
import type { Coder } from '../core/coder';
import { sameData } from '../core/compare';
import { fit } from '../core/shape';
import { Field, type FieldMaker } from '../model/field';
import { bindOperand, type Operand } from '../operands/field-ref';
import type { BitEmitter } from '../values/bit-emitter';
import { assume } from '../writing/copy';
import { isDerived } from '../writing/derived-field';
import type { Deriver } from '../writing/deriver';
import { type Draft, giveUpKept } from '../writing/draft';
import { assumption } from '../writing/emitted-copy';
import type { EmittedField } from '../writing/emitted-field';
import { lengthOf } from '../writing/trial';

/** @internal Whether a value is as good as a field's initial one. */
export function looksInitial(value: unknown, initial: unknown): boolean {
  return Object.is(value, initial) || (lengthOf(value) === 0 && lengthOf(initial) === 0);
}

/** A field that is present only if an operand is truthy. */
class ConditionalField extends Field {
  /** Set if earlier fields follow from it. */
  private readonly deriver: Deriver | undefined;
  /**
   * The writer cannot yet measure what remains, so it takes a field for present if it has a value.
   * These are the hidden marks that it needs where that could mislead it.
   */
  private readonly marks: [absent?: string, present?: string];

  constructor(
    name: string,
    coder: Coder,
    reserved: boolean,
    override readonly when: Operand,
    override readonly initial: unknown,
  ) {
    super(name, coder, reserved);
    this.include(when);
    this.deriver = reserved ? undefined : (this.derives[0]?.deriver as Deriver | undefined);
    const isEmptiable = reserved || fit(coder.shape, null) || fit(coder.shape, undefined);
    const { contextual } = when;
    this.marks = [
      contextual && (initial ?? null) !== null ? 'absent' : undefined,
      contextual && isEmptiable ? 'present' : undefined,
    ];
  }

  override read(input: Input, self: Fields): void {
    const present = !!this.when.ask(input);
    const mark = this.when.measured && this.marks[+present];
    if (mark) input.keep(mark, NO_BYTES);
    if (present) super.read(input, self);
  }

  override write(draft: Draft, value: unknown): void {
    const { name, initial } = this;
    const isPresent =
      this.willBePresent(draft, value) || this.deriver?.goesOnTrial(draft, this, value);
    if (isPresent) return super.write(draft, value);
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
      giveUpKept(draft, frame, `${name}:mark`);
      return true;
    };
    return !!when.foresee(draft, hasValue !== marked, 0, undefined, { retract });
  }

  override emitRead(code: ReadProgram, self: string): void {
    if (this.packed) (this.bitEmitter as BitEmitter).loosen(code, this);
    const [absent, present] = this.marks;
    const measured = (present ?? absent) && `${code.context}.measured`;
    if (measured) code.emit(`${measured}=0;`);
    code.flush();
    code.block(`if(${this.when.emitAsk(code)})`, () => {
      if (present) hideIf(code, measured!, present, []);
      super.emitRead(code, self);
    });
    if (absent) code.block('else', () => hideIf(code, measured!, absent, []));
  }

  override emitWrite(code: WriteProgram, value: string, derived?: EmittedField): void {
    const { when, name } = this;
    if (this.packed) (this.bitEmitter as BitEmitter).loosen(code, this);
    const initial = code.constant(this.initial);
    const present = when.contextual
      ? when.emitForesee(code, this.emitGuess(code))
      : code.ask(`!!${when.emitPeek(code)}`);
    const trial = this.deriver?.emitTrial(code, this, value, present);
    code.block(`if(${present})`, () => super.emitWrite(code, value, derived));
    if (this.reserved) return;
    const isInitial = `${value}===${initial}||${code.constant(looksInitial)}(${value},${initial})`;
    code.block(`else if(!(${isInitial}))`, () => {
      code.emit(`${value}=${initial};`);
      code.emit(assumption(code, [name], value));
    });
    trial?.();
  }

  /** What `willBePresent` guesses. */
  private emitGuess(code: WriteProgram): string {
    const [initial, held] = [
      code.constant(this.initial),
      code.let(`${code.owner!.self}[${code.owner!.key}]`),
    ];
    const isInitial = `(${held}===${initial}||${code.constant(sameData)}(${held},${initial}))`;
    return code.let(
      `${held}==null?!!${code.kept('present')}:!(${code.kept('absent')}&&${isInitial})`,
    );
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

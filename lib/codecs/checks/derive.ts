import type { Program } from '../../compile/program';
import type { ReadProgram } from '../../compile/read-program';
import { WriteProgram, type Written } from '../../compile/write-program';
import { Contents } from '../../io/contents';
import type { Cursor, UserFunction } from '../../io/cursor';
import { BinaryError } from '../../io/errors';
import type { Fields } from '../../io/frame';
import type { Input } from '../../io/input';
import { badArgument, checkFunction } from '../../io/options';
import type { Coder } from '../core/coder';
import { sameData } from '../core/compare';
import { type Binder, type Layer, layer } from '../core/factory';
import { holdsAlready } from '../core/lazy-value';
import { isNumeric, typedNumber } from '../core/shape';
import { CAPTURES, LOOKS, LOOKS_UP } from '../core/traits';
import type { Model } from '../model/model';
import { takesMore } from '../operands/callback';
import { type Draft, isFatal } from '../writing/draft';
import { COMPUTED, keepDisagreement, stillDisagrees } from './disagreement';
import { afterRead, endOf, LateValue, type Occurrence } from './late-value';
import { FinalContext, isLocal, whenFinal } from './final-context';
import { keepIfAsLoaded } from './late-disagreement';
import { markLayer } from './marked';

/** Stands for a result where the function has thrown. */
const THREW = Symbol('threw');

/** A field whose value the writer computes with a user's function. */
class DeriveCoder extends LateValue {
  private readonly contextual: boolean;
  private readonly model: Model;
  private local: boolean | undefined = undefined;
  private own: boolean | undefined = undefined;

  constructor(
    binder: Binder,
    inner: Coder,
    private readonly compute: UserFunction,
  ) {
    super(binder, inner);
    checkFunction(compute);
    const { reserved, checksum, at } = binder.declared.get(binder.name)!;
    if (reserved ?? checksum?.options ?? at?.delays)
      badArgument('@Derive decides the value, so the field cannot be skipped, lazy or a checksum');
    this.model = binder.model as Model;
    this.contextual = takesMore(compute, 1);
    this.traits |= this.contextual ? LOOKS | LOOKS_UP : LOOKS;
    if (this.contextual) this.model.collector = Contents;
  }

  private get isLocal(): boolean {
    return (this.local ??= isLocal(this.model, this.contextual));
  }

  /** Whether all that the function can reach is final after the last field, but for lazy values. */
  private get seesOnlyItsOwn(): boolean {
    const { fields, declared } = this.model;
    return (this.own ??=
      !this.contextual &&
      fields.every(({ name, traits }) => !(traits & CAPTURES) || !!declared.get(name)!.at?.delays));
  }

  get emits(): boolean {
    const { name } = this.field;
    return this.isLocal && !this.model.declared.get(name)!.when;
  }

  private contextOf(
    cursor: Cursor,
    occurrence: Occurrence,
    end: number,
    isGuess?: boolean,
  ): FinalContext | undefined {
    return this.contextual
      ? new FinalContext(cursor as never, occurrence, end, isGuess)
      : undefined;
  }

  private ask(cursor: Cursor, context: FinalContext | undefined): unknown {
    return typedNumber(cursor.call(this.compute, cursor.frame.reveal(), context), this.shape);
  }

  /** The function need not cope with every file, so long as the file is saved as it was. */
  private askOrThrew(cursor: Cursor, context: FinalContext | undefined): unknown {
    try {
      const computed = this.ask(cursor, context);
      return context?.isEarly ? THREW : computed;
    } catch (error) {
      if (!(error instanceof BinaryError) || isFatal(error)) throw error;
      return THREW;
    }
  }

  protected finishRead(input: Input, occurrence: Occurrence): void {
    // Nearly always they agree, and then nothing need wait.
    if (!this.seesOnlyItsOwn || !this.agrees(input.frame.self!, occurrence.stored))
      this.compare(input, occurrence);
  }

  private agrees(self: Fields, stored: unknown): boolean {
    const compute = this.compute as (self: Fields) => unknown;
    return holdsAlready(() => sameData(typedNumber(compute(self), this.shape), stored));
  }

  private compare(input: Input, occurrence: Occurrence): void {
    const { stored, window } = occurrence;
    const mayBeEdited = !!input.shared.whole;
    const check = (cursor: Input): void => {
      const computed = this.askOrThrew(
        cursor,
        this.contextOf(cursor, occurrence, endOf(cursor, window)),
      );
      if (sameData(computed, stored)) return;
      if (mayBeEdited) keepIfAsLoaded(cursor, stored, computed);
      else keepDisagreement(cursor, computed);
    };
    if (this.isLocal) check(input);
    else afterRead(input, check);
  }

  /** Later fields are still as the user gave them, so a flag can tell whether one has a value. */
  protected guess(draft: Draft, occurrence: Occurrence): unknown {
    const computed = this.askOrThrew(draft, this.contextOf(draft, occurrence, NaN, true));
    if (computed !== THREW) return this.choose(draft, occurrence, computed);
    return occurrence.stored ?? (isNumeric(this.shape) ? typedNumber(0, this.shape) : undefined);
  }

  protected finishWrite(draft: Draft, occurrence: Occurrence): void {
    const check = (end: number): void => {
      const mayThrow = stillDisagrees(draft, THREW);
      const context = this.contextOf(draft, occurrence, end);
      const computed = mayThrow ? this.askOrThrew(draft, context) : this.ask(draft, context);
      this.conclude(draft, occurrence, this.choose(draft, occurrence, computed));
    };
    whenFinal(draft, this.isLocal, check);
  }

  override emitRead(code: ReadProgram): string {
    return this.inner.emitRead(code);
  }

  override emitWrite(code: WriteProgram): Written {
    code.giveUpIf(code.kept(COMPUTED));
    const value = code.let(this.emitAsk(code));
    // The function sees the instance, whose other derived fields must then be right.
    code.instance!.seen = true;
    const written = this.inner.emitWrite(code, value);
    return written ? code.let(`${written}??${value}`) : value;
  }

  emitFinish(code: Program): void {
    const { name } = this.field;
    const held =
      code instanceof WriteProgram
        ? code.instance!.values.get(name)!
        : `${code.owner!.self}[${code.owner!.key}]`;
    const value = code.let(this.emitAsk(code));
    code.giveUpIf(`${value}!==${held}&&!${code.constant(sameData)}(${value},${held})`);
  }

  private emitAsk(code: Program): string {
    const call = `${code.constant(this.compute)}(${code.owner!.self})`;
    return `${code.constant(typedNumber)}(${call},${code.constant(this.shape)})`;
  }

  override isPlainBits(): boolean {
    return this.inner.isPlainBits();
  }
}

/** @internal */
export function deriveLayer(compute: UserFunction): Layer {
  const derive = layer((inner, binder) => new DeriveCoder(binder, inner, compute));
  return typeof compute === 'function' && takesMore(compute, 1)
    ? { ...derive, everyField: { checksum: markLayer() } }
    : derive;
}

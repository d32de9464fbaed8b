import type { Level, Program } from '../../compile/program';
import { keepBytes, type ReadProgram } from '../../compile/read-program';
import { WriteProgram, type Written } from '../../compile/write-program';
import { Contents } from '../../io/contents';
import type { Cursor, UserFunction } from '../../io/cursor';
import { BinaryError } from '../../io/errors';
import type { Fields } from '../../io/frame';
import type { Input } from '../../io/input';
import { badArgument, checkFunction } from '../../io/options';
import { settle } from '../../io/unsettled';
import { type Coder, READING } from '../core/coder';
import { sameData } from '../core/compare';
import { type Binder, type Layer, layer } from '../core/factory';
import { holdsAlready } from '../core/lazy-value';
import { isNumeric, typedNumber } from '../core/shape';
import { CAPTURES, JUMPS, LOOKS, LOOKS_UP } from '../core/traits';
import type { Field } from '../model/field';
import type { Model } from '../model/model';
import { emitMarksOfTargets, soleTargetOf } from '../placement/measured-target';
import type { TableProgram } from '../placement/table/program';
import { takesMore } from '../operands/callback';
import { sightOf, usesOf } from '../operands/usage';
import { copyQuickly } from '../writing/copier';
import { DERIVER } from '../writing/deriver';
import { type Draft, isFatal } from '../writing/draft';
import { emitStandIn } from '../writing/stand-in';
import { emitDiffers, emitGuess, emitLastCheck, emitPresence, emitRecheck } from './correction';
import {
  COMPUTED,
  keepDisagreement,
  spellComputed,
  stillDisagrees,
  storedOrComputed,
} from './disagreement';
import { afterRead, endOf, LateValue, type Occurrence } from './late-value';
import { FinalContext, hasJumps, whenFinal } from './final-context';
import { keepIfAsLoaded } from './late-disagreement';
import type { LocalContext } from './local-context';
import { Localities } from './localities';
import { markLayer } from './marked';

/** Stands for a result where the function has thrown. */
const THREW = Symbol('threw');

/** What a `LocalContext` can tell in any class without offsets. */
const LOCAL = ['sizeOf()', 'offsetOf()', 'position', 'args'];

/** The variables that generated code has for the field, as in an `Occurrence`, and a way to correct it. */
interface Emitted {
  at: string;
  isPresent: string;
  stored: string;
  /** The program's `confined` at the field, which tells whether that has a window of its own. */
  confined: number;
  correct?(value: string): void;
}

function takesContext(compute: UserFunction): boolean {
  return takesMore(compute, 1) && usesOf(compute, 1).length > 0;
}

/** A field whose value the writer computes with a user's function. */
class DeriveCoder extends LateValue {
  private readonly contextual: boolean;
  private readonly model: Model;
  /** Defined if the function takes a context. */
  private readonly localities: Localities | undefined;
  private readonly emitted = new WeakMap<Level, Emitted>();
  private jumps: boolean | undefined = undefined;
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
    this.model.deriver = DERIVER;
    this.contextual = takesContext(compute);
    this.localities = this.contextual ? new Localities(this.model, compute) : undefined;
    this.traits |= this.contextual ? LOOKS | LOOKS_UP : LOOKS;
    if (this.contextual) this.model.collector = Contents;
  }

  /** Whether the instance is complete after its last field. */
  private get isLocal(): boolean {
    return !(this.jumps ??= hasJumps(this.model));
  }

  /** Whether all that the function can reach is final after the last field, but for lazy values. */
  private get seesOnlyItsOwn(): boolean {
    const { fields, declared } = this.model;
    return (this.own ??=
      !this.contextual &&
      fields.every(({ name, traits }) => !(traits & CAPTURES) || !!declared.get(name)!.at?.delays));
  }

  override emits(purpose: number): boolean {
    const needsTargets = !this.isLocal && this.measures();
    const hasThem = !needsTargets || (purpose === READING && this.readsTargetsInline);
    return (hasThem && !(this.traits & JUMPS)) || super.emits(purpose);
  }

  /** Whether generated code knows all that the function asks of a class with offsets, once it has read that. */
  private get readsTargetsInline(): boolean {
    const { model } = this;
    const isKnown = ({ name, traits }: Field): boolean =>
      !(traits & CAPTURES) && (!(traits & JUMPS) || !!soleTargetOf(model, name)?.isReadInline);
    return (this.asksLocally || !this.measures()) && model.fields.every(isKnown);
  }

  private get asksLocally(): boolean {
    return usesOf(this.compute, 1).every(([it]) => LOCAL.includes(it));
  }

  private mayUse(members: RegExp): boolean {
    return this.contextual && usesOf(this.compute, 1).some(([it]) => !it || members.test(it));
  }

  measures(): boolean {
    return this.mayUse(/^(sizeOf|offsetOf)/);
  }

  get locates(): boolean {
    return this.mayUse(/^offsetOf/);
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

  agrees(self: Fields, stored: unknown): boolean {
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
    if (!this.contextual && this.isLocal) check(input);
    else afterRead(input, check);
  }

  /** Later fields are still as the user gave them, so a flag can tell whether one has a value. */
  protected guess(draft: Draft, occurrence: Occurrence): unknown {
    const computed = this.askOrThrew(draft, this.contextOf(draft, occurrence, NaN, true));
    if (computed !== THREW) return this.choose(draft, occurrence, computed);
    return occurrence.stored ?? this.zero;
  }

  private get zero(): unknown {
    return isNumeric(this.shape) ? typedNumber(0, this.shape) : undefined;
  }

  protected finishWrite(draft: Draft, occurrence: Occurrence): void {
    const check = (end: number): void => {
      const mayThrow = stillDisagrees(draft, THREW);
      const context = this.contextOf(draft, occurrence, end);
      const computed = mayThrow ? this.askOrThrew(draft, context) : this.ask(draft, context);
      this.conclude(draft, occurrence, this.choose(draft, occurrence, computed));
    };
    whenFinal(draft, !this.contextual && this.isLocal, check);
  }

  override emitRead(code: ReadProgram): string {
    const [at, stored] = [code.let(code.position), this.inner.emitRead(code)];
    this.emitted.set(code.owner!, {
      at,
      isPresent: emitPresence(code),
      stored,
      confined: code.confined,
    });
    return stored;
  }

  /** Whether a table leaves it to the coder to ask the function. */
  private isHandedOver(code: Program): boolean {
    return this.contextual && !!(code as Partial<TableProgram>).table?.hasFrames;
  }

  override emitWrite(code: WriteProgram, held: string): Written {
    if (this.isHandedOver(code)) return super.emitWrite(code, held);
    const [at, stored] = [code.let(code.position), code.let(held)];
    const value = this.emitChoose(code, stored, at);
    copyQuickly(code);
    this.localities?.emitSight(code);
    if (this.contextual) {
      this.emitIfExceeded(code, () =>
        code.emit(`${value}=${code.callOut(`${code.constant(this)}.guessFor(io,${stored})`)};`),
      );
      const zero = code.constant(this.zero);
      code.emit(`else if(${value}===${code.constant(THREW)})${value}=${stored}??${zero};`);
    }
    const [written, correct] = emitGuess(code, this.field.name, this.inner, value);
    this.emitted.set(code.owner!, {
      at,
      isPresent: emitPresence(code),
      stored,
      confined: code.confined,
      correct,
    });
    return written ? code.let(`${written}??${value}`) : value;
  }

  override emitFinish(code: ReadProgram | WriteProgram): void {
    if (this.isHandedOver(code)) return super.emitFinish(code);
    const emitted = this.emitted.get(code.owner!)!;
    code.block(`if(${emitted.isPresent})`, () => {
      if (code instanceof WriteProgram) this.emitFinishWrite(code, emitted);
      else this.emitFinishRead(code, emitted);
    });
  }

  private emitFinishRead(code: ReadProgram, emitted: Emitted): void {
    const { self } = code.owner!;
    const { at, stored } = emitted;
    // Its frame would not know the targets.
    const handOver = (): void =>
      !this.isLocal && this.measures() ? code.emit(code.giveUp) : this.emitHandOver(code, emitted);
    if (!this.isLocal && !(this.contextual && this.readsTargetsInline)) {
      const agrees = this.seesOnlyItsOwn && `${code.constant(this)}.agrees(${self},${stored})`;
      return code.block(`if(!${agrees})`, handOver);
    }
    const value = code.let(this.emitAsk(code, at, emitMarksOfTargets(code)));
    code.block(`if(${emitDiffers(code, value, stored)})`, () => {
      if (this.contextual) return handOver();
      // In a lazy target, an edit may be the cause.
      code.giveUpIf('io.shared.whole');
      code.emit(keepBytes(code, COMPUTED, code.let(`${code.constant(spellComputed)}(${value})`)));
    });
  }

  private emitFinishWrite(code: WriteProgram, emitted: Emitted): void {
    const { at, stored, isPresent, correct } = emitted;
    const marks = emitMarksOfTargets(code);
    const written = code.instance!.values.get(this.field.name)!;
    if (!this.isLocal && !code.origin) return this.emitHandOver(code, emitted, written);
    const value = this.emitChoose(code, stored, at, marks);
    const isExceeded = this.emitIsExceeded(code);
    if (this.contextual) this.emitIfExceeded(code, () => this.emitHandOver(code, emitted, written));
    code.block(`if(!${isExceeded}&&${emitDiffers(code, value, written)})`, () => {
      if (!correct) return code.doubtIf('true');
      code.giveUpIf(`${value}===${code.constant(THREW)}`);
      correct(value);
    });
    const checkAgain = (): void => {
      const wasExceeded = code.let(isExceeded);
      const again = this.emitChoose(code, stored, at, marks);
      code.doubtIf(`!${wasExceeded}&&${emitDiffers(code, again, written)}`);
    };
    emitRecheck(code, isPresent, checkAgain);
    if (this.localities?.looksUpIn(code)) emitLastCheck(code, isPresent, checkAgain);
  }

  private emitHandOver(code: Program, { at, stored }: Emitted, written?: string): void {
    const marks = `[${code.owner!.marks ?? ''}]`;
    code.callOut(`${code.constant(this)}.takeOver(io,${at},${stored},${written},${marks})`);
  }

  /** The twin of `choose`, for what the function gives now. */
  private emitChoose(code: WriteProgram, stored: string, at: string, marks?: string[]): string {
    const [value, kept] = [code.let(this.emitAsk(code, at, marks)), code.let(code.kept(COMPUTED))];
    code.emit(`if(${kept}){${code.constant(settle)}(${kept});${kept}=${code.kept(COMPUTED)}}`);
    code.emit(
      `if(${kept})${value}=${code.constant(storedOrComputed)}(${kept},${stored},${value});`,
    );
    return value;
  }

  /**
   * Emits what leaves the function to its coder once it has asked for more than a local context knows.
   * That takes frames and copies, which one that plainly never does is spared.
   */
  private emitIfExceeded(code: WriteProgram, handOver: () => void): void {
    const staysLocal = this.isLocal && this.asksLocally;
    code.block(
      `if(${this.emitIsExceeded(code)})`,
      staysLocal ? () => code.emit(code.giveUp) : handOver,
    );
  }

  private emitIsExceeded(code: Program): string {
    return this.localities ? `${code.constant(this.localities.in(code))}.isExceeded` : 'false';
  }

  private emitAsk(code: Program, at: string, marks?: string[]): string {
    const sight = sightOf(this.compute, 0, this.model.shape);
    const self = (code instanceof WriteProgram && emitStandIn(code, sight)) || code.owner!.self;
    if (this.localities) {
      const sharesWindow = this.emitted.get(code.owner!)?.confined === code.confined;
      const context = this.localities.emitContext(code, at, marks, sharesWindow);
      return `${code.constant(this)}.askLocally(${self},${context})`;
    }
    const call = `${code.constant(this.compute)}(${self})`;
    return `${code.constant(typedNumber)}(${call},${code.constant(this.shape)})`;
  }

  /** As `askOrThrew`, for generated code. The coder meets any error again. */
  askLocally(self: Fields, context: LocalContext): unknown {
    const { locality } = context;
    if (locality.isExceeded) return THREW;
    try {
      const computed = (this.compute as (...args: unknown[]) => unknown)(self, context);
      return context.isEarly || locality.isExceeded ? THREW : typedNumber(computed, this.shape);
    } catch {
      return THREW;
    }
  }

  guessFor(draft: Draft, held: unknown): unknown {
    return this.bestGuess(draft, this.begin(draft, held));
  }

  override isPlainBits(): boolean {
    return this.inner.isPlainBits();
  }
}

/** @internal */
export function deriveLayer(compute: UserFunction): Layer {
  const derive = layer((inner, binder) => new DeriveCoder(binder, inner, compute));
  return typeof compute === 'function' && takesContext(compute)
    ? { ...derive, everyField: { checksum: markLayer() } }
    : derive;
}

import type { Level, Program } from '../../compile/program';
import type { ReadProgram } from '../../compile/read-program';
import { WriteProgram } from '../../compile/write-program';
import type { Cursor, UserFunction } from '../../io/cursor';
import { show } from '../../io/errors';
import type { Input } from '../../io/input';
import { emitDiffers, emitPresence, emitRecheck } from '../checks/correction';
import { FinalContext, hasJumps, whenFinal } from '../checks/final-context';
import type { Occurrence } from '../checks/late-value';
import { Coder, READING } from '../core/coder';
import { sameData } from '../core/compare';
import { type Binder, CoderFactory } from '../core/factory';
import { type Shape, UNKNOWN } from '../core/shape';
import { type DerivedPath, LOOKS_UP, MEASURES } from '../core/traits';
import type { Finisher } from '../model/emitted-model';
import type { Model } from '../model/model';
import { Callback } from '../operands/callback';
import { lookUpsOf, usesOf } from '../operands/usage';
import { Draft } from '../writing/draft';

/** The members of a context that tell of values, and not of bytes. */
const VALUES = /^(parent|root|previous|index|args|ancestor\(\))$/;

/**
 * A value that takes no bytes. The reader computes it. To the writer it is data like any other,
 * which the function must give back once the other fields are final.
 */
class VirtualCoder extends Coder implements Finisher {
  readonly shape: Shape = UNKNOWN;
  readonly field: DerivedPath;
  private readonly model: Model;
  private readonly source: Callback;
  /** Where a frame keeps this field's place. */
  private readonly index: number;
  /** In generated code, the condition that the field is there. */
  private readonly presences = new WeakMap<Level, string>();

  constructor(
    binder: Binder,
    private readonly compute: UserFunction,
  ) {
    super();
    const { name } = binder;
    this.field = { path: [name], name, direct: true };
    this.source = new Callback(binder, compute);
    // The writer asks only afterwards, so it can treat the field as a plain slot.
    this.traits = this.source.traits & ~MEASURES;
    // The instances above are corrected for it only if it may look at them.
    if (!this.source.contextual || !lookUpsOf(compute, 1).length) this.traits &= ~LOOKS_UP;
    this.model = binder.model as Model;
    this.index = this.model.finishers.push(this) - 1;
  }

  private get isLocal(): boolean {
    return !this.source.contextual && !hasJumps(this.model);
  }

  /** Generated code asks after the last field, when it cannot tell of any bytes. */
  emits(purpose: number): boolean {
    const isAboutValues = ([name]: string[]): boolean => VALUES.test(name);
    return (
      purpose === READING || !this.source.contextual || usesOf(this.compute, 1).every(isAboutValues)
    );
  }

  read(input: Input): unknown {
    return this.source.ask(input);
  }

  write({ frame, position, windowStart }: Draft): void {
    (frame.unfinished ??= [])[this.index] ??= {
      at: position,
      windowStart,
      complete: frame.complete,
    };
  }

  finish(draft: Cursor): void {
    const place = draft.frame.unfinished?.[this.index] as Occurrence | undefined;
    if (!place || !(draft instanceof Draft)) return;
    const { name } = this.field;
    draft.frame.key = name;
    const check = (end: number): void => {
      const self = draft.frame.reveal()!;
      const computed = draft.call(this.compute, self, new FinalContext(draft as never, place, end));
      if (!sameData(computed, self[name]))
        draft.fail(
          'BAD_VALUE',
          `${show(self[name])} would read back as ${show(computed)}`,
          place.at,
        );
    };
    whenFinal(draft, this.isLocal, check);
  }

  override emitRead(code: ReadProgram): string {
    return code.let(this.source.emitAsk(code));
  }

  override emitWrite(code: WriteProgram): undefined {
    this.presences.set(code.owner!, emitPresence(code));
  }

  emitFinish(code: Program): void {
    if (!(code instanceof WriteProgram)) return;
    const [coder, isPresent] = [code.constant(this), this.presences.get(code.owner!)!];
    // The position is only for an error, which the coders would name.
    const handOver = (): unknown => code.callOut(`(${coder}.write(io),${coder}.finish(io))`);
    if (hasJumps(this.model) && !code.origin) return code.block(`if(${isPresent})`, handOver);
    const held = code.instance!.values.get(this.field.name)!;
    const check = (): void => {
      const value = this.source.contextual
        ? this.source.emitForesee(code)
        : code.let(this.source.emitPeek(code));
      code.doubtIf(emitDiffers(code, value, held));
    };
    code.block(`if(${isPresent})`, check);
    emitRecheck(code, isPresent, check);
  }

  override end(start: number): number {
    return start;
  }
}

/** @internal */
export function virtualCodec(source: UserFunction): CoderFactory {
  return new CoderFactory((binder) => new VirtualCoder(binder, source));
}

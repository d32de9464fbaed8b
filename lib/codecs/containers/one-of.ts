import type { Program } from '../../compile/program';
import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram, Written } from '../../compile/write-program';
import type { DecodeError } from '../../io/errors';
import type { Input } from '../../io/input';
import { badArgument, checkOptions } from '../../io/options';
import type { Codec, Type } from '../../io/types';
import type { Coder } from '../core/coder';
import { type Binder, CoderFactory } from '../core/factory';
import { isPlainObject } from '../core/shape';
import { JUMPS, LOOKS, LOOKS_UP, MEASURES, PACKED } from '../core/traits';
import { ConstantCoder } from '../values/constant';
import { Model } from '../model/model';
import type { Draft } from '../writing/draft';
import { Attempt, chargeFailure, checkMismatch } from './attempt';
import { watchClaims } from './claims';
import type { EmittedCase } from './listed-case';
import { areApart, emitMayStart, emitScreen, type Screen, screenOf } from './screen';
import { TaggedCoder } from './tagged';
import { classOf } from './union';

/** Nested alternatives quote each other, so each reason is cut short. */
const LONGEST_REASON = 240;

/** The first of several types that reads. Its tag is its index, and takes no bytes. */
class OneOfCoder extends TaggedCoder {
  private readonly alternatives = this.all();
  /** For each alternative, the earlier ones that might claim its bytes. */
  private readonly rivals: Coder[][] = [];
  private readonly screens = new Map<Coder, Screen | undefined>();

  constructor(binder: Binder, types: Type[]) {
    super(binder, new ConstantCoder(undefined), Object.fromEntries(types.entries()));
    const twice = this.alternatives.find((each, i, all) => all.indexOf(each) < i);
    if (twice)
      badArgument(`${this.nameOf(twice)} is there twice, and the second would never be read`);
    // The earlier alternatives are read on write too, and must see derived fields as they will be saved.
    this.traits |= MEASURES | (this.namesField ? LOOKS : 0);
  }

  private nameOf(alternative: Coder): string {
    return (
      classOf(alternative)?.name ?? `alternative ${this.alternatives.indexOf(alternative) + 1}`
    );
  }

  override read(input: Input): unknown {
    const { tracer, shared } = input;
    const errors: DecodeError[] = [];
    // A failed read costs microseconds, so those that are sure to fail come last, only for their errors.
    const order = [...this.alternatives.keys()];
    for (const [turn, index] of order.entries()) {
      const coder = this.alternatives[index];
      const screen = turn === index && this.screenFor(coder);
      if (screen && screen(input.bytes, input.pos, input.lim, input.le)) {
        order.push(index);
        continue;
      }
      const attempt = new Attempt(input);
      const spent = tracer && { ...shared };
      let value: unknown;
      try {
        // An explanation shows only the alternative that reads.
        input.tracer = undefined;
        value = coder.read(input);
      } catch (error) {
        checkMismatch(input, error);
        errors[index] = error as DecodeError;
        attempt.fail();
        continue;
      } finally {
        input.tracer = tracer;
      }
      if (spent) {
        attempt.undo();
        Object.assign(shared, spent);
        value = coder.read(input);
      }
      const tag = this.distinct ? undefined : this.noteTag(`${index}`, value);
      if (tag) input.keep(this.kind, tag);
      return value;
    }
    return this.refuse(input, errors);
  }

  private refuse(input: Input, errors: DecodeError[]): never {
    const { length } = input.path();
    const reasons = errors.map(({ path, offset, reason }, i) => {
      // At the top level, a path starts with no dot.
      const inside = path.slice(length).replace(/^(?=[^.[])/, '.');
      const said = `${this.nameOf(this.alternatives[i])}${inside} at byte ${offset}: ${reason}`;
      return said.length > LONGEST_REASON ? `${said.slice(0, LONGEST_REASON)}…` : said;
    });
    const code = errors.every((each) => each.code === 'END_OF_INPUT')
      ? 'END_OF_INPUT'
      : 'UNKNOWN_TAG';
    const reason = `no alternative reads (${reasons.join(') (')})`;
    input.fail(code, reason, undefined, new AggregateError(errors));
  }

  private rivalsOf(index: number): Coder[] {
    const { alternatives } = this;
    return (this.rivals[index] ??= alternatives
      .slice(0, index)
      .filter((earlier) => !areApart(earlier, alternatives[index])));
  }

  protected override isLastResort(coder: Coder, value: unknown): boolean {
    return super.isLastResort(coder, value) && !isPlainObject(value);
  }

  protected override writeCase(draft: Draft, key: string, value: unknown): unknown {
    const { bitPosition, pos, spareBits, lsb, le } = draft;
    const written = this.alternatives[+key].write(draft, value);
    // The last byte may be open, and others may wait for their values.
    const end =
      spareBits || draft.reserved.length || draft.free ? pos : draft.pos - (draft.spareBits && 1);
    if (!this.isClear(draft, +key, pos, end, le)) this.watch(draft, +key, bitPosition, lsb, le);
    return written;
  }

  /** Whether the bytes between two indexes plainly start none of the earlier alternatives. */
  private isClear(draft: Draft, index: number, pos: number, end: number, le: boolean): boolean {
    return this.rivalsOf(index).every((rival) =>
      this.screenFor(rival)?.(draft.bytes, pos, end, le),
    );
  }

  private screenFor(rival: Coder): Screen | undefined {
    if (!this.screens.has(rival)) this.screens.set(rival, screenOf(rival));
    return this.screens.get(rival);
  }

  /** Has the window's end show that no earlier alternative reads what was written at a bit offset. */
  watch(draft: Draft, index: number, start: number, lsb = false, le = draft.le): void {
    const rivals = this.rivalsOf(index);
    const reasonFor = (claimant: number): string => {
      const [earlier, own] = [rivals[claimant], this.alternatives[index]];
      return `would read back as ${this.nameOf(earlier)}, which comes before ${this.nameOf(own)}`;
    };
    watchClaims(draft, rivals, { start, lsb, le }, reasonFor, (pos) =>
      this.isClear(draft, index, pos, draft.pos, le),
    );
  }

  /** Whether the class of a value tells its alternative: each has its own, but for a last one of bytes, text or a number. */
  private goesByClass({ owner }: Program): boolean {
    const { alternatives } = this;
    const classes = new Set(alternatives.flatMap((it) => classOf(it) ?? []));
    const hasPlainLast =
      !!owner && /bytes|string|number|bigint/.test(alternatives.at(-1)!.shape.kind);
    return classes.size + +hasPlainLast === alternatives.length;
  }

  /**
   * Only an instance keeps all its hidden bytes to itself, so that nothing must be taken back. The
   * last alternative never is, and so may be of any type.
   */
  private isInlinedIn(code: Program): boolean {
    const areInstances = this.alternatives.slice(0, -1).every((it) => it instanceof Model);
    const areKnown = this.goesByClass(code) || (areInstances && this.canEmitIn(!!code.owner));
    return areKnown && !this.listed.length && this.canEmit() && !(this.traits & PACKED);
  }

  override emitRead(code: ReadProgram): string {
    if (!this.isInlinedIn(code)) return code.call(this);
    code.flush();
    const [result, start, end] = [code.let(), code.let('io.base+p'), code.let('io.end')];
    code.block(`${result}:`, () => {
      for (const coder of this.alternatives)
        code.block(`if(${emitMayStart(code, coder)})`, () =>
          this.emitAttempt(code, coder, result, start, end),
        );
      code.refuseIf('true');
    });
    return result;
  }

  /** Leaves the block named as `result` if the alternative reads, and else goes back to `start`. */
  private emitAttempt(
    code: ReadProgram,
    coder: Coder,
    result: string,
    start: string,
    end: string,
  ): void {
    const [failures, searched] = ['failedAttempts', 'searchedBytes'].map((it) =>
      code.let(`io.shared.${it}`),
    );
    const attempt = code.let();
    const prepare = code.later();
    const { calls, refusal } = code;
    code.block(`${attempt}:try`, () => {
      code.refusal = attempt;
      const value = coder.emitRead(code);
      code.refusal = refusal;
      code.flush();
      if (!this.goesByClass(code))
        this.emitNoteTag(code, coder, `${this.alternatives.indexOf(coder)}`, value);
      code.emit(`${result}=${value};break ${result};`);
    });
    code.emit(`catch(error){${code.constant(checkMismatch)}(io,error);p=io.pos}`);
    if (code.calls > calls) {
      prepare(`io.pos=p;io.frame=top;${attempt}=new ${code.constant(Attempt)}(io);`);
      code.emit(code.synced(`${attempt}.fail()`));
    } else {
      const count = code.let(`io.base+p-${start}`);
      code.emit(`${code.constant(chargeFailure)}(io,${count},${failures},${searched});`);
      code.emit(code.synced(`io.setEnd(${end});io.seek(${start})`));
    }
  }

  override emitWrite(code: WriteProgram, value: string): Written {
    if (!this.isInlinedIn(code)) return code.call(this, value);
    if (!this.goesByClass(code)) return super.emitWrite(code, value);
    const written = code.let();
    code.block(`switch(${value}.constructor)`, () => {
      for (const coder of this.alternatives) {
        // The code of a plain value gives up on any other.
        code.block(classOf(coder) ? `case ${code.constant(classOf(coder))}:` : 'default:', () =>
          this.emitWriteCase(code, '', coder, value, written),
        );
        code.emit('break;');
      }
      if (this.distinct) code.emit(`default:${code.giveUp};`);
    });
    return written;
  }

  protected override emitWriteCase(
    code: WriteProgram,
    _tag: string,
    coder: EmittedCase,
    value: string,
    written: string,
  ): void {
    const start = code.let('p');
    code.emit(`${written}=${coder.emitWrite(code, value)};`);
    this.emitWatch(code, this.alternatives.indexOf(coder as Coder), start);
  }

  private emitWatch(code: WriteProgram, index: number, start: string): void {
    const screens = this.rivalsOf(index).map((rival) => this.screenFor(rival));
    if (!screens.length) return;
    const passes = screens.map((screen) => (screen ? emitScreen(code, screen, start) : 'false'));
    const isBlind = !(this.traits & (LOOKS | LOOKS_UP));
    // A table may not have filled its offsets in.
    const isOpen = !!(code.origin && this.traits & JUMPS) || 'io.reserved.length||io.free';
    code.block(`if(${isOpen}||!(${passes.join('&&')}))`, () =>
      code.callOut(`${code.constant(this)}.watch(io,${index},8*(io.base+${start}))`, isBlind),
    );
  }
}

/** @internal */
export function oneOfCodec<T>(types: Type[]): Codec<T> {
  return new CoderFactory((binder) => {
    for (const type of types) if (isPlainObject(type)) checkOptions(type, '');
    return new OneOfCoder(binder, types);
  });
}

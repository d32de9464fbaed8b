import type { Program } from '../../compile/program';
import type { ReadProgram } from '../../compile/read-program';
import { WriteProgram } from '../../compile/write-program';
import { copyBytes } from '../../io/bytes';
import type { Cursor } from '../../io/cursor';
import { Input } from '../../io/input';
import { badArgument, checkChoice, checkCount } from '../../io/options';
import type { Coder } from '../core/coder';
import { sameValue } from '../core/compare';
import { type Binder, CoderFactory, type Layer, layer } from '../core/factory';
import { typedNumber } from '../core/shape';
import type { Finisher } from '../model/emitted-model';
import type { Model } from '../model/model';
import { takesMore } from '../operands/callback';
import { FieldRef } from '../operands/field-ref';
import { intCodec } from '../values/int';
import { DERIVER } from '../writing/deriver';
import { Draft } from '../writing/draft';
import { derivationsOf } from '../writing/emitted-field';
import { COMPUTED, stillDisagrees } from './disagreement';
import { Marked, markLayer, markOf } from './marked';
import { type ChecksumAlgorithm, checkSum, summerOf, type SumOptions } from './sums/algorithm';
import { builtInSum } from './sums/built-in';
import { WideChecksum } from './wide-checksum';

/** Where few bytes are copied, to be summed without the checksum that lies among them. */
const scratch = /* @__PURE__ */ new Uint8Array(64);

/** A checksum over some fields of its model. Ranges are indexes into `frame.marks`. */
class Checksum implements Finisher {
  readonly sum: (bytes: Uint8Array, start: number, end: number, self: unknown) => unknown;
  /** Whether the algorithm may look at the instance. */
  readonly looks: boolean;
  /** Whether its field is a plain value of a fixed width. */
  isPlain = false;

  constructor(
    algorithm: ChecksumAlgorithm,
    readonly field: FieldRef,
    /** The mark at which the checksum's own value starts. */
    private readonly own: number,
    readonly from: number,
    readonly to: number,
    private readonly conditional: boolean,
    /** What its own bytes count as. */
    private readonly fill: number,
    private readonly verifies: NonNullable<SumOptions['verify']>,
  ) {
    this.looks = typeof algorithm === 'function' && takesMore(algorithm, 1);
    this.sum = summerOf(algorithm);
  }

  /** Whether the bytes are complete only once the whole model is. */
  get late(): boolean {
    return this.to > this.own;
  }

  get coversItself(): boolean {
    return this.late && this.own >= this.from;
  }

  compute(cursor: Cursor): unknown {
    const { owner } = cursor.frame;
    const marks = owner.marks!;
    const [start, end] = [marks[this.from], marks[this.to]];
    const [first, past] = [start - cursor.base, end - cursor.base];
    let bytes: Uint8Array;
    if (cursor instanceof Draft) {
      cursor.pin(first, past, this.late ? this.field.derivedIn(cursor)?.slot : undefined);
      // Nothing may be laid over padding that has been summed.
      cursor.free?.fill(0, first, past);
    }
    if (cursor instanceof Input && (first < 0 || past > cursor.bytes.length)) {
      // A file's reader has moved on from them.
      const back = cursor.fork();
      back.seek(start);
      bytes = back.borrow(end - start);
    } else bytes = cursor.bytes.subarray(first, past);
    const self = this.looks ? owner.reveal() : owner.self;
    const [own, after] = [marks[this.own] - start, marks[this.own + 1] - start];
    const sum = (): unknown =>
      this.coversItself
        ? this.sumAround(bytes, 0, bytes.length, self, own, after)
        : this.sum(bytes, 0, bytes.length, self);
    return typedNumber(cursor.call(sum), this.field.shape);
  }

  /** As `sum`, with `fill` in place of the bytes from `own` up to `after`. */
  sumAround(
    bytes: Uint8Array,
    start: number,
    end: number,
    self: unknown,
    own: number,
    after: number,
  ): unknown {
    const size = end - start;
    const copy = size > scratch.length ? copyBytes(bytes, start, size) : scratch;
    if (copy === scratch) for (let i = 0; i < size; i++) scratch[i] = bytes[start + i];
    for (let i = own; i < after; i++) copy[i - start] = this.fill;
    return this.sum(copy, 0, size, self);
  }

  verify(input: Input, stored: unknown): void {
    const at = input.frame.owner.marks![this.own];
    checkSum(input, stored, this.compute(input), at, this.verifies);
  }

  valueFor(draft: Draft): unknown {
    const sum = this.compute(draft);
    return stillDisagrees(draft, sum) ? draft.frame.given![this.field.name] : sum;
  }

  /** Checks or derives a late checksum, unless its field is absent. */
  finish(cursor: Cursor): void {
    const { frame } = cursor;
    const { field } = this;
    if (this.conditional && frame.marks![this.own] === frame.marks![this.own + 1]) return;
    frame.key = field.name;
    if (cursor instanceof Draft) field.derivedIn(cursor)!.derive(this.valueFor(cursor), field);
    else this.verify(cursor as Input, field.ask(cursor));
  }

  emits(): boolean {
    return this.isPlain;
  }

  emitFinish(code: Program): void {
    const { field, own } = this;
    const marks = code.owner!.marks!;
    code.block(this.conditional ? `if(${marks[own]}!==${marks[own + 1]})` : '', () => {
      if (code instanceof WriteProgram) field.setter!.emitSet(code, this.emitCompute(code));
      else this.emitVerify(code, code.let(field.emitAsk(code as ReadProgram)));
    });
  }

  emitVerify(code: Program, stored: string): void {
    const sum = code.let(this.emitSum(code));
    code.block(`if(${sum}!==${stored}&&!${code.constant(sameValue)}(${sum},${stored}))`, () => {
      if (this.verifies === true) code.refuseIf('io.verify');
      code.giveUpIf('true');
    });
  }

  /** Gives up if a coder has still to fill in any of the bytes. */
  emitCompute(code: WriteProgram): string {
    const start = `${code.owner!.marks![this.from]}-io.base`;
    code.giveUpIf(code.kept(COMPUTED));
    code.giveUpIf(`io.reserved.length&&io.reserved.at(-1).at>=${start}`);
    for (const [name, field] of derivationsOf(code)?.fields ?? [])
      if (!this.late || name !== this.field.name) field.pin(start);
    code.emit(`io.free?.fill(0,${start},${code.owner!.marks![this.to]}-io.base);`);
    if (this.looks) code.see();
    return this.looks ? code.ask(this.emitSum(code)) : code.let(this.emitSum(code));
  }

  private emitSum(code: Program): string {
    const { marks, self } = code.owner!;
    const index = (mark: number): string => `${marks![mark]}-io.base`;
    // A file's reader may have moved on from the bytes.
    code.giveUpIf(`${index(this.from)}<0`);
    const range = `b,${index(this.from)},${index(this.to)},${self}`;
    const sum = this.coversItself
      ? `${code.constant(this)}.sumAround(${range},${index(this.own)},${index(this.own + 1)})`
      : `${code.constant(this.sum)}(${range})`;
    return `${code.constant(typedNumber)}(${sum},${code.constant(this.field.shape)})`;
  }
}

/** @internal */
export function checksumLayer(algorithm: ChecksumAlgorithm, range: SumOptions = {}): Layer {
  const bind = (inner: Coder, binder: Binder): Coder => {
    const { name, declared } = binder;
    const { when, at } = declared.get(name)!;
    const own = markOf(binder, name);
    for (const flag of ['targets', 'decoded', 'whole'] as const)
      checkChoice(flag, range[flag], true, false);
    const { verify = true } = range;
    if (typeof verify !== 'function') checkChoice('verify', verify, true, false);
    if (range.targets || range.decoded || range.whole)
      return new Marked(new WideChecksum(binder, inner, algorithm, range), own);
    const from = range.from === undefined ? 0 : markOf(binder, range.from);
    const to = range.to === undefined ? own : markOf(binder, range.to) + 1;
    if (from >= to) badArgument("@Checksum covers nothing; 'to' must not come before 'from'");
    const found = { path: [name], name, shape: inner.shape, settable: true, direct: true };
    const fill = checkCount('fill', range.fill ?? 0, 0, 255);
    const sum = new Checksum(
      algorithm,
      new FieldRef(found, DERIVER),
      own,
      from,
      to,
      !!when,
      fill,
      verify,
    );
    if (range.fill !== undefined && !sum.coversItself)
      badArgument("fill stands for a checksum's own bytes, so 'from' and 'to' must cover them");
    const elsewhere = [range.from, range.to].some((field) => declared.get(field!)?.at);
    if (elsewhere || (at && when && sum.late)) {
      badArgument(
        '@Checksum covers bytes in sequence, not those of @At; add { targets: true } to cover those',
      );
    }
    sum.isPlain = inner.end(0) > 0 && !inner.traits;
    if (sum.late) (binder.model as Model).finishers.push(sum);
    else if (typeof algorithm === 'function') binder.checkUse(algorithm, 1);
    if (!sum.late && typeof verify === 'function') binder.checkUse(verify, 0);
    return new Marked(inner, own, sum);
  };
  const value =
    typeof algorithm === 'function'
      ? undefined
      : new CoderFactory((binder) =>
          binder.bind(intCodec({ bytes: Math.ceil(builtInSum(algorithm).bits / 8) })),
        );
  return { ...layer(bind, range), value, everyField: { checksum: markLayer() } };
}

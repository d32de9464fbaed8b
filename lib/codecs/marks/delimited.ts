import type { Program } from '../../compile/program';
import { hideIf, type ReadProgram } from '../../compile/read-program';
import type { WriteProgram, Written } from '../../compile/write-program';
import { plural } from '../../io/errors';
import type { Input } from '../../io/input';
import { checkChoice, checkCount, checkOptions } from '../../io/options';
import { findMark } from '../../io/search';
import type { Codec, Type } from '../../io/types';
import type { Coder } from '../core/coder';
import { type Binder, bindFilling, CoderFactory, type Layer } from '../core/factory';
import { MEASURES } from '../core/traits';
import { Enclosure } from '../layout/enclosure';
import { type Amount, BoundAmount } from '../operands/amount';
import type { Draft } from '../writing/draft';
import { derivationsOf } from '../writing/emitted-field';
import { OpenWindow } from '../writing/open-window';
import {
  EndMark,
  type Mark,
  type MarkOptions,
  type Spellings,
  spellMark,
  textFormats,
} from './end-mark';

/** Options of a window that a mark ends. */
export interface DelimitedOptions<Self = never, Name = string> extends MarkOptions {
  /**
   * The most bytes that the value and its mark take. A value that fills them has no mark, unless
   * `required` is `true`.
   */
  max?: Amount<Self, Name>;
  /** Makes the mark the last bytes of the window, so that the value holds it. */
  include?: boolean;
  /** The mark is looked for only at multiples of so many bytes. Default: 1, or a text's code unit. */
  unit?: number;
}

/** @internal The names of {@link DelimitedOptions}. */
export const DELIMITED_OPTIONS = 'max consume include required unit';

/** @internal A value in a window that runs up to a mark. */
export class DelimitedCoder extends Enclosure {
  private readonly mark: EndMark;
  private readonly max: BoundAmount | undefined;
  private readonly includes: boolean;
  private readonly unit: number;
  /** Whether `max` may stand in for the mark. */
  private readonly endsAtMax: boolean;

  constructor(binder: Binder, inner: Coder, mark: Spellings, options: DelimitedOptions) {
    super(inner, binder.unique('rest'), NaN);
    const { max, include, required, unit = textFormats(inner)?.[0].unit ?? 1 } = options;
    checkChoice('include', include, true, false);
    this.mark = new EndMark(binder, mark, options);
    this.max = max === undefined ? max : new BoundAmount(binder, max);
    this.includes = !!include;
    this.unit = checkCount('unit', unit, 1);
    this.endsAtMax = !required;
    this.include(this.max);
    if (!this.mark.required || !this.mark.consume) this.traits |= MEASURES;
  }

  read(input: Input): unknown {
    const { mark, includes } = this;
    input.closeBits();
    const max = this.max?.read(input) ?? Infinity;
    const distance = this.search(input, max);
    const found = distance >= 0;
    const included = found && includes ? mark.bytesFor(input).length : 0;
    const size = found ? distance + included : ~distance;
    if (!found && size < max && !includes) mark.noteMissing(input, !size);
    const value = this.readWithin(input, size);
    if (found && !includes) mark.pass(input);
    else if (!mark.consume) input.seek(input.position - included);
    return value;
  }

  /** How far ahead the mark is. If something stands in for it, the complement of how far that is. */
  search(input: Input, max: number, bytes = this.mark.bytesFor(input)): number {
    const { mark, unit } = this;
    for (let from = 0; ;) {
      const { pos, limits } = input;
      const atHand = Math.max(Math.min(input.lim - pos, max), 0);
      const at = findMark(input.bytes, pos + from, pos + atHand, bytes, unit);
      input.shared.searchedBytes += (at < 0 ? atHand : at - pos) - from;
      if (at >= 0) return at - pos;
      if (atHand === max && this.endsAtMax) return ~max;
      if (atHand === max)
        input.fail('BAD_LENGTH', `${mark.nameFor(input)} is not within ${plural(max)}`);
      if (!input.has(atHand + 1)) {
        if (!mark.required) return ~atHand;
        input.fail('END_OF_INPUT', `${mark.nameFor(input)} is not in the ${plural(atHand)} left`);
      }
      // Only a file has more than is at hand.
      if (atHand > limits.recordBytes) input.exceed('recordBytes', 'the search for the end mark');
      input.more(Math.min(2 * atHand + 1, input.end - input.position));
      from = Math.max(0, unit * Math.floor((atHand - bytes.length) / unit));
    }
  }

  write(draft: Draft, value: unknown): unknown {
    const { mark, includes } = this;
    draft.closeBits();
    const { pos, position } = draft;
    const window = new OpenWindow(draft);
    const written = this.inner.write(draft, value);
    window.flush();
    this.leftovers.put(draft, value);
    window.close();
    draft.settle(pos, draft.pos);
    // A target that was laid over its padding later might hold the mark.
    draft.free?.fill(0, pos, draft.pos);
    const size = draft.pos - pos;
    const bytes = mark.bytesFor(draft);
    const max = this.max?.expectedOr(draft, size + (includes ? 0 : bytes.length), position);
    const isFull = size === max && this.endsAtMax;
    const adds = !includes && !isFull && !mark.staysMissing(draft, !size);
    if (adds) draft.put(bytes);
    const at = findMark(draft.bytes, pos, draft.pos, bytes, this.unit);
    const isLast = at >= 0 && at === draft.pos - bytes.length && (adds || includes);
    const fault = this.faultOf(draft, at < 0 ? NaN : at - pos, isLast, adds, isFull);
    if (draft.pos - pos > max!) {
      const reason = `takes ${plural(draft.pos - pos)}${adds ? ' with its end mark' : ''}`;
      draft.complain('BAD_LENGTH', `${reason}, but the most is ${max}`, position);
    } else if (fault) draft.complain('BAD_VALUE', fault, position);
    else if (isLast) mark.finish(draft, includes);
    else if (includes && !isFull) draft.seal();
    return written;
  }

  /** Why the bytes would not read back, given the offset in them at which a reader finds the mark. */
  private faultOf(
    draft: Draft,
    at: number,
    isLast: boolean,
    adds: boolean,
    isFull: boolean,
  ): string {
    if (isLast) return '';
    const name = this.mark.nameFor(draft);
    if (at >= 0) return `a reader would find ${name} at byte ${at} of the value, and end it there`;
    if (adds)
      return `the value is not a multiple of ${plural(this.unit)}, so a reader would miss ${name}`;
    const lacks = this.includes && !isFull && this.mark.required;
    return lacks ? `the value must end with ${name}` : '';
  }

  /** The rare forms are left to the coder. */
  private emitsMark(code: Program): boolean {
    const { mark, max } = this;
    const isUsual =
      !this.includes && (mark.consume || (mark.required && !max)) && !Number.isNaN(max?.fixed);
    return isUsual && this.canEmit(code) && (mark.required || !!code.owner);
  }

  private emitFind(code: Program, start: string, end: string): string {
    const bytes = this.mark.emitBytes(code);
    return `${code.constant(findMark)}(b,${start},${end},${bytes},${this.unit})`;
  }

  override emitRead(code: ReadProgram): string {
    if (!this.emitsMark(code)) return super.emitRead(code);
    const { mark } = this;
    const max = this.max?.fixed ?? Infinity;
    code.flush();
    const size = code.let(
      `${this.emitFind(code, 'p', this.max ? `Math.min(lim,p+${max})` : 'lim')}-p`,
    );
    const tail = code.let(`${mark.consume ? mark.spellings[0].length : 0}`);
    code.emit(`if(${size}>=0)io.shared.searchedBytes+=${size};`);
    if (this.max && this.endsAtMax) code.emit(`else if(p+${max}<=lim)${size}=${max},${tail}=0;`);
    code.block('else', () => {
      code.emit(
        code.synced(`${size}=${code.constant(this)}.search(io,${max},${mark.emitBytes(code)})`),
      );
      code.block(`if(${size}<0)`, () => {
        code.emit(`${size}=~${size};${tail}=0;`);
        if (!mark.required) hideIf(code, `${size}<${max}`, mark.kind, [`+!${size}`]);
      });
    });
    const value = this.emitReadWithin(code, size);
    code.take(tail, () => undefined);
    return value;
  }

  override emitWrite(code: WriteProgram, value: string): Written {
    const { mark, max } = this;
    if (!this.emitsMark(code) || !(mark.consume || mark.mayLeaveIn(code)))
      return super.emitWrite(code, value);
    code.flush();
    const start = code.let('p');
    const { calls } = code;
    const written = this.emitWriteWithin(code, value, start);
    code.flush();
    if (code.calls > calls) code.giveUpIf(`io.reserved.length&&io.reserved.at(-1).at>=${start}`);
    for (const field of derivationsOf(code)?.fields.values() ?? [])
      code.giveUpIf(field.isOpenFrom(start));
    code.emit(`io.free?.fill(0,${start},p);`);
    if (!mark.required) code.giveUpIf(code.kept(mark.kind));
    const expected = code.let('-1');
    code.block(max && this.endsAtMax ? `if(p-${start}!==${max.fixed})` : '', () => {
      code.emit(`${expected}=p;`);
      mark.emitPut(code);
    });
    if (max) code.giveUpIf(`p-${start}>${max.fixed}`);
    code.giveUpIf(`${this.emitFind(code, start, 'p')}!==${expected}`);
    if (mark.consume) return written;
    code.emit(`p=${expected};`);
    mark.emitLeave(code, code.inField);
    return written;
  }

  override end(): number {
    return NaN;
  }

  override alignment(): number {
    return 1;
  }
}

function delimit(binder: Binder, inner: Coder, mark: Mark, options: DelimitedOptions): Coder {
  return new DelimitedCoder(binder, inner, spellMark(mark, inner), options);
}

/** @internal */
export function delimitedCodec<T>(
  type: Type<T>,
  mark: Mark,
  options: DelimitedOptions = {},
): Codec<T> {
  return new CoderFactory((binder) => {
    checkOptions(options, DELIMITED_OPTIONS);
    return delimit(binder, binder.bind(type), mark, options);
  });
}

/** @internal */
export function delimitedLayer(mark: Mark, options: DelimitedOptions = {}): Layer {
  const make = (binder: Binder, inner: CoderFactory): Coder =>
    delimit(binder, bindFilling(binder, inner), mark, options);
  return { options, wrap: (inner) => new CoderFactory((binder) => make(binder, inner)) };
}

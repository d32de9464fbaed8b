import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram } from '../../compile/write-program';
import { BinaryError } from '../../io/errors';
import { type Input, startsWith } from '../../io/input';
import { badArgument, checkOptions } from '../../io/options';
import type { Codec, Type } from '../../io/types';
import { endedLayer } from '../containers/array';
import type { Ending } from '../containers/ending';
import type { Coder } from '../core/coder';
import { type Binder, bindFilling, CoderFactory, type Layer } from '../core/factory';
import { isNumeric } from '../core/shape';
import { PACKED, Part } from '../core/traits';
import { Draft } from '../writing/draft';
import { DelimitedCoder } from './delimited';
import { EndMark, type Mark, type MarkOptions, spellMark, type Spellings } from './end-mark';

/** Ends an array where a mark stands in place of the next element. */
class MarkEnding extends Part implements Ending {
  constructor(private readonly mark: EndMark) {
    super();
  }

  goesOn(input: Input): boolean {
    const { mark } = this;
    input.closeBits();
    if (this.isAtMark(input)) {
      mark.pass(input);
      return false;
    }
    if (input.has(1)) return true;
    if (mark.required) input.fail('END_OF_INPUT', `the array ends without ${mark.nameFor(input)}`);
    // The note is the array's, whichever element may come last.
    const { frame } = input;
    input.frame = frame.parent!;
    mark.noteMissing(input, !frame.key);
    input.frame = frame;
    return false;
  }

  /** Byte by byte, so that a stream waits for no more than it must. */
  isAtMark(input: Input, bytes = this.mark.bytesFor(input)): boolean {
    return bytes.every((byte, i) => {
      if (!input.has(i + 1)) return false;
      input.more(i + 1);
      return input.bytes[input.pos + i] === byte;
    });
  }

  startWriting(draft: Draft): (goesOn: boolean) => void {
    const starts: number[] = [];
    return (goesOn) => {
      draft.closeBits();
      if (goesOn) starts.push(draft.pos);
      else this.finish(draft, starts);
    };
  }

  private finish(draft: Draft, starts: number[]): void {
    const { mark } = this;
    const { frame } = draft;
    const bytes = mark.bytesFor(draft);
    draft.frame = frame.parent!;
    const adds = !mark.staysMissing(draft, !frame.key);
    if (adds) draft.put(bytes);
    draft.frame = frame;
    draft.settle(starts[0] ?? draft.pos, draft.pos);
    // A target that was laid over padding there later might spell the mark.
    if (draft.free) for (const at of starts) draft.free.fill(0, at, at + bytes.length);
    const early = starts.findIndex(
      (at) => at + bytes.length <= draft.pos && startsWith(draft.bytes, at, bytes),
    );
    if (early >= 0) {
      frame.key = early;
      const reason = `a reader would take the start of this element for ${mark.nameFor(draft)}`;
      draft.complain('BAD_VALUE', reason, draft.base + starts[early]);
    }
    if (adds) mark.finish(draft);
  }

  emitBreak(code: ReadProgram): void {
    const { mark } = this;
    const { length } = mark.spellings[0];
    const matches = Array.from({ length }, (_, i) => `b[p+${i}]===${mark.emitByte(code, i)}`);
    const found = code.let(`p+${length}<=lim&&${matches.join('&&')}`);
    code.block(`if(p+${length}>lim)`, () => {
      code.emit(
        code.synced(`${found}=${code.constant(this)}.isAtMark(io,${mark.emitBytes(code)})`),
      );
      code.block(`if(!${found}&&!io.has(1))`, () => {
        if (mark.required) code.refuseIf('true');
        else code.callOut(`${code.constant(this)}.goesOn(io)`);
        code.emit('break;');
      });
    });
    code.emit(`if(${found}){p+=${mark.consume ? length : 0};break}`);
  }

  /** An element that is shorter than the mark, and starts like it, is left to the coder. */
  emitAfterElement(code: WriteProgram, start: string): void {
    const { mark } = this;
    const at = code.let(`${start}-io.base`);
    const matches = Array.from(
      mark.spellings[0],
      (_, i) => `(${at}+${i}>=${code.here}||b[${at}+${i}]===${mark.emitByte(code, i)})`,
    );
    code.doubtIf(matches.join('&&'));
    code.emit(`io.free?.fill(0,${at},${at}+${matches.length});`);
    if (code.calls) code.giveUpIf(`io.reserved.length&&io.reserved.at(-1).at>=${at}`);
  }

  emitEnd(code: WriteProgram): void {
    const { mark } = this;
    if (mark.consume && mark.required) return mark.emitPut(code);
    if (mark.mayLeaveIn(code)) return mark.emitLeave(code, code.levels.at(-2) === code.owner);
    code.callOut(`${code.constant(this)}.writeEnd(io)`);
  }

  /** Generated code has judged the elements, and has the frame at the index after the last. */
  writeEnd(draft: Draft): void {
    this.finish(draft, []);
  }
}

/** The bytes of a value in each byte order. */
function spellValue(coder: Coder, value: () => unknown): Spellings {
  if (coder.traits) badArgument('these elements have no plain bytes; give the mark as bytes');
  return [false, true].map((le) => {
    const draft = Object.assign(new Draft(64), { le });
    try {
      coder.write(draft, value());
    } catch (error) {
      if (!(error instanceof BinaryError)) throw error;
      badArgument(`the mark is no value of the elements (${error.reason}); give it as bytes`);
    }
    return draft.bytes.slice(0, draft.pos);
  }) as Spellings;
}

/** A number is the value of an element, if the elements are numbers. */
function endingFor(binder: Binder, element: Coder, mark: Mark, options: MarkOptions): Ending {
  const { kind } = element.shape;
  if (element.traits & PACKED)
    badArgument('a mark takes whole bytes, and these elements are bits; use @While or @Until');
  const spellings =
    typeof mark === 'number' && isNumeric(element.shape)
      ? spellValue(element, () => (kind === 'bigint' ? BigInt(mark) : mark))
      : spellMark(mark);
  return new MarkEnding(new EndMark(binder, spellings, options));
}

/** A value that a length would measure, rather than repeat, runs up to the mark. */
function measure(binder: Binder, value: Coder, mark: Mark, options: MarkOptions): Coder {
  const { shape } = value;
  if (shape.kind !== 'typedArray')
    return new DelimitedCoder(binder, value, spellMark(mark, value), options);
  const one = (): unknown => {
    const array = new shape.type(new ArrayBuffer(shape.type.BYTES_PER_ELEMENT)) as Uint8Array;
    array[0] = (/^Big/.test(shape.type.name) ? BigInt(mark as number) : mark) as number;
    return Number(array[0]) === mark ? array : badArgument(`${mark} does not fit`);
  };
  const spellings = typeof mark === 'number' ? spellValue(value, one) : spellMark(mark);
  return new DelimitedCoder(binder, value, spellings, { ...options, unit: value.alignment() });
}

/** @internal */
export function terminatedLayer(mark: Mark, options: MarkOptions = {}): Layer {
  const repeat = endedLayer(
    (binder, element) => ({ ending: endingFor(binder, element, mark, options) }),
    { mark },
  );
  return {
    ...repeat,
    wrap: (inner, layers) =>
      inner.measurable
        ? new CoderFactory((binder) => measure(binder, bindFilling(binder, inner), mark, options))
        : repeat.wrap(inner, layers),
  };
}

/** @internal */
export function terminatedCodec<T>(
  element: Type<T>,
  mark: Mark,
  options?: MarkOptions,
): Codec<T[]> {
  return new CoderFactory((binder) => {
    checkOptions(options, 'consume required');
    // As in `codec.array`, the element repeats even if it could be measured.
    const repeated = new CoderFactory((each) => each.bind(element));
    return terminatedLayer(mark, options).wrap(repeated, {}).make(binder);
  });
}

import { openRun, reserveBits } from '../../compile/bit-run';
import { LooseBits } from '../../compile/loose-bits';
import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram } from '../../compile/write-program';
import type { Coder } from '../core/coder';
import { BIT_ORDERS, LSB_FIRST, MARKS, PACKED, type Part } from '../core/traits';
import type { Field } from '../model/field';
import { type Count, PrefixCount } from '../operands/count';
import { ConstantCoder } from './constant';

/** From here to the end of the run of bits, their offsets are worked out as the code runs. */
function loosen(code: ReadProgram | WriteProgram, { traits }: Part): LooseBits {
  code.loose ??= new LooseBits(code, !!(traits & LSB_FIRST), code.spare, code.byte);
  code.spare = 0;
  openRun(code, !!(traits & LSB_FIRST));
  return code.loose;
}

function reserve(code: WriteProgram, coder: Coder): void {
  reserveBits(code, coder.end(0), !!(coder.traits & LSB_FIRST));
}

/** Whether {@link emitLoop} suits an array. Without a count, it must know what an element takes. */
function isRow(element: Coder, count: Count | undefined): boolean {
  if (count instanceof PrefixCount && count.traits & PACKED && !count.coder.isPlainBits())
    return false;
  if (element.isPlainBits()) return element.end(0) > 0;
  return !!count && element.isLooseBits() && element.shape.kind === 'unknown';
}

/** A prefix of whole bytes ends the run of bits before an array of bit fields. */
function emitBeforeCount(code: ReadProgram | WriteProgram, count: Count | undefined): void {
  if (count instanceof PrefixCount && !(count.traits & PACKED)) code.closeBits(true);
}

/**
 * Emits the loop of an array of bit fields. From the start of a byte, it goes in groups that make
 * whole bytes, in which every shift is a constant. `more` is the condition to go on.
 */
function emitLoop(
  code: ReadProgram | WriteProgram,
  { inner: element, count, open }: { inner: Coder; count: Count | undefined; open: boolean },
  { index, length, more }: { index: string; length: string | undefined; more: string },
  emitOne: () => void,
): void {
  const fixed = count?.fixed ?? NaN;
  const width = element.end(0);
  const group = 8 / Math.min(width & -width, 8);
  const emitSome = (times: number): void => {
    for (let i = 0; i < times; i++) {
      emitOne();
      code.emit(`${index}++;`);
    }
  };
  if (length && width && !code.loose && !code.spare) {
    code.block(`while(${index}+${group}<=${length})`, () => emitSome(group));
    if (fixed >= 0 || group === 1) return emitSome(fixed % group);
  }
  const { spare } = loosen(code, element);
  const hasSpare = open && !length ? `${spare}>=${width || NaN}||` : '';
  code.block(`for(;${hasSpare}${more};${index}++)`, emitOne);
}

/** Whether a value is sure to end the run of bits before it does anything else. */
function startsFreshByte(coder: Coder): boolean {
  const { shape, traits, bitEmitter } = coder;
  if (shape.kind === 'model' && (shape.model as object) === coder) return !(traits & PACKED);
  return !traits && !bitEmitter && /^(number|bigint|boolean|string|bytes)$/.test(shape.kind);
}

/** Whether {@link emitCase} suits a case of a union. */
function isCase(coder: Coder, afterGap?: boolean): boolean {
  if (coder.traits & PACKED) return coder.isPlainBits() || coder.isLooseBits(afterGap);
  return startsFreshByte(coder) || coder instanceof ConstantCoder;
}

/** Emits a case of a union that lies in a loose run of bits, and leaves that as the other cases do. */
function emitCase<T>(code: ReadProgram | WriteProgram, coder: Coder, emit: () => T): T {
  if (!startsFreshByte(coder)) return emit();
  const { loose, lsb } = code;
  code.closeBits(true);
  code.loose = undefined;
  const result = emit();
  code.loose = loose;
  openRun(code, lsb);
  return result;
}

/** Whether generated code can follow the runs of bits in some fields, which have `traits`. */
function canFollow(fields: readonly Field[], traits: number): boolean {
  let bits = 0;
  return (
    (traits & BIT_ORDERS) !== BIT_ORDERS &&
    fields.every((field) => {
      const { coder, packed, when } = field;
      const midByte = bits % 8 !== 0;
      // After a row, the offset may be a variable even where it could be worked out.
      bits = !packed ? 0 : coder.isLooseBits() ? NaN : field.end(bits);
      if (!packed) return !(when && midByte);
      if (!when && (coder.isPlainBits() || coder.isPaddedBits?.())) return true;
      const isLoose = coder.isPlainBits() || coder.isLooseBits();
      return isLoose && !!(coder.traits & BIT_ORDERS) && !(traits & MARKS);
    })
  );
}

/** Whether a model is nothing but bit fields of fixed width. */
function isPlain(model: Coder & { inside: number; fields: readonly Field[] }): boolean {
  const plain = (field: Field): boolean => field.packed && !field.when && field.coder.isPlainBits();
  return !(model.inside & MARKS) && model.end(0) > 0 && model.fields.every(plain);
}

/**
 * How generated code follows bits whose number varies. Each bit field brings this along, so that a
 * bundle holds it only if some model has one.
 * @internal
 */
export const BIT_EMITTER = {
  canFollow,
  isPlain,
  loosen,
  isRow,
  emitBeforeCount,
  emitLoop,
  reserve,
  isCase,
  emitCase,
};

/** @internal */
export type BitEmitter = typeof BIT_EMITTER;

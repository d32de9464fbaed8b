import { NO_BYTES } from '../io/bytes';
import type { Input } from '../io/input';
import type { Output } from '../io/output';
import type { Coder } from './coder';
import { sameData } from './compare';
import { type Operand, Query } from './query';
import { leniently } from './settle';
import { assume, shadowOf } from './shadow';
import { fit } from './shape';

/** @internal Whether a value is as good as a field's initial one. */
export function looksInitial(value: unknown, initial: unknown): boolean {
  return Object.is(value, initial) || (lengthOf(value) === 0 && lengthOf(initial) === 0);
}

function lengthOf(value: unknown): number {
  return (value as ArrayLike<unknown> | undefined)?.length ?? NaN;
}

/** @internal One property of a model, with all that its decorators say. */
export class Field {
  /** Set if the bytes are passed over or constant, and no property is read or written. */
  reserved = false;
  /** Set if the field may begin or end inside a byte. */
  packed = false;
  /** Set if writing the field may correct an earlier one. */
  derives = false;
  /** How many later fields name this one. */
  references = 0;
  /** The field is present only if this is truthy. */
  when: Operand | undefined = undefined;
  /** What the property holds when the field is absent. */
  initial: unknown = undefined;

  constructor(
    /** Empty for a part of the class itself, such as its magic. */
    readonly name: string,
    public coder: Coder,
    /** The name that `explain` shows. */
    readonly label = name,
  ) {}

  /**
   * The writer cannot yet measure what remains, so it takes a field for present if it has a value.
   * This is the hidden mark that it needs where that could mislead it.
   */
  markFor(present: boolean): string | undefined {
    if (!(this.when instanceof Query && this.when.contextual)) return undefined;
    if (!present) return (this.initial ?? null) === null ? undefined : 'absent';
    const { shape } = this.coder;
    return this.reserved || fit(shape, null) || fit(shape, undefined) ? 'present' : undefined;
  }

  isPresent(input: Input): boolean {
    input.measured = false;
    const present = !!this.when!.ask(input);
    const mark = input.measured && this.markFor(present);
    if (mark) input.keep(mark, NO_BYTES);
    return present;
  }

  willBePresent(output: Output, value: unknown): boolean {
    const { when } = this;
    if (!(when instanceof Query && when.contextual)) return !!when!.ask(output);
    const hasValue = (value ?? null) !== null;
    const mark = output.kept(hasValue ? 'absent' : 'present');
    const marked =
      !!mark && !output.plan?.outdated.has(mark) && (!hasValue || sameData(value, this.initial));
    // Bytes may have come or gone since, and then the value is right after all.
    const retract = (): boolean => {
      if (!marked) return false;
      output.planned().outdated.add(mark);
      output.redo(this.name);
      return true;
    };
    return !!when.foresee(output, hasValue !== marked, 0, undefined, retract);
  }

  write(output: Output): void {
    const { name, initial } = this;
    const value = output.frame.self![name];
    if (this.when && !this.willBePresent(output, value)) {
      if (this.reserved || looksInitial(value, initial)) return;
      const holdsData =
        (initial ?? null) === null ? value !== null : lengthOf(value) > lengthOf(initial);
      if (this.derives && holdsData) this.tryOut(output, value);
      return assume(output, name, initial);
    }
    if (!this.packed) output.startBytes();
    const written = this.coder.write(output, value);
    if (written !== undefined && written !== value && !this.reserved) assume(output, name, written);
  }

  /** A field that cannot be written still takes its room, since later ones may ask where they are. */
  writeLeniently(output: Output): void {
    if (leniently(output, () => this.write(output)) || this.when || this.packed) return;
    output.closeBits();
    const start = 8 * (output.position - output.origin);
    const size = (this.coder.end(start) - start) / 8;
    if (size > 0) leniently(output, () => output.pad(size, 0));
  }

  /** A stale count or size may be all that keeps the field out. If so, it is corrected. */
  private tryOut(output: Output, value: unknown): void {
    const { frame } = output;
    const { self, corrected } = frame;
    const marks = frame.marks?.slice();
    const shadow = shadowOf(output, self!);
    const { latest } = shadow;
    const undo = output.checkpoint();
    const plan = output.planned();
    const { trial } = plan;
    plan.trial = true;
    leniently(output, () => this.coder.write(output, value));
    plan.trial = trial;
    undo();
    frame.marks = marks;
    if (frame.self !== self && this.willBePresent(output, value)) return;
    Object.assign(frame, { self, corrected });
    shadow.latest = latest;
  }
}

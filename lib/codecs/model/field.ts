import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram } from '../../compile/write-program';
import type { Fields } from '../../io/frame';
import type { Input } from '../../io/input';
import { afterBytes, type Coder, emitStored, type Scalar } from '../core/coder';
import type { Binder } from '../core/factory';
import { Lazy } from '../core/lazy';
import { PACKED, Part } from '../core/traits';
import type { Operand } from '../operands/field-ref';
import { assume } from '../writing/copy';
import { writeOrReserve } from '../writing/derived-field';
import type { Draft } from '../writing/draft';
import { assumption } from '../writing/emitted-copy';
import type { EmittedField } from '../writing/emitted-field';

/** @internal One property of a model, with all that its decorators say. */
export class Field extends Part {
  /** If set, the field is present only while this is truthy, and else holds `initial`. */
  readonly when: Operand | undefined = undefined;
  readonly initial: unknown = undefined;
  /** Set if the field may begin or end inside a byte. */
  readonly packed: boolean;
  /** Set if a later field goes by it. */
  isNamed = false;
  private readonly coderScalar: Scalar | undefined;

  constructor(
    /** Empty for a part of the class itself, such as its magic. */
    readonly name: string,
    readonly coder: Coder,
    /** Set if the bytes are passed over or constant, and no property is read or written. */
    readonly reserved: boolean,
    /** The name that `explain` shows. */
    readonly label = name,
  ) {
    super();
    this.include(coder);
    this.packed = !!(coder.traits & PACKED);
    this.coderScalar = reserved ? undefined : coder.asScalar();
  }

  /** Defined if the field is always there, and is nothing but a number or a boolean. */
  get scalar(): Scalar | undefined {
    const mayRound = this.isNamed && this.coderScalar?.kind === 'f';
    return this.when || mayRound ? undefined : this.coderScalar;
  }

  read(input: Input, self: Fields): void {
    if (!this.packed) input.startBytes();
    const value = input.trace(this.label, this.coder);
    if (value instanceof Lazy) value.install(self, this.name);
    else if (!this.reserved) self[this.name] = value;
  }

  valueIn(self: Fields): unknown {
    return self[this.name];
  }

  /** `value` is the property's, or a `DerivedField` that stands for it. */
  write(draft: Draft, value: unknown): void {
    const { frame } = draft;
    if (!this.packed) draft.startBytes();
    const { sought, pos } = draft;
    if (sought && pos <= sought.pos) sought.path = undefined;
    const written = writeOrReserve(draft, this.coder, value);
    if (sought && pos - +this.packed <= sought.pos && sought.pos < draft.pos)
      sought.path ??= draft.path();
    if (written !== undefined && written !== value && !this.reserved)
      assume(frame, [this.name], written);
  }

  emitRead(code: ReadProgram, self: string): void {
    if (!this.packed) code.closeBits();
    if (this.reserved) this.coder.emitRead(code);
    else emitStored(code, this.coder, self, JSON.stringify(this.name));
  }

  emitWrite(code: WriteProgram, value: string, derived?: EmittedField): void {
    if (!this.packed) code.closeBits();
    derived?.expect();
    const written = code.write(this.coder, value);
    if (!written || this.reserved) return;
    code.block(`if(${written}!==undefined&&${written}!==${value})`, () => {
      code.emit(`${value}=${written};`);
      code.emit(assumption(code, [this.name], value));
    });
  }

  /** The bit offset after the field, as `Coder.end` has it. */
  end(start: number): number {
    return this.coder.end(this.packed ? start : afterBytes(start, 0));
  }
}

/** @internal Makes a field of another kind than the usual. `initial` gives its initial value. */
export type FieldMaker = (
  binder: Binder,
  coder: Coder,
  reserved: boolean,
  initial: () => unknown,
) => Field;

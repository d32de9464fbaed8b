import type { WriteProgram } from '../../../compile/write-program';
import type { Coder } from '../../core/coder';
import { derivationsOf, type EmittedField } from '../../writing/emitted-field';
import type { GuessedFields } from './guessed-fields';
import { emitTyped, isElastic, offsetInteger, type Rules } from './site';
import type { Table } from './table';

/** @internal Where generated code has left room for an offset. These are expressions. */
export interface EmittedOffset {
  /** The index of its first byte, and its byte order. */
  at: string;
  le: unknown;
  /** The index of the table's guess at it. */
  guess: string;
  /** Whether anything has come to depend on that guess, once all is emitted. */
  isSeen(): boolean;
  /** Its base, if that varies. */
  base?: string;
}

/** @internal That of a target whose offset is not stored. */
export const NO_OFFSET: EmittedOffset = { at: 'p', le: true, guess: '0', isSeen: () => false };

/** What the slots need of their `TableProgram`. */
interface Emitter extends WriteProgram {
  readonly table: Table;
  readonly guesses: string;
  readonly areBytesSeen: boolean;
}

/** @internal The places of a table's offsets. Each stays empty, or gets a guess if its bytes may be seen. */
export class OffsetSlots {
  /** For each derived field that has been written, its coder, and whether its bytes may be seen. */
  private readonly written = new Map<EmittedField, [Coder, boolean]>();

  constructor(
    private readonly code: Emitter,
    private readonly fields: GuessedFields,
  ) {}

  /** Notes a derived field, which may turn out to be an offset. */
  noteWritten(field: EmittedField, coder: Coder): void {
    this.written.set(field, [coder, this.code.areBytesSeen]);
  }

  /** Leaves room for a pointer's offset. `offsetOf` gives that of an absolute position, as a first guess. */
  reserve(coder: Coder, offsetOf: (position: string) => string): EmittedOffset {
    const { code } = this;
    const { guesses } = code;
    const integer = offsetInteger(coder);
    // The table writes only plain integers. Any other gets its bytes as a guess.
    const isGuessed = code.areBytesSeen || !integer;
    const first = `Math.max(${offsetOf(`${code.constant(code.table)}.nextOldStart`)}|0,0)`;
    const [at, guess] = [
      code.let(code.here),
      isGuessed ? code.let(`${guesses}.take(${first})`) : '0',
    ];
    if (isGuessed) coder.emitWrite(code, code.let(emitTyped(coder, `${guesses}.values[${guess}]`)));
    else code.fixed(integer.size);
    return { at, le: integer?.le ?? code.le, guess, isSeen: () => isGuessed };
  }

  /** Whether a derived field of the nearest instance can be an offset. */
  mayTakeOver(field: EmittedField): boolean {
    const [coder] = this.written.get(field) ?? [];
    // One that a model above derives too is left to the coders.
    if (!coder || field.holders[0] !== derivationsOf(this.code)) return false;
    return /^(number|bigint|converted|unknown)$/.test(coder.shape.kind);
  }

  /** As `reserve`, for such a field. Also tells how the table writes it, if it does. */
  takeOver(field: EmittedField): EmittedOffset & Pick<Rules, 'integer' | 'isElastic'> {
    const [coder, wereBytesSeen] = this.written.get(field)!;
    const integer =
      wereBytesSeen || this.code.areBytesSeen ? undefined : offsetInteger(field.coder);
    const [guess, isSeen] = this.fields.takeOver(field, !!integer, (it) => emitTyped(coder, it));
    return {
      at: field.at,
      le: integer?.le ?? (field.le || true),
      guess,
      isSeen,
      integer,
      isElastic: isElastic(coder),
    };
  }
}

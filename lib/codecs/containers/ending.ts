import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram } from '../../compile/write-program';
import type { Input } from '../../io/input';
import type { Part } from '../core/traits';
import type { Draft } from '../writing/draft';

/** @internal What ends an array by deciding before each element. It runs in the array's frame. */
export interface Ending extends Part {
  goesOn(input: Input): boolean;
  /** Gives what to call before each element, and after the last. */
  startWriting(draft: Draft): (goesOn: boolean) => void;
  /** Emits a `break` for the end. */
  emitBreak(code: ReadProgram): void;
  /** Follows each element, which began at an absolute offset. */
  emitAfterElement(code: WriteProgram, start: string): void;
  emitEnd(code: WriteProgram): void;
}

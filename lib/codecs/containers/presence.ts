import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram } from '../../compile/write-program';
import type { Input } from '../../io/input';
import type { Binder } from '../core/factory';
import { Lazy } from '../core/lazy';
import { fit, isEmpty, type Shape } from '../core/shape';
import type { Draft } from '../writing/draft';

/** @internal Remembers that an optional value was present, although it holds an absent one. */
export class Presence {
  /** Undefined if the value cannot hold an absent one. */
  readonly kind: string | undefined;

  constructor(
    binder: Binder,
    private readonly shape: Shape,
    kind = 'present',
  ) {
    const mayBeEmpty = shape.kind === 'optional' && fit(shape.inner, shape.empty) > 0;
    this.kind = mayBeEmpty ? binder.unique(kind) : undefined;
  }

  /** Notes a value that is present, and returns it. */
  note(input: Input, value: unknown): unknown {
    if (!this.kind) return value;
    if (value instanceof Lazy) value.pipe?.((there, loaded) => this.note(there, loaded));
    else if (isEmpty(this.shape, value)) input.keep(this.kind, Uint8Array.of(+(value === null)));
    return value;
  }

  /** Whether a value is to be written as nothing. */
  isAbsent(draft: Draft, value: unknown): boolean {
    if (!isEmpty(this.shape, value)) return false;
    return !this.kind || draft.kept(this.kind)?.[0] !== +(value === null);
  }

  emitNote(code: ReadProgram, value: string): void {
    if (!this.kind) return;
    code.giveUpIf(`${value}==null`);
    code.emit(
      `if(${value} instanceof ${code.constant(Lazy)})${code.constant(this)}.note(io,${value});`,
    );
  }

  /** For the branch that writes nothing. */
  emitAbsent(code: WriteProgram): void {
    if (this.kind) code.giveUpIf(code.kept(this.kind));
  }
}

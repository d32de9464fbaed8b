import type { Program } from '../../compile/program';
import type { ReadProgram } from '../../compile/read-program';
import type { WriteProgram, Written } from '../../compile/write-program';
import type { Coder } from '../core/coder';
import type { Shape } from '../core/shape';

/** @internal What a union needs to emit one of its cases. */
export type EmittedCase = Pick<Coder, 'shape' | 'emitRead' | 'emitWrite'>;

/** @internal */
export type Row = [foundBy: unknown, coder: Coder, key?: unknown];

/** @internal One of the classes of a large union, which generated code looks up and calls. */
export class ListedCase implements EmittedCase {
  /** That of any one of the classes. */
  readonly shape: Shape;
  /** The variable of what was found, if anything, and the expressions of its class and its key. */
  readonly found: string;
  readonly type: string;
  readonly key: string;

  /** `sought` is the expression of what a row is found by. */
  constructor(code: Program, rows: Row[], sought: string) {
    const table = new Map<unknown, object>();
    for (const [by, coder, key] of rows) {
      const { type } = (coder.shape as Shape & { kind: 'model' }).model;
      table.set(by, { type, key, callee: code.calleeOf(coder) });
    }
    this.shape = rows[0][1].shape;
    this.found = code.let(`${code.constant(table)}.get(${sought})`);
    [this.type, this.key] = [`${this.found}.type`, `${this.found}.key`];
  }

  emitRead(code: ReadProgram): string {
    return code.callModel(`${this.found}.callee`);
  }

  emitWrite(code: WriteProgram, value: string): Written {
    return code.callModel(`${this.found}.callee`, value);
  }
}

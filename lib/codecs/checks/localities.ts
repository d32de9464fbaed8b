import type { Program } from '../../compile/program';
import { emitLookUp, type WriteProgram } from '../../compile/write-program';
import type { UserFunction } from '../../io/cursor';
import type { Model } from '../model/model';
import { usesOf } from '../operands/usage';
import { hasJumps } from './final-context';
import { Locality } from './local-context';
import { chainsAround, emitLookBack, emitSurroundings, isTable, looksOnlyBack } from './outlook';
import { emitBounds } from './window-end';

/** @internal How much a generated function can tell one `@Derive` that takes a context. */
export class Localities {
  // Each kind of context has its own, since one may be exceeded where another is not.
  private readonly plain: Locality;
  private readonly inTable: Locality;
  private readonly backwards: Locality;

  constructor(
    private readonly model: Model,
    private readonly compute: UserFunction,
  ) {
    this.plain = new Locality(model);
    this.inTable = new Locality(model);
    this.backwards = new Locality(model);
  }

  /** Whether a table shows the function the instances above. It does if they occur once, so that it can be asked again in the end. */
  looksUpIn(code: Program): boolean {
    const isOnce = isTable(code) && code.levels.every(({ model }) => model);
    return isOnce && chainsAround(this.compute).length > 0;
  }

  private looksBackIn(code: Program): boolean {
    return !this.looksUpIn(code) && looksOnlyBack(code, this.compute);
  }

  /** Whether the function plainly asks where the window ends, and that may be where the instance does. */
  private asksForEndIn(code: Program): boolean {
    const { model, compute } = this;
    if (hasJumps(model) || model.packed || isTable(code)) return false;
    return usesOf(compute, 1).some(([it]) => it === 'remaining' || it === 'window');
  }

  in(code: Program): Locality {
    if (this.looksBackIn(code)) return this.backwards;
    return isTable(code) ? this.inTable : this.plain;
  }

  /** Has the function see the other instances as they will read back. */
  emitSight(code: WriteProgram): void {
    if (this.looksUpIn(code)) {
      code.seeAll();
      emitLookUp(code);
    } else if (this.looksBackIn(code)) emitLookBack(code, this.compute);
  }

  /** As on a `Locality`. `sharesWindow` says that the field has no window of its own. */
  emitContext(
    code: Program,
    at: string,
    marks: string[] | undefined,
    sharesWindow: boolean,
  ): string {
    const looksAround = this.looksUpIn(code) || this.looksBackIn(code);
    const asksForEnd = marks && sharesWindow && this.asksForEndIn(code);
    const around = looksAround ? emitSurroundings(code) : undefined;
    const bounds = asksForEnd ? emitBounds(code) : undefined;
    return this.in(code).emitContext(code, at, marks, around, bounds);
  }
}

import { GIVE_UP } from '../../../compile/program';
import type { EmitsWrite, WriteProgram, Written } from '../../../compile/write-program';
import type { Coder } from '../../core/coder';
import { ASKS_UP, CAPTURES, LOOKS_UP } from '../../core/traits';
import { Model } from '../../model/model';
import type { Draft } from '../../writing/draft';
import type { Bounds } from './planned';
import { startTable, type TableWriter, tableWriter } from './writer';

/** Writes an origin that has a window to itself. Its table is done before the window ends. */
class OwnTable implements EmitsWrite {
  /** For a caller that looks at the value, made on demand. */
  private watched: TableWriter | undefined = undefined;

  constructor(
    private readonly model: Model,
    private readonly unwatched: TableWriter,
    private readonly bounds: Bounds,
  ) {}

  emitWrite(code: WriteProgram, value: string): Written {
    const written = code.let();
    const given = [value, `depth+${code.models.length}`, code.watched(), code.le];
    code.direct = false;
    code.need(0);
    code.emit(code.synced(`${written}=${code.constant(this)}.write(io,${given})`));
    return written;
  }

  /** Returns the value as it will read back, as generated code does, or gives up. */
  write(draft: Draft, value: unknown, depth: number, isWatched: boolean, order: boolean): unknown {
    const writer = isWatched ? (this.watched ??= tableWriter(this.model, true)) : this.unwatched;
    if (!writer || !startTable(writer.table, draft, value, ':layout')) throw GIVE_UP;
    const { table, run } = writer;
    const { pos, base, sealed, placed, le } = draft;
    try {
      while (table.startRun()) {
        draft.sealed = -1;
        draft.le = order;
        try {
          const written = run(draft, value, depth, isWatched);
          // Where its offsets lead does not depend on where the window lies.
          draft.placed -= table.rows.count;
          if (draft.sealed < 0 && table.finish(draft, pos, this.bounds)) return written;
        } catch {
          // Another run may do, and else the coders name the trouble.
        }
        draft.truncate(pos);
        draft.base = base;
        draft.placed = placed;
      }
      throw GIVE_UP;
    } finally {
      table.stop();
      draft.sealed = sealed;
      draft.le = le;
    }
  }
}

/**
 * What generated code can write in place of all that a window holds, if that has offsets which count
 * from the window's start. `fixedEnd` is the window's size, or NaN if that varies.
 * @internal
 */
export function withOwnTable(coder: Coder, fixedEnd: number): EmitsWrite | undefined {
  if (!coder.placer) return coder;
  if (!(coder instanceof Model)) return coder.withCases?.((it) => withOwnTable(it, fixedEnd));
  const isAlone = coder.isHome && !(coder.traits & (LOOKS_UP | ASKS_UP | CAPTURES));
  const writer = isAlone && tableWriter(coder);
  if (!writer || writer.mayNeedFrames) return undefined;
  return new OwnTable(coder, writer, { kind: 'window', fixedEnd });
}

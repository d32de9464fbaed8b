import { GIVE_UP } from '../../../compile/program';
import type { ContextWindow } from '../../../io/context';
import type { Type } from '../../../io/types';
import type { Draft } from '../../writing/draft';
import { DraftContext } from '../../writing/draft-context';
import type { Table } from './table';

/**
 * The context of callbacks beside a `Table`. It knows instances, indexes and `args`, but of bytes only if
 * the table has frames.
 * @internal
 */
export class TableContext extends DraftContext {
  override generated = true;
  /** Set once a callback has asked for more. It may have swallowed the error. */
  isExceeded = false;
  /** In a lazy target, the level of its holder. A reader has all of the instances above, but they are not final yet. */
  floor = 0;

  constructor(
    draft: Draft,
    private readonly table: Table,
  ) {
    super(draft, draft.frame, 0);
  }

  override get position(): number {
    this.useBytes();
    return super.position;
  }

  override get remaining(): number {
    this.useBytes();
    return super.remaining;
  }

  override get window(): ContextWindow {
    this.useBytes();
    return super.window;
  }

  protected override peekAt(type: Type): unknown {
    this.useBytes();
    return super.peekAt(type);
  }

  protected override innerAt(level: number): unknown {
    if (level >= this.floor) return super.innerAt(level);
    this.isExceeded = true;
    throw GIVE_UP;
  }

  private useBytes(): void {
    if (this.table.hasFrames) return;
    this.isExceeded = true;
    throw this.table.askForFrames();
  }
}

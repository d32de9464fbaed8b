import { GIVE_UP } from '../../../compile/program';
import type { Draft } from '../../writing/draft';
import { DraftContext } from '../../writing/draft-context';

/**
 * The context of callbacks beside a `Table`. It knows instances, indexes and `args`, but nothing of
 * bytes, which have no final place yet.
 * @internal
 */
export class TableContext extends DraftContext {
  override generated = true;
  /** Set once a callback has asked for more. It may have swallowed the error. */
  isExceeded = false;
  /** In a lazy target, the level of its holder. A reader has all of the instances above, but they are not final yet. */
  floor = 0;

  constructor(draft: Draft) {
    super(draft, draft.frame, 0);
  }

  override get position(): never {
    return this.exceed();
  }

  override get remaining(): never {
    return this.exceed();
  }

  override get window(): never {
    return this.exceed();
  }

  override peek(): never {
    return this.exceed();
  }

  protected override innerAt(level: number): unknown {
    return level < this.floor ? this.exceed() : super.innerAt(level);
  }

  private exceed(): never {
    this.isExceeded = true;
    throw GIVE_UP;
  }
}

import { GIVE_UP } from '../../compile/program';
import type { Draft } from '../writing/draft';
import { DraftContext } from '../writing/draft-context';

/**
 * The context of callbacks beside a `Table`. It knows instances, indexes and `args`, but nothing of
 * bytes, which have no final place yet.
 * @internal
 */
export class TableContext extends DraftContext {
  override generated = true;
  /** Set once a callback has asked for more. It may have swallowed the error. */
  isExceeded = false;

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

  private exceed(): never {
    this.isExceeded = true;
    throw GIVE_UP;
  }
}

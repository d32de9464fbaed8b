import type { Input } from '../../../io/input';
import { type Coder, Wrapper } from '../../core/coder';
import { force } from '../../core/lazy';
import { isOrigin } from '../../core/root-read';
import type { Draft } from '../../writing/draft';

/**
 * A target in a pool that has offsets itself. It keeps its layout as a file does, and takes the
 * pool's bytes up to its furthest piece.
 * @internal
 */
export class OwnLayout extends Wrapper {
  /** `kind` names the layout among the hidden bytes. */
  constructor(
    target: Coder,
    private readonly kind: string,
  ) {
    super(target);
  }

  read(input: Input): unknown {
    const { home, shared } = input;
    const owed = (shared.owed ??= []).length;
    const own = (input.home = input.window = { start: home.start, end: home.end, reach: 0 });
    if (!isOrigin(this.inner)) input.keepLayout(input.place(this.kind), input.frame.owner.self);
    // Its end must be known, so nothing in it can stay lazy.
    input.eager = true;
    const value = force(this.inner.read(input));
    input.closeBits();
    for (const load of shared.owed.splice(owed)) load();
    input.home.survey?.finish(input as never, NaN);
    home.reach = own.reach;
    return value;
  }

  /** The caller has opened its window. */
  write(draft: Draft, value: unknown): unknown {
    if (!isOrigin(this.inner)) {
      const { hidden, place } = draft.spot();
      draft.window.keeper = { holder: undefined, name: `${place}:${this.kind}`, origin: 0, hidden };
      draft.arrange(this.inner);
    }
    return this.inner.write(draft, value);
  }
}

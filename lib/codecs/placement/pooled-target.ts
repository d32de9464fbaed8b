import { isBytes } from '../../io/bytes';
import type { Cursor, UserFunction } from '../../io/cursor';
import { show } from '../../io/errors';
import { type Fields, OUT_OF_LINE } from '../../io/frame';
import type { Input } from '../../io/input';
import { badArgument, checkFunction } from '../../io/options';
import type { Coder } from '../core/coder';
import type { Binder } from '../core/factory';
import type { Lazy } from '../core/lazy';
import { LOOKS, LOOKS_UP, Part } from '../core/traits';
import type { Draft } from '../writing/draft';
import { OpenWindow } from '../writing/open-window';
import { expectHidden } from './element-mark';
import { readAt, readLater } from './jump';
import { packPlace, unpackPlace } from './layout';
import { isInPlace, loadedPools, OpenPool } from './pool';

/** @internal The target of a pointer into a pool. It is an origin, as it has no place of its own yet. */
export class PooledTarget extends Part {
  private readonly find: UserFunction;

  constructor(
    binder: Binder,
    pool: string | UserFunction,
    private readonly target: Coder,
    private readonly kind: string,
  ) {
    super();
    if (typeof pool !== 'string') checkFunction(pool);
    else if (!binder.declared.get(pool)?.pool)
      badArgument(`pool names ${show(pool)}, which is not a field with @Pool`);
    this.find = typeof pool === 'string' ? (self: Fields): unknown => self[pool] : pool;
    this.traits = typeof pool === 'string' ? LOOKS : LOOKS | LOOKS_UP;
  }

  private poolOf(cursor: Cursor): Uint8Array {
    const bytes = cursor.call(this.find, cursor.frame.owner.self, cursor.context());
    return isBytes(bytes)
      ? bytes
      : cursor.fail('BAD_OFFSET', `its pool must be bytes, not ${show(bytes)}`);
  }

  /** The pool may come later, so the target is read after the rest of the value. */
  read(input: Input, offset: number, from: number): Lazy {
    const { target, kind } = this;
    expectHidden(input, kind);
    const load = (cursor: Input): unknown => {
      const bytes = this.poolOf(cursor);
      const pool =
        loadedPools.get(bytes) ??
        cursor.fail('BAD_OFFSET', 'its pool is not the value of a @Pool field', from);
      if (offset < 0 || offset > bytes.length)
        cursor.fail(
          'BAD_OFFSET',
          `the offset ${offset} lies outside its pool of ${bytes.length}`,
          from,
        );
      const position = pool.position + offset;
      const home = {
        start: position,
        end: pool.position + bytes.length,
        reach: 0,
        keeper: undefined,
      };
      Object.assign(cursor, { home, origin: position, source: undefined });
      cursor.attach(bytes, pool.position);
      const value = readAt(cursor, target, { position, from, kind });
      const end = home.reach - pool.position;
      cursor.keep(kind, packPlace({ start: offset, end }));
      pool.note(offset, end);
      return value;
    };
    return readLater(input, load, { derives: target.derives, soon: true });
  }

  /** Returns the offset in the pool, and the value as it will read back if that differs. */
  write(
    draft: Draft,
    value: unknown,
    step: number,
    taboo: number | undefined,
  ): [offset: number, written: unknown] {
    const old = unpackPlace(draft.kept(this.kind));
    const { spareBits, lsb } = draft;
    let written: unknown;
    draft.spareBits = 0;
    const [pool, bytes] = draft.bookmark(OUT_OF_LINE).resume(
      () =>
        [
          OpenPool.of(draft, this.poolOf(draft)),
          draft.detached(0, () => {
            const window = new OpenWindow(draft, NaN, true);
            draft.window.keeper = undefined;
            written = this.target.write(draft, value);
            window.flush();
            if (draft.sealed >= 0)
              draft.fail(
                'BAD_LENGTH',
                'a target in a pool needs a size, or it would take the rest',
              );
            window.close();
          }),
        ] as const,
    );
    [draft.spareBits, draft.lsb] = [spareBits, lsb];
    const learnt = pool.learnt?.offsets[pool.asked++];
    const offset = learnt ?? (isInPlace(pool.given, bytes, old) ? old!.start : 0);
    draft.guessed = true;
    pool.addRequest({ bytes, old, step, taboo, offset });
    pool.finishLast();
    return [offset, written];
  }
}

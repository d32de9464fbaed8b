import type { WriteProgram, Written } from '../../compile/write-program';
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
import { readAt } from './jump';
import { spellPlace } from './layout';
import { OpenPool } from './open-pool';
import { Placeholders } from './placeholders';
import { loadedPools } from './pool';
import { type Delay, delayOf, readLater } from './put-off';

/** @internal The target of a pointer into a pool. It is an origin, as it has no place of its own yet. */
export class PooledTarget extends Part {
  private readonly delay: Delay;
  private readonly find: UserFunction;
  private readonly placeholders: Placeholders | undefined;

  constructor(
    binder: Binder,
    pointer: Coder,
    pool: string | UserFunction,
    private readonly target: Coder,
    private readonly kind: string,
  ) {
    super();
    if (typeof pool !== 'string') checkFunction(pool);
    else if (!binder.declared.get(pool)?.pool)
      badArgument(`pool names ${show(pool)}, which is not a field with @Pool`);
    this.find = typeof pool === 'string' ? (self: Fields): unknown => self[pool] : pool;
    this.delay = { ...delayOf(binder, target), soon: true };
    if (typeof pool === 'string') this.placeholders = new Placeholders(binder, pointer, target);
    else this.traits = LOOKS | LOOKS_UP;
  }

  private poolOf(cursor: Cursor): Uint8Array {
    const context = this.traits ? cursor.context() : undefined;
    const bytes = cursor.call(this.find, cursor.frame.owner.self, context);
    return isBytes(bytes)
      ? bytes
      : cursor.fail('BAD_OFFSET', `its pool must be bytes, not ${show(bytes)}`);
  }

  /** The pool may come later, so the target is read after the rest of the value. */
  read(input: Input, offset: number, from: number): Lazy {
    expectHidden(input, this.kind);
    const load = (cursor: Input): unknown => this.readNow(cursor, offset, from);
    return this.placeholders?.add(input, load) ?? readLater(input, load, this.delay);
  }

  private readNow(cursor: Input, offset: number, from: number): unknown {
    const { target, kind } = this;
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
    cursor.home = home;
    cursor.origin = position;
    cursor.source = undefined;
    if (cursor.bytes !== bytes) cursor.attach(bytes, pool.position);
    const value = readAt(cursor, target, { position, from, kind });
    const end = home.reach - pool.position;
    cursor.keep(kind, spellPlace(offset, end));
    pool.note(offset, end);
    return value;
  }

  /** The pool that the current field points into. */
  open(draft: Draft): OpenPool {
    const bookmark = draft.bookmark(OUT_OF_LINE);
    const bytes = bookmark.resume(() => this.poolOf(draft));
    const pool = OpenPool.of(draft, bytes);
    pool.pointer ??= bookmark;
    return pool;
  }

  /** Returns the offset in the pool, and the value as it will read back if that differs. */
  write(
    draft: Draft,
    value: unknown,
    step: number,
    taboo: number,
  ): [offset: number, written: unknown] {
    const kept = draft.kept(this.kind);
    const { spareBits, lsb } = draft;
    let written: unknown;
    draft.spareBits = 0;
    const pool = this.open(draft);
    const write = (): void => {
      const window = new OpenWindow(draft, NaN, true);
      draft.window.keeper = undefined;
      written = this.target.write(draft, value);
      window.flush();
      if (draft.sealed >= 0)
        draft.fail('BAD_LENGTH', 'a target in a pool needs a size, or it would take the rest');
      window.close();
    };
    const bytes = draft.bookmark(OUT_OF_LINE).resume(() => draft.detached(0, write));
    [draft.spareBits, draft.lsb] = [spareBits, lsb];
    const offset = pool.request(bytes, 0, bytes.length, kept, step, taboo);
    draft.frame.owner.contents?.expectTarget(draft.trail(), {
      get start() {
        return pool.position + offset;
      },
      get end() {
        return this.start + bytes.length;
      },
    });
    return [offset, written];
  }

  /** The twin of `write`, for a leaf. It returns variables. */
  emitWrite(
    code: WriteProgram,
    value: string,
    step: number,
    taboo: number,
  ): [offset: string, written: Written] {
    const pool = this.emitOpen(code);
    code.flush();
    const [start, placed, sealed] = ['p', 'io.placed', 'io.sealed'].map((it) => code.let(it));
    const written = code.tentatively(() => this.target.emitWrite(code, value));
    code.flush();
    // Its bytes may not depend on where they lie, nor take the rest of a window.
    code.giveUpIf(`io.placed!==${placed}||io.sealed!==${sealed}||${sealed}>=0`);
    const offset = code.let(
      `${pool}.request(b,${start},p,${code.kept(this.kind)},${step},${taboo})`,
    );
    code.emit(`p=${start};`);
    return [offset, written];
  }

  private emitOpen(code: WriteProgram): string {
    const open = (): string => code.callOut(`${code.constant(this)}.open(io)`);
    if (this.traits & LOOKS_UP) return open();
    // A field's pool is the same for all the elements of an array.
    const pool = `${code.let()}_pool`;
    code.instance!.prepare(`var ${pool}=undefined;`);
    code.block(`if(!${pool})`, () => code.emit(`${pool}=${open()};`));
    return pool;
  }
}

import type { Level, Program } from '../../../compile/program';
import type { ReadProgram } from '../../../compile/read-program';
import type { WriteProgram, Written } from '../../../compile/write-program';
import { isBytes } from '../../../io/bytes';
import type { Cursor, UserFunction } from '../../../io/cursor';
import { show } from '../../../io/errors';
import { type Fields, OUT_OF_LINE } from '../../../io/frame';
import type { Input } from '../../../io/input';
import { badArgument, checkFunction } from '../../../io/options';
import type { Coder } from '../../core/coder';
import type { Binder } from '../../core/factory';
import type { Lazy } from '../../core/lazy';
import { ASKS_UP, JUMPS, LOOKS_UP, Part, POOLED } from '../../core/traits';
import type { Model } from '../../model/model';
import { usesOf } from '../../operands/usage';
import type { Draft } from '../../writing/draft';
import { OpenWindow } from '../../writing/open-window';
import { expectHidden } from '../element-mark';
import { readAt } from '../jump';
import { spellPlace, unpackPlace } from '../layout';
import { type Delay, delayOf, readLater } from '../put-off';
import { TableProgram } from '../table/program';
import { ElementPlaces } from './element-places';
import type { Group, Pooled } from './group';
import { LoadedPool } from './loaded-pool';
import { OpenPool } from './open-pool';
import { OwnLayout } from './own-layout';
import { elementOf } from './unseen';
import { groupFor } from './waiting';

/** Whether a function plainly gives the same pool for all the instances that have the same parent. */
function goesByParent(find: UserFunction): boolean {
  const isAbove = ([name]: string[]): boolean => name === 'parent' || name === 'root';
  return !usesOf(find, 0).length && usesOf(find, 1).every(isAbove);
}

/** @internal The target of a pointer into a pool. It is an origin, as it has no place of its own yet. */
export class PooledTarget extends Part implements Pooled {
  readonly target: Coder;
  readonly field: string;
  readonly place: string;
  private readonly model: Model | undefined;
  private readonly delay: Delay;
  private readonly find: UserFunction;
  /** How many levels up the instance lies whose targets all have the same pool, if there is one. */
  private readonly scope: 0 | 1 | undefined;

  constructor(
    binder: Binder,
    private readonly pointer: Coder,
    pool: string | UserFunction,
    target: Coder,
    readonly kind: string,
  ) {
    super();
    if (typeof pool !== 'string') checkFunction(pool);
    else if (!binder.declared.get(pool)?.pool)
      badArgument(`pool names ${show(pool)}, which is not a field with @Pool`);
    this.find = typeof pool === 'string' ? (self: Fields): unknown => self[pool] : pool;
    this.delay = { ...delayOf(binder, target), soon: true };
    this.target =
      target.traits & (JUMPS | LOOKS_UP) ? new OwnLayout(target, binder.unique('pieces')) : target;
    this.field = binder.name;
    this.place = `${binder.name}:${kind}`;
    this.model = binder.model as Model | undefined;
    this.scope = typeof pool === 'string' ? 0 : goesByParent(pool) ? 1 : undefined;
    this.traits = typeof pool === 'string' ? POOLED : POOLED | LOOKS_UP | ASKS_UP;
  }

  poolOf(cursor: Cursor): Uint8Array {
    const context = this.scope === 0 ? undefined : cursor.context();
    const bytes = cursor.call(this.find, cursor.frame.owner.self, context);
    return isBytes(bytes)
      ? bytes
      : cursor.fail('BAD_OFFSET', `its pool must be bytes, not ${show(bytes)}`);
  }

  /** The pool may come later, so the target is read after the rest of the value. */
  read(input: Input, offset: number, from: number): Lazy | undefined {
    const { self, key, owner } = input.frame;
    const group = this.groupIn(input);
    if (group) return group.add(owner.self!, self ? -1 : (key as number), offset, from, input.le);
    expectHidden(input, this.kind);
    return readLater(input, (cursor) => this.readNow(cursor, offset, from), this.delay);
  }

  groupIn(input: Input): Group | undefined {
    const { owner } = input.frame;
    const above = this.scope && owner.parent?.owner.self;
    return groupFor(input, this, this.scope === undefined ? undefined : above || owner.self);
  }

  /** The twin of `read`. Without a group, the value is what `otherwise` emits. */
  emitRead(code: ReadProgram, offset: string, from: string, otherwise: () => string): string {
    const [value, last] = [code.let(), code.once('{scope:undefined,group:undefined}')];
    const scope = this.scopeIn(code)?.self;
    code.block(`if(${scope ? `${last}.scope!==${scope}` : true})`, () => {
      code.emit(`${last}.group=${code.callOut(`${code.constant(this)}.groupIn(io)`)};`);
      code.emit(`${last}.scope=${scope};`);
    });
    const index = code.inField ? -1 : code.levels.at(-1)!.key;
    code.emit(
      `if(${last}.group)${last}.group.add(${[code.owner!.self, index, offset, from, code.le]});`,
    );
    code.block('else', () => code.emit(`${value}=${otherwise()};`));
    return value;
  }

  /** The level of that instance, or else of the nearest one, in a generated function. */
  private scopeIn({ models, owner }: Program): Level | undefined {
    return this.scope === undefined ? undefined : (models.at(-1 - this.scope) ?? owner);
  }

  loadedPool(cursor: Input, bytes: Uint8Array, offset: number, from: number): LoadedPool {
    const pool =
      LoadedPool.of(bytes) ??
      cursor.fail('BAD_OFFSET', 'its pool is not the value of a @Pool field', from);
    if (offset >= 0 && offset <= bytes.length) return pool;
    cursor.fail(
      'BAD_OFFSET',
      `the offset ${offset} lies outside its pool of ${bytes.length}`,
      from,
    );
  }

  private readNow(cursor: Input, offset: number, from: number): unknown {
    const { target, kind } = this;
    const bytes = this.poolOf(cursor);
    const pool = this.loadedPool(cursor, bytes, offset, from);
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
    pool.note(bytes, offset, end);
    return value;
  }

  /** The pool that the current field points into. */
  open(draft: Draft): OpenPool {
    const bookmark = draft.bookmark(OUT_OF_LINE);
    const bytes = bookmark.resume(() => this.poolOf(draft));
    const pool = OpenPool.of(draft, bytes);
    pool.pointer ??= bookmark;
    return pool.expect();
  }

  /** Returns the offset in the pool, and the value as it will read back if that differs. */
  write(
    draft: Draft,
    value: unknown,
    step: number,
    taboo: number,
  ): [offset: number, written: unknown] {
    ElementPlaces.settleAround(draft, this.kind);
    const old = unpackPlace(draft.kept(this.kind));
    const { spareBits, lsb } = draft;
    let written: unknown;
    draft.spareBits = 0;
    const pool = this.open(draft);
    const write = (): void => {
      const window = new OpenWindow(draft, NaN, true);
      if (!(this.target instanceof OwnLayout)) draft.window.keeper = undefined;
      written = this.target.write(draft, value);
      window.flush();
      if (draft.sealed >= 0)
        draft.fail('BAD_LENGTH', 'a target in a pool needs a size, or it would take the rest');
      window.close();
    };
    const bytes = draft.bookmark(OUT_OF_LINE).resume(() => draft.detached(0, write));
    [draft.spareBits, draft.lsb] = [spareBits, lsb];
    const offset = pool.request(
      bytes,
      0,
      bytes.length,
      old?.start ?? -1,
      old?.end ?? -1,
      step,
      taboo,
    );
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
    const old = this.emitOldPlace(code);
    const offset = code.let(`${pool}.request(b,${start},p,${old},${step},${taboo})`);
    code.emit(`p=${start};`);
    return [offset, written];
  }

  /** Whether its pointers are the elements of an array that is all of their field. */
  private get isElement(): boolean {
    const { coder } = this.model?.fields.find(({ name }) => name === this.field) ?? {};
    return !!coder && coder !== this.pointer && elementOf(coder) === this.pointer;
  }

  /** The expressions of the start and the end that its target had. */
  private emitOldPlace(code: WriteProgram): string[] {
    if (!this.isElement) {
      const place = code.let(`${code.constant(unpackPlace)}(${code.kept(this.kind)})`);
      return [`${place}?.start??-1`, `${place}?.end??-1`];
    }
    const { key, items } = code.levels.at(-1)!;
    const given = [code.owner!.self, code.constant(this.field), code.constant(this.kind), items];
    const numbers = emitOncePer(code, code.owner!, () =>
      code.let(`${code.constant(ElementPlaces)}.recall(${given})`),
    );
    return [`${numbers}[2*${key}]??-1`, `${numbers}[2*${key}+1]??-1`];
  }

  private emitOpen(code: WriteProgram): string {
    const level = this.scopeIn(code);
    const open = (): string => code.callOut(`${code.constant(this)}.open(io)`);
    if (!level) return open();
    // An array that calls no coder may have moved. The pool's own field makes sure of a pass.
    const needsNoFrames = this.scope === 0 && this.isElement && !(code instanceof TableProgram);
    const openDirectly = (): string => {
      const bytes = code.let(`${code.constant(this.find)}(${level.self})`);
      code.giveUpIf(`!(${bytes} instanceof Uint8Array)`);
      return code.let(`${code.constant(OpenPool)}.of(io,${bytes}).expect()`);
    };
    return emitOncePer(code, level, needsNoFrames ? openDirectly : open);
  }
}

/** Emits what finds an object at most once in each instance of a level. Returns its variable. */
function emitOncePer(code: WriteProgram, level: Level, find: () => string): string {
  const found = `${code.let()}_found`;
  code.instances.get(level)!.prepare(`var ${found}=undefined;`);
  code.block(`if(!${found})`, () => code.emit(`${found}=${find()};`));
  return found;
}

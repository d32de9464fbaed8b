import { type Generated, link } from '../../compile/generate';
import { GIVE_UP, type Level } from '../../compile/program';
import { SharedContext } from '../../compile/shared-context';
import { type Path, WriteProgram, type Written } from '../../compile/write-program';
import { hiddenBytes } from '../../io/hidden';
import type { Coder } from '../core/coder';
import {
  ASKS_UP,
  JUDGES,
  JUMPS,
  LOOKS,
  LOOKS_UP,
  MAY_POINT,
  MAY_POINT_HERE,
  MEASURES,
  OVERLAYS,
} from '../core/traits';
import type { Model } from '../model/model';
import { assumption, emitPath } from '../writing/emitted-copy';
import type { EmittedField } from '../writing/emitted-field';
import type { Moves } from '../writing/listing';
import { placingModel } from './options';
import { emitTyped, offsetInteger, type Rules, Site } from './site';
import type { Table } from './table';
import { TableContext } from './table-context';

/** @internal Where generated code has left room for an offset. These are expressions. */
export interface EmittedOffset {
  /** The index of its first byte, and its byte order. */
  at: string;
  le: unknown;
  /** The index of the table's guess at it. */
  guess: string;
  /** Whether anything has come to depend on that guess, once all is emitted. */
  isSeen(): boolean;
  /** Its base, if that varies. */
  base?: string;
}

const CALLS_BACK = ASKS_UP | JUDGES | LOOKS | LOOKS_UP | MEASURES;
const POINTS = JUMPS | MAY_POINT | MAY_POINT_HERE | OVERLAYS;

/** Where the elements of an array were read, if it has changed but is still in its `place`. */
function oldIndexes(
  table: Table,
  moves: Moves | false | undefined,
  holder: object,
  place: string,
): number[] | undefined {
  if (!moves) return undefined;
  const isHome = moves.hidden === hiddenBytes.get(holder) && moves.place === place;
  if (table.isInOrder || !isHome || moves.doubt >= 0) throw GIVE_UP;
  return moves.indexes;
}

/** @internal The source of a function that writes all that a window holds, and leaves its targets to a `Table`. */
export class TableProgram extends WriteProgram {
  /** The variables of the target in progress: its index in the table, and that of its first byte. */
  private parent = { index: '-1', start: this.once('p') };
  /** Where the nearest origin lies, unless it is the first: so many bytes into a target, or -1. */
  private ownOrigin: { distance: string; target: string } | undefined = undefined;
  override readonly sharedContext = new SharedContext(
    this,
    `new ${this.constant(TableContext)}(io)`,
  );
  private readonly shared = new Map<Coder, string>();
  private readonly afterwards: (() => void)[] = [];
  /** For the last array that was emitted, what sets the indexes at which its elements were read. */
  private setIndexes: ((expression: string) => void) | undefined = undefined;

  constructor(
    override readonly origin: object,
    readonly table: Table,
    /** Set if the caller may look at any part of the value, as it will read back. */
    private readonly isWatched: boolean,
  ) {
    super(false);
  }

  override isSeen(path?: Path): () => boolean {
    return this.isWatched ? () => true : super.isSeen(path);
  }

  /** Whether a checksum may cover the bytes that are being written. */
  get isSummed(): boolean {
    return this.levels.some(({ marks }) => marks);
  }

  /** Whether a target may go to the table. Nothing else around it may look at its offset's bytes. */
  takes({ traits, grid }: Coder, isLazy: boolean): boolean {
    // Its callbacks would have to see the later fields, which are not final yet.
    if (isLazy && traits & CALLS_BACK) return false;
    const isUnobserved = this.confined === this.sized;
    return isUnobserved && !(traits & ~(POINTS | CALLS_BACK)) && grid === 1;
  }

  /** Leaves room for a pointer's offset. */
  emitOffset(coder: Coder): EmittedOffset {
    const { isSummed } = this;
    const { size, le = this.le } = offsetInteger(coder)!;
    const table = this.constant(this.table);
    const [at, guess] = [this.let(this.here), isSummed ? this.let(`${table}.guess(0)`) : '0'];
    if (isSummed) coder.emitWrite(this, this.let(emitTyped(coder, `${table}.guesses[${guess}]`)));
    else this.fixed(size);
    return { at, le, guess, isSeen: () => isSummed };
  }

  /** The same for an offset that is a field of the nearest instance. */
  takeOver(field: EmittedField): EmittedOffset {
    const { value, target, at } = field;
    const [coder, table, guess] = [field.coder!, this.constant(this.table), `${value}_guess`];
    const { isSummed } = this;
    const isUsed = field.handOver(isSummed);
    const isSeen = (): boolean => isSummed || isUsed();
    const ifSeen = (seen: string, unseen: string): string =>
      this.defer(() => (isSeen() ? seen : unseen));
    const found = emitTyped(coder, `${table}.guesses[${guess}]`);
    const held = emitPath(this.instance!.given, target.path);
    const take = `if(${value}!==${found}){${value}=${found};${assumption(this, target.path, value)}}`;
    field.prepare(`var ${guess}=${ifSeen(`${table}.guess(Number(${value})||0);${take}`, '0;')}`);
    // A negative one counts from the end. The table proves only the guess, not what else has derived the field.
    this.giveUpIf(`${held}<0||${ifSeen(`${value}!==${found}`, 'false')}`);
    // Where the target is absent, nothing proves the guess, and the field must keep what it holds.
    const isUnproven = ifSeen(`!${field.settled}&&${value}!==${held}`, 'false');
    this.instance!.afterwards.push(() => this.giveUpIf(isUnproven));
    return { at, le: offsetInteger(coder)!.le ?? field.le, guess, isSeen };
  }

  /** Writes a target at the cursor, and has the table take it from there. `kind` names its old place. */
  emitTarget(
    target: Coder,
    value: string,
    kind: string,
    offset: EmittedOffset,
    rules: Rules,
  ): Written {
    const { parent, ownOrigin } = this;
    const table = this.constant(this.table);
    const site = this.siteFor(rules);
    this.afterwards.push(() => (site.isSeen = offset.isSeen()));
    const number = `${2 * this.table.addSite(site)}+(${offset.le}?1:0)`;
    const slot = `${offset.at}-${parent.start}`;
    const index = this.let(`${table}.open(${slot},${parent.index},${number},${offset.guess})`);
    if (ownOrigin || Number.isNaN(rules.base)) {
      const { distance = 0, target: home = -1 } = ownOrigin ?? {};
      this.emit(`${table}.surround(${index},${distance},${home},${offset.base ?? 0});`);
    }
    this.need(0);
    // A target's bytes cannot be moved once it has offsets in it, nor may they depend on their position.
    const [start, placed] = [this.let('p'), this.let(`++io.placed-${table}.count`)];
    this.parent = { index, start };
    const written = target.emitWrite(this, value);
    this.parent = parent;
    this.flush();
    // To put an element's name together takes longer than all the rest.
    const name = `${this.inField || `${table}.needsNames`}?${this.place(kind)}:undefined`;
    this.giveUpIf(`${table}.isNew&&${this.kept(kind)}&&!io.fresh`);
    this.giveUpIf(`io.placed-${table}.count!==${placed}||io.sealed>=0`);
    const old = `${table}.oldIndexOf(${this.instance!.given},${name})`;
    this.emit(`${table}.close(${index},${old},io,${start},p);p=${start};`);
    return written;
  }

  private siteFor(rules: Rules): Site {
    const { ownOrigin, parent } = this;
    const { placement } = placingModel(this) ?? {};
    const { integer, align, unit, relative } = rules;
    const floats = !!ownOrigin && ownOrigin.target !== '-1';
    // A plan can do without the position that an offset counts from, if its range is all that matters.
    const needsZero = relative ? parent.index !== '-1' : floats && integer.signed;
    const isRigid =
      rules.isRigid || placement === 'fixed' || needsZero || (floats && align * unit > 1);
    const shifts = placement === 'shift';
    return new Site({ ...rules, isRigid, shifts, floats, hasOwnOrigin: !!ownOrigin });
  }

  private insideModel<T>(model: Model, emit: () => T): T {
    const { ownOrigin, parent } = this;
    if (!model.isHome || (model === this.origin && !this.levels.length)) return emit();
    // In a window, it would be a home of its own.
    if (this.confined) this.calls++;
    this.ownOrigin = { distance: this.let(`${this.here}-${parent.start}`), target: parent.index };
    const result = emit();
    this.ownOrigin = ownOrigin;
    return result;
  }

  override inside<T>(start: Omit<Level, 'frame'>, body: (level: Level) => T): T {
    if (start.model) return this.insideModel(start.model as Model, () => super.inside(start, body));
    const [indexes, beforeLoop] = [this.let(), this.later()];
    const oldKey = `(${indexes}?${indexes}[${start.key}]:${start.key})`;
    const result = super.inside({ ...start, oldKey }, body);
    this.setIndexes = (expression) => beforeLoop(`${indexes}=${expression};`);
    return result;
  }

  override followMoves(moves: string): void {
    if (!this.owner) return super.followMoves(moves);
    const given = [this.constant(this.table), moves, this.owner.self, this.trail];
    this.setIndexes!(`${this.constant(oldIndexes)}(${given})`);
  }

  /** As `once`, with one variable for each coder, however many places it has. */
  onceFor(coder: Coder, expression: string): string {
    if (!this.shared.has(coder)) this.shared.set(coder, this.once(expression));
    return this.shared.get(coder)!;
  }

  /** Null if the value needs any coder. */
  generate(coder: Coder): Generated | null {
    const result = coder.emitWrite(this, 'value') ?? undefined;
    for (const action of this.afterwards) action();
    if (this.contexts) this.giveUpIf(`${this.context}.isExceeded`);
    return this.calls ? null : link({ program: this, result });
  }
}

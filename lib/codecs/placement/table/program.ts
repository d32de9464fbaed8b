import { type Generated, link } from '../../../compile/generate';
import { GIVE_UP, type Level, type Program } from '../../../compile/program';
import { SharedContext } from '../../../compile/shared-context';
import {
  type EmitsWrite,
  type Path,
  WriteProgram,
  type Written,
} from '../../../compile/write-program';
import { hiddenBytes } from '../../../io/hidden';
import { sumsOnlyTargets } from '../../checks/target-sums';
import type { Coder } from '../../core/coder';
import { ASKS_UP, CAPTURES, JUDGES, LOOKS, LOOKS_UP, MEASURES } from '../../core/traits';
import type { Model } from '../../model/model';
import { derivationsOf } from '../../writing/emitted-field';
import type { Moves } from '../../writing/listing';
import { emitNoteBytes, isLocated, isMeasured } from '../measured-target';
import { emitKeptOrigin } from '../moves';
import { placingModel } from '../options';
import { type Caller, Callees, hasOffsets, type Holder, POINTS } from './callees';
import { GuessedFields } from './guessed-fields';
import { type EmittedOffset, OffsetSlots } from './offset-slots';
import { isElastic, type Rules, Site } from './site';
import type { Table } from './table';
import { TableContext } from './context';

/** The variables of a target in progress: its index in the table, and that of its first byte. */
interface Parent {
  index: string;
  start: string;
}

/** Even a function that is too large to be optimised takes a fraction of the time that the coders do. */
const MOST_LINES = 20_000;

const CALLS_BACK = ASKS_UP | CAPTURES | JUDGES | LOOKS | LOOKS_UP | MEASURES;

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
  /** Cleared by anything that no table can do. */
  isUsable = true;
  /** Set if it gives up where only a coder could go on. */
  mayNeedFrames = false;
  /** The coder of the nearest target, unless the code lies in an instance or an array inside that. */
  private content: Coder | undefined = undefined;
  /** How many targets the code lies in. Each confines it as a window does. */
  protected targets = 0;
  private parent: Parent = { index: '-1', start: this.once('p') };
  /** The one that the offsets into pools lie in, if there are any. */
  private pooling: Parent | undefined = undefined;
  /** The one that each instance lies in. */
  private readonly parents = new Map<Level, Parent>();
  /** The expression of the table's `Guesses`. */
  readonly guesses: string;
  readonly slots: OffsetSlots;
  private readonly fields: GuessedFields;
  /** Where the nearest origin lies, unless it is the first: so many bytes into a target, or -1. */
  private ownOrigin: { distance: string; target: string } | undefined = undefined;
  override readonly sharedContext: SharedContext;
  private readonly afterwards: (() => void)[] = [];
  /** For the last array that was emitted, what sets the indexes at which its elements were read. */
  private setIndexes: ((expression: string) => void) | undefined = undefined;

  constructor(
    override readonly origin: object,
    readonly table: Table,
    /** Set if the caller may look at any part of the value, as it will read back. */
    private readonly isWatched: boolean,
    /** Set if it is called by another function of the table. */
    private readonly caller?: Caller,
    readonly functions = new Callees(),
  ) {
    super(false);
    const own = this.constant(table);
    this.guesses = this.constant(table.guesses);
    this.fields = new GuessedFields(this, this.guesses);
    this.slots = new OffsetSlots(this, this.fields);
    this.sharedContext = new SharedContext(this, `new ${this.constant(TableContext)}(io,${own})`);
    if (caller)
      this.parent = { index: this.once(`${own}.parent`), start: this.once(`${own}.parentStart`) };
  }

  /** Only a table that has frames can run a coder, so this one hands the value over to such a table. */
  override callOut(_expression: string, _isBlind?: boolean): string {
    this.flush();
    this.mayNeedFrames = true;
    this.emit(`throw ${this.constant(this.table)}.askForFrames();`);
    return this.let();
  }

  override call(part: object, value?: string, isBlind?: boolean): string {
    if (hasOffsets(part as Coder)) this.isUsable = false;
    return super.call(part, value, isBlind);
  }

  /** The holder of another function of the table. */
  override calleeOf(model: Model): Holder {
    const { table, areBytesSeen, isInWindow, placement, functions } = this;
    const [holder, isSeen] = [{}, this.isSeen()];
    const isLost = this.confined !== this.sized || (this.ownOrigin && !model.isHome);
    if (isLost || !this.expectsOffsets || !hasOffsets(model)) this.isUsable = false;
    if (model !== this.content || model !== this.owner!.model) functions.needFrames = true;
    this.afterwards.push(() => {
      const caller = { areBytesSeen, isInWindow, placement };
      const generate = (): Generated | null =>
        new TableProgram(caller, table, isSeen(), caller, functions).generate(model);
      functions.provide(holder, model, [isSeen(), ...Object.values(caller)], generate);
    });
    return holder;
  }

  override callModel(callee: string, value: string): string {
    const [table, { index, start }] = [this.constant(this.table), this.parent];
    this.seals++;
    this.emit(`${table}.parent=${index};${table}.parentStart=${start};`);
    return this.callFunction(callee, value);
  }

  protected callFunction(callee: string, value: string): string {
    return this.callGenerated(callee, value, this.watched());
  }

  /** False inside a class that was complete before one that it holds, and so knows nothing of that one's offsets. */
  private get expectsOffsets(): boolean {
    return this.models.every(({ model }) => hasOffsets(model as Model));
  }

  override hasRoomFor(model: object): boolean {
    return this.lines.length < MOST_LINES && this.levels.every((level) => level.model !== model);
  }

  override doubtIf(condition: string): void {
    this.emit(`if(${condition})${this.guesses}.isDoubted=true;`);
  }

  /**
   * A derived field gets no slot in a target, if that ends before the model that derives it does. Nor
   * does one whose width varies, which would move the offsets that follow it.
   */
  override write(part: EmitsWrite, value: string): Written {
    if (part.surrounds || !this.reserving.has(value)) return super.write(part, value);
    for (const level of this.models) {
      const field = derivationsOf(this, level)?.own.find((it) => it.value === value);
      if (!field) continue;
      this.slots.noteWritten(field, part as Coder);
      const wouldMove = isElastic(part as Coder) && hasOffsets(level.model as Model);
      if (wouldMove || this.parents.get(level) !== this.parent) this.reserving.delete(value);
    }
    return super.write(part, value);
  }

  override isSeen(path?: Path): () => boolean {
    return this.isWatched ? () => true : super.isSeen(path);
  }

  /** Whether anything, such as a checksum, may look at the bytes that are being written. */
  get areBytesSeen(): boolean {
    return (
      this.table.hasFrames ||
      !!this.caller?.areBytesSeen ||
      this.levels.some((it) => it.ending ?? (it.marks && !sumsOnlyTargets(it)))
    );
  }

  protected get isInWindow(): boolean {
    return !!this.caller?.isInWindow || this.confined > this.targets;
  }

  private get placement(): string | undefined {
    return (placingModel(this) ?? this.caller)?.placement;
  }

  /** Set unless the code runs at most once for a value. */
  get mayRepeat(): boolean {
    return !!this.caller || this.levels.length > 1;
  }

  /** Whether a target may go to the table. Nothing else around it may look at its offset's bytes. */
  takes({ traits }: Coder, isLazy: boolean): boolean {
    if (isLazy && traits & CALLS_BACK && !this.endsInstance) return false;
    return this.confined === this.sized && !(traits & ~(POINTS | CALLS_BACK));
  }

  /**
   * Whether a target may go to a pool from here. A table comes by targets in another order than the
   * coders do, so a pool would be filled differently unless all its offsets lie in the same kind of piece.
   */
  takesPooled(): boolean {
    return !this.caller && !isMeasured(this) && (this.pooling ??= this.parent) === this.parent;
  }

  /** The expression of the table's `NamedBytes`. They know only of an origin that starts its window, and always did. */
  namedBytes(): string {
    if (this.ownOrigin) this.isUsable = false;
    this.giveUpIf(`io.fresh||${emitKeptOrigin(this)}`);
    return this.constant(this.table.namedBytes);
  }

  /** The index of the target in progress, or -1, and the variable of how far into that the cursor is. */
  emitSpot(): [home: string, distance: string] {
    const { index, start } = this.parent;
    return [index, this.let(`${this.position}-io.base-${start}`)];
  }

  /** Whether the nearest instance is complete with the current value, and shows nothing that is not. */
  private get endsInstance(): boolean {
    const fields = (this.owner!.model as Model).fields.filter(({ name }) => name);
    const isLast = this.inField && fields.pop()?.name === this.fieldName;
    return isLast && !fields.some(({ traits }) => traits & CAPTURES);
  }

  /**
   * Writes a target at the cursor, and has the table take it from there. `kind` names its old
   * place, and `alignment` is the variable of what a function has given for that.
   */
  emitTarget(
    target: Coder,
    value: string,
    kind: string,
    offset: EmittedOffset,
    rules: Rules,
    alignment?: string,
  ): Written {
    const { parent, seals, calls } = this;
    const [table, rows] = [this.constant(this.table), this.constant(this.table.rows)];
    const site = this.siteFor({ ...rules, grid: target.grid });
    const index = this.emitOpen(site, offset);
    if (alignment)
      this.emit(`${this.constant(site)}.expectAlignment(${alignment},${table}.runId);`);
    if (!this.expectsOffsets) this.isUsable = false;
    const [holder, place] = [this.instance!.given, this.place(kind)];
    this.need(0);
    // The bytes around a target cannot be moved, since they have its offset.
    const [start, placed] = [this.let('p'), this.let(`++io.placed-${rows}.count`)];
    const [base, isWatched] = [this.let('io.base'), this.let(`${this.constant(site)}.isWatched`)];
    this.emit(`if(${isWatched})io.base=${table}.assume(${index},${holder},${place})-p;`);
    const position = this.let(this.position);
    if (isLocated(this)) this.emit('io.placed++;');
    const before = this.later();
    this.parent = { index, start };
    const written = this.emitContent(target, value, index, !!rules.isLazy);
    this.parent = parent;
    this.flush();
    if (this.seals + this.calls > seals + calls) {
      before(`if(io.sealed>=0)${this.giveUp};`);
      this.emit(`if(io.sealed>=0)${rows}.seal(${index},io,${this.position});`);
    }
    this.giveUpIf(`io.sealed>=0||${table}.isNew&&${this.kept(kind)}&&!io.fresh`);
    this.emit(`if(${isWatched})io.base=${base},${table}.noteSize(${index},p-${start});`);
    this.emit(
      `else if(io.placed-${rows}.count!==${placed})${table}.watch(${this.constant(site)});`,
    );
    // To put an element's name together takes longer than all the rest.
    this.table.reliesOnOrder ||= !this.inField;
    const name = `${this.inField || `${table}.needsNames`}?${place}:undefined`;
    this.emit(
      `${rows}.close(${index},${table}.oldIndexOf(${holder},${name}),io,${start},p);p=${start};`,
    );
    emitNoteBytes(
      this,
      [`${rows}.bytes`, `${rows}.startOf(${index})`, `${rows}.endOf(${index})`],
      position,
    );
    return written;
  }

  /** Writes the value of the target at an index. Nothing in it can wait for the end of the instance around it. */
  protected emitContent(target: Coder, value: string, _index: string, isLazy: boolean): Written {
    const { confined, sized, targets, windowStart } = this;
    const inside = { confined: confined + 1, sized: sized + 1, targets: targets + 1 };
    Object.assign(this, inside, { windowStart: undefined, content: target });
    const written = this.seeingLess(isLazy, () => this.write(target, value));
    Object.assign(this, { confined, sized, targets, windowStart, content: undefined });
    return written;
  }

  /** Returns the variable of the target's index. */
  private emitOpen(site: Site, offset: EmittedOffset): string {
    const { parent, ownOrigin } = this;
    const rows = this.constant(this.table.rows);
    this.afterwards.push(() => (site.isSeen = offset.isSeen()));
    const number = `${2 * this.table.addSite(site)}+(${offset.le}?1:0)`;
    const slot = `${offset.at}-${parent.start}`;
    const index = this.let(`${rows}.open(${slot},${parent.index},${number},${offset.guess})`);
    if (ownOrigin || Number.isNaN(site.rules.base)) {
      const { distance = 0, target: home = -1 } = ownOrigin ?? {};
      this.emit(`${rows}.surround(${index},${distance},${home},${offset.base ?? 0});`);
    }
    return index;
  }

  /** Keeps the callbacks of a lazy target from the instances above its holder. */
  private seeingLess(isLazy: boolean, emit: () => Written): Written {
    const [outer, before, { contexts }] = [this.let(), this.later(), this];
    const written = emit();
    if (!isLazy || this.contexts === contexts) return written;
    before(`${outer}=${this.context}.floor;${this.context}.floor=${this.models.length - 1};`);
    this.emit(`${this.context}.floor=${outer};`);
    return written;
  }

  private siteFor(rules: Rules): Site {
    const { ownOrigin, parent, placement } = this;
    const { integer, align, unit, relative, isGiven } = rules;
    const floats = !!ownOrigin && ownOrigin.target !== '-1';
    // A plan can do without the position that an offset counts from, if its range is all that matters.
    const needsZero = relative || isGiven ? parent.index !== '-1' : floats && !!integer?.signed;
    const isRigid =
      rules.isRigid || placement === 'fixed' || needsZero || (floats && align * unit !== 1);
    const shifts = placement === 'shift';
    return new Site({ ...rules, isRigid, shifts, floats, hasOwnOrigin: !!ownOrigin });
  }

  private insideModel<T>(model: Model, emit: () => T): T {
    const { ownOrigin, parent } = this;
    if (!model.isHome || (model === this.origin && !this.levels.length)) return emit();
    // In a window, it would be a home of its own.
    if (this.isInWindow) this.isUsable = false;
    this.ownOrigin = { distance: this.let(`${this.here}-${parent.start}`), target: parent.index };
    const result = emit();
    this.ownOrigin = ownOrigin;
    return result;
  }

  override inside<T>(start: Omit<Level, 'frame'>, body: (level: Level) => T): T {
    this.content = undefined;
    const emitInstance = (level: Level): T => {
      this.parents.set(level, this.parent);
      const result = body(level);
      this.fields.finish(level);
      return result;
    };
    if (start.model)
      return this.insideModel(start.model as Model, () => super.inside(start, emitInstance));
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

  /** Null if no table can write the value. */
  generate(coder: Coder): Generated | null {
    const result = coder.emitWrite(this, 'value') ?? undefined;
    for (const action of this.afterwards) action();
    // Hand-written code and other functions have been given their byte order there.
    this.emit('if(io.le!==le)io.le=le;');
    if (this.contexts) this.giveUpIf(`${this.context}.isExceeded`);
    // A context would not know the instances of the caller.
    const isUsable = this.isUsable && !(this.caller && this.contexts);
    return isUsable && this.functions.areUsable ? link({ program: this, result }) : null;
  }
}

/** @internal Called for what only the coders can place. */
export function keepFromTables(code: Program): void {
  if (code instanceof TableProgram) code.isUsable = false;
}

import { hidingOf } from '../io/hidden';
import { type Level, Program } from './program';
import { scrapStoreOf } from './scraps';

/** @internal The variable of a value as it will read back, which is undefined where that is the same. */
export type Written = string | undefined | void;

/** @internal Something that can emit its own writing. */
export interface EmitsWrite {
  /** Set if it only adds to the value's place, and passes a derived field on to what it holds. */
  readonly surrounds?: boolean;
  emitWrite(code: WriteProgram, value: string): Written;
}

/** @internal The names of the fields that lead from an instance to a part of it, without indexes. */
export type Path = readonly string[];

/** @internal Whether a part lies in one of those that are in sight, or holds one. */
export function isInSight(sight: readonly Path[], path: Path): boolean {
  const names = path.filter((name) => !/^\d+$/.test(name));
  return sight.some((seen) => seen.every((name, i) => name === (names[i] ?? name)));
}

/** @internal What is known of an instance while its writing is emitted. */
export interface Instance {
  /** The expression of the user's own object. */
  readonly given: string;
  /** Set once anything is emitted that may replace it with a corrected copy. */
  copied?: boolean;
  /** The parts that what has been emitted may look at, and must then see in a corrected copy. */
  readonly sight: Path[];
  /** The fields that something has been shown with no need of a copy. */
  readonly shown: string[];
  /** The variable that holds each field that has been written, as it will read back. */
  values: Map<string, string>;
  /** Adds code before its first field. */
  prepare(line: string): void;
  /** The program's `confined` directly inside it. */
  readonly confined: number;
  /** What emits code after its last field. */
  readonly afterwards: (() => void)[];
  /** The variable of its hidden bytes, once any are wanted. */
  hidden?: string;
  /**
   * Told of each use of the instance. `repeat` is a test that the use would now end differently.
   * Without a `sight`, it may have looked at anything.
   */
  onUse?(repeat?: string, sight?: Path[]): void;
}

/** @internal A window at whose end generated code asks callbacks again, with no checks left behind. */
export interface AskingWindow {
  /** Has its end check the guess at a `Callback`'s answer. Returns whether it can. */
  takesOn(callback: object, guess: string, at: string, item?: string): boolean;
  /** The same for one that need not be asked before. Returns the variable of the guess, if it can. */
  takesOver(callback: object, guess: string, at: string): string | undefined;
}

/** @internal The condition that a value is not an integer of so many bits, up to 32. */
export function misfits(value: string, bits: number, signed: boolean): string {
  return `${value}<<${32 - bits}${signed ? '>>' : '>>>'}${32 - bits}!==${value}`;
}

/** @internal The source of a function that writes. */
export class WriteProgram extends Program<EmitsWrite> {
  readonly instances = new Map<Level, Instance>();
  /** By the variable of a derived field's value, what to emit in place of its coder. */
  readonly reserving = new Map<string, (part: EmitsWrite) => Written>();
  /** The nearest window, if it is of that kind and has the same `args`. */
  declare window?: AskingWindow;
  /** Set where targets are written in their turn: the part at whose start their origin lies. */
  declare readonly origin?: object;
  /** How many of the things that the code is `confined` by never look at the bytes: `args`, and windows with a plain size. */
  sized = 0;
  /** How many values so far read to the end of their window. */
  seals = 0;
  /** How many places so far may look at anything, even at the elements before their own. */
  overviews = 0;
  /** Set while a value goes between others that have been written. */
  patching = false;

  constructor(frameless: boolean) {
    // As a small integer, which is quicker to compare. Past it, `io.more` finds that there is room.
    super('Math.min(b.length,2**30)|0', frameless);
  }

  write(part: EmitsWrite, value: string): Written {
    const reserve = !part.surrounds && this.reserving.get(value);
    if (!reserve) return part.emitWrite(this, value);
    this.reserving.delete(value);
    return reserve(part);
  }

  /** As `giveUpIf`, for a check that may fail by a stale guess. A table goes on, to learn what its next run must know. */
  doubtIf(condition: string): void {
    this.giveUpIf(condition);
  }

  /** Called after the elements of an array, with the expression of how they have moved, if they have. */
  followMoves(moves: string): void {
    this.giveUpIf(moves);
  }

  /** Leaves a part to its coder. One that `isBlind` looks at nothing but its value. */
  call(part: object, value?: string, isBlind?: boolean): string {
    return this.callOut(`${this.constant(part)}.write(io,${value})`, isBlind);
  }

  /** Leaves a model to a generated function of its own. */
  callModel(callee: string, value: string): string {
    if (!this.frameless) return this.callOut(`${callee}.write(io,${value})`);
    this.seals++;
    return this.callGenerated(callee, value, this.watched());
  }

  override callOut(expression: string, isBlind?: boolean): string {
    if (!isBlind) {
      this.seeAll();
      this.instance?.onUse?.();
    }
    return super.callOut(expression);
  }

  override contextAt(at: string): string {
    const below = this.levels.flatMap(({ self }, i) => (self ? [this.levels[i + 1]] : []));
    const arrays = below.map((level, i) => [`arrays[${i}]`, level?.earlier || undefined]);
    return super.contextAt(at, Object.fromEntries(arrays));
  }

  protected override newFrame(level: Level, parent: string): string {
    return `io.enter(${level.self},${parent},true)`;
  }

  /** The nearest instance. */
  get instance(): Instance | undefined {
    return this.instances.get(this.owner!);
  }

  /** Says that what follows looks at some parts of an instance, by default all of the nearest. */
  see(sight: Path[] = [[]], level = this.owner): void {
    this.instances.get(level!)?.sight.push(...sight);
  }

  seeAll(): void {
    this.overviews++;
    for (const level of this.models) this.see(undefined, level);
  }

  /**
   * Returns a test, for when all is emitted, of whether anything in this function may look at a
   * part of the nearest instance, by default its current field.
   */
  isSeen(path?: Path): () => boolean {
    const { models } = this;
    const names = models.map(({ key }) => JSON.parse(key || '""') as string);
    if (path) names.splice(-1, 1, ...path);
    return () =>
      models.some((it, i) => isInSight(this.instances.get(it)?.sight ?? [], names.slice(i)));
  }

  /** The same as a condition, which knows of the callers too. */
  watched(path?: Path): string {
    const isSeen = this.isSeen(path);
    return this.defer(() => (isSeen() ? 'true' : 'watched===true'));
  }

  /** Evaluates an expression that looks at the nearest instance, and so may see a stale field. */
  ask(expression: string, sight?: Path[]): string {
    const answer = this.let(expression);
    this.instance?.onUse?.(this.inField ? `(${expression})!==${answer}` : undefined, sight);
    return answer;
  }

  /** The expression of the hidden bytes that the field read, if any. They must be used at once. */
  kept(kind: string): string {
    return `${this.hidden()}?.get(${this.place(kind)},${this.constant([])})`;
  }

  /** The variable of all the hidden bytes of the nearest instance. */
  hidden(): string {
    const instance = this.instance!;
    if (!instance.hidden) {
      const { self, prototype } = this.owner!;
      const [hiding, find] = [hidingOf(prototype!), scrapStoreOf(prototype!).find];
      instance.hidden = `${self}_hidden`;
      instance.prepare(
        `var ${instance.hidden}=${this.constant(hiding)}.any?${this.constant(find)}(${self}):undefined;`,
      );
    }
    return instance.hidden;
  }

  seal(): void {
    this.seals++;
    this.emit(`if(io.sealed<0)io.sealed=${this.position};`);
  }

  /** False where the context would be another one after the model's last field. */
  get mayPostpone(): boolean {
    return this.instance?.confined === this.confined;
  }

  /** Emits `body` there, as if in the current field, if the code that is being emitted has run. */
  postpone(body: () => void): void {
    const instance = this.instance!;
    const [ran, resume] = [this.let('true'), this.bookmark()];
    instance.prepare(`${ran}=false;`);
    instance.afterwards.push(() => this.block(`if(${ran})`, () => resume(body)));
  }

  /** Returns a function that emits `body` later, as if in the current field. */
  bookmark(): (body: () => void) => void {
    const { spare } = this;
    const le = this.let(this.le);
    const levels = [...this.levels];
    const keys = levels.map(({ key }) => key);
    const swapKeys = (): void =>
      levels.forEach((level, i) => ([level.key, keys[i]] = [keys[i], level.key]));
    return (body) => {
      const outer = {
        levels: this.levels,
        le: this.le,
        spare: this.spare,
        loose: this.loose,
        patching: false,
      };
      this.flush();
      swapKeys();
      Object.assign(this, { levels, le, spare, loose: undefined, patching: true });
      body();
      this.flush();
      swapKeys();
      Object.assign(this, outer);
    };
  }
}

/** @internal Says that what follows looks at an enclosing instance, as a callback may through its context. */
export function emitLookUp(code: WriteProgram): void {
  code.contexts++;
  code.emit('io.lookUps++;');
}

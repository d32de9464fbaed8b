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

/** @internal What is known of an instance while its writing is emitted. */
export interface Instance {
  /** The expression of the user's own object. */
  readonly given: string;
  /** Set once anything is emitted that may replace it with a corrected copy. */
  copied?: boolean;
  /** Set once anything is emitted that may look at it, which must then see a corrected copy. */
  seen: boolean;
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
  /** Told of each use of the instance. `repeat` is a test that the use would now end differently. */
  onUse?(repeat?: string): void;
}

/** @internal A window at whose end generated code asks callbacks again, with no checks left behind. */
export interface AskingWindow {
  /** The number of levels around it. */
  readonly depth: number;
  /** The program's `confined` directly inside it. */
  readonly confined: number;
  /** For each guess, the variable of whether it was made, and the condition that it was wrong. */
  readonly guesses: [made: string, wrong: string][];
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
  window: AskingWindow | undefined = undefined;
  /** Set where targets are written in their turn: the part at whose start their origin lies. */
  readonly origin: object | undefined = undefined;
  /** How many of the things that the code is `confined` by are windows with a plain size. */
  sized = 0;
  /** How many values so far read to the end of their window. */
  seals = 0;
  /** Set while a value goes between others that have been written. */
  patching = false;

  constructor(frameless: boolean) {
    super('b.length', frameless);
  }

  write(part: EmitsWrite, value: string): Written {
    const reserve = !part.surrounds && this.reserving.get(value);
    if (!reserve) return part.emitWrite(this, value);
    this.reserving.delete(value);
    return reserve(part);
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
      this.useAll();
      this.instance?.onUse?.();
    }
    return super.callOut(expression);
  }

  override contextAt(at: string): string {
    this.useAll();
    const below = this.levels.flatMap(({ self }, i) => (self ? [this.levels[i + 1]] : []));
    const arrays = below.map((level, i) => [`arrays[${i}]`, level?.earlier || undefined]);
    return super.contextAt(at, Object.fromEntries(arrays));
  }

  /** Says that what follows looks at an enclosing instance, as a callback may through its context. */
  lookUp(): void {
    this.useAll();
    this.contexts++;
    this.emit('io.lookUps++;');
  }

  protected override newFrame(level: Level, parent: string): string {
    return `io.enter(${level.self},${parent},true)`;
  }

  private useAll(): void {
    for (const level of this.levels) {
      const instance = this.instances.get(level);
      if (instance) instance.seen = true;
    }
  }

  /** The nearest instance. */
  get instance(): Instance | undefined {
    return this.instances.get(this.owner!);
  }

  /** The condition that something here or above may look at what is being written. */
  watched(): string {
    const instances = this.levels.map((level) => this.instances.get(level));
    return this.defer(() => (instances.some((each) => each?.seen) ? 'true' : 'watched'));
  }

  /** Evaluates an expression that looks at the nearest instance, and so may see a stale field. */
  ask(expression: string, whole = true): string {
    const answer = this.let(expression);
    const { instance } = this;
    if (!instance) return answer;
    instance.seen ||= whole;
    instance.onUse?.(this.inField ? `(${expression})!==${answer}` : undefined);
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

  /**
   * Emits `body` after the model's last field, as if in the current one, if the code that is being
   * emitted has run. Returns false where the context would be another one by then.
   */
  postpone(body: () => void): boolean {
    const { instance } = this;
    if (instance?.confined !== this.confined) return false;
    const [ran, resume] = [this.let('true'), this.bookmark()];
    instance.prepare(`${ran}=false;`);
    instance.afterwards.push(() => this.block(`if(${ran})`, () => resume(body)));
    return true;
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

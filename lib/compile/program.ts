import { DecodeError } from '../io/errors';
import { Lines } from './lines';
import type { LooseBits } from './loose-bits';
import { SharedContext } from './shared-context';

/** @internal Thrown by generated code for a value that it leaves to the coders. */
export const GIVE_UP = /* @__PURE__ */ new DecodeError('LIMIT', 'generated code gave up');

/** @internal Thrown by generated code for bytes that are surely not of their type. The coders say why. */
export const REFUSED = /* @__PURE__ */ new DecodeError('BAD_VALUE', 'generated code refused');

/** @internal A model or a collection whose code is being emitted inline. */
export interface Level {
  /** The variable of its frame, which is made only when a coder is called. */
  frame: string;
  /** The expression of the field or the element in progress. */
  key: string;
  /** That of the index at which the element was read, if it may be another. */
  oldKey?: string;
  /** The model, and the variable of its instance. A collection has neither. */
  model?: object;
  self?: string;
  prototype?: object;
  /** While reading, the variable of the last hidden bytes that the instance was given. */
  scrap?: string;
  /** The variables of the frame's marks, if the model keeps any. */
  marks?: string[];
  /** The variable of an array's elements, and while writing, that of its `EarlierElements`. */
  items?: string;
  earlier?: string;
  /** While writing, what ends the array, if that may go by the bytes of its elements. */
  ending?: object;
}

/** Past this many lines a nested model is called, since engines do not optimise huge functions. */
const MOST_LINES = 1200;

/** @internal The source of one function, and where in the model it has got to. */
export abstract class Program<Part extends object = object> extends Lines {
  levels: Level[] = [];
  /** The variable that holds the byte order. */
  le = 'le';
  /** The variable of the absolute start of the nearest window that this function opens. */
  declare windowStart?: string;
  /** How many windows, and other things that change a callback's context, lie around the code. */
  confined = 0;
  /** How many calls so far run a coder, and so need frames. */
  calls = 0;
  /** How many callbacks so far get a context. */
  contexts = 0;
  /** How many kinds of hidden bytes so far belong to an element. */
  elementPlaces = 0;
  /** Cleared by anything that needs a `DataView` or spare room, and by loops, which gain from one. */
  direct = true;
  /** The variable of the byte that a run of bits has open, and how many of its bits are spare. */
  byte = '';
  spare = 0;
  lsb = false;
  /** Set while the number of spare bits is not a constant. */
  declare loose?: LooseBits;
  /** Ends the run of bits, if there is one. Inside a branch or a loop, bits that are loose must `stay` so. */
  closeBits: (stay?: boolean) => void = () => {};
  /** The models whose own generated functions this one calls, each through its holder. */
  readonly callees = new Map<Part, { run?: unknown }>();
  readonly giveUp: string;
  /** The most models that lie inside each other. */
  private height = 0;
  readonly sharedContext = new SharedContext(this);

  constructor(
    limit: string,
    /** Set if a model that is not inlined is called without frames. */
    readonly frameless: boolean,
  ) {
    super(limit);
    this.giveUp = `throw ${this.constant(GIVE_UP)}`;
  }

  /** Code in two forms: with the `DataView`, and for a function that can do without one. */
  either(viaView: string, direct: string): string {
    return this.defer(() => (this.direct && !this.calls ? direct : viaView));
  }

  giveUpIf(condition: string): void {
    this.emit(`if(${condition})${this.giveUp};`);
  }

  /** As `giveUpIf`, where the coder is sure to fail, so that another alternative can be tried. */
  refuseIf(condition: string): void {
    this.giveUpIf(condition);
  }

  /** Emits `body` with a byte order of its own, which a coder that it calls may change. */
  withOrder<T>(order: unknown, body: () => T): T {
    const { le } = this;
    this.le = this.let(`${order ?? le}`);
    const result = body();
    this.le = le;
    return result;
  }

  /** Whether a model's code may go into this function, rather than being called. */
  hasRoomFor(model: object): boolean {
    const around = this.levels.filter((level) => level.model === model).length;
    // A small model that holds itself goes in twice, which halves the calls.
    return around
      ? around === 1 && this.lines.length < MOST_LINES / 8
      : this.lines.length < MOST_LINES;
  }

  /** Emits the code inside a model, or without one, inside a collection. */
  inside<T>(start: Omit<Level, 'frame'>, body: (level: Level) => T): T {
    const level = { ...start, frame: this.let() };
    this.direct &&= !!level.model;
    for (const shown of [level.self, level.earlier, level.items])
      if (shown) this.emit(this.sharedContext.announce(shown));
    this.levels.push(level);
    this.height = Math.max(this.height, this.selves().length);
    const result = body(level);
    this.levels.pop();
    return result;
  }

  /** Counts a model that has no level here against the limit on nesting. */
  countLevel(): void {
    this.height = Math.max(this.height, this.selves().length + 1);
  }

  /** Emits one field of a model. Coders count the runs of bits in each field afresh. */
  field(level: Level, name: string, body: () => void): void {
    const { calls } = this;
    const reset = this.later();
    level.key = JSON.stringify(name);
    body();
    if (this.calls > calls) reset(`if(${level.frame})${level.frame}.bitRuns=1;`);
  }

  /** The levels of the instances in progress, the outermost first. */
  get models(): Level[] {
    return this.levels.filter(({ model }) => model);
  }

  /** The nearest model's level. */
  get owner(): Level | undefined {
    return this.models.pop();
  }

  /** The name of the nearest model's current field. */
  get fieldName(): string {
    return JSON.parse(this.owner?.key || '""') as string;
  }

  /** Whether the value is a whole field, so that its hidden bytes have a constant place. */
  get inField(): boolean {
    return !!this.levels.at(-1)?.model;
  }

  /** The expression of the way from the nearest instance to the current value, as in `rows[2]`. */
  get trail(): string {
    const [field, ...elements] = this.levels.slice(this.levels.indexOf(this.owner!));
    return field.key + elements.map(({ key, oldKey }) => `+'['+${oldKey ?? key}+']'`).join('');
  }

  /** The expression of the name under which the field, or its element, keeps hidden bytes. */
  place(kind: string): string {
    if (this.inField) return this.fieldPlace(kind);
    this.elementPlaces++;
    return `${this.trail}+':${kind}'`;
  }

  /** The same as a literal, for the field as a whole. */
  fieldPlace(kind: string): string {
    return JSON.stringify(`${this.fieldName}:${kind}`);
  }

  /** The variable of the one context that all callbacks get. */
  get context(): string {
    return this.sharedContext.variable;
  }

  /** The expression of that context, set up for a callback at an absolute offset. */
  contextAt(at: string, more?: Record<string, string | undefined>): string {
    const selves = this.selves();
    const array = this.levels.filter(({ self }) => !self).pop();
    this.contexts++;
    return this.sharedContext.with({
      ...Object.fromEntries(selves.map((self, i) => [`inner[${i}]`, self])),
      depth: selves.length,
      innerIndex: array?.key,
      innerItems: array?.items,
      innerStart: this.windowStart,
      le: this.le,
      at,
      ...more,
    });
  }

  /** The expression of the nearest instance, as a callback sees it. */
  get seenSelf(): string {
    const { owner } = this;
    const below = owner && this.levels[this.levels.indexOf(owner) + 1];
    return below?.earlier ? `${below.earlier}.holder(${owner!.self})` : `${owner?.self}`;
  }

  /** The variables of the instances in progress, the outermost first. */
  private selves(): string[] {
    return this.levels.flatMap(({ self }) => self ?? []);
  }

  /** Evaluates an expression that runs a coder, and so needs the frames and the real cursor. */
  callOut(expression: string, _isBlind?: boolean): string {
    this.flush();
    this.calls++;
    let parent = 'top';
    for (const level of this.levels) {
      const { frame, key, self, model } = level;
      const made = `(${frame}=${this.newFrame(level, parent)}).bitRuns=1`;
      this.emit(`if(!${frame})${made},${frame}.model=${this.constant(model)};`);
      this.emit(`${frame}.key=${key};${frame}.self=${self};`);
      if (level.items) this.emit(`${frame}.items=${level.items};`);
      if (level.earlier) this.emit(`${frame}.earlier=${level.earlier};`);
      parent = frame;
    }
    this.emit(`io.frame=${parent};`);
    return this.onCursor(expression);
  }

  protected newFrame({ self }: Level, parent: string): string {
    return `io.enter(${self},${parent})`;
  }

  /** What `callModel` takes for a model: the holder of its function, or with frames, itself. */
  calleeOf(model: Part): object {
    if (this.frameless && !this.callees.has(model)) this.callees.set(model, {});
    return this.callees.get(model) ?? model;
  }

  /** Calls another model's generated function, with no frames. */
  protected callGenerated(callee: string, value?: string, watched?: string): string {
    this.direct = false;
    const depth = `depth+${this.selves().length}`;
    return this.onCursor(`${callee}.run(io,${value},${depth},${watched})`, false);
  }

  /** A generated function leaves the byte order as it was, which can then stay a constant. */
  private onCursor(expression: string, mayReorder = true): string {
    this.flush();
    this.needs++;
    this.emit(`io.pos=p;if(io.le!==${this.le})io.le=${this.le};`);
    const result = this.let(expression);
    this.emit(this.reload + (mayReorder ? `${this.le}=io.le;` : ''));
    return result;
  }

  /** The body of a function of the constants `k`. It returns the function for one byte order. */
  source(result: string | undefined, le: boolean, otherOrder?: unknown): string {
    const handOver = otherOrder
      ? `if(io.le!==${le})return ${this.constant(otherOrder)}(io,value,depth,watched);`
      : '';
    this.flush();
    const reorder = this.calls || this.callees.size ? `if(io.le!==${le})io.le=${le};` : '';
    const restore = reorder + (this.calls ? 'io.frame=top;' : '');
    const body = this.body();
    return [
      // Constants, unlike parameters, can be folded into optimised code.
      `'use strict';const[${this.constants.map((_, i) => `k${i}`)}]=k;`,
      `return function(io,value,depth,watched){${handOver}`,
      `let b,v,p,lim,le=${le};${this.reload}const top=io.frame;`,
      `if(depth+${this.height}>io.limits.depth)${this.giveUp};`,
      ...this.prologue,
      body,
      `io.pos=p;${restore}return ${result}}`,
    ].join('\n');
  }
}

import { LiveContext } from '../io/context';
import type { Cursor } from '../io/cursor';
import type { Fields, Frame } from '../io/frame';
import type { Model } from '../codecs/model';
import type { Generated } from '../codecs/coder';

/** @internal A model or an array whose code is being generated inline. */
export interface Site {
  /** The variable of its frame, which is made only when a coder or a callback needs it. */
  frame: string;
  /** The expression of the field or the element in progress. */
  key: string;
  model?: Model;
  /** The variable of the model's instance. */
  self?: string;
  /** The field in progress. */
  field?: string;
}

function enter(cursor: Cursor, parent: Frame, self: Fields | undefined, watches: boolean): Frame {
  cursor.frame = parent;
  const frame = cursor.enter(self);
  frame.watched ||= watches;
  frame.bitRuns = 1;
  return frame;
}

/**
 * The source of one function. It keeps its cursor in locals: `b` and `v` are the bytes and their
 * view, `p` is the index, and `lim` is the index that it must not pass. A user's text enters only
 * as a JSON literal, and any other value as an argument.
 * @internal
 */
export class Program {
  readonly lines: string[] = [];
  readonly sites: Site[] = [];
  /** The variable that holds the byte order. */
  le = 'le';
  /** How many calls so far need frames, and how many of those run a coder. */
  calls = 0;
  coderCalls = 0;
  /** Cleared by anything that needs a `DataView` or spare room, and by loops, which gain from one. */
  direct = true;
  /** The most models that lie inside each other. */
  height = 0;
  /** The statement that leaves the value to the coders. */
  giveUp = 'return false';
  private readonly prologue: string[] = [];
  private readonly choices: [viaView: string, direct: string][] = [];
  private readonly constants: unknown[] = [];
  private locals = 0;
  /** The variable of the one context that all callbacks get. */
  private shared: string | undefined;
  /** The fixed-width fields since `p` last moved, which share one bounds check. */
  private run: { check: number; size: number } | undefined;
  private readonly reload: string;

  /** `limit` is the expression of the index that `p` must not pass. */
  constructor(limit: string) {
    this.reload = `b=io.bytes;v=io.view;p=io.pos;lim=${limit};`;
  }

  constant(value: unknown): string {
    const known = this.constants.indexOf(value);
    return `k${known < 0 ? this.constants.push(value) - 1 : known}`;
  }

  emit(line: string): void {
    this.lines.push(line);
  }

  /** Code in two forms, of which `finish` takes one. No JSON literal holds a NUL. */
  either(viaView: string, direct: string): string {
    return `\0${this.choices.push([viaView, direct]) - 1}\0`;
  }

  /** Declares a variable. */
  let(expression = 'undefined'): string {
    const name = `x${this.locals++}`;
    this.emit(`let ${name}=${expression};`);
    return name;
  }

  /** Declares a constant that is worked out once, when the function starts. */
  once(expression: string): string {
    const name = `x${this.locals++}`;
    this.prologue.push(`const ${name}=${expression};`);
    return name;
  }

  /** Leaves an empty line, and returns the function that fills it once more is known. */
  later(): (line: string) => void {
    const index = this.lines.push('') - 1;
    return (line) => (this.lines[index] = line);
  }

  giveUpIf(condition: string): void {
    this.emit(`if(${condition})${this.giveUp};`);
  }

  /** The code of a statement that uses the real cursor. */
  synced(statement: string): string {
    return `io.pos=p;${statement};${this.reload}`;
  }

  private check(size: string | number): string {
    return `if(p+${size}>lim){${this.synced(`io.more(${size})`)}}`;
  }

  /** Makes sure of `size` bytes at `p`, which the caller then passes. */
  need(size: string | number): void {
    this.flush();
    this.emit(this.check(size));
  }

  /** Claims the next `size` bytes, and returns the expression of their index. */
  fixed(size: number): string {
    const run = (this.run ??= { check: this.lines.push('') - 1, size: 0 });
    const index = `p+${run.size}`;
    this.lines[run.check] = this.check((run.size += size));
    return index;
  }

  /** The expression of the index after all that is claimed. */
  get here(): string {
    return `p+${this.run?.size ?? 0}`;
  }

  flush(): void {
    if (this.run) this.emit(`p+=${this.run.size};`);
    this.run = undefined;
  }

  block(head: string, body: () => void): void {
    this.flush();
    this.emit(`${head}{`);
    body();
    this.flush();
    this.emit('}');
  }

  /** Generates `body` with a byte order of its own, which a byte order mark may change. */
  withOrder<T>(order: unknown, body: () => T): T {
    const { le } = this;
    this.le = this.let(`${order ?? le}`);
    const result = body();
    this.le = le;
    return result;
  }

  /** Generates the code inside a model, or without one, inside an array. */
  inside<T>(site: Omit<Site, 'frame'>, body: (site: Site) => T): T {
    const { sites } = this;
    this.direct &&= !!site.model;
    sites.push({ ...site, frame: this.let() });
    this.height = Math.max(this.height, sites.filter(({ model }) => model).length);
    const result = body(sites.at(-1)!);
    sites.pop();
    return result;
  }

  /** Generates one field of a model. Coders count the runs of bits in each field afresh. */
  field({ frame }: Site, body: () => void): void {
    const { coderCalls } = this;
    const reset = this.later();
    body();
    if (this.coderCalls > coderCalls) reset(`if(${frame})${frame}.bitRuns=1;`);
  }

  /** The nearest model's site. */
  get owner(): Site | undefined {
    return this.sites.filter(({ model }) => model).pop();
  }

  /** The literal under which the field keeps hidden bytes. Inside an array it is not constant. */
  place(kind: string): string | undefined {
    const site = this.sites.at(-1);
    return site?.model && JSON.stringify(`${site.field}:${kind}`);
  }

  /** The expression of a callback's context, which is made from variables and needs no frames. */
  context(at = `io.base+${this.here}`, selves = this.selves()): string {
    const context = (this.shared ??= this.once(`new ${this.constant(LiveContext)}(io,top,0)`));
    const index = this.sites.filter(({ self }) => !self).pop()?.key;
    const steps = [
      ...selves.map((self, i) => `inner[${i}]=${self}`),
      `depth=${selves.length}`,
      `innerIndex=${index}`,
      `at=${at}`,
    ];
    return `(${steps.map((step) => `${context}.${step}`)},${context})`;
  }

  /** The variables of the instances in progress, the outermost first. */
  selves(): string[] {
    return this.sites.flatMap(({ self }) => self ?? []);
  }

  /** Evaluates an expression that needs the frames and the real cursor, but does not move it. */
  ask(expression: string): string {
    this.flush();
    this.calls++;
    let parent = 'top';
    for (const { frame, key, self, model } of this.sites) {
      const make = `${this.constant(enter)}(io,${parent},${self},${!!model?.watches})`;
      this.emit(`(${frame}??=${make}).key=${key};`);
      parent = frame;
    }
    this.emit(`io.frame=${parent};io.pos=p;`);
    return this.let(expression);
  }

  /** Evaluates an expression that runs a coder. */
  callOut(expression: string): string {
    this.coderCalls++;
    this.emit(`io.le=${this.le};`);
    const result = this.ask(expression);
    this.emit(`${this.reload}${this.le}=io.le;`);
    return result;
  }

  /** Makes the function, which takes the cursor `io` and, to write, `value`. It is for one byte order. */
  finish<F extends object>(result: string, le: boolean, otherOrder?: F): Generated<F> {
    const handOver = otherOrder
      ? `if(io.le!==${le})return ${this.constant(otherOrder)}(io,value);`
      : '';
    this.flush();
    const direct = this.direct && !this.calls;
    const names = this.constants.map((_, i) => `k${i}`);
    const tooDeep = `if(top.depth+${this.height}>io.limits.depth)${this.giveUp};`;
    const source = [
      // Constants, unlike parameters, can be folded into optimised code.
      `'use strict';const[${names}]=k;return function(io,value){`,
      `${handOver}let b,v,p,lim,le=${le};${this.reload}const top=io.frame;${tooDeep}`,
      ...this.prologue,
      ...this.lines,
      `io.pos=p;${this.calls ? `io.frame=top;io.le=${le};` : ''}return ${result}}`,
    ]
      .join('\n')
      .split('\0')
      .map((part, i) => (i % 2 ? this.choices[+part][+direct] : part))
      .join('');
    const generated = new Function('k', source)(this.constants) as F;
    return Object.assign(generated, { alone: !this.calls, direct });
  }
}

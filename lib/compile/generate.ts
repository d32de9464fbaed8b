import { evaluate, isForbidden } from './evaluate';
import { GIVE_UP, type Program } from './program';
import { type EmitsRead, ReadProgram } from './read-program';
import { type EmitsWrite, WriteProgram } from './write-program';

/** `depth` is that of the cursor's frame, and `watched` is whether a corrected copy is wanted. */
type Run = (cursor: object, value: unknown, depth: number, watched: boolean) => unknown;

/** @internal The generated twin of a coder's `read` or `write`. It never builds an error. */
export interface Generated extends Run {
  /** Set if it calls no coder and needs no frame. */
  alone: boolean;
  /** Set if it also needs no `DataView`, and when writing, no more room than it fills. */
  direct: boolean;
  /** How many more values go straight to the coders, since it has given up. */
  rest?: number;
}

interface Emitted<Part extends object> {
  program: Program<Part>;
  result: string | undefined;
}

let wanted = true;

/** @internal */
export function setCompiling(compile: boolean): void {
  wanted = compile;
}

/** @internal Whether generated code may run. */
export function isCompiling(): boolean {
  return wanted;
}

/** Makes the functions of one direction. */
class Generator<Part extends object> {
  /** Each part's program, on the assumption that the models that it calls need no frames. */
  private readonly hopeful = new WeakMap<Part, Emitted<Part>>();
  private readonly frameless = new WeakMap<Part, Generated | null>();

  constructor(private readonly emit: (part: Part, frameless: boolean) => Emitted<Part>) {}

  generate(part: Part): Generated | null {
    if (isForbidden()) return null;
    const group = this.framelessGroup(part);
    if (!group) return link(this.emit(part, false));
    for (const each of group) {
      if (this.frameless.has(each)) continue;
      this.frameless.set(each, link(this.hopeful.get(each)!));
    }
    for (const each of group) {
      for (const [callee, holder] of this.hopeful.get(each)!.program.callees)
        holder.run = this.frameless.get(callee);
    }
    return isForbidden() ? null : this.frameless.get(part)!;
  }

  /** A part and all the models that it calls, unless one of them needs frames. */
  private framelessGroup(part: Part): Set<Part> | undefined {
    const group = new Set([part]);
    for (const each of group) {
      if (!this.hopeful.has(each)) this.hopeful.set(each, this.emit(each, true));
      const { calls, contexts, callees } = this.hopeful.get(each)!.program;
      for (const callee of callees.keys()) group.add(callee);
      if (calls || (contexts && (callees.size || group.size > 1))) return undefined;
    }
    return group;
  }
}

/** @internal A constant byte order makes for faster code, so big-endian gets its own, on demand. */
export function link<Part extends object>({ program, result }: Emitted<Part>): Generated | null {
  const make = (le: boolean, otherOrder?: Run): Run | undefined =>
    evaluate(program.source(result, le, otherOrder), program.constants) as Run | undefined;
  let big: Run | undefined;
  const run = make(true, (cursor, value, depth, watched) => {
    if (!(big ??= make(false))) throw GIVE_UP;
    return big(cursor, value, depth, watched);
  });
  const alone = !program.calls;
  return run ? Object.assign(run as Generated, { alone, direct: alone && program.direct }) : null;
}

/** @internal */
export const readers = /* @__PURE__ */ new Generator<EmitsRead>((part, frameless) => {
  const program = new ReadProgram(frameless);
  return { program, result: part.emitRead(program) };
});

/** @internal */
export const writers = /* @__PURE__ */ new Generator<EmitsWrite>((part, frameless) => {
  const program = new WriteProgram(frameless);
  return { program, result: part.emitWrite(program, 'value') ?? undefined };
});

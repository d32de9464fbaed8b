import { GIVE_UP, type Program } from '../../compile/program';
import { WriteProgram } from '../../compile/write-program';
import type { ContextWindow } from '../../io/context';
import type { Cursor } from '../../io/cursor';
import type { Model } from '../model/model';
import type { Draft } from '../writing/draft';
import type { DeriveContext } from './final-context';
import { nearestArray, type Surroundings } from './outlook';
import { type Bounds, EndsThere } from './window-end';

/** @internal What all the local contexts of one field have in common. */
export class Locality {
  /** Set for good once the function has asked for what only a `FinalContext` can tell. */
  isExceeded = false;
  /** By field, the mark at which it starts; or less than zero if it is derived, and so may grow. */
  private marks: Map<string, number> | undefined = undefined;
  /** Most functions ask about just one. */
  private lastField: unknown = {};
  private lastMark = 0;

  constructor(private readonly model: Model) {}

  markOf(field: string): number {
    return field === this.lastField ? this.lastMark : this.lookUp(field);
  }

  private lookUp(field: string): number {
    this.lastMark = (this.marks ??= this.findMarks()).get(field) ?? this.exceed();
    this.lastField = field;
    return this.lastMark;
  }

  private findMarks(): Map<string, number> {
    const { declared, derivedFields } = this.model;
    const marks = new Map([...declared.keys()].map((name, i) => [name, 2 * i + 1]));
    for (const { name } of derivedFields) if (marks.has(name)) marks.set(name, -marks.get(name)!);
    marks.delete('');
    return marks;
  }

  exceed(): never {
    this.isExceeded = true;
    throw GIVE_UP;
  }

  /** The expression of a context at the absolute offset `at`. Without `marks`, it is asked early. */
  emitContext(
    code: Program,
    at: string,
    marks?: string[],
    around?: string,
    bounds?: string,
  ): string {
    const index = nearestArray(code)?.key;
    const given = [code.constant(this), 'io', code instanceof WriteProgram, at, `${index}`];
    return `new ${code.constant(LocalContext)}(${given},${marks && `[${marks}]`},${around},${bounds})`;
  }
}

/** @internal The context of a `@Derive` in generated code. It knows what is final after the last field. */
export class LocalContext implements DeriveContext {
  /** As on a `FinalContext`. */
  isEarly = false;

  constructor(
    readonly locality: Locality,
    private readonly cursor: Cursor,
    private readonly isWriting: boolean,
    private readonly at: number,
    private readonly innerIndex: number | undefined,
    private readonly marks: number[] | undefined,
    private readonly around: Surroundings | undefined,
    private readonly bounds: Bounds | undefined,
  ) {}

  get position(): number {
    this.usePosition();
    return this.at;
  }

  get index(): number {
    return this.innerIndex ?? this.locality.exceed();
  }

  get args(): unknown {
    return this.cursor.args;
  }

  get offsetOf(): DeriveContext['offsetOf'] {
    return (field) => this.startOf(field);
  }

  get sizeOf(): DeriveContext['sizeOf'] {
    return (field) => this.lengthOf(field);
  }

  private startOf(field: string): number {
    const mark = Math.abs(this.locality.markOf(field));
    this.usePosition();
    return this.marks ? this.known(this.marks[mark] - this.cursor.origin) : this.early();
  }

  private lengthOf(field: string): number {
    const { marks } = this;
    const signed = this.locality.markOf(field);
    const mark = Math.abs(signed);
    if (signed < 0) this.usePosition();
    return marks ? this.known(marks[mark + 1] - marks[mark]) : this.early();
  }

  private get surroundings(): Surroundings {
    return this.around ?? this.locality.exceed();
  }

  /** An instance that is not among those in the function may lie further up. */
  private found(instance: unknown): unknown {
    return instance || this.surroundings.hasRoot ? instance : this.locality.exceed();
  }

  get parent(): unknown {
    return this.found(this.surroundings.instances.at(-2));
  }

  get root(): unknown {
    const { instances, hasRoot } = this.surroundings;
    return hasRoot ? instances[0] : this.locality.exceed();
  }

  get previous(): unknown {
    return this.innerIndex === undefined ? this.locality.exceed() : this.surroundings.previous;
  }

  get remaining(): number {
    return this.lengthFrom(this.at);
  }

  get window(): ContextWindow {
    const start = this.bounds?.start ?? 0;
    return { start, size: this.lengthFrom(start) };
  }

  /** The number of bytes from an absolute offset to the window's end. */
  private lengthFrom(start: number): number {
    const { locality } = this;
    if (!this.marks) return this.early();
    const { end } = this.bounds ?? locality.exceed();
    if (!this.isWriting) return end >= 0 ? end - start : this.early();
    const draft = this.cursor as Draft;
    // The window of a target ends behind the cursor.
    if (draft.job) locality.exceed();
    this.usePosition();
    draft.checks.push(new EndsThere(draft, end, locality));
    return end - start;
  }

  get ancestor(): DeriveContext['ancestor'] {
    const { instances } = this.surroundings;
    return (type) => this.found(instances.filter((it) => it instanceof type).pop()) as never;
  }

  get peek(): never {
    return this.locality.exceed();
  }

  private known(number: number): number {
    return number === number ? number : this.locality.exceed();
  }

  private early(): number {
    this.isEarly = true;
    return 0;
  }

  /** A size of variable width before it can then no longer move the bytes. */
  private usePosition(): void {
    if (this.isWriting) (this.cursor as Draft).placed++;
  }
}

import { isCompiling } from '../../compile/generate';
import type { Path } from '../../compile/write-program';
import { type Frame, snapshotOf } from '../../io/frame';
import { hiddenBytes } from '../../io/hidden';
import type { Input } from '../../io/input';
import type { Coder } from '../core/coder';
import type { Binder } from '../core/factory';
import { force, type Lazy } from '../core/lazy';
import { reading, type Route } from '../core/lazy-route';
import { LazyValue } from '../core/lazy-value';
import { countOwed, payOwed } from '../core/root-read';
import { CAPTURES, JUMPS, LOOKS, LOOKS_UP, type Part } from '../core/traits';
import type { Field } from '../model/field';
import type { Model } from '../model/model';
import { copyWith, valueAt } from '../writing/copy';
import { chargeDelay } from './jump';
import { type Expected, type Survey, surveyOf, type Undo } from './survey';

/** @internal Reads a target, from a cursor at the place of its offset. */
export type Load = (cursor: Input) => unknown;

/** @internal What a lazy read needs to know besides how to read. */
export interface Delay {
  /** The fields that the value may go by, which must be as they were read however users change them. */
  paths: readonly Path[];
  /** Set if it is no piece of the layout, and is read as soon as the top-level value has been. */
  soon?: boolean;
}

/** The paths of a field, and of those in it if it is an instance. To look at one with an offset would read it. */
function pathsIn({ name, coder, traits }: Field, outer: readonly Coder[] = []): Path[] {
  if (!name || traits & JUMPS || outer.includes(coder)) return [];
  const inner = (coder as { fields?: Field[] }).fields?.flatMap((it) =>
    pathsIn(it, [...outer, coder]),
  );
  return [[], ...(inner ?? [])].map((path) => [name, ...path]);
}

/** @internal For a part of the field that is being bound. */
export function delayOf({ model }: Binder, { derives, namesField, traits }: Part): Delay {
  // A part that captures its holder must get that itself, and not a copy with the old values.
  const seesAll = traits & (LOOKS | LOOKS_UP) && !(traits & CAPTURES);
  const seen = (model as Model | undefined)?.fields.filter(
    ({ name, isNamed }) =>
      seesAll || (namesField && isNamed && !derives.some(({ path }) => path[0] === name)),
  );
  return { paths: [...(seen ?? []).flatMap((it) => pathsIn(it)), ...derives.map((it) => it.path)] };
}

const NO_VALUES: unknown[] = [];

/** How many reads are being repeated. Inside one, a second try at each level would double the work. */
let repeats = 0;

/** The field that a frame lies in. Its owner may have gone on to others. */
function fieldOf(frame: Frame): string {
  return `${frame.self ? frame.key : frame.upTo(frame.owner).at(-2)?.via}`;
}

/** @internal A read that follows offsets, and has been put off. A large file may keep very many. */
export class PutOff extends LazyValue implements Expected, Route {
  readonly at: number;
  readonly outer = reading.route;
  survey: Survey | undefined = undefined;
  undo: Undo | undefined = undefined;
  /** Set if it waits for its first access. */
  isLate = false;
  /** A cursor at its place, until it has been read. */
  private there: Input | undefined;
  /** What lay at the `paths`. */
  private readonly asRead: unknown[];
  /** Stands in for `readNow` if something waits for it. */
  private readonly watched: (() => unknown) | undefined;
  private value: unknown = undefined;
  /** What has failed of the checks that followed its read. */
  private failure: [unknown] | undefined = undefined;

  constructor(
    input: Input,
    private readFrom: Load,
    private readonly paths: readonly Path[],
  ) {
    super();
    chargeDelay(input);
    this.at = input.position;
    const there = (this.there = input.fork());
    there.frame = snapshotOf(input.frame);
    there.uncounted = -1;
    const { self, contents } = there.frame.owner;
    this.asRead = paths.length ? paths.map((path) => valueAt(self, path)) : NO_VALUES;
    this.watched = contents?.expect(fieldOf(there.frame), this.readNow.bind(this));
  }

  override pipe(step: (input: Input, value: unknown) => unknown): void {
    const { readFrom } = this;
    this.readFrom = (cursor) => step(cursor, force(readFrom(cursor)));
  }

  load(): unknown {
    if (this.there) {
      const { route } = reading;
      reading.route = this;
      try {
        this.loadFrom(this.there);
      } finally {
        reading.route = route;
      }
    }
    if (this.failure) throw this.failure[0];
    return this.value;
  }

  private loadFrom(there: Input): void {
    const { shared } = there;
    const from = countOwed(shared);
    this.value = this.isLate ? this.readLate(there, from) : this.readSurveyed();
    this.there = undefined;
    try {
      // What waits for the top-level value cannot, if that is long done.
      if (shared.whole) payOwed(shared, from);
    } catch (error) {
      this.failure = [error];
    }
  }

  /** The top-level call is over, so a read that generated code gives up must be repeated here. */
  private readLate(there: Input, [owed, checks]: [number, number]): unknown {
    const { shared } = there;
    const { pointerBytes, decompressedBytes, rereadBytes, emptyElements } = shared;
    there.compiled = isCompiling() && !there.tracer && !repeats;
    try {
      return this.readSurveyed();
    } catch (error) {
      if (!there.compiled) throw error;
    }
    Object.assign(shared, { pointerBytes, decompressedBytes, rereadBytes, emptyElements });
    shared.owed?.splice(owed);
    shared.checks?.splice(checks);
    there.compiled = false;
    repeats++;
    try {
      return this.readSurveyed();
    } finally {
      repeats--;
    }
  }

  private readSurveyed(): unknown {
    return this.survey ? this.survey.readLazy(this) : this.read();
  }

  read(): unknown {
    return this.watched ? this.watched() : this.readNow();
  }

  private readNow(): unknown {
    const { paths, asRead } = this;
    const cursor = this.there!.fork();
    const { owner } = cursor.frame;
    const self = owner.self!;
    let shown = self;
    for (let i = 0; i < paths.length; i++) {
      const path = paths[i];
      if (!Object.is(valueAt(shown, path), asRead[i])) shown = copyWith(shown, path, asRead[i]);
    }
    if (shown === self) return force(this.readFrom(cursor));
    // What the target hides must reach the real instance.
    if (!hiddenBytes.has(self)) hiddenBytes.set(self, new Map());
    hiddenBytes.set(shown, hiddenBytes.get(self)!);
    owner.self = shown;
    try {
      return force(this.readFrom(cursor));
    } finally {
      owner.self = self;
    }
  }
}

/** @internal Puts off a read that follows offsets. */
export function readLater(input: Input, load: Load, delay: Delay, home = input.home): Lazy {
  const { shared } = input;
  const lazy = new PutOff(input, load, delay.paths);
  if (!delay.soon) (lazy.survey = surveyOf(home, shared))?.expect(lazy);
  if (input.eager || delay.soon) (shared.owed ??= []).push(lazy.resolve.bind(lazy));
  else {
    (shared.lazy ??= []).push(lazy);
    // The target's size is unknown, so anything up to the end may belong to it.
    home.reach = home.end;
    lazy.isLate = true;
  }
  return lazy;
}

import { isCompiling } from '../../compile/generate';
import type { Path } from '../../compile/write-program';
import { type Frame, snapshotOf } from '../../io/frame';
import type { Input } from '../../io/input';
import type { Binder } from '../core/factory';
import { force, type Lazy } from '../core/lazy';
import { reading, type Route } from '../core/lazy-route';
import { LazyValue } from '../core/lazy-value';
import { countOwed, payOwed } from '../core/root-read';
import { ASKS_UP, LOOKS, LOOKS_UP, type Part } from '../core/traits';
import type { Model } from '../model/model';
import { chargeDelay } from './jump';
import { Ancestor, pathsIn, rewind, type Steps, valuesAt } from './rewind';
import { claimToEnd, type Expected, type Survey, surveyOf, type Undo } from './survey';

/** @internal Reads a target, from a cursor at the place of its offset. */
export type Load = (cursor: Input) => unknown;

/** @internal What a lazy read needs to know besides how to read. */
export interface Delay {
  /** The fields that the value may go by, which must be as they were read however users change them. */
  paths: readonly Path[];
  /** Set if it may go by the instances above too. */
  looksUp: boolean;
  /** Set if it is no piece of the layout, and is read as soon as the top-level value has been. */
  soon?: boolean;
}

/** @internal For a part of the field that is being bound. */
export function delayOf({ model }: Binder, { derives, namesField, traits }: Part): Delay {
  const seen = (model as Model | undefined)?.fields.filter(
    ({ name, isNamed }) =>
      traits & (LOOKS | LOOKS_UP | ASKS_UP) ||
      (namesField && isNamed && !derives.some(({ path }) => path[0] === name)),
  );
  const paths = [...(seen ?? []).flatMap((it) => pathsIn(it)), ...derives.map((it) => it.path)];
  return { paths, looksUp: !!(traits & (LOOKS_UP | ASKS_UP)) };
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
  /** A cursor at its place, until it has been read. */
  private there: Input | undefined;
  /** What lay at the paths of its `delay`. */
  private readonly asRead: unknown[];
  private value: unknown = undefined;
  // Most have none of these, which then take no memory.
  declare private readonly above?: Ancestor;
  /** Stands in for `readNow` if something waits for it. */
  declare private readonly watched?: () => unknown;
  /** What has failed of the checks that followed its read. */
  declare private failure?: [unknown];

  constructor(
    input: Input,
    private readFrom: Load,
    private readonly delay: Delay,
    /** Set if it waits for its first access. */
    readonly isLate: boolean,
  ) {
    super();
    chargeDelay(input);
    this.at = input.position;
    const there = (this.there = input.fork());
    there.frame = snapshotOf(input.frame);
    there.uncounted = -1;
    const { owner } = there.frame;
    this.asRead = isLate && delay.paths.length ? valuesAt(owner, delay.paths) : NO_VALUES;
    if (isLate && delay.looksUp) this.above = Ancestor.above(input);
    if (owner.contents)
      this.watched = owner.contents.expect(fieldOf(there.frame), this.readNow.bind(this));
  }

  override pipe(step: (input: Input, value: unknown) => unknown): void {
    const { readFrom } = this;
    this.readFrom = (cursor) => step(cursor, force(readFrom(cursor)));
  }

  load(): unknown {
    if (this.there) {
      const { route } = reading;
      const back: Steps = [];
      reading.route = this;
      try {
        rewind(this.there.frame.owner, this.delay.paths, this.asRead, back);
        Ancestor.rewind(this.above, back);
        this.loadFrom(this.there);
      } finally {
        for (const step of back) step();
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
    return force(this.readFrom(this.there!.fork()));
  }
}

/** @internal Puts off a read that follows offsets. */
export function readLater(input: Input, load: Load, delay: Delay, home = input.home): Lazy {
  const { shared } = input;
  const lazy = new PutOff(input, load, delay, !input.eager && !delay.soon);
  if (!delay.soon) (lazy.survey = surveyOf(home, shared))?.expect(lazy);
  if (!lazy.isLate) (shared.owed ??= []).push(lazy.resolve.bind(lazy));
  else (shared.lazy ??= []).push(lazy);
  if (!delay.soon) claimToEnd(input, home);
  return lazy;
}

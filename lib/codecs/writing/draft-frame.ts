import { type Fields, Frame, type Key } from '../../io/frame';
import type { Moves } from './listing';

/** @internal What one pass over a value learns for the next, by the place that it concerns. */
export type Notes = Map<string, unknown>;

/** @internal A value that the writer has assumed, and may yet correct. */
export interface Guess {
  /** Says that something now depends on it. */
  use(): void;
}

/** @internal A list of guesses, each under its dotted path from some frame. Most are too short for a map. */
export interface Guesses<G = Guess> {
  readonly name: string;
  readonly field: G;
  readonly next: Guesses<G> | undefined;
}

/** What shows an instance with no more than the earlier elements of an array. */
interface Earlier {
  items: readonly unknown[];
  holder(self: Fields, index: number, edits: number): Fields;
  show(count: number): void;
}

/** @internal A frame of a write. */
export class DraftFrame extends Frame {
  /** Whether a callback here or above may look at values that the writer corrects. */
  watched: boolean;
  /** The user's own instance. Any other `self` is a copy, which the writer may change. */
  readonly given: Fields | undefined;
  /** The derived fields that lie in this value. */
  derived: Guesses | undefined = undefined;
  /** Counts what the field in progress has taken a name for, so that the next pass finds it. */
  tickets = 0;
  /** The nearest array in this field whose elements have moved since they were read. */
  moved: { frame: DraftFrame; moves: Moves } | undefined;
  /** Set on the frame of an array that is a property, if a callback may look at it. */
  earlier: Earlier | undefined = undefined;
  /** Counts the changes to `self` in place. */
  edits = 0;
  private readonly ticket: number;
  /** Present only where an earlier pass, or this one, has noted something here or below. */
  private notes: Notes | undefined;

  constructor(parent?: DraftFrame, self?: Fields, notes?: Notes) {
    super(parent, self);
    this.given = self;
    this.moved = self ? undefined : parent?.moved;
    this.watched = !!parent?.watched;
    if (parent) this.complete = parent.complete;
    this.ticket = parent ? parent.tickets++ : 0;
    this.notes = notes ?? (parent?.notes?.get(this.name()) as Notes | undefined);
  }

  override reveal(): Fields | undefined {
    for (let each = this.derived; each; each = each.next) each.field.use();
    return this.self;
  }

  override ownerAt(key: Key, complete = this.complete): Fields | undefined {
    const { owner, parent } = this;
    if (this === owner) return this.self;
    if (parent !== owner) return parent!.ownerAt(this.via, complete);
    if (this.level <= complete) return owner.self;
    return this.earlier?.holder(owner.self!, key as number, owner.edits) ?? owner.self;
  }

  /** A name for a note, which the same place gets again in the next pass. */
  nextName(): string {
    return `${this.key}?${this.tickets++}`;
  }

  /** What an earlier pass noted here. */
  recall<T>(name: string): T | undefined {
    return this.notes?.get(name) as T | undefined;
  }

  note(name: string, value: unknown): void {
    const missing: DraftFrame[] = [];
    for (let frame = this as DraftFrame; !frame.notes; frame = frame.parent!) missing.push(frame);
    for (const frame of missing.reverse())
      frame.parent!.notes!.set(frame.name(), (frame.notes = new Map()));
    this.notes!.set(name, value);
  }

  private name(): string {
    return `${this.via}/${this.ticket}`;
  }
}

import type { Contents } from './contents';

/** @internal An instance, seen as its fields. */
export type Fields = Record<string, unknown>;

/** @internal The name of a field, or the index of an element. */
export type Key = string | number | undefined;

/**
 * One level of nesting in a read or a write: the call itself, a model, or a collection. The chain
 * of frames gives errors their path, callbacks their context and hidden bytes their place.
 * @internal
 */
export class Frame {
  /** The field or the element in progress. */
  key: Key = undefined;
  /** The parent's key that led here. It stays when the parent moves on. */
  via: Key;
  /** The nearest frame of a model, or else the call's. */
  owner: this;
  depth: number;
  /** How many runs of bits have ended within the field in progress. */
  bitRuns = 0;
  /** Tells apart the hidden bytes of values that one hand-written codec reads in turn. */
  turn = '';
  /** Where the model starts, and where each of its fields starts and ends, if anything asks. */
  marks: number[] | undefined = undefined;
  /** Where the targets of its fields lie, and what they decode to, if anything asks. */
  contents: Contents | undefined = undefined;
  /** What fields have left to be finished after the model's last one. */
  unfinished: unknown[] | undefined = undefined;
  /** The model of the instance. */
  model: object | undefined = undefined;
  /** Among elements or records, the window that they share. Generated code does not set it. */
  sharedWindow: object | undefined = undefined;
  /** The elements of an array; while writing, as they will read back. */
  items: readonly unknown[] | undefined = undefined;
  /** While a lazy target is written, the {@link level} down to which a reader has whole arrays. */
  complete = -1;
  readonly parent: this | undefined;

  constructor(
    parent?: Frame,
    /** The instance; while writing, as it will read back. */
    public self?: Fields,
  ) {
    this.parent = parent as this | undefined;
    this.via = parent?.key;
    this.owner = self || !parent ? this : (parent.owner as this);
    this.depth = parent ? parent.depth + (self ? 1 : 0) : 0;
  }

  /** Grows on the way down: by one into a model's array, and by two into the next model. */
  get level(): number {
    return 2 * this.depth + (this.self ? 0 : 1);
  }

  /** The instance, for a user's function to look at. */
  reveal(): Fields | undefined {
    return this.self;
  }

  /** The nearest instance as a callback sees it, while this frame is at `key`. */
  ownerAt(_key: Key, _complete?: number): Fields | undefined {
    return this.owner.self;
  }

  /** The keys from `top` down to here, as in `.chunks[3].data`. */
  trail(top?: Frame): string {
    let trail = '';
    let { key } = this;
    for (const { via, turn } of this.upTo(top)) {
      const step = typeof key === 'number' ? `[${key}]` : key ? `.${key}` : '';
      trail = (top ? turn : '') + step + trail;
      key = via;
    }
    return trail;
  }

  /** This frame and those above it, as far as `top`. */
  upTo(top?: Frame): this[] {
    const frames = [this];
    for (let last = frames[0]; last !== top && last.parent;) frames.push((last = last.parent));
    return frames;
  }
}

/** @internal A copy that later fields will not change. */
export function snapshotOf(frame: Frame): Frame {
  const copy = new Frame(frame.parent, frame.self);
  copy.key = frame.key;
  copy.via = frame.via;
  copy.turn = frame.turn;
  copy.depth = frame.depth;
  copy.model = frame.model;
  copy.marks = frame.marks?.slice();
  copy.contents = frame.contents;
  return copy;
}

/** @internal Runs of bits in a pointer's target count from here, as it is written out of turn. */
export const OUT_OF_LINE = 100;

/** @internal An instance, seen as its fields. */
export type Fields = Record<string, unknown>;

/**
 * One level of nesting in a read or a write: the call itself, a model, or a collection. The chain
 * of frames gives errors their path, callbacks their context and hidden bytes their place.
 * @internal
 */
export class Frame {
  /** The field or the element in progress. */
  key: string | number | undefined = undefined;
  /** The nearest frame of a model, or else the call's. */
  owner: Frame;
  depth: number;
  /** Whether a callback here or above may look at values that the writer corrects. */
  watched: boolean;
  /** The field that the writer corrected after it was written, so that it must start again. */
  corrected: string | undefined = undefined;
  /** Set in the last pass that the writer will try, where any further correction is a conflict. */
  lastPass = false;
  /** How many runs of bits have ended within the field in progress. */
  bitRuns = 0;
  /** Tells apart the hidden bytes of values that one hand-written codec reads in turn. */
  turn = '';
  /** Where the model starts, and where each of its fields starts and ends, if anything asks. */
  marks: number[] | undefined = undefined;

  constructor(
    readonly parent?: Frame,
    /** The instance; while writing, as it will read back. */
    public self?: Fields,
  ) {
    this.owner = self || !parent ? this : parent.owner;
    this.depth = parent ? parent.depth + (self ? 1 : 0) : 0;
    this.watched = parent ? parent.watched : false;
  }

  /** The keys from `top` down to here, as in `.chunks[3].data`. */
  trail(top?: Frame): string {
    let trail = '';
    for (const { key, turn } of this.upTo(top)) {
      const step = typeof key === 'number' ? `[${key}]` : key ? `.${key}` : '';
      trail = (top ? turn : '') + step + trail;
    }
    return trail;
  }

  /** This frame and those above it, as far as `top`. */
  upTo(top?: Frame): Frame[] {
    const frames: Frame[] = [this];
    for (let last = frames[0]; last !== top && last.parent;) frames.push((last = last.parent));
    return frames;
  }

  /** A copy of the chain that later fields will not change. */
  snapshot(): Frame {
    return this.upTo().reduceRight<Frame | undefined>((parent, { self, key, turn, depth }) => {
      return Object.assign(new Frame(parent, self), { key, turn, depth });
    }, undefined)!;
  }
}

/** @internal Runs of bits in a pointer's target count from here, as it is written out of turn. */
export const OUT_OF_LINE = 100;

import type { EmitsWrite } from '../../compile/write-program';

// What a coder does, as bits. Each coder has its own and those of its parts, so that a model knows
// what its fields need without naming any feature.

/** @internal It may begin or end inside a byte. */
export const PACKED = 1;
/** @internal The bit orders that its runs use. A change of order starts a fresh byte. */
export const MSB_FIRST = 2;
/** @internal */
export const LSB_FIRST = 4;
/** @internal */
export const BIT_ORDERS = 6;
/** @internal Some of its bytes lie elsewhere, and are written after the fields in sequence. */
export const JUMPS = 8;
/** @internal It is laid over other bytes, so the writer must know which are only padding. */
export const OVERLAYS = 16;
/** @internal It shows its instance to a user's function. */
export const LOOKS = 32;
/** @internal It shows the instances above too. */
export const LOOKS_UP = 64;
/** @internal It has a callback that may ask how many bytes remain. */
export const MEASURES = 128;
/** @internal Writing it decides its own value, or something besides its bytes. */
export const DECIDES = 256;
/** @internal It needs to know where its model and the model's fields start. */
export const MARKS = 512;
/** @internal Its value holds something of its context, which a copy of its data would lack. */
export const CAPTURES = 1024;
/** @internal It has an offset that leads to a target in one file, and maybe to none in the next. */
export const MAY_POINT = 2048;
/** @internal The same, in an origin that has no window of its own yet. */
export const MAY_POINT_HERE = 4096;
/** @internal A callback is asked about its value or its elements, or names it and may look into it. */
export const JUDGES = 8192;
/** @internal It has a callback that takes a context. Unlike `LOOKS_UP`, that is never a mere caution. */
export const ASKS_UP = 16384;
/** @internal It has a target in a pool. */
export const POOLED = 32768;
/** @internal Its value, or an element of that, may be read later than its field. A class does not pass this on. */
export const DELAYS = 65536;

/** @internal The path of an earlier field whose value the writer works out. */
export interface DerivedPath {
  readonly path: readonly string[];
  readonly name: string;
  /** Whether each step is a plain field or element, so that the writer comes by its place. */
  readonly direct: boolean;
  /** The `Deriver`, wherever the writer does work it out. */
  readonly deriver?: object;
}

/** @internal What a window needs of the offsets in it. They bring it along, to keep it out of other bundles. */
export interface Placer {
  /** Starts the arrangement of a window that is being written. */
  arrange(draft: never, window: never): unknown;
  /** Writes a top-level value in a quicker way, and returns whether it could. */
  writeWithTable(draft: never, coder: never, value: unknown, index?: number): boolean;
  /** What generated code can write in place of all that a window holds, if anything. */
  withOwnTable(coder: never, fixedEnd: number): EmitsWrite | undefined;
  /** Takes the rest of the home window for a gap. */
  claimRest(input: never): void;
}

/** @internal A coder, or an operand of one. */
export abstract class Part {
  traits = 0;
  /** The earlier fields that follow from what it writes. */
  derives: readonly DerivedPath[] = [];
  /** Set if it goes by an earlier field of its instance. */
  namesField = false;
  /** The largest multiple that it aligns anything to. Moved by another amount, it may change size. */
  grid = 1;
  /** Set if it has offsets. */
  placer: Placer | undefined = undefined;
  /** The `BitEmitter`, if it has anything that generated code can put inside a byte. */
  bitEmitter: object | undefined = undefined;

  /** Takes on the code that one of its parts has brought along. */
  protected bringAlong(part: Part): void {
    this.placer ??= part.placer;
    this.bitEmitter ??= part.bitEmitter;
  }

  /** Takes on the traits and derived fields of its own parts. */
  protected include(...parts: unknown[]): void {
    for (const part of parts) {
      if (!(part instanceof Part)) continue;
      this.traits |= part.traits;
      this.namesField ||= part.namesField;
      this.grid = Math.max(this.grid, part.grid);
      this.bringAlong(part);
      if (part.derives.length) this.derives = [...this.derives, ...part.derives];
    }
  }
}

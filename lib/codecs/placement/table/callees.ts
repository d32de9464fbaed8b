import type { Generated } from '../../../compile/generate';
import type { Coder } from '../../core/coder';
import { DELAYS, JUMPS, MAY_POINT, MAY_POINT_HERE, OVERLAYS, POOLED } from '../../core/traits';
import type { Draft } from '../../writing/draft';

/** @internal What a function of a table must know of the place that it is called from. */
export interface Caller {
  readonly areBytesSeen: boolean;
  readonly isInWindow: boolean;
  readonly placement: string | undefined;
}

/** @internal */
export interface Holder {
  run?: (draft: Draft, value: unknown, depth: number, isWatched: boolean) => unknown;
}

/** @internal */
export const POINTS = JUMPS | MAY_POINT | MAY_POINT_HERE | OVERLAYS | POOLED | DELAYS;

/** @internal */
export function hasOffsets({ traits }: Coder): boolean {
  return !!(traits & POINTS);
}

/** @internal The functions of a table for the models that are not inlined, as one that holds itself is not. */
export class Callees {
  areUsable = true;
  /**
   * Set unless each call is a class's own pointer straight to itself. Anything else that holds a class
   * inside itself cannot know of its offsets, and may look at their bytes.
   */
  needFrames = false;
  /** By model and by what it knows of its caller, the holders that wait for a function, or the function. */
  private readonly known = new Map<Coder, Map<string, Holder[] | Holder['run']>>();

  provide(
    holder: Holder,
    model: Coder,
    circumstances: unknown[],
    generate: () => Generated | null,
  ): void {
    if (!this.known.has(model)) this.known.set(model, new Map());
    const [ofModel, key] = [this.known.get(model)!, `${circumstances}`];
    const found = ofModel.get(key);
    if (Array.isArray(found)) return void found.push(holder);
    if (ofModel.has(key)) return void (holder.run = found);
    const waiting = [holder];
    ofModel.set(key, waiting);
    const run = generate() ?? undefined;
    ofModel.set(key, run);
    for (const each of waiting) each.run = run;
    if (!run) this.areUsable = false;
  }
}

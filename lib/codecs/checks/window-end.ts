// A class that asks for its window's size mostly ends that window. Generated code takes it to do so.
import type { Program } from '../../compile/program';
import { WriteProgram } from '../../compile/write-program';
import type { Draft } from '../writing/draft';
import type { EndCheck } from '../writing/draft-context';

/** @internal The absolute offsets of a window. Its `end` is NaN if that is not known. */
export interface Bounds {
  start: number;
  end: number;
}

/** @internal The expression of those of the current window, after an instance's last field. */
export function emitBounds(code: Program): string {
  const { position, owner, levels, windowStart = 'io.windowStart' } = code;
  // A window then has a start of its own, and runs its checks.
  code.contexts++;
  if (code instanceof WriteProgram) return `{start:${windowStart},end:${position}}`;
  // A record ends before the input does.
  const isRoot = levels.length === 1 && `!depth&&io.shared.coder===${code.constant(owner!.model)}`;
  return `{start:${windowStart},end:${position}===io.end||${isRoot}?${position}:NaN}`;
}

/** @internal The writer's check that a window does end there. */
export class EndsThere implements EndCheck {
  constructor(
    private readonly draft: Draft,
    private readonly end: number,
    private readonly locality: { exceed(): never },
  ) {}

  /** An end past the cursor only asks whether a record depends on what follows it, which it does not. */
  holds(end: number): boolean {
    return end === this.end || end > this.draft.position;
  }

  fail(): void {
    this.locality.exceed();
  }
}

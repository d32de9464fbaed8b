import { fingerprint } from '../checks/disagreement';
import type { Draft } from '../writing/draft';

/** @internal The values that have been written in full in a window, to which references may lead. */
export class Copies {
  /** Set inside a reference that is written in full, whose parts may still have copies. */
  inReference = false;
  /** Those that have not been indexed, each followed by its absolute offset. Mostly none is sought. */
  private readonly recent: unknown[] = [];
  private readonly byFingerprint = new Map<string, number>();

  add(value: unknown, position: number): void {
    this.recent.push(value, position);
  }

  /** The absolute offset of the first that may be equal to a value, or NaN. */
  find(value: unknown): number {
    const { recent, byFingerprint } = this;
    for (let i = 0; i < recent.length; i += 2) {
      const print = fingerprint(recent[i]);
      if (!byFingerprint.has(print)) byFingerprint.set(print, recent[i + 1] as number);
    }
    recent.length = 0;
    return byFingerprint.get(fingerprint(value)) ?? NaN;
  }
}

/** @internal Those of the home window. */
export function copiesOf({ home }: Draft): Copies {
  return (home.copies ??= new Copies()) as Copies;
}

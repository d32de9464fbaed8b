import type { Level } from '../../compile/program';
import type { Model } from '../model/model';
import { countChecksums } from '../writing/emitted-field';

/** @internal Whether a class has checksums of targets, and nothing that looks at its bytes in sequence. */
export function sumsOnlyTargets(level: Level): boolean {
  const { finishers } = level.model as Model;
  const sums = countChecksums(level);
  return sums > 0 && finishers.length === sums && finishers.every((it) => it.onlyTarget);
}

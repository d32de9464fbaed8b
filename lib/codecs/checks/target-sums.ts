import type { Level } from '../../compile/program';
import type { Model } from '../model/model';

/** @internal Whether a class has checksums of targets, and nothing that looks at its bytes in sequence. */
export function sumsOnlyTargets({ model }: Level): boolean {
  const { finishers, declared } = model as Model;
  const sums = [...declared.values()].filter(({ checksum }) => checksum?.options).length;
  return sums > 0 && finishers.length === sums && finishers.every((it) => it.onlyTarget);
}

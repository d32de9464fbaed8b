import type { Generated } from '../../compile/generate';
import type { EmitsWrite } from '../../compile/write-program';
import { hiddenBytes } from '../../io/hidden';
import type { Coder } from '../core/coder';
import { isOrigin } from '../core/root-read';
import { writeAlone } from '../core/root-write';
import { LOOKS_UP } from '../core/traits';
import type { Draft } from '../writing/draft';
import { asRead } from './survey';
import { Table } from './table';
import { TableProgram } from './table-program';

/** An offset that is seen takes a run to find and one to write, and what goes by it may move others. */
const MOST_RUNS = 3;

const writers = /* @__PURE__ */ new WeakMap<EmitsWrite, [Generated, Table] | undefined>();

function generate(coder: Coder): [Generated, Table] | undefined {
  const table = new Table();
  const run = new TableProgram(coder, table).generate(coder);
  return run ? [run, table] : undefined;
}

/** @internal Writes a top-level value by way of a `Table`. If that cannot be done, nothing is written. */
export function writeWithTable(
  draft: Draft,
  coder: Coder,
  value: unknown,
  index?: number,
): boolean {
  if (!writers.has(coder))
    writers.set(coder, coder.isCompilable(true) ? generate(coder) : undefined);
  const [run, table] = writers.get(coder) ?? [];
  if (!run || !table || table.isBusy) return false;
  const layout = draft.fresh
    ? undefined
    : hiddenBytes.get(value as object)?.get(isOrigin(coder) ? ':layout' : ':root');
  const old = layout && asRead(layout);
  if (layout && !old) return false;
  const { pos, lastRecord } = draft;
  // The next record's callbacks may look at this one.
  const watched = index !== undefined && !!(coder.traits & LOOKS_UP);
  // Most values have the targets that they were read with, and in the same order.
  for (const isInOrder of old ? [true, false] : [false]) {
    for (let runs = 0; !runs || (table.hasLearnt && runs < MOST_RUNS); runs++) {
      table.start(old, isInOrder, !runs);
      try {
        const done = writeAlone(draft, run, value, index, watched) && draft.sealed < 0;
        if (done && table.finish(draft, pos, index !== undefined)) return true;
      } finally {
        table.stop();
      }
      draft.pos = pos;
      draft.sealed = -1;
      draft.lastRecord = lastRecord;
    }
  }
  return false;
}

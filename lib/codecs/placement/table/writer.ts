import type { Generated } from '../../../compile/generate';
import { mappedBytes } from '../../../io/hidden';
import type { Coder } from '../../core/coder';
import { isOrigin } from '../../core/root-read';
import { writeAlone } from '../../core/root-write';
import { LOOKS_UP } from '../../core/traits';
import type { Draft } from '../../writing/draft';
import { asRead } from '../as-read';
import { Table } from './table';
import type { Bounds } from './planned';
import { TableProgram } from './program';

/** @internal A table, and the function that hands it the targets of some type. */
export interface TableWriter {
  table: Table;
  run: Generated;
}

/** @internal Undefined if the type needs any coder. */
export function tableWriter(coder: Coder, isWatched = false): TableWriter | undefined {
  const table = new Table();
  const run = coder.isCompilable(true) && new TableProgram(coder, table, isWatched).generate(coder);
  return run ? { table, run } : undefined;
}

/** @internal Starts a table on a value that keeps its layout under a `name`. Returns whether it could. */
export function startTable(table: Table, draft: Draft, value: unknown, name: string): boolean {
  const layout = draft.fresh ? undefined : mappedBytes(value as object)?.get(name);
  const old = layout && asRead(layout);
  if (table.isBusy || (layout && !old)) return false;
  table.begin(old, draft.position);
  return true;
}

const VALUE: Bounds = { kind: 'value', fixedEnd: NaN };
const RECORD: Bounds = { kind: 'record', fixedEnd: NaN };

const writers = /* @__PURE__ */ new WeakMap<Coder, TableWriter | null>();

/** @internal Writes a top-level value by way of a `Table`. If that cannot be done, nothing is written. */
export function writeWithTable(
  draft: Draft,
  coder: Coder,
  value: unknown,
  index?: number,
): boolean {
  let writer = writers.get(coder);
  if (writer === undefined) writers.set(coder, (writer = tableWriter(coder) ?? null));
  if (!writer) return false;
  const { table, run } = writer;
  if (!startTable(table, draft, value, isOrigin(coder) ? ':layout' : ':root')) return false;
  const { pos, base, lastRecord } = draft;
  // The next record's callbacks may look at this one.
  const watched = index !== undefined && !!(coder.traits & LOOKS_UP);
  try {
    while (table.startRun()) {
      const done = writeAlone(draft, run, value, index, watched) && draft.sealed < 0;
      if (done && table.finish(draft, pos, index === undefined ? VALUE : RECORD)) return true;
      draft.pos = pos;
      draft.base = base;
      draft.sealed = -1;
      draft.lastRecord = lastRecord;
    }
    return false;
  } finally {
    table.stop();
  }
}

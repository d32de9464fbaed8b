import type { Generated } from '../../../compile/generate';
import { GIVE_UP } from '../../../compile/program';
import { mappedBytes } from '../../../io/hidden';
import { type Coder, TABLE } from '../../core/coder';
import { isOrigin } from '../../core/root-read';
import { dependsOnItsEnd, writeAlone, writeInOnePass } from '../../core/root-write';
import { LOOKS_UP } from '../../core/traits';
import { type Draft, NOTED } from '../../writing/draft';
import { OpenWindow } from '../../writing/open-window';
import { asRead } from '../as-read';
import { POOLS } from '../pool/open-pool';
import { FramedProgram } from './framed-program';
import { KeptLayout } from './kept-layout';
import { Table } from './table';
import type { Bounds } from './planned';
import { TableProgram } from './program';

/** @internal A table, and the function that hands it the targets of some type. */
export interface TableWriter {
  table: Table;
  run: Generated;
  /** Set if some values may need a table with frames. */
  mayNeedFrames: boolean;
}

/** @internal Undefined if the type has offsets that only the coders can place. */
export function tableWriter(
  coder: Coder,
  isWatched = false,
  hasFrames = false,
): TableWriter | undefined {
  const table = new Table(hasFrames);
  const program = new (hasFrames ? FramedProgram : TableProgram)(coder, table, isWatched);
  const run = coder.isCompilable(TABLE) && program.generate(coder);
  if (program.functions.needFrames && !hasFrames) return tableWriter(coder, isWatched, true);
  return run ? { table, run, mayNeedFrames: hasFrames || program.mayNeedFrames } : undefined;
}

/** @internal Starts a table on a value that keeps its layout under a `name`. Returns whether it could. */
export function startTable(table: Table, draft: Draft, value: unknown, name: string): boolean {
  const layout = draft.fresh ? undefined : mappedBytes(value as object)?.get(name);
  const old = layout && (asRead(layout) ?? KeptLayout.from(layout));
  if (table.isBusy || (layout && !old)) return false;
  table.begin(old, draft.position);
  table.namedBytes.begin(value as object, name);
  return true;
}

const VALUE: Bounds = { kind: 'value', fixedEnd: NaN };
const RECORD: Bounds = { kind: 'record', fixedEnd: NaN };

function boundsOf(index: number | undefined): Bounds {
  return index === undefined ? VALUE : RECORD;
}

/** For each type, its table without frames and the one with them. They are made on demand. */
const writers = /* @__PURE__ */ new WeakMap<Coder, (TableWriter | null)[]>();

/** @internal Writes a top-level value by way of a `Table`. If that cannot be done, nothing is written. */
export function writeWithTable(
  draft: Draft,
  coder: Coder,
  value: unknown,
  index?: number,
): boolean {
  let both = writers.get(coder);
  if (!both) writers.set(coder, (both = [tableWriter(coder) ?? null]));
  const writer = both[1] ?? both[0];
  if (!writer) return false;
  if (writeWith(writer, draft, coder, value, index)) return true;
  if (writer.table.hasFrames || !writer.table.needsFrames || both.length > 1) return false;
  both.push(tableWriter(coder, false, true) ?? null);
  return !!both[1] && writeWith(both[1], draft, coder, value, index);
}

function writeWith(
  writer: TableWriter,
  draft: Draft,
  coder: Coder,
  value: unknown,
  index: number | undefined,
): boolean {
  const { table, run } = writer;
  if (!startTable(table, draft, value, isOrigin(coder) ? ':layout' : ':root')) return false;
  const { pos, base, lastRecord } = draft;
  // The next record's callbacks may look at this one.
  const watched = index !== undefined && !!(coder.traits & LOOKS_UP);
  try {
    while (table.startRun()) {
      if (table.hasFrames) {
        if (runInPass(writer, draft, coder, value, index, watched)) return true;
      } else if (writeAlone(draft, run, value, index, watched)) {
        if (draft.sealed < 0 && table.finish(draft, pos, boundsOf(index))) return true;
      }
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

/** One run of a table with frames, as a pass in which it takes the place of an arrangement. */
function runInPass(
  { table, run }: TableWriter,
  draft: Draft,
  coder: Coder,
  value: unknown,
  index: number | undefined,
  watched: boolean,
): boolean {
  const { pos, le } = draft;
  let isSealed = false;
  draft.sealed = -1;
  const done = writeInOnePass(draft, coder, () => {
    const window = new OpenWindow(draft, NaN, true);
    draft.frame.key = index;
    draft.frame.note(POOLS, (table.pools ??= new Map()));
    draft.frame.watched = watched;
    if (typeof value === 'object' && value) draft.shared.loose = value;
    const written = run(draft, value, 0, watched);
    if (draft.sealed >= 0 || !table.finish(draft, pos, boundsOf(index))) throw GIVE_UP;
    isSealed = draft.sealed >= 0 || (index !== undefined && dependsOnItsEnd(draft));
    window.close();
    while (draft.lastly.length) for (const action of draft.lastly.splice(0)) action();
    if (draft.outdated === NOTED) table.guesses.hasLearnt = true;
    if (table.guesses.isDoubted) return void (draft.outdated ??= 'a guess');
    draft.le = le;
    if (watched) draft.lastRecord = written ?? value;
  });
  if (done && isSealed) draft.seal();
  return done;
}

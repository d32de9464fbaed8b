import { type Generated, link } from '../../compile/generate';
import { type EmitsWrite, WriteProgram } from '../../compile/write-program';
import { hiddenBytes } from '../../io/hidden';
import type { Coder } from '../core/coder';
import { isOrigin } from '../core/root-read';
import { writeAlone } from '../core/root-write';
import type { Draft } from '../writing/draft';
import { asRead } from './survey';
import { Table } from './table';

/** @internal The source of a function that writes a top-level value, and leaves its targets to a `Table`. */
export class TableProgram extends WriteProgram {
  constructor(
    override readonly origin: object,
    readonly table: Table,
  ) {
    super(false);
  }

  /** Whether nothing around the current field looks at its bytes, which are not final. */
  get isUnobserved(): boolean {
    return !this.windowStart && !this.levels.some(({ marks }) => marks);
  }
}

const writers = /* @__PURE__ */ new WeakMap<EmitsWrite, [Generated, Table] | undefined>();

function generate(coder: Coder): [Generated, Table] | undefined {
  const table = new Table();
  const program = new TableProgram(coder, table);
  coder.emitWrite(program, 'value');
  const run = program.calls || program.contexts ? null : link({ program, result: undefined });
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
  const { pos } = draft;
  table.start(old);
  try {
    const done = writeAlone(draft, run, value, index) && draft.sealed < 0;
    if (done && table.finish(draft, pos, index !== undefined)) return true;
  } finally {
    table.stop();
  }
  draft.pos = pos;
  draft.sealed = -1;
  return false;
}

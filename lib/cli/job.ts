import type { FlagValues } from './command';
import { Files } from './files';
import type { READ_FLAGS } from './flags';
import { type Layout, loadLayout } from './layout';
import { Models } from './models/load';
import type { Terminal } from './terminal';

/** @internal A layout, with the one input and the one output that it is used on. */
export interface Job extends Layout {
  files: Files;
}

/** @internal Does the work of a command whose operands are `MODEL FILE`. */
export async function runJob(
  call: {
    operands: string[];
    flags: FlagValues<typeof READ_FLAGS> & { out?: string };
    terminal: Terminal;
  },
  work: (job: Job) => Promise<void>,
): Promise<void> {
  const { operands, flags, terminal } = call;
  const models = new Models();
  const layout = await loadLayout(operands[0], flags, models);
  const files = new Files(operands[1], flags.out ?? '-', terminal);
  await files.protect(models.files);
  try {
    await work({ ...layout, files });
  } finally {
    files.progress.clear();
  }
}

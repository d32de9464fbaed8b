import type { Call } from './command';
import { Files } from './files';
import type { OUT_FLAG, READ_FLAGS } from './flags';
import { type Layout, loadLayout } from './layout';
import { Models } from './models/load';

/** @internal A layout, with the one input and the one output that it is used on. */
export interface Job extends Layout {
  files: Files;
}

/** @internal Does the work of a command whose operands are `MODEL FILE`. */
export async function runJob(
  { operands, flags, terminal }: Call<typeof READ_FLAGS & typeof OUT_FLAG>,
  work: (job: Job) => Promise<void>,
): Promise<void> {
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

import type { DecodeOptions } from '../api/decode';
import type { Type } from '../io/types';
import type { FlagValues } from './command';
import { Files } from './files';
import { callOptions, type READ_FLAGS } from './flags';
import { Models } from './models/load';
import { resolveSample } from './samples/find';
import type { Terminal } from './terminal';

/** @internal How a file is read: its models, and the options of the call. */
export interface Layout {
  type: Type;
  /** Whether the file is a run of records, which `header` may precede. */
  all: boolean;
  header: Type | undefined;
  options: DecodeOptions;
}

/** @internal Loads the models that the user named. `models` then knows their files. */
export async function loadLayout(
  model: string,
  flags: FlagValues<typeof READ_FLAGS>,
  models = new Models(),
): Promise<Layout> {
  const options = callOptions(flags);
  const load = (reference: string): Promise<Type> => models.load(resolveSample(reference));
  const type = await load(model);
  const header = flags.header === undefined ? undefined : await load(flags.header);
  return { type, all: !!flags.all, header, options };
}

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

import type { DecodeOptions } from '../api/decode';
import type { Type } from '../io/types';
import type { FlagValues } from './command';
import { callOptions, type READ_FLAGS } from './flags';
import { Models } from './models/load';
import { recognise, resolveSample } from './samples/find';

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
  const load = (reference: string): Promise<Type> =>
    models.load(resolveSample(reference), flags['import-path']);
  const type = await load(model);
  const header = flags.header === undefined ? undefined : await load(flags.header);
  return { type, all: !!flags.all, header, options };
}

/** @internal The sample that stands in for a model that the user left out, if one fits. */
export function guessModel(
  flags: { raw?: boolean },
  ...contents: Uint8Array[]
): string | undefined {
  const [name, ...others] = contents.map(recognise);
  return flags.raw || others.some((other) => other !== name) ? undefined : name;
}

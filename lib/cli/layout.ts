import { existsSync } from 'node:fs';
import type { DecodeOptions } from '../api/decode';
import type { Type } from '../io/types';
import type { FlagValues } from './command';
import { badUsage } from './failure';
import { callOptions, type RAW_FLAG, type READ_FLAGS } from './flags';
import { Models } from './models/load';
import { isSample, recognise, resolveSample } from './samples/find';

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

/**
 * Takes `[MODEL] FILE...` apart, where the command has `count` files.
 * @internal
 */
export function splitOperands(
  {
    operands,
    flags,
  }: { operands: string[]; flags: FlagValues<typeof READ_FLAGS & typeof RAW_FLAG> },
  count: number,
): { model: string | undefined; paths: string[] } {
  const paths = operands.slice(-count);
  if (operands.length > count) {
    if (flags.raw) badUsage('--raw does not go with a model');
    return { model: operands[0], paths };
  }
  const [first] = paths;
  if ((isSample(first) || /\.\w+#\w+$/.test(first)) && !existsSync(first)) {
    badUsage(`${first} is a model; name ${count > 1 ? 'two files' : 'a file'} after it`);
  }
  if (flags.all) badUsage('--all needs the model of a record');
  // A bad flag is an error also where no sample turns out to fit.
  callOptions(flags);
  return { model: undefined, paths };
}

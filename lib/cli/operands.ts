import { existsSync } from 'node:fs';
import type { Call } from './command';
import { badUsage } from './failure';
import { callOptions, type RAW_FLAG, type READ_FLAGS } from './flags';
import { isSample } from './samples/find';

/** @internal Takes `[MODEL] FILE...` apart, where the command has `count` files. */
export function splitOperands(
  { operands, flags }: Call<typeof READ_FLAGS & typeof RAW_FLAG>,
  count: number,
): { model: string | undefined; paths: string[] } {
  const paths = operands.slice(-count);
  const [first] = operands;
  const model = operands.length > count ? first : undefined;
  if (model) {
    if (flags.raw) badUsage('--raw does not go with a model');
  } else if ((isSample(first) || /\.\w+#\w+$/.test(first)) && !existsSync(first)) {
    badUsage(`${first} is a model; name ${count > 1 ? 'two files' : 'a file'} after it`);
  } else if (flags.all) badUsage('--all needs the model of a record');
  // A bad flag ends the command, also where no model is loaded or a broken one would be waited for.
  callOptions(flags);
  return { model, paths };
}

import type { DecodeOptions } from '../api/decode';
import { show } from '../io/errors';
import { checkChoice, type Limits, resolveLimits } from '../io/options';
import type { Flags, FlagValues } from './command';
import { badUsage } from './failure';

/** @internal The options that need no command. */
export const GENERAL_FLAGS: Flags = {
  help: { short: 'h', help: 'print this help' },
  version: { short: 'v', help: 'print the version' },
};

/** @internal */
export const IMPORT_PATH_FLAG = {
  'import-path': {
    value: 'DIR',
    multiple: true,
    help: "where a .ksy file's absolute imports lie; may be repeated",
  },
} as const;

/** @internal The options of every command that uses a model. */
export const MODEL_FLAGS = {
  all: { short: 'a', help: 'the file is a run of records, and its JSON is JSON Lines' },
  header: { value: 'MODEL', help: 'with --all: one value of this model comes first' },
  endian: { value: 'ORDER', help: 'big or little, for fields that name none' },
  limit: { value: 'NAME=N', multiple: true, help: 'change a limit; may be repeated' },
  args: { value: 'JSON', help: 'what callbacks get as context.args' },
  ...IMPORT_PATH_FLAG,
} as const;

/** @internal The options of every command that reads bytes with a model. */
export const READ_FLAGS = {
  ...MODEL_FLAGS,
  trailing: { value: 'ignore', help: 'accept bytes after the value' },
} as const;

/** @internal */
export const OUT_FLAG = {
  out: { value: 'FILE', short: 'o', help: 'write there, not to standard output' },
} as const;

/** @internal */
export const RAW_FLAG = {
  raw: { help: "with no MODEL: do not look for a sample's signature" },
} as const;

/** @internal The options of the library's calls, as the flags set them. */
export function callOptions(flags: FlagValues<typeof READ_FLAGS>): DecodeOptions {
  const { all, header, endian, trailing, limit, args } = flags;
  if (all && trailing) badUsage('--trailing does not go with --all, which reads to the end');
  if (header !== undefined && !all) badUsage('--header needs --all');
  checkChoice('--endian', endian, 'big', 'little');
  checkChoice('--trailing', trailing, 'error', 'ignore');
  return {
    endian,
    trailing,
    limits: limit && parseLimits(limit),
    args: args && parseCallArgs(args),
  } as DecodeOptions;
}

/** @internal */
export function parseCount(flag: string, text: string): number {
  if (text === 'all' || text === 'Infinity') return Infinity;
  if (/^\d/.test(text) && Number.isSafeInteger(+text)) return +text;
  badUsage(`${flag} takes a whole number or "all", not ${show(text)}`);
}

function parseLimits(settings: string[]): Partial<Limits> {
  const entries = settings.map((setting) => {
    const [, name, count] = /^(\w+)=(.*)$/.exec(setting) ?? [];
    if (!name) badUsage(`--limit takes NAME=N, as in depth=1000, not ${show(setting)}`);
    return [name, parseCount(`--limit ${name}`, count)];
  });
  const limits = Object.fromEntries(entries) as Partial<Limits>;
  resolveLimits(limits);
  return limits;
}

function parseCallArgs(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    badUsage(`--args takes JSON, as in '{"version":2}', not ${show(text)}`);
  }
}

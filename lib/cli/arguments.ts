import { parseArgs } from 'node:util';
import type { ExplainOptions } from '../explain/explain';
import { show } from '../io/errors';
import { checkChoice, type Limits, resolveLimits } from '../io/options';
import { badUsage } from './failure';

const OPTIONS = {
  all: { type: 'boolean', short: 'a' },
  header: { type: 'string' },
  out: { type: 'string', short: 'o' },
  endian: { type: 'string' },
  trailing: { type: 'string' },
  limit: { type: 'string', multiple: true },
  args: { type: 'string' },
  html: { type: 'string' },
  'max-elements': { type: 'string' },
  'max-parts': { type: 'string' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const;

const COMMANDS = ['decode', 'encode', 'explain'] as const;

/** @internal What the user asked for. */
export interface Request {
  command: (typeof COMMANDS)[number];
  model: string;
  header: string | undefined;
  input: string;
  output: string;
  all: boolean;
  html: boolean;
  options: ExplainOptions;
}

/** @internal */
export function parseArguments(args: string[]): Request | 'help' | 'version' {
  const { values, positionals } = parseFlags(args);
  const [name, model, input, extra] = positionals;
  if (values.help || name === 'help') return 'help';
  if (values.version) return 'version';
  const command = COMMANDS.find((each) => each === name);
  if (!command) {
    const problem = name === undefined ? 'name a command' : `unknown command ${show(name)}`;
    badUsage(`${problem}; use decode, encode or explain, or see --help`);
  }
  const usage = `bytetag ${command} file.ts#Class ${command === 'encode' ? 'JSON --out ' : ''}FILE`;
  if (!input) badUsage(`${command} needs a model and a file: ${usage}`);
  if (extra !== undefined) badUsage(`unexpected argument ${show(extra)}: ${usage}`);

  const { all = false, header, out, html, endian, trailing } = values;
  for (const flag of ['html', 'max-elements', 'max-parts'] as const) {
    if (command !== 'explain' && flag in values) badUsage(`--${flag} goes with explain only`);
  }
  if (command === 'encode' && !out) badUsage('encode needs --out FILE; - is standard output');
  if (command === 'encode' && trailing) badUsage('--trailing does not go with encode');
  if (all && trailing) badUsage('--trailing does not go with --all, which reads to the end');
  if (header !== undefined && !all) badUsage('--header needs --all');
  if (html !== undefined && out !== undefined) badUsage('--html names its own file; drop --out');
  checkChoice('--endian', endian, 'big', 'little');
  checkChoice('--trailing', trailing, 'error', 'ignore');

  const options = {
    endian,
    trailing,
    limits: values.limit && parseLimits(values.limit),
    args: values.args && parseCallArgs(values.args),
    maxElements: parseCount('--max-elements', values['max-elements'] ?? (html ? 'all' : '100')),
    maxParts: parseCount('--max-parts', values['max-parts'] ?? '1000000'),
  } as ExplainOptions;
  return { command, model, header, input, output: html ?? out ?? '-', all, html: !!html, options };
}

type Flags = ReturnType<typeof parseArgs<{ options: typeof OPTIONS; allowPositionals: true }>>;

function parseFlags(args: string[]): Flags {
  try {
    return parseArgs({ args, options: OPTIONS, allowPositionals: true });
  } catch (error) {
    const [sentence] = (error as Error).message.split(/\.\s/);
    badUsage(`${sentence[0].toLowerCase()}${sentence.slice(1)}; see --help`);
  }
}

function parseCount(flag: string, text: string): number {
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

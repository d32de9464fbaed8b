import { parseArgs } from 'node:util';
import { show } from '../io/errors';
import type { Call, Command, Flags } from './command';
import { badUsage } from './failure';
import { GENERAL_FLAGS } from './flags';

/** @internal What the user asked for. */
export interface Request extends Omit<Call<Flags>, 'terminal'> {
  command: Command;
}

/** @internal Names in a sentence: "a, b or c". */
export function listOf(names: string[], conjunction: 'and' | 'or'): string {
  return [names.slice(0, -1).join(', '), names.at(-1)].filter(Boolean).join(` ${conjunction} `);
}

/** @internal */
export function parseArguments(args: string[], commands: Command[]): Request | 'help' | 'version' {
  const { flags, positionals } = parseFlags(args, commands);
  const [name, ...operands] = positionals;
  if (flags.help || name === 'help') return 'help';
  if (flags.version) return 'version';
  const command = commands.find((each) => each.name === name);
  if (!command) {
    const problem = name === undefined ? 'name a command' : `unknown command ${show(name)}`;
    badUsage(`${problem}; use ${listOf(commands.map(nameOf), 'or')}, or see --help`);
  }

  const { least, most, needs } = command.operands;
  const usage = `bytetag ${name} ${command.usage}`;
  if (operands.length < least || operands.includes(''))
    badUsage(`${name} needs ${needs}: ${usage}`);
  if (operands.length > most) badUsage(`unexpected argument ${show(operands[most])}: ${usage}`);
  for (const flag in flags) {
    if (flag in command.flags) continue;
    const takers = commands.filter((each) => flag in each.flags).map(nameOf);
    badUsage(`--${flag} goes with ${listOf(takers, 'and')} only`);
  }
  return { command, operands, flags };
}

function nameOf({ name }: Command): string {
  return name;
}

/** Options may stand before the command's name, so those of all commands are known here. */
function parseFlags(
  args: string[],
  commands: Command[],
): { flags: Request['flags']; positionals: string[] } {
  const known = [GENERAL_FLAGS, ...commands.map(({ flags }) => flags)].flatMap(Object.entries);
  const options = Object.fromEntries(
    known.map(([name, { value, short, multiple = false }]) => [
      name,
      { type: value ? 'string' : 'boolean', multiple, ...(short && { short }) },
    ]),
  );
  try {
    const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
    return { flags: values as Request['flags'], positionals };
  } catch (error) {
    const [sentence] = (error as Error).message.split(/\.\s/);
    badUsage(`${sentence[0].toLowerCase()}${sentence.slice(1)}; see --help`);
  }
}

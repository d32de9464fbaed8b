import { listOf } from './arguments';
import type { Command, Flag } from './command';
import { GENERAL_FLAGS } from './flags';
import { SAMPLE_NAMES } from './samples/table';

function table(rows: [string, string][], width: number): string {
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}\n`).join('');
}

function rowOf([name, { short, value, help }]: [string, Flag]): [string, string] {
  return [`${short ? `-${short},` : '   '} --${name} ${value ?? ''}`, help];
}

/** Lists each option once, under the commands that take it. */
function optionsOf(commands: Command[]): string {
  const groups = new Map([['Options', new Map(Object.entries(GENERAL_FLAGS))]]);
  for (const [name, flag] of commands.flatMap(({ flags }) => Object.entries(flags))) {
    const takers = commands.filter(({ flags }) => flags[name] === flag).map((each) => each.name);
    const title = `Options of ${listOf(takers, 'and')}`;
    groups.set(title, (groups.get(title) ?? new Map()).set(name, flag));
  }
  return [...groups].map(([title, of]) => `${title}:\n${table([...of].map(rowOf), 22)}`).join('\n');
}

/** @internal */
export function helpText(commands: Command[]): string {
  const usages = commands.map(({ name, usage, summary }): [string, string] => [
    `bytetag ${name.padEnd(7)} ${usage}`,
    summary,
  ]);
  return `Usage:
${table(usages, Math.max(...usages.map(([usage]) => usage.length)))}
MODEL is file.ts#Class or file.js#Class, which needs no build step, a Kaitai Struct file.ksy,
or the name of a sample: ${SAMPLE_NAMES}.
A file named - is standard input, or standard output.

${optionsOf(commands)}
N is a whole number, or "all".
Exit status: 0 done, 1 bad data, 2 bad usage; for diff, 0 same, 1 different, 2 trouble.
NO_COLOR turns colour off.
`;
}

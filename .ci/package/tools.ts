import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { instrument } from '../../spec/docs/instrument';
import { examplesOf, type Page, readPage, ROOT } from '../../spec/docs/pages';

export { ROOT };

/** The oldest TypeScript that we support, the one that we build with, and the newest. */
export const COMPILERS = {
  'tsc 5': join(__dirname, 'node_modules/typescript-5/bin/tsc'),
  'tsc 6': join(ROOT, 'node_modules/typescript/bin/tsc'),
  'tsc 7': join(__dirname, 'node_modules/typescript-7/bin/tsc'),
};

/** Runs a program and returns its output. If it fails, throws with all that it printed. */
export function run(cwd: string, program: string, ...args: string[]): string {
  const { status, stdout, stderr, error } = spawnSync(program, args, { cwd, encoding: 'utf8' });
  if (status === 0) return stdout;
  throw new Error(`${program} ${args.join(' ')}\n${error?.message ?? stdout + stderr}`);
}

/** Runs commands from the docs. No tool may install, look for updates or report its use. */
export function shell(cwd: string, commands: string): string {
  const settings = [
    `PATH=${join(cwd, 'node_modules/.bin')}${delimiter}${process.env.PATH}`,
    `XDG_CONFIG_HOME=${join(cwd, '.config')}`,
    `XDG_CACHE_HOME=${join(cwd, '.cache')}`,
    ...['npm_config_offline=true', 'npm_config_yes=false', 'npm_config_update_notifier=false'],
    ...['WRANGLER_SEND_METRICS=false', 'WRANGLER_HIDE_BANNER=true'],
    ...['DENO_NO_UPDATE_CHECK=1', 'DO_NOT_TRACK=1', 'NO_COLOR=1'],
  ];
  return run(cwd, 'env', ...settings, 'timeout', '300', 'bash', '-ec', commands);
}

/** The fenced blocks of some Markdown. */
export function blocksOf(text: string): { language: string; body: string }[] {
  const blocks = [...text.matchAll(/^```(\w*)\n([^]*?)^```$/gm)];
  return blocks.map(([, language, body]) => ({ language, body }));
}

/** A page, or with `#anchor` the part from that heading on. Lines keep their numbers. */
export function readPart(place: string): Page {
  const [name, anchor] = place.split('#');
  const { text } = readPage(name);
  const start = anchor ? text.search(new RegExp(`^#+ ${anchor.replaceAll('-', ' ')}$`, 'im')) : 0;
  if (start < 0) throw new Error(`there is no ${place}`);
  return { name, text: text.slice(0, start).replace(/.+/g, '') + text.slice(start) };
}

/** Writes text as it is, and anything else as JSON. */
export function writeFiles(folder: string, files: Record<string, string | object>): void {
  for (const [name, content] of Object.entries(files)) {
    const path = join(folder, name);
    fs.mkdirSync(dirname(path), { recursive: true });
    fs.writeFileSync(path, typeof content === 'string' ? content : JSON.stringify(content));
  }
}

/** Reports one check. A failure fails the run, after the other checks have had their turn. */
export async function check(name: string, action: () => unknown): Promise<void> {
  try {
    await action();
    console.log(`ok    ${name}`);
  } catch (error) {
    console.log(`FAIL  ${name}\n${error instanceof Error ? error.message : String(error)}\n`);
    process.exitCode = 1;
  }
}

/** A page's first example as `main.ts`, with its claims turned into checks. */
export function firstExample(page: string): Record<'main.ts' | 'claims.ts', string> {
  const [example] = examplesOf(readPart(page));
  if (!example?.source.includes('// =>'))
    throw new Error(`${page} has no example that checks itself`);
  return {
    'main.ts': instrument(example, './claims.js'),
    'claims.ts': fs.readFileSync(join(ROOT, 'spec/docs/claims.ts'), 'utf8'),
  };
}

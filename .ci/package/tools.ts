import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { instrument } from '../../spec/docs/instrument';
import { examplesOf, readPage, ROOT } from '../../spec/docs/pages';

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
  const [example] = examplesOf(readPage(page));
  if (!example?.source.includes('// =>'))
    throw new Error(`${page} has no example that checks itself`);
  return {
    'main.ts': instrument(example, './claims.js'),
    'claims.ts': fs.readFileSync(join(ROOT, 'spec/docs/claims.ts'), 'utf8'),
  };
}

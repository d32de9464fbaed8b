import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { type Class, encode } from 'bytetag';
import { fromPlain, toPlain } from 'bytetag/json';
import { load, save } from 'bytetag/node';

/** Checks of the file at `path`, by title. Each throws on failure, and may write to `out`. */
export type Checks = Record<string, (path: string, out: string) => Promise<void>>;

/** A file's entry in the `expected.json` beside it. */
export function expectedJson<T>(path: string): T {
  const all = JSON.parse(readFileSync(join(dirname(path), 'expected.json'), 'utf8'));
  if (all[basename(path)]) return all[basename(path)];
  throw new Error('expected.json has no entry for this file');
}

/** What a tool printed for a file, which lies beside it as NAME.TOOL.txt. */
export function expectedText(path: string, toolName: string): string {
  return readFileSync(path.replace(/\.\w+$/, `.${toolName}.txt`), 'latin1');
}

/** Runs a system tool and returns its output. A missing tool is a failure. */
export function tool(name: string, ...args: string[]): string {
  return execFileSync(name, args, { encoding: 'latin1', stdio: 'pipe', maxBuffer: 2 ** 28 });
}

/** Loads a file, edits it, saves it as `out`, and returns the saved bytes. */
export async function resave<T extends object>(
  type: Class<T>,
  path: string,
  out: string,
  edit?: (value: T) => void,
): Promise<Buffer> {
  const value = await load(type, path);
  edit?.(value);
  await save(value, out);
  return readFileSync(out);
}

/** Checks that hold for every model and every file. */
export function identityChecks(type: Class<object>): Checks {
  return {
    async 'saves back byte for byte'(path, out) {
      assert.ok((await resave(type, path, out)).equals(readFileSync(path)));
    },

    async 'comes back from JSON byte for byte'(path) {
      const json = JSON.stringify(toPlain(await load(type, path)));
      assert.ok(readFileSync(path).equals(encode(fromPlain(type, JSON.parse(json)))));
    },
  };
}

/** Runs a script with Debian's Python, which has Debian's modules, and parses what it prints. */
export function python<T>(script: string, ...args: string[]): T {
  return JSON.parse(tool('/usr/bin/python3', '-c', `import json, sys\n${script}`, ...args));
}

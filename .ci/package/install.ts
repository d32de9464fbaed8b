import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { entryPoints } from '../build/entries';
import { check, ROOT, run, writeFiles } from './tools';

/** Packs the working tree into `folder`, and returns the tarball's path. */
export function pack(folder: string): string {
  run(ROOT, 'npm', 'pack', '--pack-destination', folder);
  return join(
    folder,
    fs.readdirSync(folder).find((name) => name.endsWith('.tgz'))!,
  );
}

/** Makes a user's project that depends on `source`. */
export function install(project: string, source: string): string {
  writeFiles(project, { 'package.json': { name: 'user', private: true, type: 'module' } });
  run(project, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', source);
  return project;
}

const MODEL = `
  import { Str, U16 } from 'bytetag';
  export class Greeting {
    @U16 id = 0;
    @Str text = '';
  }`;

function useLibrary(project: string): void {
  const specifiers = entryPoints().map(({ specifier }) => specifier);
  fs.copyFileSync(join(__dirname, 'use-library.mjs'), join(project, 'use-library.mjs'));
  run(project, 'node', 'use-library.mjs', ...specifiers);
}

/** Runs the installed command on a small model and file. */
export function runCommand(project: string, verb: string, ...options: string[]): string {
  writeFiles(project, { 'greeting.ts': MODEL, 'greeting.bin': '\x07\x01hi\0' });
  const command = join(project, 'node_modules/.bin/bytetag');
  return run(project, command, verb, 'greeting.ts', 'greeting.bin', ...options);
}

function useCommand(project: string): void {
  assert.deepEqual(JSON.parse(runCommand(project, 'decode')), { id: 263, text: 'hi' });
  writeFiles(project, { 'one.ksy': 'meta: { id: one }\nseq: [{ id: level, type: u1 }]' });
  const source = run(project, join(project, 'node_modules/.bin/bytetag'), 'import', 'one.ksy');
  assert.match(source, /^ {2}@U8 level!: number;$/m);
}

function findLinkedPages(project: string): void {
  const installed = join(project, 'node_modules/bytetag');
  const readme = fs.readFileSync(join(installed, 'README.md'), 'utf8');
  const links = [...readme.matchAll(/\]\((?!\w+:)([^)#]+)/g)].map(([, link]) => link);
  assert.ok(links.includes('docs/tutorial.md'));
  assert.deepEqual(
    links.filter((link) => !fs.existsSync(join(installed, link))),
    [],
  );
}

export async function checkTarball(project: string, tarball: string): Promise<void> {
  const tool = (name: string) => join(__dirname, 'node_modules/.bin', name);
  const specifiers = entryPoints().map(({ specifier }) => specifier);
  await check('publint', () => run(project, tool('publint'), 'run', tarball, '--strict'));
  await check('Are the types wrong?', () =>
    run(project, tool('attw'), tarball, '--entrypoints', ...specifiers),
  );
  await check('the pages that the README links to', () => findLinkedPages(project));
  await check('the library, from the tarball', () => useLibrary(project));
  await check('the command, from the tarball', () => useCommand(project));
}

/** This sees the last commit, not the working tree. */
export async function checkGitInstall(project: string): Promise<void> {
  await check('the library and the command, from git', () => {
    install(project, `git+${pathToFileURL(ROOT).href}`);
    useLibrary(project);
    useCommand(project);
  });
}

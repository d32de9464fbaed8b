// Checks the samples with offsets on files from Debian's packages and tools: debian-files.ts [PATTERN]
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { elfChecks } from './corpus/elf';
import { fontChecks } from './corpus/font';
import { jpegChecks } from './corpus/jpeg';
import { mp4Checks } from './corpus/mp4';
import type { Checks } from './corpus/support';
import { zipChecks } from './corpus/zip';
import { fail, pass, summarize } from './tally';

const FORMATS: [names: RegExp, checks: Checks][] = [
  [/\.(zip|jar|whl|egg|docx|odt)$/, zipChecks],
  [/^\/usr\/bin\/|\.o$|\/lib(anl|m|memusage)\.so[.\d]*$/, elfChecks],
  [/(Regular|Sans|Serif-Bold|10-bold)\.[ot]tf$/, fontChecks],
  [/\.jpg$/i, jpegChecks],
  [/\.(mp4|mov|m4a)$/, mp4Checks],
];

/** Files that were made to be refused, or that Python cannot read to compare. */
const BROKEN = /\/corrupt\/|baddirsz/;
const PROGRAMS = ['ls', 'tar', 'gzip', 'bash'].map((name) => `/usr/bin/${name}`);

/** The folder of files, which is kept until the next `npm ci`. */
function gathered(): string {
  const folder = join(__dirname, '../node_modules/.cache/debian-files');
  if (existsSync(folder)) return folder;
  mkdirSync(dirname(folder), { recursive: true });
  const partial = mkdtempSync(folder);
  execFileSync(join(__dirname, 'gather-files'), [partial], { stdio: 'inherit' });
  renameSync(partial, folder);
  return folder;
}

async function main(pattern: RegExp): Promise<void> {
  const folder = gathered();
  const scratch = mkdtempSync(join(tmpdir(), 'bytetag-debian-'));
  const paths = readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))
    .concat(PROGRAMS)
    .filter((path) => !BROKEN.test(path));
  for (const [names, checks] of FORMATS) {
    const files = paths.filter((path) => names.test(path));
    if (!files.length) fail(`${names}`, 'no file matches');
    const chosen = files.filter((path) => pattern.test(path));
    console.log(`${chosen.length} files match ${names}`);
    for (const path of chosen) {
      for (const [title, check] of Object.entries(checks)) {
        const out = join(scratch, 'saved');
        rmSync(out, { force: true });
        await check(path, out).then(pass, (error: Error) =>
          fail(`${path.replace(folder, '')} ${title}`, error.message.slice(0, 1000)),
        );
      }
    }
  }
  rmSync(scratch, { recursive: true });
  summarize();
}

void main(new RegExp(process.argv[2] ?? ''));

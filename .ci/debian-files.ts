// Checks the samples with offsets on files from Debian's packages and tools: debian-files.ts [PATTERN]
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { elfChecks } from './corpus/elf';
import { fontChecks } from './corpus/font';
import { jpegChecks, previewsCompared } from './corpus/jpeg';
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

/** So many photos are gathered that have a preview outside their Exif. */
const PREVIEWS = 12;

/** The folder of files, which is kept until the next `npm ci`, or until its script changes. */
function gathered(): string {
  const script = join(__dirname, 'gather-files');
  const version = createHash('sha256').update(readFileSync(script)).digest('hex').slice(0, 8);
  const folder = join(__dirname, `../node_modules/.cache/debian-files-${version}`);
  if (existsSync(folder)) return folder;
  mkdirSync(dirname(folder), { recursive: true });
  const partial = mkdtempSync(folder);
  execFileSync(script, [partial], { stdio: 'inherit' });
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
  console.log(`${previewsCompared.size} photos had a preview outside their Exif to compare`);
  const hasAllPhotos = paths.every((path) => !path.endsWith('.jpg') || pattern.test(path));
  if (hasAllPhotos && previewsCompared.size < PREVIEWS)
    fail('previews', `expected ${PREVIEWS} such photos`);
  rmSync(scratch, { recursive: true });
  summarize();
}

void main(new RegExp(process.argv[2] ?? ''));

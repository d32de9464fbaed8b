// Checks the samples against real files and independent tools: `npm run corpus -- FOLDER`.
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { print, run, UsageError } from '../samples/terminal';
import { bitwigChecks } from './corpus/bitwig';
import { pcapChecks } from './corpus/pcap';
import { pngChecks } from './corpus/png';
import type { Checks } from './corpus/support';
import { tiffChecks } from './corpus/tiff';
import { wavChecks } from './corpus/wav';

const USAGE = `usage: npm run corpus -- FOLDER
FOLDER holds bitwig/, png/, wav/, pcap/ and tiff/, as docs/samples.md describes.`;

const FORMATS: [folder: string, names: RegExp, checks: Checks][] = [
  ['bitwig', /\.bw[a-z]+$/, bitwigChecks],
  ['png', /\.png$/, pngChecks],
  ['wav', /\.wav$/, wavChecks],
  ['pcap', /\.pcap$/, pcapChecks],
  ['tiff', /\.tiff?$/, tiffChecks],
];

run(USAGE, async (args) => {
  if (args.length !== 1) throw new UsageError();
  const files = FORMATS.flatMap(([format, pattern, checks]) => {
    const folder = resolve(args[0], format);
    const names = readdirSync(folder).filter((name) => pattern.test(name));
    if (!names.length) throw new Error(`${folder} holds no ${format} files`);
    return names.map((name) => ({ name: `${format}/${name}`, path: join(folder, name), checks }));
  });
  const scratch = mkdtempSync(join(tmpdir(), 'bytetag-corpus-'));
  let [passed, failed] = [0, 0];
  for (const { name, path, checks } of files) {
    for (const [title, check] of Object.entries(checks)) {
      try {
        await check(path, join(scratch, `${passed + failed}`));
        passed++;
      } catch (error) {
        failed++;
        print(`FAILED ${name}: ${title}`);
        for (const line of `${error}`.split('\n').slice(0, 20)) print(`  ${line}`);
      }
    }
  }
  rmSync(scratch, { recursive: true });
  print(`${passed} passed, ${failed} failed`);
  if (failed) process.exitCode = 1;
});

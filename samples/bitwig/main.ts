import { mkdtemp } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { load, save } from 'bytetag/node';
import { print, report, run } from '../terminal';
import { BitwigFile } from './model';

const USAGE = `usage: npm start               edit a copy of the demo preset
       npm start -- FILE...    print the metadata of Bitwig Studio files as JSON`;

function printJson(value: unknown): void {
  const json = JSON.stringify(
    value,
    (_, part: unknown) => {
      if (part instanceof Uint8Array) return { bytes: part.length };
      return typeof part === 'number' && !Number.isFinite(part) ? `${part}` : part;
    },
    2,
  );
  for (const line of json.split('\n')) print(line);
}

async function demo(): Promise<void> {
  const preset = await load(BitwigFile, join(__dirname, 'demo.bwpreset'));
  print('The metadata of demo.bwpreset:');
  printJson(preset.metadata);

  preset.set('comment', 'Edited with bytetag: 音が良い');
  const path = join(await mkdtemp(join(tmpdir(), 'bytetag-')), 'edited.bwpreset');
  await save(preset, path);
  print(`Changed the comment and saved a copy as ${path}`);

  const copy = await load(BitwigFile, path);
  print(`Loaded the copy. Its comment is ${JSON.stringify(copy.get('comment'))}`);
  print(`The body's offset followed, from ${preset.bodyOffset} to ${copy.bodyOffset}`);
}

run(USAGE, async (paths) => {
  if (!paths.length) return demo();
  const found = new Map<string, unknown>();
  for (const path of paths) {
    try {
      found.set(path, (await load(BitwigFile, path)).metadata);
    } catch (error) {
      report(error, `${path}: `);
    }
  }
  if (found.size) printJson(paths.length > 1 ? Object.fromEntries(found) : found.get(paths[0]));
});

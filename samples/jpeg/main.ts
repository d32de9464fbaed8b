import { load, save } from 'bytetag/node';
import { print, run, UsageError } from '../terminal';
import { Tag, Tiff } from '../tiff/model';
import { Jpeg } from './model';

const USAGE = `usage: npx tsx samples/jpeg/main.ts PHOTO                show its texts
       npx tsx samples/jpeg/main.ts PHOTO TAG TEXT OUT   set a text, such as Artist`;

function list({ exif }: Jpeg): void {
  if (!exif) return print('(no Exif)');
  for (const { tag } of exif.first.entries) {
    const text = exif.first.get(tag);
    if (typeof text === 'string') print(`${Tag[tag] ?? tag}: ${text}`);
  }
}

run(USAGE, async (args) => {
  if (args.length !== 1 && args.length !== 4) throw new UsageError();
  const [path, name, text, out] = args;
  const jpeg = await load(Jpeg, path);
  if (args.length === 1) return list(jpeg);
  const tag = /^\d+$/.test(name) ? Number(name) : Tag[name as keyof typeof Tag];
  if (typeof tag !== 'number') throw new Error(`${name} is not a known tag; give its number`);
  (jpeg.exif ??= new Tiff()).first.set(tag, text);
  await save(jpeg, out);
  print(`Saved ${out}`);
});

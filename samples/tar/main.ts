import { readFile, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { decode } from 'bytetag';
import { save } from 'bytetag/node';
import { print, run, UsageError } from '../terminal';
import { Tar, TarGz } from './model';

const USAGE = `usage: npx tsx samples/tar/main.ts ARCHIVE            list the members
       npx tsx samples/tar/main.ts ARCHIVE FILE OUT   add a file`;

function list({ members }: Tar): void {
  for (const { path, target, entry } of members) {
    const { mode } = entry.header;
    const columns = [
      (mode & 0o7777).toString(8).padStart(4, '0'),
      `${entry.data.length}`.padStart(10),
    ];
    print(`${columns.join(' ')} ${path}${target && ` -> ${target}`}`);
  }
}

run(USAGE, async (args) => {
  if (args.length !== 1 && args.length !== 3) throw new UsageError();
  const [path, file, out] = args;
  const bytes = await readFile(path);
  const archive =
    bytes[0] === 0x1f && bytes[1] === 0x8b ? decode(TarGz, bytes) : decode(Tar, bytes);
  const tar = archive instanceof TarGz ? archive.tar : archive;
  if (args.length === 1) return list(tar);
  const { mode, mtime } = await stat(file);
  tar.add(basename(file), await readFile(file), { mode: mode & 0o777, modified: mtime });
  await save(archive, out);
  print(`Saved ${out}, with ${basename(file)} added`);
});

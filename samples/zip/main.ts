import { readFile } from 'node:fs/promises';
import { load, save } from 'bytetag/node';
import { print, run, UsageError } from '../terminal';
import { type Entry, Zip } from './model';

const USAGE = `usage: npx tsx samples/zip/main.ts ARCHIVE                       list the entries
       npx tsx samples/zip/main.ts ARCHIVE put NAME FILE OUT     add or replace an entry
       npx tsx samples/zip/main.ts ARCHIVE rename NAME NEW OUT   rename an entry
       npx tsx samples/zip/main.ts ARCHIVE remove NAME OUT       remove an entry`;

const ARGUMENTS: Record<string, number> = { put: 5, rename: 5, remove: 4 };

run(USAGE, async (args) => {
  const [path, command, name, other] = args;
  if (args.length !== (command ? ARGUMENTS[command] : 1)) throw new UsageError();
  const zip = await load(Zip, path);
  if (!command)
    return zip.entries.forEach((it) => print(`${`${it.size}`.padStart(10)} ${it.name}`));
  const find = (wanted: string): Entry | undefined => zip.entries.find((it) => it.name === wanted);
  const entry = find(name);
  if (command === 'put') {
    const data = await readFile(other);
    if (entry) entry.data = data;
    else zip.add(name, data);
  } else if (!entry) throw new Error(`the archive has no ${name}`);
  else if (command === 'remove') zip.entries.splice(zip.entries.indexOf(entry), 1);
  else if (find(other)) throw new Error(`the archive has ${other} already`);
  else entry.name = other;
  await save(zip, args.at(-1)!);
  print(`Saved ${args.at(-1)}`);
});

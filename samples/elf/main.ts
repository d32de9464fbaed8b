import { chmod, readFile, stat } from 'node:fs/promises';
import { load, save } from 'bytetag/node';
import { print, run, UsageError } from '../terminal';
import { Elf } from './model';

const USAGE = `usage: npx tsx samples/elf/main.ts FILE                          list the sections
       npx tsx samples/elf/main.ts FILE put SECTION DATA OUT     give a section a file's bytes
       npx tsx samples/elf/main.ts FILE rename SECTION NEW OUT   rename a section`;

function list({ sections }: Elf): void {
  for (const { offset, size, name } of sections.slice(1))
    print(`${offset.toString(16).padStart(8, '0')} ${`${size}`.padStart(10)} ${name}`);
}

run(USAGE, async (args) => {
  const [path, command, name, other, out] = args;
  if (args.length !== (/^(put|rename)$/.test(command) ? 5 : 1)) throw new UsageError();
  const elf = await load(Elf, path);
  if (!command) return list(elf);
  const section = elf.sections.find((it) => it.name === name);
  if (!section) throw new Error(`the file has no section ${name}`);
  if (command === 'put') section.data = await readFile(other);
  else section.name = other;
  await save(elf, out);
  await chmod(out, (await stat(path)).mode & 0o777);
  print(`Saved ${out}`);
});

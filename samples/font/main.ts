import { load, save } from 'bytetag/node';
import { print, run, UsageError } from '../terminal';
import { Font } from './model';

const USAGE = `usage: npx tsx samples/font/main.ts FONT              show the family and the tables
       npx tsx samples/font/main.ts FONT FAMILY OUT   rename the family`;

run(USAGE, async (args) => {
  if (args.length !== 1 && args.length !== 3) throw new UsageError();
  const [path, family, out] = args;
  const font = await load(Font, path);
  if (args.length === 1) {
    print(font.familyName ?? '(no family name)');
    return font.tables.forEach(({ tag, size }) => print(`  ${tag} ${`${size}`.padStart(9)}`));
  }
  font.familyName = family;
  await save(font, out);
  print(`Saved ${out}`);
});

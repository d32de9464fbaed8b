import { load, save } from 'bytetag/node';
import { print, run, UsageError, warn } from '../terminal';
import { Png } from './model';

const USAGE = `usage: npx tsx samples/png/main.ts FILE                    list the chunks
       npx tsx samples/png/main.ts FILE KEYWORD TEXT OUT   set a text chunk`;

function list({ header, chunks, trailer }: Png): void {
  const { width, height, bitDepth, colorType } = header;
  print(`${width} x ${height}, bit depth ${bitDepth}, colour type ${colorType}`);
  for (const { type, length, data } of chunks) {
    const text = 'keyword' in data ? `  ${data.keyword}: ${JSON.stringify(data.text)}` : '';
    print(`${type} ${`${length}`.padStart(8)}${text}`);
  }
  if (trailer.length) print(`${trailer.length} bytes after IEND`);
}

run(USAGE, async (args) => {
  if (args.length !== 1 && args.length !== 4) throw new UsageError();
  const [path, keyword, text, out] = args;
  const png = await load(Png, path);
  warn(png.damage);
  if (args.length === 1) return list(png);
  png.setText(keyword, text);
  await save(png, out);
  print(`Saved ${out}`);
});

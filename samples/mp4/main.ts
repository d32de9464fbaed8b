import { load, save } from 'bytetag/node';
import { print, run, UsageError } from '../terminal';
import { Container, Meta, Mp4 } from './model';

const USAGE = `usage: npx tsx samples/mp4/main.ts MOVIE             show the title and the boxes
       npx tsx samples/mp4/main.ts MOVIE TITLE OUT   set the title`;

function list({ boxes }: Container, indent: string): void {
  for (const { type, bodySize, body } of boxes) {
    print(`${indent}${type} ${bodySize}`);
    const inner = body instanceof Meta ? body.content : body;
    if (inner instanceof Container) list(inner, `${indent}  `);
  }
}

run(USAGE, async (args) => {
  if (args.length !== 1 && args.length !== 3) throw new UsageError();
  const [path, title, out] = args;
  // Views of the file's bytes spare a copy of all its frames.
  const movie = await load(Mp4, path, { copy: false });
  if (args.length === 1) {
    print(movie.title ?? '(no title)');
    return list(movie, '  ');
  }
  movie.title = title;
  await save(movie, out);
  print(`Saved ${out}`);
});

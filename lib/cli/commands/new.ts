import { promises as fs } from 'node:fs';
import { basename } from 'node:path';
import { printable } from '../../explain/text';
import { defineCommand } from '../command';
import { badUsage, fileFailure } from '../failure';
import { Files } from '../files';
import { copyOfSample } from '../samples/copy';
import { HEAD, isSample, recognise } from '../samples/find';
import { SAMPLE_NAMES } from '../samples/table';
import { starterFor } from '../starter';
import { print, tell } from '../terminal';

/** @internal */
export const newCommand = defineCommand({
  name: 'new',
  usage: 'NAME [--from FILE]',
  summary: "write a sample's model, or a starter for a file",
  operands: { least: 1, most: 1, needs: 'a name' },
  flags: { from: { value: 'FILE', help: "start a model with this file's signature" } },

  async run({ operands: [name], flags: { from }, terminal }) {
    const stem = name.replace(/\.ts$/, '');
    let sources: Map<string, string>;
    if (from !== undefined) {
      if (!stem || /[/\\]$/.test(stem)) badUsage(`${name} does not name a file`);
      const head = await headOf(new Files(from, '-', terminal));
      sources = new Map([[`${stem}.ts`, starterFor(basename(stem), head)]]);
      const sample = recognise(head);
      if (sample) await tell(terminal, `"bytetag new ${sample}" gives a full model of this format`);
    } else if (isSample(stem)) sources = copyOfSample(stem);
    else {
      badUsage(
        `${name} is not a sample (${SAMPLE_NAMES}); for a format of your own, add --from FILE`,
      );
    }
    await createAll(sources);
    const next = `bytetag explain ${stem}.ts ${from === undefined || from === '-' ? 'FILE' : from}`;
    const written = [...sources.keys()].join(', ');
    await print(terminal.stdout, `${printable(`Wrote ${written}. Try: ${next}`)}\n`);
  },
});

async function headOf(files: Files): Promise<Uint8Array> {
  let head: Uint8Array = new Uint8Array();
  for await (const chunk of files.chunks()) {
    if ((head = Buffer.concat([head, chunk])).length >= HEAD) break;
  }
  return head;
}

/** Creates all of the files or none, and replaces nothing. */
async function createAll(sources: Map<string, string>): Promise<void> {
  const created: string[] = [];
  for (const [path, source] of sources) {
    try {
      const file = await fs.open(path, 'wx');
      created.push(path);
      await file.writeFile(source).finally(() => file.close());
    } catch (error) {
      await Promise.all(created.map((each) => fs.rm(each)));
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST')
        throw fileFailure(`write ${path}`, error);
      badUsage(`${path} exists already; nothing was written`);
    }
  }
}

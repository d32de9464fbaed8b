import { encode } from '../../api/encode';
import { writeValue } from '../../codecs/core/root-write';
import { fromPlain } from '../../json/index';
import { coderOf } from '../../schema/models';
import { RecordEncoder } from '../../streams/record-encoder';
import { defineCommand } from '../command';
import { BAD_DATA, badUsage, Failure, toFailure } from '../failure';
import { MODEL_FLAGS, OUT_FLAG } from '../flags';
import { type Job, runJob } from '../job';
import { linesOf, textOf } from '../json-input';
import { parseJson } from '../json-text';

/** @internal */
export const encodeCommand = defineCommand({
  name: 'encode',
  usage: 'MODEL JSON --out FILE',
  summary: 'save JSON as a file, atomically',
  operands: { least: 2, most: 2, needs: 'a model and a file' },
  flags: { ...MODEL_FLAGS, ...OUT_FLAG },

  run(call) {
    const { out } = call.flags;
    if (!out) badUsage('encode needs --out FILE; - is standard output');
    if (out === '-' && call.terminal.stdout.isTTY) {
      badUsage('binary output would garble the terminal; redirect it, or use --out FILE');
    }
    return runJob(call, encodeFile);
  },
});

async function encodeFile(job: Job): Promise<void> {
  const { type, files, options } = job;
  if (job.all) return files.write(encodeLines(job));
  let text = '';
  for await (const piece of textOf(files.chunks(), files.name)) text += piece;
  files.progress.announce('encoding', text.length);
  const value = fromPlain(type, parseJson(text, files.name), options);
  await files.write([encode(value, { ...options, type })]);
}

async function* encodeLines({ type, header, files, options }: Job): AsyncGenerator<Uint8Array> {
  const { name } = files;
  const encoder = new RecordEncoder({ ...options, type });
  let pendingHeader = header;
  let number = 0;
  for await (const lines of linesOf(textOf(files.chunks(), name))) {
    for (const line of lines) {
      number++;
      // Files that were joined keep their byte-order marks, which `trim` takes for white space.
      if (!line.trim()) continue;
      try {
        const plain = parseJson(line.replace(/^\ufeff/, ''), name, number);
        const value = fromPlain(pendingHeader ?? type, plain, options);
        if (pendingHeader) writeValue(encoder.output, coderOf(pendingHeader), value);
        else encoder.add(value);
        pendingHeader = undefined;
      } catch (error) {
        throw toFailure(error, `${name}, line ${number}`);
      }
    }
    yield encoder.drain().slice();
  }
  if (pendingHeader) throw new Failure(BAD_DATA, `${name}: there is no line for the header`);
  // No records at all is what a failed command earlier in a pipe leaves.
  if (!encoder.output.position && (await files.outputHasContent())) {
    throw new Failure(BAD_DATA, `${name} holds no records; to empty the output, delete it first`);
  }
}

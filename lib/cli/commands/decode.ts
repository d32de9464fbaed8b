import { decode } from '../../api/decode';
import type { Type } from '../../io/types';
import { toPlain } from '../../json/index';
import { NO_RECORD } from '../../streams/chunk-buffer';
import { RecordDecoder } from '../../streams/record-decoder';
import { defineCommand } from '../command';
import { OUT_FLAG, READ_FLAGS } from '../flags';
import { type Job, runJob } from '../job';
import { formatJson } from '../json-text';

/** @internal */
export const decodeCommand = defineCommand({
  name: 'decode',
  usage: 'MODEL FILE',
  summary: 'print a file as JSON',
  operands: { least: 2, most: 2, needs: 'a model and a file' },
  flags: { ...READ_FLAGS, ...OUT_FLAG },
  run: (call) => runJob(call, decodeFile),
});

async function decodeFile(job: Job): Promise<void> {
  const { type, files, options } = job;
  if (job.all) return files.write(jsonLines(job));
  const bytes = await files.read();
  files.progress.announce('decoding', bytes.length);
  const value = decode(type, bytes, { ...options, copy: false });
  await files.write([formatJson(toPlain(value, { type, limits: options.limits }), 2)]);
}

/** Yields the lines of each chunk of input together, since a write for each costs far more. */
async function* jsonLines({ type, header, files, options }: Job): AsyncGenerator<string> {
  let lines = '';
  const add = (value: unknown, type: Type): void => {
    lines += formatJson(toPlain(value, { type, limits: options.limits }));
  };
  const onHeader = header && ((value: unknown): void => add(value, header));
  const decoder = new RecordDecoder(type, { ...options, header, onHeader });
  function* drain(): Generator<string> {
    try {
      for (let record; (record = decoder.next()) !== NO_RECORD;) add(record, type);
    } finally {
      // The records before a bad one go out ahead of its error.
      if (lines) yield lines;
      lines = '';
    }
  }
  for await (const chunk of withPauses(files.chunks())) {
    if (chunk) decoder.push(chunk);
    // The decoder rations its attempts at a long record, but a pause leaves time for one.
    if (chunk ? decoder.due : decoder.hopeful) yield* drain();
  }
  decoder.end();
  yield* drain();
}

/** Passes the chunks on, with an `undefined` before each that is slow to come. */
async function* withPauses(
  chunks: AsyncIterator<Uint8Array>,
): AsyncGenerator<Uint8Array | undefined> {
  for (;;) {
    const next = chunks.next();
    let timer: NodeJS.Timeout | undefined;
    const pause = new Promise<void>((resolve) => (timer = setTimeout(resolve, 50)));
    if (!(await Promise.race([next, pause]).finally(() => clearTimeout(timer)))) yield undefined;
    const step = await next;
    if (step.done) return;
    yield step.value;
  }
}

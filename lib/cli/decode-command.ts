import { decode } from '../api/decode';
import type { Type } from '../io/types';
import { toPlain } from '../json/index';
import { NO_RECORD, RecordDecoder } from '../streams/record-decoder';
import type { Job } from './job';
import { formatJson } from './json-text';

/** @internal */
export async function decodeCommand(job: Job): Promise<void> {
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
  for await (const chunk of files.chunks()) {
    decoder.push(chunk);
    if (decoder.due) yield* drain();
  }
  decoder.end();
  yield* drain();
}

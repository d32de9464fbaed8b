import { basename } from 'node:path';
import { readRoot } from '../codecs/root';
import { explain, explainRead, type Explanation } from '../explain/explain';
import { render } from '../explain/text';
import { DecodeError } from '../io/errors';
import type { Input, Readable } from '../io/input';
import type { Type } from '../io/types';
import { coderOf } from '../schema/models';
import type { Job } from './job';
import { renderPage } from './page/html';
import { paintFor } from './terminal';

/** @internal Shows all that was read, and only then fails if the read did. */
export async function explainCommand(job: Job): Promise<void> {
  const { files } = job;
  const bytes = await files.read();
  files.progress.announce('explaining', bytes.length);
  const explanation = job.all ? explainAll(job, bytes) : explain(job.type, bytes, job.options);
  const { root, error } = explanation;
  const paint = job.output === '-' ? paintFor(job.terminal) : undefined;
  await files.write([
    job.html
      ? renderPage(explanation, bytes, basename(files.name))
      : render(root, error, bytes, paint),
  ]);
  if (error) throw error;
}

function explainAll({ type, header, options }: Job, bytes: Uint8Array): Explanation {
  const whole = (of: Type, index?: number): Readable => ({
    read(input) {
      const value = readRoot(input, coderOf(of), index);
      input.seek(Math.max(input.position, input.home.reach));
      return value;
    },
  });
  const read = (input: Input): void => {
    // As everywhere else, a record ends where its pointers reach.
    input.eager = true;
    if (header) input.trace('(header)', whole(header));
    for (let index = 0; input.has(1); index++) {
      const offset = input.position;
      input.trace(index, whole(type, index));
      if (input.position > offset) continue;
      throw new DecodeError('LIMIT', 'a record takes no bytes, so they would never end', {
        offset,
      });
    }
  };
  return explainRead(type, bytes, read, options);
}

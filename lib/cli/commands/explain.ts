import { basename } from 'node:path';
import { readRoot } from '../../codecs/core/root-read';
import { explain, explainRead, type Explanation } from '../../explain/explain';
import { render } from '../../explain/text';
import { DecodeError } from '../../io/errors';
import type { Input, Readable } from '../../io/input';
import type { Type } from '../../io/types';
import { coderOf } from '../../schema/models';
import { defineCommand } from '../command';
import { badUsage } from '../failure';
import { OUT_FLAG, parseCount, READ_FLAGS } from '../flags';
import { type Job, runJob } from '../job';
import { renderPage } from '../page/html';
import { paintFor } from '../terminal';

/** @internal Shows all that was read, and only then fails if the read did. */
export const explainCommand = defineCommand({
  name: 'explain',
  usage: 'MODEL FILE',
  summary: 'show what every byte means',
  operands: { least: 2, most: 2, needs: 'a model and a file' },
  flags: {
    ...READ_FLAGS,
    ...OUT_FLAG,
    html: { value: 'FILE', help: 'write a page with the bytes and the fields side by side' },
    'max-elements': {
      value: 'N',
      help: 'elements shown of each array (default: 100; all on a page)',
    },
    'max-parts': { value: 'N', help: 'size of the tree at which arrays fold (default: 1000000)' },
  },

  run({ operands, flags, terminal }) {
    const { html, out = html ?? '-' } = flags;
    if (html !== undefined && 'out' in flags) badUsage('--html names its own file; drop --out');
    const bounds = {
      maxElements: parseCount('--max-elements', flags['max-elements'] ?? (html ? 'all' : '100')),
      maxParts: parseCount('--max-parts', flags['max-parts'] ?? '1000000'),
    };
    return runJob({ operands, flags: { ...flags, out }, terminal }, async (job) => {
      const { files } = job;
      const options = { ...job.options, ...bounds };
      const bytes = await files.read();
      files.progress.announce('explaining', bytes.length);
      const explanation = job.all
        ? explainAll({ ...job, options }, bytes)
        : explain(job.type, bytes, options);
      const { root, error } = explanation;
      const paint = out === '-' ? paintFor(terminal) : undefined;
      await files.write([
        html
          ? renderPage(explanation, bytes, basename(files.name))
          : render(root, error, bytes, paint),
      ]);
      if (error) throw error;
    });
  },
});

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

import { basename } from 'node:path';
import { NO_PAINT, render } from '../../explain/text';
import { defineCommand } from '../command';
import { badUsage } from '../failure';
import { Files } from '../files';
import { firstLook } from '../first-look';
import { OUT_FLAG, parseCount, RAW_FLAG, READ_FLAGS } from '../flags';
import { guessModel, type Layout, loadLayout } from '../layout';
import { Models } from '../models/load';
import { splitOperands } from '../operands';
import { standalonePage } from '../page/html';
import { paintFor, tell } from '../terminal';
import { explainLayout, traceLayout } from '../trace/tracer';

/** @internal Shows all that was read, and only then fails if the read did. */
export const explainCommand = defineCommand({
  name: 'explain',
  usage: '[MODEL] FILE',
  summary: 'show what every byte means',
  operands: { least: 1, most: 2, needs: 'a file' },
  flags: {
    ...READ_FLAGS,
    ...RAW_FLAG,
    ...OUT_FLAG,
    html: { value: 'FILE', help: 'write a page with the bytes and the fields side by side' },
    'max-elements': {
      value: 'N',
      help: 'elements shown of each array (default: 100; all on a page)',
    },
    'max-parts': { value: 'N', help: 'size of the tree at which arrays fold (default: 1000000)' },
  },

  async run(call) {
    const { flags, terminal } = call;
    const { html, out = html ?? '-' } = flags;
    if (html !== undefined && 'out' in flags) badUsage('--html names its own file; drop --out');
    const bounds = {
      maxElements: parseCount('--max-elements', flags['max-elements'] ?? (html ? 'all' : '100')),
      maxParts: parseCount('--max-parts', flags['max-parts'] ?? '1000000'),
    };
    const { model, paths } = splitOperands(call, 1);
    const files = new Files(paths[0], out, terminal);
    const load = async (reference: string | undefined): Promise<Layout | undefined> => {
      const models = new Models();
      const loaded =
        reference === undefined ? undefined : await loadLayout(reference, flags, models);
      await files.protect(models.files);
      return loaded;
    };

    let layout = await load(model);
    let note: string | undefined;
    try {
      const bytes = await files.read();
      if (!layout) {
        const sample = guessModel(flags, bytes);
        layout = await load(sample);
        if (sample)
          note = `read with the sample ${sample}; "bytetag new ${sample}" copies its model`;
        else if (!flags.raw)
          note = `unknown format; start a model with "bytetag new NAME --from ${paths[0]}"`;
      }
      files.progress.announce('explaining', bytes.length);
      const paint = out === '-' ? paintFor(terminal) : NO_PAINT;
      if (html) {
        const trace = traceLayout(layout, bytes, bounds);
        await files.write([await standalonePage(trace, basename(files.name))]);
        if (trace.error) throw trace.error;
      } else if (layout) {
        const { root, error } = explainLayout(layout, bytes, bounds);
        await files.write([render(root, error, bytes, paint)]);
        if (error) throw error;
      } else await files.write([firstLook(bytes, bounds.maxElements, paint)]);
    } finally {
      files.progress.clear();
      if (note) await tell(terminal, note);
    }
  },
});

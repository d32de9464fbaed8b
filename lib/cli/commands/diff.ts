import { addressOf } from '../../explain/dump';
import { type Paint, printable } from '../../explain/text';
import { defineCommand } from '../command';
import type { Difference } from '../diff/difference';
import { diffTraces } from '../diff/fields';
import { badUsage, toFailure } from '../failure';
import { Files } from '../files';
import { RAW_FLAG, READ_FLAGS } from '../flags';
import { guessModel, loadLayout } from '../layout';
import { splitOperands } from '../operands';
import { paintFor, tell } from '../terminal';
import { traceLayout } from '../trace/tracer';

const [SAME, DIFFERENT, TROUBLE] = [0, 1, 2];

/** @internal */
export const diffCommand = defineCommand({
  name: 'diff',
  usage: '[MODEL] A B',
  summary: 'list the fields and the bytes that differ',
  operands: { least: 2, most: 3, needs: 'two files' },
  flags: { ...READ_FLAGS, ...RAW_FLAG },
  failureStatus: TROUBLE,

  async run(call) {
    const { flags, terminal } = call;
    const { model, paths } = splitOperands(call, 2);
    if (paths.every((path) => path === '-'))
      badUsage('only one of the files can be standard input');
    let layout = model === undefined ? undefined : await loadLayout(model, flags);
    const files = paths.map((path) => new Files(path, '-', terminal));
    const contents: Uint8Array[] = [];
    for (const each of files) contents.push(await each.read().finally(() => each.progress.clear()));
    if (!Buffer.compare(contents[0], contents[1])) return SAME;

    const sample = layout ? undefined : guessModel(flags, ...contents);
    if (sample) layout = await loadLayout(sample, flags);
    const [a, b] = contents.map((bytes) => traceLayout(layout, bytes, { storedOnly: true }));
    for (const [i, { error }] of [a, b].entries()) {
      if (!error || error.code === 'TRAILING_BYTES') continue;
      await tell(
        terminal,
        `${toFailure(error, files[i].name).message}; from there on, bytes are compared`,
      );
    }
    await files[0].write(linesOf(diffTraces(a, b), paintFor(terminal))).catch((error) => {
      // The files differ, whether or not all of the list is wanted.
      if ((error as NodeJS.ErrnoException).code !== 'EPIPE') throw error;
    });
    return DIFFERENT;
  },
});

/** Yields many lines at a time, since a write for each costs far more. */
function* linesOf(differences: Difference[], paint: Paint): Generator<string> {
  const lineOf = ({ kind, aAt, bAt, path, text }: Difference): string => {
    const name = path && `${paint('name', printable(path))}: `;
    return `${paint('faint', `${addressOf(aAt)} ${addressOf(bAt)}`)}  ${kind.padEnd(8)}  ${name}${paint('value', printable(text))}\n`;
  };
  for (let first = 0; first < differences.length; first += 1000) {
    yield differences
      .slice(first, first + 1000)
      .map(lineOf)
      .join('');
  }
}

import '../node/index';
import { printable } from '../explain/text';
import { parseArguments } from './arguments';
import { decodeCommand } from './decode-command';
import { encodeCommand } from './encode-command';
import { explainCommand } from './explain-command';
import { fileFailure, toFailure } from './failure';
import { Files } from './files';
import { HELP } from './help';
import { Models } from './models/load';
import { requireOwn } from './own';
import { print, type Terminal } from './terminal';

const COMMANDS = { decode: decodeCommand, encode: encodeCommand, explain: explainCommand };

/** @internal Runs the command, and returns its exit status. */
export async function run(args: string[], terminal: Terminal): Promise<number> {
  // A failed write also reaches `print`; unheard, the event would end the process.
  for (const screen of [terminal.stdout, terminal.stderr]) screen.on('error', () => {});
  try {
    await perform(args, terminal);
    return 0;
  } catch (error) {
    if ((error as NodeJS.ErrnoException | undefined)?.code === 'EPIPE') return 0;
    const { message, status } = toFailure(fileFailure('write standard output', error));
    await print(terminal.stderr, `bytetag: ${printable(message)}\n`).catch(() => {});
    return status;
  }
}

async function perform(args: string[], terminal: Terminal): Promise<void> {
  const request = parseArguments(args);
  if (request === 'help') return print(terminal.stdout, HELP);
  if (request === 'version') {
    const { version } = requireOwn('../../package.json') as { version: string };
    return print(terminal.stdout, `${version}\n`);
  }
  const models = new Models();
  const type = await models.load(request.model);
  const header = request.header === undefined ? undefined : await models.load(request.header);
  const files = new Files(request.input, request.output, terminal);
  await files.protect(models.files);
  try {
    await COMMANDS[request.command]({ ...request, type, header, files, terminal });
  } finally {
    files.progress.clear();
  }
}

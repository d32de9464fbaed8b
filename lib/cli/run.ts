import '../node/index';
import { parseArguments } from './arguments';
import { COMMANDS } from './commands/index';
import { fileFailure, toFailure } from './failure';
import { helpText } from './help';
import { requireOwn } from './own';
import { print, tell, type Terminal } from './terminal';

/** @internal Runs the command, and returns its exit status. */
export async function run(args: string[], terminal: Terminal): Promise<number> {
  // A failed write also reaches `print`; unheard, the event would end the process.
  for (const screen of [terminal.stdout, terminal.stderr]) screen.on('error', () => {});
  let failureStatus: number | undefined;
  try {
    const request = parseArguments(args, COMMANDS);
    if (typeof request === 'string') {
      await print(terminal.stdout, request === 'help' ? helpText(COMMANDS) : versionText());
      return 0;
    }
    const { command, operands, flags } = request;
    failureStatus = command.failureStatus;
    return (await command.run({ operands, flags, terminal })) ?? 0;
  } catch (error) {
    if ((error as NodeJS.ErrnoException | undefined)?.code === 'EPIPE') return 0;
    const { message, status } = toFailure(fileFailure('write standard output', error));
    await tell(terminal, message);
    return failureStatus ?? status;
  }
}

function versionText(): string {
  return `${(requireOwn('../../package.json') as { version: string }).version}\n`;
}

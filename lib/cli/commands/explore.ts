import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { show } from '../../io/errors';
import { defineCommand } from '../command';
import { Follower } from '../explore/follower';
import { serve } from '../explore/server';
import { badUsage } from '../failure';
import { Files } from '../files';
import { parseCount, RAW_FLAG, READ_FLAGS } from '../flags';
import { loadLayout } from '../layout';
import { splitReference } from '../models/load';
import { splitOperands } from '../operands';
import { print, tell } from '../terminal';

/** How many milliseconds pass between two looks at the files. */
const INTERVAL = 50;

/** @internal Runs until it is interrupted. */
export const exploreCommand = defineCommand({
  name: 'explore',
  usage: '[MODEL] FILE',
  summary: 'serve a page that follows each save, and edit values in it',
  operands: { least: 1, most: 2, needs: 'a file' },
  flags: {
    ...READ_FLAGS,
    ...RAW_FLAG,
    port: { value: 'PORT', help: 'listen there on 127.0.0.1 (default: any free port)' },
    'max-parts': { value: 'N', help: 'size of the tree at which arrays fold (default: 50000000)' },
  },

  async run(call) {
    const { flags, terminal } = call;
    const { port = '0' } = flags;
    if (!/^\d+$/.test(port) || +port > 65535)
      badUsage(`--port takes a number up to 65535, not ${show(port)}`);
    const maxParts = parseCount('--max-parts', flags['max-parts'] ?? '50000000');
    const {
      model,
      paths: [path],
    } = splitOperands(call, 1);
    // A save can mend a model, but not its misspelt name.
    if (model && !existsSync(splitReference(model).file)) await loadLayout(model, flags);

    const files = new Files(path, '-', terminal);
    const follower = await Follower.start({ model, path, files, flags, maxParts });
    const { session } = follower;
    const explorer = await serve(session, +port).catch((error: NodeJS.ErrnoException) => {
      if (error.syscall !== 'listen') throw error;
      badUsage(
        `cannot listen on port ${port}: ${error.code === 'EADDRINUSE' ? 'it is in use' : error.code}`,
      );
    });
    try {
      await print(terminal.stdout, `${explorer.address}\n`);
      await tell(terminal, 'open that address in a browser; Ctrl-C stops');
      for (let told; !terminal.signal?.aborted; await sleep(INTERVAL)) {
        await follower.check();
        const { problem } = session.status;
        if (problem && problem !== told) await tell(terminal, problem);
        told = problem;
      }
    } finally {
      await explorer.close();
    }
  },
});

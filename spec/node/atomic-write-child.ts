// Saves 100 kB of "n" under a fault that needs a process of its own, and prints the outcome.
// Usage: atomic-write-child.ts sync|async FAULT PATH
import fs from 'node:fs';
import { writeAtomically, writeAtomicallySync } from '../../lib/node/atomic-write';

const NOBODY = 65534;
const [form, fault, path] = process.argv.slice(2);
const bytes = Buffer.alloc(100_000, 'n');

// Root passes every permission check. The modules are loaded by now, so their files do not matter.
if (fault === 'unprivileged' && process.getuid?.() === 0) {
  process.setgroups?.([]);
  process.setgid?.(NOBODY);
  process.setuid?.(NOBODY);
}

if (fault === 'killed') {
  const { writeSync } = fs;
  const dieHalfway = (fd: number): void => {
    writeSync(fd, bytes, 0, bytes.length / 2);
    process.kill(process.pid, 'SIGKILL');
  };
  Object.assign(fs, { write: dieHalfway, writeSync: dieHalfway });
}

async function main(): Promise<void> {
  if (form === 'sync') writeAtomicallySync(path, bytes);
  else await writeAtomically(path, bytes);
}

main().then(
  () => console.log('saved'),
  (error: NodeJS.ErrnoException) => console.log(error.code),
);

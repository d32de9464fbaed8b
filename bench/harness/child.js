// Every measurement gets a process of its own, so that none inherits the warm-up of another.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { BENCH } = require('./paths');

/** A descriptor of its own, which leaves standard output to the engine's tracing flags. */
const RESULT = 3;

/**
 * Leaves full collections to the harness, keeps the code of idle contestants, and stops freed
 * buffers from going back to the system. Getting that memory again can cost ten times as much as
 * writing the records, which would make every contestant look alike. Collecting and compiling on
 * one thread charges their cost to whoever causes it, however busy the other cores are.
 */
const STEADY = {
  flags: [
    '--expose-gc',
    '--single-threaded',
    '--no-flush-bytecode',
    '--initial-old-space-size=1024',
    '--min-semi-space-size=16',
  ],
  env: { MALLOC_MMAP_MAX_: '0', MALLOC_TRIM_THRESHOLD_: String(2 ** 30) },
};

/** Runs `workers/<name>.js`. Node's own flags, such as --cpu-prof, are handed down. */
function inChild(name, job, { flags = [], env } = {}) {
  const script = path.join(BENCH, 'workers', `${name}.js`);
  const args = [...flags, ...process.execArgv, script, JSON.stringify(job)];
  const child = spawnSync(process.execPath, args, {
    env: { ...process.env, ...env },
    stdio: ['ignore', 2, 2, 'pipe'],
  });
  if (child.error) throw child.error;
  if (child.status !== 0)
    return { error: `stopped with ${child.signal ?? `code ${child.status}`}` };
  return JSON.parse(child.output[RESULT]);
}

const failure = (error) => ({ error: String(error?.message ?? error).split('\n')[0] });

/** The worker's side of `inChild`. */
async function serve(work) {
  let result;
  try {
    result = await work(JSON.parse(process.argv[2]));
  } catch (error) {
    result = failure(error);
  }
  fs.writeFileSync(RESULT, JSON.stringify(result));
}

module.exports = { STEADY, failure, inChild, serve };

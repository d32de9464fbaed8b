// Builds dist/. With --no-types it leaves the declarations out, which takes half the time.
const { mkdirSync, rmSync, writeFileSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { ROOT } = require('./entries');
const { buildScripts } = require('./scripts');

async function build(withTypes) {
  const files = await buildScripts();
  files.push(...require('./sources').shippedSources());
  if (withTypes) files.push(...require('./types').buildTypes());
  const dist = join(ROOT, 'dist');
  rmSync(dist, { recursive: true, force: true });
  for (const { fileName, code } of files) {
    const path = join(dist, fileName);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, code, { mode: code.startsWith('#!') ? 0o755 : 0o644 });
  }
}

build(!process.argv.includes('--no-types')).catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});

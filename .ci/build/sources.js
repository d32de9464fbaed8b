const { readdirSync, readFileSync } = require('node:fs');
const { join, posix, sep } = require('node:path');
const { ROOT } = require('./entries');

function copies(from, to, wanted) {
  return readdirSync(join(ROOT, from), { recursive: true })
    .map((name) => name.replaceAll(sep, '/'))
    .filter((name) => name.endsWith('.ts') && wanted(name))
    .map((name) => ({
      fileName: posix.join(to, name),
      code: readFileSync(join(ROOT, from, name), 'utf8'),
    }));
}

/** The TypeScript that the command compiles as it runs, as `{ fileName, code }`. */
function shippedSources() {
  return [
    ...copies('samples', 'samples', (name) => name.includes('/') && !name.endsWith('/main.ts')),
    ...copies('lib/cli/page', 'cli/page', (name) => name.includes('/')),
    // It keeps the settings of the user's project away from the samples.
    { fileName: 'samples/tsconfig.json', code: '{}\n' },
  ];
}

module.exports = { shippedSources };

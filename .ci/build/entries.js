const { existsSync, readdirSync } = require('node:fs');
const { join } = require('node:path');

const ROOT = join(__dirname, '..', '..');

/** Each importable entry point: its `specifier`, and its `file` in lib/ and dist/, less the extension. */
function entryPoints() {
  const formats = readdirSync(join(ROOT, 'lib', 'formats')).sort();
  return ['', '/node', '/json', ...formats.map((name) => `/formats/${name}`)]
    .map((subpath) => ({ specifier: `bytetag${subpath}`, file: `${subpath}/index`.slice(1) }))
    .filter(({ file }) => existsSync(sourceOf(file)));
}

function sourceOf(file) {
  return join(ROOT, 'lib', `${file}.ts`);
}

module.exports = { ROOT, entryPoints, sourceOf };

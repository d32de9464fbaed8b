const { createRequire } = require('node:module');
const path = require('node:path');

const BENCH = path.dirname(__dirname);
const ROOT = path.dirname(BENCH);
const BUILD = path.join(BENCH, 'build');

/** Where one variant of a TypeScript file goes. The project's formatter skips folders named dist. */
function compiledPath(variant, source) {
  const relative = path.relative(ROOT, source).replace(/\.ts$/, '.js');
  return path.join(BUILD, 'dist', variant, relative);
}

/** Resolves packages as the compiled models do, so that 'bytetag' is the built package. */
const requireBuilt = createRequire(path.join(BUILD, 'index.js'));

function requireCompiled(variant, folder, name) {
  return require(compiledPath(variant, path.join(BENCH, 'workloads', folder, `${name}.ts`)));
}

const sampleSource = (name) => path.join(ROOT, 'samples', name, 'model.ts');
const requireSample = (name) => require(compiledPath('legacy', sampleSource(name)));

module.exports = {
  BENCH,
  BUILD,
  ROOT,
  compiledPath,
  requireBuilt,
  requireCompiled,
  requireSample,
  sampleSource,
};

// Compiles the workloads once per variant. Separate copies also keep the engine's type feedback
// for one variant's classes out of the hand-written code of another.
const fs = require('node:fs');
const path = require('node:path');
const { BENCH, compiledPath, sampleSource } = require('./paths');
const { shapeSources } = require('./shapes');

/** The files that each variant starts from. Their relative imports follow. */
const VARIANTS = {
  plain: ['sample', 'hand'],
  legacy: ['model', 'hand'],
  standard: ['model', 'hand', 'borsh', 'binspector'],
  'no-construct': ['model'],
};

/** The samples that whole jobs use. */
const SAMPLES = ['mqtt', 'zip', 'mp4'];

function withoutDecorators(ts, text) {
  const strip = (context) => (file) => {
    const visit = (node) =>
      ts.isDecorator(node) ? undefined : ts.visitEachChild(node, visit, context);
    return visit(file);
  };
  const file = ts.createSourceFile('model.ts', text, ts.ScriptTarget.Latest, true);
  return ts.createPrinter().printFile(ts.transform(file, [strip]).transformed[0]);
}

function transpile(variant, source, text) {
  // Loaded late, since most runs have nothing to compile.
  const ts = require('typescript');
  if (variant === 'plain') text = withoutDecorators(ts, text);
  if (variant === 'no-construct' && path.basename(source) === 'variant.ts') {
    text = 'export const construct = false;';
  }
  const compilerOptions = {
    target: 'ES2022',
    module: 'commonjs',
    experimentalDecorators: variant === 'legacy',
  };
  return ts.transpileModule(text, { compilerOptions, fileName: source }).outputText;
}

function compileVariant(variant, entries) {
  const modified = (file) => fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const sources = new Set(entries.filter((entry) => fs.existsSync(entry)));
  for (const source of sources) {
    const text = fs.readFileSync(source, 'utf8');
    for (const [, imported] of text.matchAll(/from '(\.[^']*)'/g)) {
      sources.add(path.resolve(path.dirname(source), `${imported}.ts`));
    }
    const target = compiledPath(variant, source);
    if (modified(target) > Math.max(modified(source), modified(__filename))) continue;
    fs.mkdirSync(path.dirname(target), { recursive: true });
    fs.writeFileSync(target, transpile(variant, source, text));
  }
}

function compileWorkloads() {
  const home = path.join(BENCH, 'workloads');
  const folders = fs.readdirSync(home);
  for (const [variant, names] of Object.entries(VARIANTS)) {
    const entries = folders.flatMap((folder) =>
      names.map((name) => path.join(home, folder, `${name}.ts`)),
    );
    if (variant === 'legacy') entries.push(...shapeSources(), ...SAMPLES.map(sampleSource));
    compileVariant(variant, entries);
  }
}

module.exports = { compileWorkloads };

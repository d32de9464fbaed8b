const { existsSync } = require('node:fs');
const { dirname, isAbsolute, join, posix } = require('node:path');
const { transform } = require('esbuild');
const { rollup } = require('rollup');
const { ROOT, entryPoints, sourceOf } = require('./entries');

const COMMAND = 'cli/main';

/** Resolves and strips our TypeScript. Dependencies stay outside the bundles. */
const typescript = {
  name: 'typescript',
  resolveId(specifier, importer) {
    if (isAbsolute(specifier)) return specifier;
    const entry = entryPoints().find((each) => each.specifier === specifier);
    if (entry) return sourceOf(entry.file);
    if (!specifier.startsWith('.')) return false;
    const base = join(dirname(importer), specifier);
    return [`${base}.ts`, join(base, 'index.ts')].find(existsSync);
  },
  async transform(source, sourcefile) {
    // Fields that are assigned are cheaper to initialise than fields that are defined.
    const tsconfigRaw = { compilerOptions: { useDefineForClassFields: false } };
    const options = { loader: 'ts', target: 'es2022', sourcefile, tsconfigRaw };
    return (await transform(source, options)).code;
  },
};

// Rollup links because it keeps constants and the names of classes, and exports without getters.
async function link(files, options) {
  const bundle = await rollup({
    input: Object.fromEntries(files.map((file) => [file, sourceOf(file)])),
    plugins: [typescript],
    preserveEntrySignatures: 'strict',
    treeshake: false,
    onwarn(warning, warn) {
      if (warning.code === 'UNRESOLVED_IMPORT' || warning.code === 'MISSING_EXPORT') {
        throw new Error(warning.message);
      }
      if (warning.code !== 'CIRCULAR_DEPENDENCY') warn(warning);
    },
  });
  const { output } = await bundle.generate({
    generatedCode: { preset: 'es2015', symbols: false },
    minifyInternalExports: false,
    hoistTransitiveImports: false,
    ...options,
  });
  await bundle.close();
  return output;
}

/** On Node, `import` goes through these, so that it shares one copy with `require`. */
function wrapperOf({ fileName, exports }) {
  return {
    fileName: fileName.replace(/\.js$/, '.mjs'),
    code: `export { ${exports.join(', ')} } from './${posix.basename(fileName)}';\n`,
  };
}

/** All JavaScript of dist/, as `{ fileName, code }`. */
async function buildScripts() {
  const files = entryPoints().map(({ file }) => file);
  const commands = [COMMAND].filter((file) => existsSync(sourceOf(file)));
  const [forNode, forBundlers] = await Promise.all([
    link([...files, ...commands], {
      format: 'cjs',
      exports: 'named',
      esModule: true,
      interop: 'auto',
      externalLiveBindings: false,
      // The whole core shares one scope, so that its hot functions call each other directly.
      manualChunks: { core: [sourceOf('index')] },
      chunkFileNames: 'shared/[name].js',
    }),
    link(files, {
      format: 'es',
      // A bundler drops whole modules that are unused, as "sideEffects" in package.json allows.
      preserveModules: true,
      preserveModulesRoot: join(ROOT, 'lib'),
      entryFileNames: 'esm/[name].mjs',
    }),
  ]);
  const wrappers = forNode.filter(({ isEntry, name }) => isEntry && files.includes(name));
  return [...forNode, ...wrappers.map(wrapperOf), ...forBundlers];
}

module.exports = { buildScripts };

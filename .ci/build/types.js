const { join, posix, relative } = require('node:path');
const ts = require('typescript');
const { ROOT, entryPoints } = require('./entries');

// They merge with the real ones, and stand in where there are neither DOM nor Node types.
const STAND_INS = 'declare global {\n    interface AbortSignal {}\n    interface URL {}\n}\n';

// For `Symbol.dispose`, which ES2022 lacks.
const DISPOSABLE = '/// <reference lib="esnext.disposable" />\n';

function fail(diagnostics) {
  const host = {
    getCanonicalFileName: String,
    getCurrentDirectory: () => ROOT,
    getNewLine: () => '\n',
  };
  throw new Error(ts.formatDiagnostics(diagnostics, host));
}

/** The declarations of lib/, by their path in dist/. `npm run typecheck` does the checking. */
function emitDeclarations() {
  const { options, fileNames } = ts.getParsedCommandLineOfConfigFile(
    join(ROOT, 'tsconfig.build.json'),
    {},
    { ...ts.sys, onUnRecoverableConfigFileDiagnostic: (diagnostic) => fail([diagnostic]) },
  );
  const files = new Map();
  const keep = (path, code) =>
    files.set(relative(options.outDir, path).replaceAll('\\', '/'), code);
  const { diagnostics } = ts.createProgram(fileNames, options).emit(undefined, keep);
  if (diagnostics.length > 0) fail(diagnostics);
  return files;
}

/** The declarations that the entry points lead to, as `{ fileName, code }`. */
function buildTypes() {
  const declarations = emitDeclarations();
  declarations.set('index.d.ts', declarations.get('index.d.ts') + STAND_INS);
  declarations.set('node/index.d.ts', DISPOSABLE + declarations.get('node/index.d.ts') + STAND_INS);
  const entries = entryPoints().map(({ file }) => file);
  const reached = new Set(entries.map((file) => `${file}.d.ts`));
  for (const fileName of reached) {
    for (const imported of ts.preProcessFile(declarations.get(fileName)).importedFiles) {
      if (!imported.fileName.startsWith('.')) continue;
      const base = posix.join(posix.dirname(fileName), imported.fileName);
      reached.add(
        declarations.has(`${base}.d.ts`) ? `${base}.d.ts` : posix.join(base, 'index.d.ts'),
      );
    }
  }
  return [
    ...[...reached].map((fileName) => ({ fileName, code: declarations.get(fileName) })),
    ...entries.map((file) => ({
      fileName: `${file}.d.mts`,
      code: "export * from './index.js';\n",
    })),
  ];
}

module.exports = { buildTypes };

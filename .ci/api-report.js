// Writes docs/api/ from the declarations in dist/. With --check it fails on a difference instead.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { Extractor, ExtractorConfig } = require('@microsoft/api-extractor');
const { ROOT, entryPoints } = require('./build/entries');

const REPORTS = join(ROOT, 'docs', 'api');

function writeReport({ specifier, file }, folder, scratch) {
  const entry = join(ROOT, 'dist', `${file}.d.ts`);
  const compilerOptions = {
    target: 'es2022',
    module: 'node16',
    types: ['node'],
    skipLibCheck: true,
  };
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: join(ROOT, 'package.json'),
    configObject: {
      projectFolder: ROOT,
      mainEntryPointFilePath: entry,
      newlineKind: 'lf',
      compiler: { overrideTsconfig: { compilerOptions, files: [entry] } },
      apiReport: {
        enabled: true,
        reportFileName: specifier.replaceAll('/', '-'),
        reportFolder: folder,
        reportTempFolder: scratch,
        // Users depend on a type in a signature whether or not it is exported.
        includeForgottenExports: true,
      },
      messages: { compilerMessageReporting: { default: { logLevel: 'error' } } },
    },
  });
  const messageCallback = (message) => (message.handled = message.logLevel !== 'error');
  const { succeeded } = Extractor.invoke(config, { localBuild: true, messageCallback });
  if (!succeeded) throw new Error(`the declarations of ${specifier} have errors`);
}

const temporary = fs.mkdtempSync(join(tmpdir(), 'bytetag-api-'));
try {
  const fresh = join(temporary, 'api');
  fs.mkdirSync(fresh);
  for (const entry of entryPoints()) writeReport(entry, fresh, temporary);
  if (!process.argv.includes('--check')) {
    fs.rmSync(REPORTS, { recursive: true, force: true });
    fs.cpSync(fresh, REPORTS, { recursive: true });
  } else if (spawnSync('diff', ['-ruN', REPORTS, fresh], { stdio: 'inherit' }).status !== 0) {
    console.error(
      'The public API has changed. If you meant that, commit what `npm run api` writes.',
    );
    process.exitCode = 1;
  }
} finally {
  fs.rmSync(temporary, { recursive: true, force: true });
}

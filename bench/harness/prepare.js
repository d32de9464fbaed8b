const { execSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { dependencies } = require('../package.json');
const { compileWorkloads } = require('./compile');
const { BENCH, BUILD, ROOT } = require('./paths');

const PEERS = path.join(BENCH, 'node_modules');
const LINKED = path.join(BUILD, 'node_modules');

function npm(command, cwd) {
  // Standard output is for the report alone.
  execSync(`npm ${command}`, { cwd, stdio: ['ignore', 2, 2] });
}

function isInstalled([name, version]) {
  const manifest = path.join(PEERS, name, 'package.json');
  return (
    fs.existsSync(manifest) && JSON.parse(fs.readFileSync(manifest, 'utf8')).version === version
  );
}

/** binspector is published with decorator syntax in it, which Node cannot load. */
function bundleBinspector() {
  const outfile = path.join(LINKED, 'binspector', 'index.js');
  if (fs.existsSync(outfile)) return;
  require('esbuild').buildSync({
    entryPoints: [require.resolve('binspector')],
    outfile,
    bundle: true,
    format: 'cjs',
    target: 'es2022',
  });
}

function linkPackage() {
  const link = path.join(LINKED, 'bytetag');
  if (fs.lstatSync(link, { throwIfNoEntry: false })) fs.unlinkSync(link);
  fs.symlinkSync(ROOT, link, 'junction');
}

function prepare({ build }) {
  if (!Object.entries(dependencies).every(isInstalled)) {
    npm('ci --ignore-scripts --no-audit --no-fund', BENCH);
    fs.rmSync(path.join(LINKED, 'binspector'), { recursive: true, force: true });
  }
  if (build) npm('run build -- --no-types', ROOT);
  bundleBinspector();
  linkPackage();
  compileWorkloads();
}

module.exports = { prepare };

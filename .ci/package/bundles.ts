import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { examplesOf, readPage } from '../../spec/docs/pages';
import { entryPoints } from '../build/entries';
import { check, run, writeFiles } from './tools';

const CORE_GOAL = 25_000;
/** The core is far from its goal. This ceiling only keeps it from growing unnoticed. */
const CORE_CEILING = 56_500;

function bundle(project: string, contents: string, platform: 'browser' | 'node' = 'browser') {
  const { outputFiles, metafile } = buildSync({
    stdin: { contents, loader: 'ts', resolveDir: project },
    absWorkingDir: project,
    platform,
    format: platform === 'node' ? 'cjs' : 'esm',
    target: 'es2022',
    bundle: true,
    minify: true,
    write: false,
    metafile: true,
    logLevel: 'silent',
  });
  const [{ text }] = outputFiles;
  return { text, size: gzipSync(text, { level: 9 }).length, inputs: Object.keys(metafile.inputs) };
}

export async function checkBundles(project: string): Promise<void> {
  const core = bundle(project, "export * from 'bytetag';");

  await check(`the core is ${core.size} bytes, minified and gzipped`, () => {
    if (core.size > CORE_GOAL)
      console.log(`      NOTICE: the goal of ${CORE_GOAL} bytes is missed`);
    assert.ok(core.size <= CORE_CEILING, `the ceiling is ${CORE_CEILING} bytes`);
  });

  await check('the core needs no package but reflect-metadata', () => {
    const packages = core.inputs.flatMap((path) => /.*node_modules\/([^/]+)/.exec(path)?.[1] ?? []);
    assert.deepEqual([...new Set(packages)].sort(), ['bytetag', 'reflect-metadata']);
  });

  await check("the README's model bundles to less than the core", () => {
    const { size } = bundle(project, examplesOf(readPage('README.md'))[0].source);
    console.log(`      the README's model is ${size} bytes, minified and gzipped`);
    assert.ok(size < core.size, 'nothing that it leaves unused was dropped');
  });

  await check('every entry point but bytetag/node bundles for browsers', () => {
    for (const { specifier } of entryPoints()) {
      if (specifier !== 'bytetag/node') bundle(project, `export * from '${specifier}';`);
    }
  });

  await check('a bundle holds one copy for import and require, and keeps the code pages', () => {
    const source = `
      import assert from 'node:assert';
      import { codec, DecodeError, encode } from 'bytetag';
      import 'bytetag/node';
      assert(DecodeError === require('bytetag').DecodeError);
      assert(encode('€', { type: codec.str({ encoding: 'windows-1252' }) })[0] === 0x80);`;
    writeFiles(project, { 'bundle.cjs': bundle(project, source, 'node').text });
    run(project, 'node', 'bundle.cjs');
  });
}

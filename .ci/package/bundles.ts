import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { examplesOf, readPage } from '../../spec/docs/pages';
import { entryPoints } from '../build/entries';
import { check, run, writeFiles } from './tools';

const FIRST_MODEL = examplesOf(readPage('README.md'))[0].source;

/** Ceilings against growth, a little above what each program costs, in bytes, minified and gzipped. */
const CEILINGS = [
  { name: "the README's model", most: 53_500, source: FIRST_MODEL },
  {
    name: 'that with configure',
    most: 56_000,
    source: `${FIRST_MODEL}\nexport { configure } from 'bytetag';`,
  },
  { name: 'toHex', most: 2000, source: "export { toHex } from 'bytetag';" },
  // `reader.read(Type)` and `writer.write(value)` take any class, so they bring the schema along.
  {
    name: 'BinaryReader with BinaryWriter',
    most: 47_000,
    source: "export { BinaryReader, BinaryWriter } from 'bytetag';",
  },
];

function bundle(project: string, contents: string, platform: 'browser' | 'node' = 'browser') {
  const { outputFiles, metafile } = buildSync({
    stdin: { contents, loader: 'ts', resolveDir: project },
    absWorkingDir: project,
    // As the README advises.
    tsconfigRaw: { compilerOptions: { experimentalDecorators: true } },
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

  console.log(`      all of bytetag is ${core.size} bytes, minified and gzipped`);

  for (const { name, most, source } of CEILINGS) {
    const { size } = bundle(project, source);
    await check(`${name}: ${size} bytes, minified and gzipped`, () =>
      assert.ok(size <= most, `the ceiling is ${most} bytes`),
    );
  }

  await check('the core needs no package but reflect-metadata', () => {
    const packages = core.inputs.flatMap((path) => /.*node_modules\/([^/]+)/.exec(path)?.[1] ?? []);
    assert.deepEqual([...new Set(packages)].sort(), ['bytetag', 'reflect-metadata']);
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

import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { copyOfSample } from '../../lib/cli/samples/copy';
import { SAMPLES } from '../../lib/cli/samples/table';
import { examplesOf, readPage } from '../../spec/docs/pages';
import { blocksOf, check, COMPILERS, readPart, run, shell, writeFiles } from './tools';

/** Runs the README's commands on its model, with an edit of the JSON between two rounds. */
function followCommands(folder: string): void {
  const blocks = blocksOf(readPage('README.md').text);
  const model = blocks.find(({ body }) => body.startsWith('// model.ts\n'))!;
  const commands = blocks.find(({ body }) => body.includes('model.ts#Table'))!.body;
  const saved = () => fs.readFileSync(join(folder, 'scores.bin'), 'hex');
  writeFiles(folder, { 'model.ts': model.body });
  shell(folder, commands);
  assert.equal(saved(), '53434f52' + '0001' + '6f6e6500' + '00000384');
  shell(folder, commands.replace('900', '901'));
  assert.equal(saved(), '53434f52' + '0001' + '6f6e6500' + '00000385');
}

function compileAfterInit(folder: string, compiler: string, ...flags: string[]): void {
  const examples = examplesOf(readPage('README.md'));
  writeFiles(
    folder,
    Object.fromEntries(examples.map(({ line, source }) => [`${line}.ts`, source])),
  );
  run(folder, 'node', compiler, '--init');
  run(folder, 'node', compiler, '--noEmit', ...flags);
}

/** What `bytetag new` writes is the user's own source, so it meets the user's settings. */
function compileSamples(folder: string): void {
  writeFiles(folder, { 'package.json': { type: 'module' } });
  for (const name of Object.keys(SAMPLES))
    writeFiles(folder, Object.fromEntries(copyOfSample(name)));
  const node = ['--types', 'node', '--typeRoots', join(__dirname, '../../node_modules/@types')];
  run(folder, 'node', COMPILERS['tsc 6'], '--init');
  run(folder, 'node', COMPILERS['tsc 6'], '--noEmit', '--experimentalDecorators', ...node);
}

/** What docs/setup.md says of `emitDecoratorMetadata`, with and without its remedy. */
function nameEachOther(folder: string): void {
  const { source } = examplesOf(readPart('docs/setup.md#classes-that-name-each-other'))[0];
  const options = { target: 'es2022', module: 'nodenext', strict: true, types: [] };
  const metadata = { experimentalDecorators: true, emitDecoratorMetadata: true };
  writeFiles(folder, {
    'tsconfig.json': { compilerOptions: { ...options, ...metadata } },
    'right.ts': source,
    'wrong.ts': source.replace(': InstanceType<typeof Entry>', ': Entry'),
  });
  run(folder, 'node', COMPILERS['tsc 6']);
  run(folder, 'node', 'right.js');
  assert.throws(() => run(folder, 'node', 'wrong.js'), /Cannot access 'Entry' before init/);
}

export async function checkFirstSteps(project: string): Promise<void> {
  const folder = () => fs.mkdtempSync(join(project, 'steps-'));
  await check("the README's commands", () => followCommands(folder()));
  for (const name of ['tsc 6', 'tsc 7'] as const) {
    for (const flags of [[], ['--experimentalDecorators']]) {
      await check(`the README under ${name} --init ${flags}`.trim(), () =>
        compileAfterInit(folder(), COMPILERS[name], ...flags),
      );
    }
  }
  await check('the samples under tsc --init', () => compileSamples(folder()));
  await check('classes that name each other', () => nameEachOther(folder()));
}

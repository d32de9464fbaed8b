import fs from 'node:fs';
import { join } from 'node:path';
import { transformFileSync } from '@swc/core';
import { buildSync } from 'esbuild';
import { check, COMPILERS, firstExample, ROOT, run, writeFiles } from './tools';

interface Mode {
  experimentalDecorators: boolean;
  emitDecoratorMetadata: boolean;
  useDefineForClassFields: boolean;
}

const MODES: Mode[] = [true, false].flatMap((useDefineForClassFields) => [
  { experimentalDecorators: false, emitDecoratorMetadata: false, useDefineForClassFields },
  { experimentalDecorators: true, emitDecoratorMetadata: false, useDefineForClassFields },
  { experimentalDecorators: true, emitDecoratorMetadata: true, useDefineForClassFields },
]);

/** The first example of each: the README's model, and one that strains a tool chain. */
const PAGES = { readme: 'README.md', setup: 'docs/setup.md#check-your-setup' };
const EXAMPLES = Object.keys(PAGES);

/** Builds the examples in `folder`, and returns the arguments for Node that run one of them. */
type ToolChain = (folder: string, mode: Mode) => (example: string) => string[];

const built = (example: string) => [`out/${example}/main.js`];

function tsc(compiler: string): ToolChain {
  return (folder) => {
    run(folder, 'node', compiler, '-p', '.');
    return built;
  };
}

const esbuild: ToolChain = (folder) => {
  buildSync({
    absWorkingDir: folder,
    entryPoints: EXAMPLES.map((example) => `${example}/main.ts`),
    outdir: 'out',
    bundle: true,
    format: 'esm',
    target: 'es2022',
    logLevel: 'silent',
  });
  return built;
};

const tsx: ToolChain = () => (example) => [
  join(ROOT, 'node_modules/tsx/dist/cli.mjs'),
  `${example}/main.ts`,
];

const swc: ToolChain = (folder, mode) => {
  for (const file of EXAMPLES.flatMap((example) => [`${example}/main`, `${example}/claims`])) {
    const { code } = transformFileSync(join(folder, `${file}.ts`), {
      swcrc: false,
      jsc: {
        target: 'es2022',
        parser: { syntax: 'typescript', decorators: true },
        transform: {
          ...(mode.experimentalDecorators
            ? { legacyDecorator: true, decoratorMetadata: mode.emitDecoratorMetadata }
            : { decoratorVersion: '2023-11' }),
          useDefineForClassFields: mode.useDefineForClassFields,
        },
      },
    });
    writeFiles(folder, { [`out/${file}.js`]: code });
  }
  return built;
};

const TOOL_CHAINS: Record<string, ToolChain> = {
  ...Object.fromEntries(Object.entries(COMPILERS).map(([name, path]) => [name, tsc(path)])),
  esbuild,
  tsx,
  swc,
};

function describe(mode: Mode): string {
  const decorators = mode.experimentalDecorators ? 'experimental' : 'standard';
  const metadata = mode.emitDecoratorMetadata ? ' with metadata' : '';
  return `${decorators}${metadata}, fields ${mode.useDefineForClassFields ? 'defined' : 'assigned'}`;
}

export async function checkToolChains(project: string): Promise<void> {
  for (const [name, toolChain] of Object.entries(TOOL_CHAINS)) {
    for (const mode of MODES) {
      await check(`${name}: ${describe(mode)}`, () => {
        const folder = fs.mkdtempSync(join(project, 'chain-'));
        const output = { target: 'es2022', module: 'node16', rootDir: '.', outDir: 'out' };
        const checks = { strict: true, types: [], skipLibCheck: true };
        writeFiles(folder, {
          'tsconfig.json': { compilerOptions: { ...output, ...checks, ...mode } },
        });
        for (const [example, page] of Object.entries(PAGES)) {
          writeFiles(join(folder, example), firstExample(page));
        }
        const argumentsFor = toolChain(folder, mode);
        for (const example of EXAMPLES) run(folder, 'node', ...argumentsFor(example));
      });
    }
  }
}

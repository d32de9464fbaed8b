import { join } from 'node:path';
import { entryPoints } from '../build/entries';
import { check, COMPILERS, ROOT, run, writeFiles } from './tools';

const RESOLUTIONS = { node10: 'commonjs', node16: 'node16', bundler: 'es2022' };

function importsOf(specifiers: string[]): string {
  return specifiers.map((name, index) => `export * as entry${index} from '${name}';`).join('\n');
}

/** The declarations compile with no skipLibCheck, no DOM and no Node types. */
export async function checkDeclarations(project: string): Promise<void> {
  const folder = join(project, 'declarations');
  const all = importsOf(entryPoints().map(({ specifier }) => specifier));

  function compile(tsc: string, source: string, options: object, files: string[]): void {
    const compilerOptions = {
      strict: true,
      noEmit: true,
      target: 'es2022',
      lib: ['es2022'],
      types: [],
      skipDefaultLibCheck: true,
      ...options,
    };
    writeFiles(folder, Object.fromEntries(files.map((name) => [name, source])));
    writeFiles(folder, { 'tsconfig.json': { compilerOptions, files } });
    run(folder, 'node', tsc, '-p', '.');
  }

  for (const [compiler, tsc] of Object.entries(COMPILERS)) {
    for (const [moduleResolution, module] of Object.entries(RESOLUTIONS)) {
      const old = moduleResolution === 'node10';
      // TypeScript 6 deprecates node10, and 7 has dropped it.
      if (old && compiler === 'tsc 7') continue;
      const ignoreDeprecations = old && compiler === 'tsc 6' ? '6.0' : undefined;
      const files = moduleResolution === 'node16' ? ['a.cts', 'b.mts'] : ['a.ts'];
      await check(`declarations: ${compiler}, ${moduleResolution}`, () =>
        compile(tsc, all, { module, moduleResolution, ignoreDeprecations }, files),
      );
    }
    const typeRoots = [join(ROOT, 'node_modules/@types')];
    await check(`declarations: ${compiler}, with @types/node`, () =>
      compile(tsc, all, { module: 'node16', types: ['node'], typeRoots }, ['a.cts', 'b.mts']),
    );
  }
}

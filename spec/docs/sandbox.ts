import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import ts from 'typescript';
import { instrument } from './instrument';
import { type Example, ROOT } from './pages';

/** A temporary project in which 'bytetag' is today's lib/. Each example gets its own process. */
export class Sandbox {
  readonly #top = fs.mkdtempSync(join(tmpdir(), 'bytetag-docs-'));
  readonly #project = join(this.#top, 'project');

  constructor() {
    const library = join(this.#project, 'node_modules', 'bytetag');
    const options = { platform: 'node', target: 'es2022', logLevel: 'silent' } as const;
    buildSync({ ...options, entryPoints: [`${ROOT}/lib/**/*.ts`], outdir: library, format: 'cjs' });
    buildSync({
      ...options,
      entryPoints: [join(__dirname, 'claims.ts')],
      outfile: join(this.#project, 'claims.mjs'),
      format: 'esm',
    });
    const exports = { '.': './index.js', './*': './*/index.js' };
    fs.writeFileSync(join(library, 'package.json'), JSON.stringify({ name: 'bytetag', exports }));
    fs.symlinkSync(join(ROOT, 'node_modules'), join(this.#top, 'node_modules'), 'junction');
  }

  /** Runs an example in an empty folder, and throws what it printed if it fails. */
  run(example: Example): void {
    const { page, line, experimentalDecorators } = example;
    const { outputText } = ts.transpileModule(instrument(example, './claims.mjs'), {
      fileName: 'page.ts',
      compilerOptions: {
        target: ts.ScriptTarget.ES2022,
        module: ts.ModuleKind.ES2022,
        inlineSourceMap: true,
        experimentalDecorators,
      },
    });
    const script = join(this.#project, 'example.mjs');
    fs.writeFileSync(script, outputText);
    const { status, stderr, error } = spawnSync(
      process.execPath,
      ['--enable-source-maps', script],
      {
        cwd: fs.mkdtempSync(join(this.#top, 'work-')),
        encoding: 'utf8',
        timeout: 50_000,
      },
    );
    if (status === 0) return;
    const output = error?.message ?? stderr.replace(/[^\s(]*page\.ts/g, page);
    throw new Error(`The example at ${page}:${line} failed.\n\n${output}`);
  }

  remove(): void {
    fs.rmSync(this.#top, { recursive: true, force: true });
  }
}

import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type * as TypeScript from 'typescript';

/** Gives JavaScript, or undefined to leave the file to esbuild. */
type Compile = (source: string, path: string) => string | undefined;

function nearestConfig(path: string): string | undefined {
  const folder = dirname(path);
  if (folder === path) return undefined;
  const config = join(folder, 'tsconfig.json');
  return existsSync(config) ? config : nearestConfig(folder);
}

function projectTypeScript(entry: string): typeof TypeScript | undefined {
  try {
    const ts = createRequire(entry)('typescript') as typeof TypeScript;
    return typeof ts.transpileModule === 'function' ? ts : undefined;
  } catch {
    return undefined;
  }
}

/**
 * esbuild cannot honour `emitDecoratorMetadata`, on which a model may rely for its types. Where a
 * project asks for it, its own TypeScript compiles the files that have decorators.
 * @internal
 */
export function metadataCompiler(entry: string): Compile | undefined {
  const config = nearestConfig(entry);
  // TypeScript is slow to load, so the text decides whether it is worth asking.
  if (!config || !/emitDecoratorMetadata|extends/.test(readFileSync(config, 'utf8'))) return;
  const ts = projectTypeScript(entry);
  if (!ts) return;
  const host = { ...ts.sys, readDirectory: () => [], onUnRecoverableConfigFileDiagnostic() {} };
  const options = ts.getParsedCommandLineOfConfigFile(config, {}, host)?.options;
  if (!options?.emitDecoratorMetadata || !options.experimentalDecorators) return;
  const compilerOptions: TypeScript.CompilerOptions = {
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
    target: options.target ?? ts.ScriptTarget.ES2022,
    useDefineForClassFields: options.useDefineForClassFields,
    strict: options.strict,
    strictNullChecks: options.strictNullChecks,
    esModuleInterop: true,
    // Metadata may name an imported interface, which only a `require` lets pass as undefined.
    module: ts.ModuleKind.CommonJS,
  };
  return (source, path) => {
    if (!/\.[cm]?ts$/.test(path) || !/(^|\s)@\w/.test(source)) return undefined;
    const { outputText, diagnostics = [] } = ts.transpileModule(source, {
      compilerOptions,
      fileName: 'model.ts',
      reportDiagnostics: true,
    });
    // esbuild reports a syntax error, with its place.
    return diagnostics.some(({ file }) => file) ? undefined : outputText;
  };
}

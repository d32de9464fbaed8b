import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import type * as TypeScript from 'typescript';
import { isTypeScript } from './file-kinds';
import type { Project } from './projects';

function typeScriptNear(path: string): typeof TypeScript | undefined {
  try {
    const ts = createRequire(path)('typescript') as typeof TypeScript;
    return typeof ts.createProgram === 'function' ? ts : undefined;
  } catch {
    return undefined;
  }
}

function compilerOptionsOf(ts: typeof TypeScript, project: Project): TypeScript.CompilerOptions {
  const host = { ...ts.sys, readDirectory: () => [], onUnRecoverableConfigFileDiagnostic() {} };
  const own = ts.getParsedCommandLineOfConfigFile(project.path, {}, host)?.options ?? {};
  return {
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
    target: ts.ScriptTarget.ES2022,
    useDefineForClassFields:
      own.useDefineForClassFields ?? (own.target ?? Infinity) >= ts.ScriptTarget.ES2022,
    strict: own.strict,
    strictNullChecks: own.strictNullChecks,
    baseUrl: own.baseUrl,
    paths: own.paths,
    pathsBasePath: own.pathsBasePath ?? dirname(project.path),
    // What is left is esbuild's work, and it looks at one file at a time.
    module: ts.ModuleKind.Preserve,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    jsx: ts.JsxEmit.Preserve,
    preserveConstEnums: true,
    lib: ['lib.es2022.d.ts'],
    types: [],
  };
}

/**
 * esbuild cannot honour `emitDecoratorMetadata`, on which a model may rely for its types. Where a
 * project asks for it, its own TypeScript compiles the files that have decorators.
 * @internal
 */
export class MetadataCompiler {
  private readonly programs = new Map<Project, TypeScript.Program>();

  constructor(private readonly entry: string) {}

  /** Gives JavaScript, or undefined to leave the file to esbuild. */
  compile(source: string, path: string, project: Project): string | undefined {
    const { emitDecoratorMetadata, experimentalDecorators } = project.options;
    if (!emitDecoratorMetadata || !experimentalDecorators) return undefined;
    if (!isTypeScript(path) || !/(^|[\s{;])@[\w(]/.test(source)) return undefined;
    const ts = typeScriptNear(project.path) ?? typeScriptNear(this.entry);
    if (!ts) return undefined;
    // Only a whole program knows whether an imported name is a class, an alias or an interface.
    let program = this.programs.get(project);
    if (!program?.getSourceFile(path)) {
      const roots = [...(program?.getRootFileNames() ?? []), path];
      program = ts.createProgram(roots, compilerOptionsOf(ts, project), undefined, program);
      this.programs.set(project, program);
    }
    const file = program.getSourceFile(path);
    // esbuild reports a syntax error, with its place.
    if (!file || program.getSyntacticDiagnostics(file).length) return undefined;
    let code: string | undefined;
    program.emit(file, (_name, text) => (code = text));
    return code;
  }
}

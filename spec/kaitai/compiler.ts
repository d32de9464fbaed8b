import { join } from 'node:path';
import * as bytetag from 'bytetag';
import * as node from 'bytetag/node';
import ts from 'typescript';

const ROOT = join(__dirname, '..', '..');

export const MODES = {
  standard: {},
  legacy: { experimentalDecorators: true, emitDecoratorMetadata: true },
};

/** Generated files, by their names without the extension. */
export type Sources = Map<string, string>;

/** Returns a function that runs one of the files, and gives its exports. */
export function moduleLoader(sources: Sources, mode: ts.CompilerOptions = {}) {
  const loaded = new Map<string, object>([
    ['bytetag', bytetag],
    ['bytetag/node', node],
  ]);
  const compilerOptions = {
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.CommonJS,
    ...mode,
  };
  return function load(specifier: string): Record<string, bytetag.Class> {
    const name = specifier.replace(/^\.\/|\.js$/g, '');
    if (!loaded.has(name)) {
      if (!sources.has(name)) throw new Error(`no module ${specifier}`);
      loaded.set(name, {});
      const { outputText } = ts.transpileModule(sources.get(name)!, { compilerOptions });
      new Function('require', 'exports', outputText)(load, loaded.get(name));
    }
    return loaded.get(name) as never;
  };
}

/** Checks beyond `strict` that new projects often have. */
const STRICTER = {
  noUnusedLocals: true,
  noUnusedParameters: true,
  noUncheckedIndexedAccess: true,
  exactOptionalPropertyTypes: true,
  noImplicitOverride: true,
  isolatedModules: true,
};

const libraryFiles = new Map<string, ts.SourceFile | undefined>();

/** What `tsc --strict` says about the files, and each `any` in them. */
export function typeErrors(sources: Sources, mode: ts.CompilerOptions = {}): string[] {
  const { config } = ts.readConfigFile(join(ROOT, 'tsconfig.json'), ts.sys.readFile);
  const base = ts.parseJsonConfigFileContent(config, ts.sys, ROOT).options;
  const options = { ...base, ...STRICTER, ...mode };
  const pathOf = (name: string) => join(ROOT, `${name}.ts`).replaceAll('\\', '/');
  const files = new Map([...sources].map(([name, source]) => [pathOf(name), source]));
  const host = ts.createCompilerHost(options);
  const { getSourceFile } = host;
  host.fileExists = (path) => files.has(path) || ts.sys.fileExists(path);
  host.readFile = (path) => files.get(path) ?? ts.sys.readFile(path);
  host.directoryExists = undefined;
  host.getSourceFile = (path, ...rest) => {
    if (files.has(path)) return getSourceFile(path, ...rest);
    if (!libraryFiles.has(path)) libraryFiles.set(path, getSourceFile(path, ...rest));
    return libraryFiles.get(path);
  };
  const program = ts.createProgram([...files.keys()], options, host);
  return [...sources.keys()].flatMap((name) => {
    const file = program.getSourceFile(pathOf(name))!;
    const place = (start = 0) => `${name}.ts:${file.getLineAndCharacterOfPosition(start).line + 1}`;
    const errors = [
      ...program.getSyntacticDiagnostics(file),
      ...program.getSemanticDiagnostics(file),
    ].map(
      ({ start, messageText }) =>
        `${place(start)}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`,
    );
    const visit = (each: ts.Node) => {
      if (each.kind === ts.SyntaxKind.AnyKeyword) errors.push(`${place(each.pos)}: any`);
      ts.forEachChild(each, visit);
    };
    visit(file);
    return errors;
  });
}

import { join } from 'node:path';
import ts from 'typescript';
import { type Example, ROOT } from './pages';

/** Returns a function that lists an example's type errors. Each decorator mode is one program. */
export function typeChecker(examples: Example[]): (example: Example) => string[] {
  const { config } = ts.readConfigFile(join(ROOT, 'tsconfig.json'), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, ROOT);
  const pathOf = (example: Example) =>
    join(ROOT, `example-${examples.indexOf(example)}.mts`).replaceAll('\\', '/');
  const sources = new Map(examples.map((example) => [pathOf(example), example.source]));
  const parsed = new Map<string, ts.SourceFile | undefined>();
  const host = ts.createCompilerHost(options);
  const { getSourceFile } = host;
  host.readFile = (path) => sources.get(path) ?? ts.sys.readFile(path);
  host.getSourceFile = (path, ...rest) => {
    if (!parsed.has(path)) parsed.set(path, getSourceFile(path, ...rest));
    return parsed.get(path);
  };

  const programs = new Map<boolean, ts.Program>();
  function programFor(experimentalDecorators: boolean): ts.Program {
    if (!programs.has(experimentalDecorators)) {
      const roots = examples.filter((it) => it.experimentalDecorators === experimentalDecorators);
      const settings = { ...options, experimentalDecorators };
      programs.set(experimentalDecorators, ts.createProgram(roots.map(pathOf), settings, host));
    }
    return programs.get(experimentalDecorators)!;
  }

  return (example) => {
    const program = programFor(example.experimentalDecorators);
    const file = program.getSourceFile(pathOf(example))!;
    return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map(
      ({ start = 0, messageText }) => {
        const line = file.getLineAndCharacterOfPosition(start).line + 1;
        return `${example.page}:${line}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`;
      },
    );
  };
}

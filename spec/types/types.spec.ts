// A fixture's line that ends in `// error: text` must fail with that text, and no other may fail.
// With `// only: text`, there must be just one error, and the text must be in its short first line.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';

const ROOT = join(__dirname, '..', '..');
const FOLDER = join(__dirname, 'fixtures');
const FIXTURES = readdirSync(FOLDER);

const { config } = ts.readConfigFile(join(ROOT, 'tsconfig.json'), ts.sys.readFile);
const { options } = ts.parseJsonConfigFileContent(config, ts.sys, ROOT);

function errorsByLine(program: ts.Program, file: ts.SourceFile) {
  const errors = new Map<number, string[]>();
  const diagnostics = [
    ...program.getSyntacticDiagnostics(file),
    ...program.getSemanticDiagnostics(file),
  ];
  for (const { start, messageText } of diagnostics) {
    const { line } = file.getLineAndCharacterOfPosition(start);
    errors.set(line, [
      ...(errors.get(line) ?? []),
      ts.flattenDiagnosticMessageText(messageText, '\n'),
    ]);
  }
  return errors;
}

describe.each([false, true])('experimentalDecorators: %p', (experimentalDecorators) => {
  let program: ts.Program;
  beforeAll(() => {
    const paths = FIXTURES.map((name) => join(FOLDER, name));
    program = ts.createProgram(paths, { ...options, experimentalDecorators });
  });

  test.each(FIXTURES)('%s', (name) => {
    const file = program.getSourceFile(join(FOLDER, name));
    const errors = errorsByLine(program, file);
    const surprises = file.text.split('\n').flatMap((source, line) => {
      const [, kind, expected] = /\/\/ (error|only): (.+)/.exec(source) ?? [];
      const actual = errors.get(line);
      const [headline] = actual?.length === 1 ? actual[0].split('\n') : [''];
      const said = kind === 'only' ? headline.slice(0, 160) : actual?.join(' ');
      const right = expected ? said?.includes(expected.trim()) : !actual;
      return right ? [] : [`${line + 1}: ${source.trim()} => ${actual ?? 'compiles'}`];
    });
    expect(surprises).toEqual([]);
  });
});

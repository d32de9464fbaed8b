import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import ts from 'typescript';
import { entryPoints } from '../../.ci/build/entries';
import { type Example, ROOT } from './pages';

/** Any example may use this class. */
const POINT = 'class Point { @U8 x = 0; @U8 y = 0; }';

/** The entry points whose names any example may use. Those of its own entry point come first. */
const COMMON = ['bytetag', 'bytetag/node', 'bytetag/json'];

export interface PublicFunction {
  name: string;
  specifier: string;
  tags: ts.JSDocTag[];
}

const { config } = ts.readConfigFile(join(ROOT, 'tsconfig.json'), ts.sys.readFile);
const { options } = ts.parseJsonConfigFileContent(config, ts.sys, ROOT);
const entries = new Map<string, string>(
  entryPoints().map(({ file }) => [
    `bytetag/${file}`.replace(/\/index$/, ''),
    join(ROOT, 'lib', `${file}.ts`),
  ]),
);
const program = ts.createProgram([...entries.values()], options);
const checker = program.getTypeChecker();

function exportsOf(specifier: string): ts.Symbol[] {
  const file = program.getSourceFile(entries.get(specifier)!)!;
  return checker.getExportsOfModule(checker.getSymbolAtLocation(file)!);
}

function original(symbol: ts.Symbol): ts.Symbol {
  return symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}

/** Every exported function and decorator, and the functions of `codec`. */
export function publicFunctions(): PublicFunction[] {
  return [...entries.keys()].flatMap((specifier) =>
    exportsOf(specifier)
      .map(original)
      .filter(({ flags }) => flags & ts.SymbolFlags.Value)
      .flatMap((each) =>
        each.name === 'codec' ? checker.getTypeOfSymbol(each).getProperties() : each,
      )
      .map((each) => ({
        name: each.name,
        specifier,
        tags: (each.declarations ?? []).flatMap((node) => ts.getJSDocTags(node)),
        callable: checker.getTypeOfSymbol(each).getCallSignatures().length > 0,
      }))
      .filter(({ tags, callable }) => callable || tags.some(isExample)),
  );
}

export function isExample(tag: ts.JSDocTag): boolean {
  return tag.tagName.text === 'example';
}

function importsFor(own: string): string {
  const taken = new Set<string>();
  return [...new Set([own, ...COMMON])]
    .map((specifier) => {
      const fresh = exportsOf(specifier).filter(({ name }) => !taken.has(name) && taken.add(name));
      const names = fresh.map((each) =>
        original(each).flags & ts.SymbolFlags.Value ? each.name : `type ${each.name}`,
      );
      return `import { ${names.join(', ')} } from '${specifier}';`;
    })
    .join('');
}

/**
 * Editors take a bare decorator in a comment for a tag, so such lines are in backticks. They are a
 * class, or its fields. A new instance of it must save and load.
 */
function codeOf(tag: ts.JSDocTag): string[] {
  const lines = ts.getTextOfJSDocComment(tag.comment)!.split('\n');
  if (!lines.every((line) => /^`[^`]+`$/.test(line))) {
    return lines.filter((line) => !line.startsWith('```'));
  }
  const text = lines.map((line) => line.slice(1, -1)).join(' ');
  const [, name = 'Example'] = /\bclass (\w+)/.exec(text) ?? [];
  const declaration = name === 'Example' ? `class Example { ${text} }` : text;
  return [`${declaration} decode(${name}, encode(new ${name}()));`];
}

/** The examples of each source file, as one program in which each keeps its line. */
export function examplesIn(functions: PublicFunction[]): Example[] {
  const files = new Map<string, string[]>();
  for (const { specifier, tags } of functions) {
    for (const tag of tags.filter(isExample)) {
      const file = tag.getSourceFile();
      if (!files.has(file.fileName)) {
        const blank = readFileSync(file.fileName, 'utf8').split('\n').fill('');
        files.set(file.fileName, blank.fill(importsFor(specifier) + POINT, 0, 1));
      }
      const [first, ...rest] = codeOf(tag);
      const { line } = file.getLineAndCharacterOfPosition(tag.getStart());
      files.get(file.fileName)!.splice(line, rest.length + 2, `{ ${first}`, ...rest, '}');
    }
  }
  return [...files].map(([path, lines]) => ({
    page: relative(ROOT, path),
    line: 1,
    source: lines.join('\n'),
    experimentalDecorators: false,
  }));
}

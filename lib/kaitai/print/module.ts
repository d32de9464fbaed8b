import { findCodePage } from '../../node/code-pages';
import {
  type Description,
  isAttribute,
  type TypeSpec,
  typesIn,
  withImports,
} from '../load/description';
import { located, type Place, quote } from '../problem';
import { structsIn } from '../resolve/content';
import { hasWideConstants, type ValueType } from '../resolve/value-type';
import { stringLiteral } from '../translate/code';
import { type Helper, type HelperName, HELPERS } from '../translate/helpers';
import { claim, pascalCase } from '../translate/names';
import type { Target } from '../translate/scope';
import { type Declaration, exportedName, nameDeclarations, reservedNames } from './declared-names';

export const LATIN1 = "'latin1'";
const PLAIN_TYPES = {
  float: 'number',
  bool: 'boolean',
  str: 'string',
  bytes: 'Uint8Array',
  nothing: 'undefined',
  any: 'unknown',
  object: 'object',
};

/** One file of output: the names in it, and what it must import. */
export class Module implements Target {
  readonly warnings = new Set<string>();
  /** The classes, each after those that it holds, as far as recursion allows. */
  readonly types: TypeSpec[];
  private readonly taken = reservedNames();
  private readonly names: Map<Declaration, string>;
  private readonly imports = new Map<string, Map<string, string>>();
  private readonly helpers = new Set<HelperName>();

  constructor(readonly descriptions: Description[]) {
    this.names = nameDeclarations(descriptions, this.taken);
    this.types = inOrderOfUse(descriptions.flatMap(({ root }) => typesIn(root)));
  }

  library(name: string): string {
    this.importsFrom('bytetag').set(name, name);
    return name.replace('type ', '');
  }

  nodeLibrary(name: string): string {
    this.importsFrom('bytetag/node').set(name, name);
    return name;
  }

  helper(name: HelperName): string {
    const { library = [], helpers = [] }: Helper = HELPERS[name];
    for (const each of library) this.library(each);
    for (const each of helpers) this.helper(each as HelperName);
    this.helpers.add(name);
    return name;
  }

  nameOf(declaration: Declaration): string {
    if (!this.names.has(declaration)) {
      const { id } = declaration.description.root;
      this.names.set(declaration, this.importName(id, exportedName(declaration)));
    }
    return this.names.get(declaration)!;
  }

  /** Imports a name from the file of another description, or from one that the user writes. */
  importName(file: string, name: string): string {
    const names = this.importsFrom(`./${file}.js`);
    if (!names.has(name)) {
      names.set(name, claim(this.taken.has(name) ? pascalCase(file) + name : name, this.taken));
    }
    return names.get(name)!;
  }

  /** Whether a declaration has its value by the time that the decorators of `user` run. */
  isDefinedBefore(declaration: Declaration, user: TypeSpec): boolean {
    const { description } = declaration;
    if (!this.descriptions.includes(description))
      return !withImports(description).includes(user.description);
    return (
      declaration.kind === 'enum' || this.types.indexOf(declaration) < this.types.indexOf(user)
    );
  }

  typeText(type: ValueType): string {
    const text = this.presentTypeText(type);
    return type.optional && type.kind !== 'any' && type.kind !== 'nothing'
      ? `${text} | undefined`
      : text;
  }

  encoding(name: string, at: Place): string {
    const literal = stringLiteral(name.toLowerCase());
    const plain = name.toLowerCase().replace(/[-_ ]/g, '');
    // Kaitai's JavaScript parsers read any byte of ASCII text as the character of that number.
    if (/^((us)?ascii|latin1|iso88591)$/.test(plain)) return LATIN1;
    if (/^(utf8|utf16(le|be)?)$/.test(plain)) return literal;
    if (/^ucs2(le|be)?$/.test(plain)) return `'utf-16${plain.slice(4)}'`;
    if (isCodePage(name)) {
      this.importsFrom('bytetag/node');
      return literal;
    }
    this.warn(at, `unknown encoding ${quote(name)}; text in it cannot be read`);
    return `${this.helper('unknownEncoding')}(${stringLiteral(name)})`;
  }

  warn(at: Place, cause: string): void {
    this.warnings.add(located(at, cause));
  }

  printImports(): string {
    const rank = (path: string): string => (path[0] === '.' ? `z${path}` : path);
    const bare = (name: string): string => name.replace('type ', '');
    return [...this.imports]
      .sort(([a], [b]) => (rank(a) < rank(b) ? -1 : 1))
      .map(([path, names]) => {
        const list = [...names]
          .sort(([a], [b]) => (bare(a) < bare(b) ? -1 : 1))
          .map(([name, local]) => (name === local ? name : `${name} as ${local}`));
        return list.length ? `import { ${list.join(', ')} } from '${path}';` : `import '${path}';`;
      })
      .join('\n');
  }

  printHelpers(): string[] {
    const used = Object.entries(HELPERS).filter(([name]) => this.helpers.has(name as HelperName));
    return used.map(([, { source }]) => source.replace(/^ {6}/gm, '').trim());
  }

  private importsFrom(path: string): Map<string, string> {
    if (!this.imports.has(path)) this.imports.set(path, new Map());
    return this.imports.get(path)!;
  }

  private presentTypeText(type: ValueType): string {
    switch (type.kind) {
      case 'int':
        return type.held === 'either' ? 'number | bigint' : type.held;
      case 'enum': {
        const plain = type.int.held === 'number' || hasWideConstants(type.spec);
        return this.nameOf(type.spec) + (plain ? '' : ' | bigint');
      }
      case 'array':
        return `(${this.typeText(type.of)})[]`;
      case 'struct':
        return this.nameOf(type.type);
      case 'opaque':
        return this.importName(type.id, pascalCase(type.id));
      case 'union':
        return [...new Set(type.of.map((each) => this.typeText(each)))].join(' | ');
      case 'stream':
        return this.library('type ContextWindow');
      default:
        return PLAIN_TYPES[type.kind];
    }
  }
}

function isCodePage(name: string): boolean {
  try {
    return !!findCodePage(name, true);
  } catch {
    return false;
  }
}

function inOrderOfUse(types: TypeSpec[]): TypeSpec[] {
  const pending = new Set(types);
  const ordered: TypeSpec[] = [];
  const visit = (type: TypeSpec): void => {
    if (!pending.delete(type)) return;
    type.members.filter(isAttribute).flatMap(structsIn).forEach(visit);
    ordered.push(type);
  };
  types.forEach(visit);
  return ordered;
}

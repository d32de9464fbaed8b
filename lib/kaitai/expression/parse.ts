import type { Place } from '../problem';
import { Scanner } from './scanner';
import type { Call, Expression, Node, Operator, TypeName } from './syntax';

/** From the loosest to the tightest. Unlike in C, `a & 1 == 0` compares `a & 1`. */
const LEVELS: (Operator[] | 'not')[] = [
  ['or'],
  ['and'],
  'not',
  ['==', '!=', '<', '<=', '>', '>='],
  ['|'],
  ['^'],
  ['&'],
  ['<<', '>>'],
  ['+', '-'],
  ['*', '/', '%'],
];

/** Bounds the height of a tree, since every later stage recurses through it. */
const MAX_HEIGHT = 150;

export function parseExpression(source: string, at: Place): Expression {
  const parser = new Parser(source, at);
  const node = parser.expression();
  parser.expectEnd();
  return { node, source, at };
}

/** Parses `a::b(1, 2)`, or with a dot as the separator, `a.b(1, 2)`. */
export function parseCall(source: string, at: Place, separator: '::' | '.'): Call {
  const parser = new Parser(source, at);
  const path = parser.path(separator);
  const args = parser.take('(') ? parser.list(')') : [];
  parser.expectEnd();
  return { path, args: args.map((node) => ({ node, source, at })), at };
}

export function parseTypeName(source: string, at: Place): TypeName {
  const parser = new Parser(source, at);
  const name = parser.typeName();
  parser.expectEnd();
  return name;
}

class Parser extends Scanner {
  private height = 0;

  expression(): Node {
    const { height } = this;
    this.deepen();
    let node = this.binary(0);
    if (this.take('?')) {
      const yes = this.expression();
      this.expect(':');
      node = { kind: 'choice', test: node, yes, no: this.expression() };
    }
    this.height = height;
    return node;
  }

  list(close: string): Node[] {
    const items = [];
    while (!this.take(close)) {
      items.push(this.expression());
      if (this.take(',')) continue;
      this.expect(close);
      break;
    }
    return items;
  }

  path(separator: string): string[] {
    // An empty first name stands for the top level, as in `::a::b`.
    const path = separator === '::' && this.take(separator) ? ['', this.name()] : [this.name()];
    while (this.take(separator)) path.push(this.name());
    return path;
  }

  typeName(): TypeName {
    const path = this.path('::');
    const array = !!this.take('[');
    if (array) this.expect(']');
    return { path, array };
  }

  private deepen(): void {
    if (++this.height > MAX_HEIGHT) this.fail('it is nested too deeply');
  }

  private binary(level: number): Node {
    const operators = LEVELS[level];
    if (!operators) return this.unary();
    const { height } = this;
    let node: Node;
    if (operators !== 'not') {
      node = this.binary(level + 1);
      for (let operator; (operator = this.take(...operators));) {
        this.deepen();
        node = { kind: 'binary', operator, left: node, right: this.binary(level + 1) };
      }
    } else if (this.take('not')) {
      this.deepen();
      node = { kind: 'unary', operator: 'not', of: this.binary(level) };
    } else node = this.binary(level + 1);
    this.height = height;
    return node;
  }

  private unary(): Node {
    const operator = this.take('-', '~', '+');
    if (!operator) return this.suffixes(this.atom());
    this.deepen();
    const of = this.unary();
    return operator === '+' ? of : { kind: 'unary', operator, of };
  }

  private suffixes(of: Node): Node {
    const symbol = this.take('.', '[');
    if (!symbol) return of;
    this.deepen();
    if (symbol === '[') {
      const index = this.expression();
      this.expect(']');
      return this.suffixes({ kind: 'index', of, index });
    }
    const name = this.name();
    if (name === 'as' && this.take('<')) {
      return this.suffixes({ kind: 'cast', of, type: this.typeArgument() });
    }
    return this.suffixes({ kind: 'member', of, name, args: this.take('(') ? this.list(')') : [] });
  }

  private typeArgument(): TypeName {
    const type = this.typeName();
    this.expect('>');
    return type;
  }

  private atom(): Node {
    if (this.take('(')) {
      const inner = this.expression();
      this.expect(')');
      return inner;
    }
    if (this.take('[')) return { kind: 'list', items: this.list(']') };
    if (this.takeText('f"')) return this.format();
    return this.text() ?? this.number() ?? this.named();
  }

  /** Literals that stand side by side are one text. */
  private text(): Node | undefined {
    let value: string | undefined;
    for (let mark; (mark = this.take('"', "'"));) {
      value = (value ?? '') + this.characters(mark, mark === '"')[0];
    }
    return value === undefined ? undefined : { kind: 'str', value };
  }

  private format(): Node {
    const parts: Node[] = [];
    for (;;) {
      const [value, stop] = this.characters('"{', true);
      if (value) parts.push({ kind: 'str', value });
      if (stop === '"') return { kind: 'format', parts };
      parts.push(this.expression());
      this.expect('}');
    }
  }

  private named(): Node {
    if (this.take('::')) return this.constant('');
    const name = this.name('a value');
    if (name === 'true' || name === 'false') return { kind: 'bool', value: name === 'true' };
    if (/^(and|or|not)$/.test(name)) this.fail(`expected a value, found "${name}"`);
    if (/^(bit)?sizeof$/.test(name) && this.take('<')) {
      return { kind: 'sizeof', type: this.typeArgument(), bits: name === 'bitsizeof' };
    }
    return this.take('::') ? this.constant(name) : { kind: 'name', name };
  }

  private constant(first: string): Node {
    const path = [first, this.name()];
    while (this.take('::')) path.push(this.name());
    return { kind: 'enum', label: path.pop()!, path };
  }
}

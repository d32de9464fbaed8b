import fc from 'fast-check';
import { parseCall, parseExpression } from '../../lib/kaitai/expression/parse';
import type { Node } from '../../lib/kaitai/expression/syntax';
import { DescriptionError } from '../../lib/kaitai/problem';

const AT = { file: 'a.ksy', line: 7 };
const parse = (source: string) => parseExpression(source, AT).node;

/** Prints a tree with every bracket, so that it shows how an expression was grouped. */
function print(node: Node): string {
  const all = (nodes: Node[]) => nodes.map(print).join(', ');
  switch (node.kind) {
    case 'int':
    case 'bool':
      return `${node.value}`;
    case 'float':
      return node.value.toExponential();
    case 'str':
      return `"${node.value.replace(/\W/g, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, '0')}`)}"`;
    case 'format':
      return `f"${node.parts.map((part) => `{${print(part)}}`).join('')}"`;
    case 'list':
      return `[${all(node.items)}]`;
    case 'name':
      return node.name;
    case 'enum':
      return [...node.path, node.label].join('::');
    case 'sizeof':
      return `${node.bits ? 'bit' : ''}sizeof<${node.type.path.join('::')}>`;
    case 'member':
      return `${print(node.of)}.${node.name}${node.args.length ? `(${all(node.args)})` : ''}`;
    case 'index':
      return `${print(node.of)}[${print(node.index)}]`;
    case 'cast':
      return `${print(node.of)}.as<${node.type.path.join('::')}${node.type.array ? '[]' : ''}>`;
    case 'unary':
      return `(${node.operator} ${print(node.of)})`;
    case 'binary':
      return `(${print(node.left)} ${node.operator} ${print(node.right)})`;
    case 'choice':
      return `(${print(node.test)} ? ${print(node.yes)} : ${print(node.no)})`;
  }
}

test.each([
  ['1 + 2 * 3 - 4', '((1 + (2 * 3)) - 4)'],
  ['a & 2 != 0', '((a & 2) != 0)'],
  ['a | b ^ c & d << 1 + 1', '(a | (b ^ (c & (d << (1 + 1)))))'],
  ['not a == b or c and d', '((not (a == b)) or (c and d))'],
  ['-a % 4', '((- a) % 4)'],
  ['a ? b : c ? d : e', '(a ? b : (c ? d : e))'],
  ['a?x::y:z::w', '(a ? x::y : z::w)'],
  ['nothing or_else', undefined],
  ['notable.order', 'notable.order'],
  ['0x_ff_FF + 0b1_0 + 0o17 + 1_000', '(((65535 + 2) + 15) + 1000)'],
  ['0xffff_ffff_ffff_ffff', '18446744073709551615'],
  ['0x1e+2', '(30 + 2)'],
  ['1.to_s', '1.to_s'],
  ['[1.5, .5, 2., 1e3, ]', '[1.5e+0, 5e-1, 2e+0, 1e+3]'],
  ['a.as<b::c[]>[0].as<u1>>1', '(a.as<b::c[]>[0].as<u1> > 1)'],
  ['sizeof<a::b> < sizeof', '(sizeof<a::b> < sizeof)'],
  [String.raw`"a\n\101\u00e9" 'b\n'`, String.raw`"a\u000aA\u00e9b\u005cn"`],
  ['f"a{b + "}"}c"', String.raw`f"{"a"}{(b + "\u007d")}{"c"}"`],
])('%s', (source, grouped) => {
  if (grouped) expect(print(parse(source))).toBe(grouped);
  else expect(() => parse(source)).toThrow('expected an operator');
});

test.each([
  ['1 +', 'expected a value, found the end'],
  ['(1', 'expected ")", found the end'],
  ['a && b', 'expected a value, found "& b"'],
  ['a = 1', 'expected an operator, found "= 1"'],
  ['"a', 'the text has no closing quote'],
  [String.raw`"\q"`, 'expected an escape'],
  ['0x1_0000_0000_0000_0000', 'does not fit in 64 bits'],
  ['('.repeat(100_000), 'nested too deeply'],
  ['-'.repeat(100_000), 'nested too deeply'],
  [`1${'+1'.repeat(100_000)}`, 'nested too deeply'],
  [`a${'.a'.repeat(100_000)}`, 'nested too deeply'],
])('mistake %#', (source, cause) => {
  expect(() => parse(source)).toThrow(/^a\.ksy:7: bad expression /);
  expect(() => parse(source)).toThrow(cause);
});

test('a call has a path and arguments', () => {
  const { path, args } = parseCall('a::b(1, [2, 3])', AT, '::');
  expect([path, args.map(({ node }) => print(node))]).toEqual([
    ['a', 'b'],
    ['1', '[2, 3]'],
  ]);
});

describe('fuzzing', () => {
  const name = fc.constantFrom('a', 'not_a', 'or1', '_io', 'as', 'f', 'e', 'true_');
  const path = fc.array(name, { minLength: 1, maxLength: 3 });
  const of = (kind: string, parts: object) =>
    fc.record({ kind: fc.constant(kind), ...parts }, { noNullPrototype: true });
  const operators = '+ - * / % << >> & | ^ == != < <= > >= and or'.split(' ');
  const { tree } = fc.letrec((tie) => {
    const [node, nodes] = [tie('tree'), fc.array(tie('tree'), { maxLength: 3 })];
    return {
      tree: fc.oneof(
        { maxDepth: 5 },
        fc.oneof(
          of('int', { value: fc.bigInt(0n, 2n ** 64n - 1n), radix: fc.constant(10) }),
          of('float', { value: fc.double({ min: 0, noNaN: true, noDefaultInfinity: true }) }),
          of('str', { value: fc.string({ unit: 'binary' }) }),
          of('name', { name }),
          of('enum', { path, label: name }),
        ),
        of('list', { items: nodes }),
        of('format', { parts: nodes }),
        of('member', { of: node, name: name.filter((each) => each !== 'as'), args: nodes }),
        of('index', { of: node, index: node }),
        of('cast', { of: node, type: fc.record({ path, array: fc.boolean() }) }),
        of('unary', { operator: fc.constantFrom('-', '~', 'not'), of: node }),
        of('binary', { operator: fc.constantFrom(...operators), left: node, right: node }),
        of('choice', { test: node, yes: node, no: node }),
      ),
    };
  });

  test('any tree that is printed parses to itself', () => {
    fc.assert(
      fc.property(tree, (node) => void expect(parse(print(node as Node))).toEqual(node)),
      { numRuns: 2000, seed: 1 },
    );
  });

  test('any text gives a tree or an error with its line', () => {
    const words = [
      ...operators,
      ...'( ) [ ] { } , . ? : :: " \' f" \\ _ a 0 0x 0b 9 e not as sizeof'.split(' '),
      ' ',
    ];
    const soup = fc
      .array(fc.constantFrom(...words), { maxLength: 8 })
      .map((parts) => parts.join(''));
    const mutant = fc
      .tuple(tree, fc.nat(), fc.nat(2), fc.constantFrom('', ...words))
      .map(([node, place, cut, word]) => {
        const text = print(node as Node);
        const at = place % text.length;
        return text.slice(0, at) + word + text.slice(at + cut);
      });
    const outcomes = { parsed: 0, refused: 0 };
    for (const source of fc.sample(fc.oneof(soup, mutant, fc.string()), {
      numRuns: 20_000,
      seed: 1,
    })) {
      try {
        parse(source);
        outcomes.parsed++;
      } catch (error) {
        if (!(error instanceof DescriptionError)) throw new Error(source, { cause: error });
        outcomes.refused++;
      }
    }
    expect(Math.min(outcomes.parsed, outcomes.refused)).toBeGreaterThan(1000);
  });
});

import { decode, fromHex } from 'bytetag';
import fc from 'fast-check';
import { moduleLoader, typeErrors } from './compiler';
import { imported } from './support';

const FIELDS = { a: 'u1', b: 's1', c: 'u4', d: 's4', e: 'u8', f: 's8', g: 'b48' };

/** A model with the fields above, and each expression as the instance `v0`, `v1` and so on. */
function withValues(expressions: string[]) {
  const { source } = imported(
    JSON.stringify({
      seq: Object.entries(FIELDS).map(([id, type]) => ({ id, type })),
      instances: Object.fromEntries(expressions.map((value, i) => [`v${i}`, { value }])),
      enums: { pet: { 1: 'cat', 2: 'dog' } },
    }).replace(
      /^\{"seq":(.*),"instances":(.*),"enums":(.*)\}$/,
      'seq: $1\ninstances: $2\nenums: $3',
    ),
  );
  const sources = new Map([['sample', source]]);
  return { Sample: moduleLoader(sources)('sample').Sample, errors: typeErrors(sources) };
}

describe('the meaning of expressions', () => {
  // a = 200, b = -7, c = 2^32 - 1, d = -2^31, e = 2^64 - 1, f = -2, g = 2^40
  const bytes = fromHex('c8 f9 ffffffff 80000000 ffffffffffffffff fffffffffffffffe 010000000000');
  const table: [string, unknown][] = [
    ['b / 2', -4],
    ['b % 3', 2],
    ['-a % 4', 0],
    ['f / 3', -1n],
    ['f % 5', 3],
    ['a / 3.0 > 66.6', true],
    ['a << 24', 0xc800_0000],
    ['c >> 1', 0x7fff_ffff],
    ['d >> 31', -1],
    ['c & 0xffff_0000', 0xffff_0000],
    ['g | 1', 2 ** 40 + 1],
    ['~a', -201],
    ['c * c', 0xffff_fffe_0000_0001n],
    ['e - 1', 0xffff_ffff_ffff_fffen],
    ['e & 0xff', 255],
    ['e << 8', 0xffff_ffff_ffff_ff00n],
    ['1 << c', 0n],
    ['f == -2', true],
    ['a > 1 ? a : e', 200n],
    ['(-2.7).to_i', -2],
    ['e.to_s', '18446744073709551615'],
    ['"-ff".to_i(16)', -255],
    ['"añb".reverse.substring(0, 2)', 'bñ'],
    ['f"{a}-{\'x\'}"', '200-x'],
    ['[0xc3, 0xa9].to_s("UTF-8")', 'é'],
    ['[0x82].to_s("IBM437")', 'é'],
    ['[1, 2] < [1, 2, 0] and [2] > [1, 9]', true],
    ['[a, 1].as<bytes>', Uint8Array.of(200, 1)],
    ['[1, 2].as<u8[]>', [1n, 2n]],
    ['[a, e].max', 2n ** 64n - 1n],
    ['[a, 1.5].min', 1.5],
    ['["b", "a"].last', 'a'],
    ['pet::dog.to_i + true.to_i', 3],
    ['_sizeof + sizeof<u4> + bitsizeof<b3> + c._sizeof', 32 + 4 + 3 + 4],
    ['_io.size - _io.pos', 0],
    // TypeScript refuses comparisons whose outcome it knows.
    ['a != 1 or a != 2', true],
    ['a == 200 and a != 2', true],
    ['true == false or 1 == 2 or "a" == "b" or pet::cat == pet::dog', false],
    ['(a > 1 ? 1 : 2) == 3', false],
  ];
  let model;
  beforeAll(() => void (model = withValues(table.map(([source]) => source))));

  test('the code type-checks', () => expect(model.errors).toEqual([]));

  test.each(table.map((row, index) => [...row, index]))('%s', (_, expected, index) => {
    expect(decode(model.Sample, bytes)[`v${index}`]).toEqual(expected);
  });
});

test('random integer expressions agree with arithmetic on bigints', () => {
  type Term = { text: string; of(fields: object): bigint };
  const floor = (x, y) => (x - (((x % y) + y) % y)) / y;
  const operators = {
    '+': (x, y) => x + y,
    '-': (x, y) => x - y,
    '*': (x, y) => x * y,
    '/': floor,
    '%': (x, y) => x - y * floor(x, y),
    '&': (x, y) => x & y,
    '|': (x, y) => x | y,
    '^': (x, y) => x ^ y,
  };
  const literal = (value: bigint): Term => ({ text: `(${value})`, of: () => value });
  const field = (name: string): Term => ({ text: name, of: (fields) => BigInt(fields[name]) });
  const edges = [1n, 3n, 255n, -1n, -8n, 2n ** 31n, 2n ** 32n - 1n, 2n ** 53n, 2n ** 63n];
  const count = fc.oneof(
    fc.bigInt(0n, 63n).map(literal),
    fc.constant<Term>({ text: '(a & 63)', of: (fields) => field('a').of(fields) & 63n }),
  );
  const shift = (x: bigint, y: bigint) => (x < 0n ? BigInt.asIntN : BigInt.asUintN)(64, x << y);
  const { term } = fc.letrec<{ term: Term }>((tie) => {
    const combine = (symbol, right, apply) =>
      fc.tuple(tie('term'), right).map(([x, y]: [Term, Term]) => ({
        text: `(${x.text} ${symbol} ${y.text})`,
        of: (fields) => apply(x.of(fields), y.of(fields)),
      }));
    return {
      term: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom(...Object.keys(FIELDS).map(field), ...edges.map(literal)),
        ...Object.entries(operators).map(([symbol, apply]) => combine(symbol, tie('term'), apply)),
        combine('>>', count, (x, y) => x >> y),
        combine('<<', count, shift),
        tie('term').map((x) => ({ text: `(~${x.text})`, of: (fields) => ~x.of(fields) })),
      ),
    };
  });
  const terms = fc.sample(term, { numRuns: 600, seed: 1 });
  const { Sample, errors } = withValues(terms.map(({ text }) => text));
  expect(errors).toEqual([]);
  const byte = fc.oneof(fc.constantFrom(0, 0x7f, 0x80, 0xff), fc.nat(255));
  const inputs = fc.sample(fc.array(byte, { minLength: 32, maxLength: 32 }), {
    numRuns: 40,
    seed: 1,
  });
  let compared = 0;
  for (const input of [...inputs, Array(32).fill(0xff), Array(32).fill(0x80)]) {
    const value = decode(Sample, Uint8Array.from(input));
    terms.forEach(({ text, of }, index) => {
      let expected;
      try {
        expected = of(value);
      } catch {
        return; // It divides by zero.
      }
      if (BigInt(value[`v${index}`]) !== expected)
        throw new Error(`${text} is not ${expected} for ${input}`);
      compared++;
    });
  }
  expect(compared).toBeGreaterThan(15_000);
});

import { brokenLinks, examplesOf } from './pages';
import { Sandbox } from './sandbox';
import { typeChecker } from './type-check';

/** An example whose first line is line 3 of its page. */
function example(...lines: string[]) {
  return examplesOf({ name: 'a.md', text: ['# A', '```ts', ...lines, '```'].join('\n') })[0];
}

let sandbox: Sandbox;
beforeAll(() => {
  sandbox = new Sandbox();
});
afterAll(() => sandbox?.remove());

test('true claims pass, in an empty folder', () => {
  const truths = example(
    "import { readdirSync } from 'node:fs';",
    "import { fromHex } from 'bytetag';",
    "readdirSync('.'); // => []",
    'new (class { a = 1n })(); // => { a: 1n } // a remark',
    "const bytes = fromHex('0102'); // => Uint8Array.of(1, 2)",
    '[...bytes];',
    '// => [1,',
    '//     2]',
    "JSON.parse('{'); // throws: JSON",
    "await Promise.reject(new Error('too late')); // throws: late",
  );
  expect(() => sandbox.run(truths)).not.toThrow();
});

test.each([
  ['({ a: [1] }); // => { a: [2] }', 'a.md:3: expected { a: [2] }, got { a: [1] }'],
  ['({ a: 1, b: 2 }); // => { a: 1 }', 'a.md:3: expected { a: 1 }'],
  ['new Date(1); // => new Date(2)', 'a.md:3: expected new Date'],
  ['new Map([[1, 2]]); // => new Map([[1, 3]])', 'a.md:3: expected [[1, 3]]'],
  ['1; // throws: no', 'a.md:3: nothing was thrown'],
  ["JSON.parse('{'); // throws: YAML", 'a.md:3: expected an error with "YAML"'],
  ['if (Math.PI < 3) 1; // => 1', 'a.md:3: this line never ran'],
  ['class A {} // => 1', 'a.md:3: this claim follows no expression'],
  ['1; // => about one', 'a.md:3: what follows => is not an expression'],
  ["\nthrow new Error('plain');", 'a.md:4'],
])('%j fails with its line', (code, message) => {
  expect(() => sandbox.run(example(code))).toThrow(message);
});

test('examples are checked strictly, in their own decorator mode', () => {
  const model = ['declare const old: PropertyDecorator;', 'class A { @old a = 1; }'];
  const examples = [
    example('const text: string = null;'),
    example(...model),
    example('// experimentalDecorators', ...model),
  ];
  expect(examples.map(typeChecker(examples))).toEqual([
    ["a.md:3: Type 'null' is not assignable to type 'string'."],
    [expect.stringContaining('a.md:4: Unable to resolve signature')],
    [],
  ]);
});

test('links must lead to a file and a heading', () => {
  const text = '# The `@Top`\n[a](../LICENSE) [b](#the-top) `[c](code)`\n[d](gone.md) [e](#gone)';
  expect(brokenLinks({ name: 'docs/a.md', text })).toEqual([
    'docs/a.md:3: no file for gone.md',
    'docs/a.md:3: no heading for #gone',
  ]);
});

import { imported } from './support';

const field = (keys: string) => `seq:\n  - { id: n, type: u1 }\n  - { id: a, ${keys} }`;
const value = (expression: string) =>
  `seq: [{ id: n, type: u1 }]\ninstances:\n  a: { value: '${expression}' }`;

test.each([
  ['seq:\n  - id: a\n   type: u1', '3: invalid YAML'],
  ['seq: []\nseq: []', '2: invalid YAML: Map keys must be unique'],
  ['meta: { title: A }', '1: a description needs meta/id'],
  ['meta: { id: ../a }', '1: "../a" is no valid name'],
  [
    'meta:\n  id: a\n  imports:\n    - gone',
    '4: cannot find the import "gone": there is no gone.ksy',
  ],
  ['meta: { id: a, imports: [/x/gone] }', '1: cannot find the import "/x/gone"'],
  ['meta: { id: a }\nseq: [{ id: a, type: u2 }]', '2: u2 has no byte order'],
  ['meta: { id: a }\nseq: [{ id: a, type: strz }]', '2: strz needs an encoding'],
  ['\n\nsequence: []', '2: unknown key "sequence"; here go meta, params, seq'],
  ['seq: 4', '1: "seq" must be a list, not "4"'],
  ['seq:\n  - id: a\n    tpye: u1', '3: unknown key "tpye"'],
  ['types: &all { a: { types: *all } }', '1: too many aliases'],
  ['enums:\n  a: { x: y }', '2: a key of "a" must be an integer, not "x"'],
  [field('type: u3'), '3: unknown type "u3"'],
  [field('type: b65'), '3: b65 is too wide'],
  [field('type: u1, enum: pet'), '3: unknown enum "pet"'],
  [field('type: str'), '3: str needs size, size-eos or terminator'],
  [field('if: true'), '3: a needs a type, size, size-eos, terminator or contents'],
  [field('type: sample(1)'), '3: sample takes 0 arguments, not 1'],
  [field('size: 1, size-eos: true'), '3: size and size-eos exclude each other'],
  [field('size: 1, repeat: expr'), '3: repeat: expr needs repeat-expr'],
  [field('size: 1, repeat-until: _'), '3: repeat-until needs repeat: until'],
  [field('size: 1, process: xor'), '3: xor takes one argument'],
  [field('terminator: 256'), '3: "terminator" must be a byte'],
  [field('size: n +'), '3: bad expression "n +": expected a value, found the end'],
  [field('size: m'), '3: bad expression "m": sample has no field m'],
  [field('size: n > 1'), '3: bad expression "n > 1": expected an integer, found a boolean'],
  [field('size: 1, if: n'), '3: bad expression "n": expected a boolean, found an integer'],
  [field('size: _index'), '3: bad expression "_index": _index has a value only where'],
  [
    field('type: { switch-on: n, cases: { \'"x"\': u1 } }'),
    '3: bad expression "\\"x\\"": == does not apply',
  ],
  ['seq: [{ id: a, size: 1 }, { id: a, size: 1 }]', '1: sample has "a" twice'],
  [value('n + "1"'), '3: bad expression "n + \\"1\\"": + does not apply to an integer and text'],
  [value('n.length'), '3: bad expression "n.length": an integer has no length'],
  [value('n.constructor'), '3: bad expression "n.constructor": an integer has no constructor'],
  [value('_parent.n'), '3: bad expression "_parent.n": a struct of unknown type has no n; cast it'],
  [value('a + 1'), '3: a is defined by itself'],
])('%j', (text, message) => {
  expect(() => imported(text)).toThrow(`sample.ksy:${message}`);
});

test('a mistake in an import names that file', () => {
  const others = { 'library/x/part.ksy': 'meta: { id: part }\n\nseq: [{ id: a }]' };
  expect(() => imported('meta: { id: a, imports: [/x/part] }', others)).toThrow(
    /part\.ksy:3: a needs/,
  );
});

test.each([
  [field('type: u1, size: 4'), '3: size has no effect on a number'],
  ['instances: { a: { id: a, pos: 0, size: 1 } }', '1: id has no effect in an instance'],
  [field('type: strz, encoding: klingon'), '3: unknown encoding "klingon"'],
  [
    'seq: [{ id: a, size: n }, { id: n, type: u1 }]',
    '1: a uses n, which has not been read by then',
  ],
])('%j gets a warning', (text, message) => {
  expect(imported(text).warnings).toEqual([expect.stringContaining(`sample.ksy:${message}`)]);
});

import { decode, encode, fromHex, toHex } from 'bytetag';
import { imported, modelOf } from './support';

function edited(text: string, hex: string, edit: (value, exports) => void): string {
  const exports = modelOf(text);
  const value = decode(exports.Sample, fromHex(hex));
  edit(value, exports);
  return toHex(encode(value), ' ');
}

const sized = (size: string) => `
  seq:
    - { id: n, type: u1 }
    - { id: other, type: u1 }
    - { id: data, size: '${size}' }
  instances: { twice: { value: n * 2 }, unit: { value: 2 } }`;

test.each([
  ['n', '00', '04'],
  ['n - 8', '08', '0c'],
  ['n * 4', '00', '01'],
  ['2 * (n - 1)', '01', '03'],
  ['(n << 1) - 2', '01', '03'],
  ['n * unit', '00', '02'],
  ['twice - n._sizeof * 2', '01', '03'],
  ['n - other - 1', '04', '08'],
])('the size %s derives its field', (size, before, after) => {
  const saved = edited(sized(size), `${before} 03`, (value) => (value.data = new Uint8Array(4)));
  expect(saved).toBe(`${after} 03 00 00 00 00`);
  expect(imported(sized(size)).source).not.toContain('Checked on write');
});

test.each(['n * other', 'n / 2', 'n - n % 4', '4 - other - 1'])(
  'the size %s is checked',
  (size) => {
    const edit = (value) => (value.data = new Uint8Array(4));
    expect(() => edited(sized(size), '00 03', edit)).toThrow('Sample.data');
    expect(imported(sized(size)).source).toContain('// Checked on write');
  },
);

describe('a field of an enclosing type', () => {
  const table = (count: string) => `
    seq:
      - { id: header, type: header }
      - { id: rows, type: row, repeat: eos }
    types:
      header: { seq: [{ id: width, type: u1 }] }
      row: { seq: [{ id: cells, type: cells }] }
      cells: { seq: [{ id: all, type: u1, repeat: expr, repeat-expr: ${count} }] }`;

  test.each(['_parent._parent.header.width - 1', '_root.header.width - 1'])(
    '%s is derived',
    (count) => {
      const widen = (value) => value.rows.forEach((row) => row.cells.all.push(9));
      expect(edited(table(count), '02 01 02', widen)).toBe('03 01 09 02 09');
    },
  );

  test('must be the same for all that derive it', () => {
    const edit = (value) => value.rows[0].cells.all.push(9);
    expect(() => edited(table('_root.header.width'), '01 01 02', edit)).toThrow(
      /elsewhere it must be/,
    );
  });
});

test('new objects get their parent and their parameters as they are written', () => {
  const text = `
    seq: [{ id: wide, type: u1 }, { id: items, type: item(_index), repeat: eos }]
    types:
      item:
        params: [{ id: at, type: u4 }]
        seq: [{ id: a, type: u1 }, { id: b, type: u1, if: has_b }]
        instances: { has_b: { value: _parent.wide == 1 and at > 0 } }`;
  const edit = (value, { Item }) => {
    value.items[0].b = 7;
    value.items.unshift(Object.freeze(Object.assign(new Item(), { a: 2 })));
  };
  expect(edited(text, '01 05', edit)).toBe('01 02 05 07');
});

test('the tag follows the class of the value', () => {
  const text = `
    seq: [{ id: kind, type: u1 }, { id: body, type: { switch-on: kind, cases: { 1: a, 2: b } } }]
    types: { a: {}, b: {} }`;
  expect(edited(text, '01', (value, { B }) => (value.body = new B()))).toBe('02');
});

test('a size that depends on the stream follows the data', () => {
  const text = `seq: [{ id: data, size: _io.size - 1 }, { id: end, type: u1 }]`;
  expect(edited(text, '01 ff', (value) => (value.data = Uint8Array.of(1, 2)))).toBe('01 02 ff');
});

describe('a padded field', () => {
  const text = 'seq: [{ id: name, type: str, size: 4, terminator: 0x7c, pad-right: 0x2e }]';
  const saved = (name: string) => edited(text, '617c eeee', (value) => (value.name = name));

  test('is filled up', () => expect(saved('bc')).toBe('62 63 7c 2e'));
  test('may be full', () => expect(saved('abcd')).toBe('61 62 63 64'));
  test.each(['abcde', 'a|b', 'abc.'])('refuses %s', (name) =>
    expect(() => saved(name)).toThrow('Sample.name'),
  );
});

describe('a positioned instance', () => {
  const text = `
    seq: [{ id: ofs, type: u1 }, { id: len, type: u1 }]
    instances:
      name: { pos: ofs, size: len, type: str }
      broken: { pos: 99, type: u1 }
      again: { pos: 0, type: sample }`;

  test('that fails or recurs does not keep an unchanged value from being saved', () => {
    const look = (value) => {
      expect(value.again.again.name).toBe('a');
      expect(() => value.broken).toThrow('Sample.broken');
    };
    expect(edited(text, '03 01 ee 61 ff', look)).toBe('03 01 ee 61 ff');
  });

  test('is saved when it is edited', () => {
    const alone = text.replace(/\n +again:.*/, '');
    expect(edited(alone, '03 01 ee 61 ff', (value) => (value.name = 'b'))).toBe('03 01 ee 62 ff');
  });

  test('must agree with a field that has the same bytes', () => {
    const view = 'seq: [{ id: a, type: u1 }]\ninstances: { b: { pos: 0, type: u1 } }';
    expect(() => edited(view, '01', (value) => (value.a = 2))).toThrow('Sample.b');
    expect(edited(view, '01', (value) => (value.a = value.b = 2))).toBe('02');
  });

  test('that grows gets a new place, and its offset and size are derived', () => {
    const plain = text.replace(/\n +broken:[^]*/, '');
    const saved = edited(plain, '03 01 ee 61 ff', (value) => (value.name = 'bc'));
    expect(decode(modelOf(plain).Sample, fromHex(saved))).toMatchObject({ len: 2, name: 'bc' });
  });
});

test('a directory that lists itself saves unchanged', () => {
  const text = `
    instances: { top: { pos: 0, type: entry } }
    types:
      directory: { seq: [{ id: entries, type: entry, repeat: until, repeat-until: _.len == 0 }] }
      entry: { seq: [{ id: len, type: u1 }, { id: body, type: body, size: len - 1, if: len > 0 }] }
      word: { seq: [{ id: value, type: u1 }] }
      body:
        seq: [{ id: ofs, type: word }, { id: len, type: word }, { id: rest, size-eos: true }]
        instances:
          listed:
            { io: _root._io, pos: ofs.value, size: len.value, type: directory, if: len.value > 0 }`;
  const hex = '03 03 07 03 03 07 03 03 07 00';
  expect(edited(text, hex, () => {})).toBe(hex);
});

test('valid holds in both directions', () => {
  const text = 'seq: [{ id: a, type: u1, valid: { min: 1, max: 3 }, repeat: eos }]';
  expect(() => edited(text, '01 04', () => {})).toThrow('must be at most 3');
  expect(() => edited(text, '01', (value) => value.a.push(0))).toThrow('must be at least 1');
});

test('an instance is read from its place in the file after an edit of the offset above it', () => {
  const text = `
    seq: [{ id: ofs, type: u1 }, { id: part, type: part }]
    types: { part: { instances: { n: { pos: _root.ofs + 1, type: u1 } } } }`;
  const value = decode(modelOf(text).Sample, fromHex('00 07 08'));
  value.ofs = 1;
  expect(value.part.n).toBe(7);
});

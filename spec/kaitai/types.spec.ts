import { fromHex as bytes } from 'bytetag';
import { checkCases } from './cases';

checkCases({
  'names from the top level': [
    `
seq: [{ id: a, type: '::sample::part', if: '::sample::kind::one == kind::one' }]
types: { part: { seq: [{ id: v, type: u1 }] } }
enums: { kind: { 1: one } }`,
    '07',
    { a: { v: 7 } },
  ],
  'a list of byte fields': [
    `
seq: [{ id: a, type: u1 }]
instances: { text: { value: '[a, 0x62].to_s("ascii")' }, sums: { value: '[a + 1, 2]' } }`,
    '61',
    { text: 'ab', sums: [0x62, 2] },
  ],
  'a constant on the left of nested comparisons': [
    `
seq: [{ id: a, type: u1 }]
instances: { b: { value: '1 == a ? (2 == a ? 3 : 4) : 5' } }`,
    '01',
    { b: 4 },
  ],
  'UCS-2': ['seq: [{ id: a, type: strz, encoding: UCS-2LE }]', '6100 0000', { a: 'a' }],
  'names that JavaScript or the model has a use for': [
    `
seq:
  - { id: class, type: object }
  - { id: length, type: u1, enum: string }
  - { id: prototype, type: map }
  - { type: u1 }
  - { id: a_1, type: u1 }
  - { id: a1, type: date }
  - { id: self, type: u1, if: length == string::true }
types:
  object: { seq: [{ id: new, type: u1 }] }
  map: { seq: [{ id: name, type: symbol }], types: { symbol: {} } }
  date: { types: { context: {}, sample: {} }, enums: { date: { 1: date } } }
enums: { string: { 1: true, 2: name, 3: null, 4: n } }`,
    '05 01 02 03 04',
    { class: { new: 5 }, length: 1, _unnamed3: 2, a1: 3, self: 4 },
  ],
  'a type and an enum of one name': [
    `
seq: [{ id: a, type: kind }, { id: b, type: u1, enum: kind }]
instances: { same: { value: a.v == b and b == kind::one } }
types: { kind: { seq: [{ id: v, type: u1, enum: kind }] } }
enums: { kind: { 1: one } }`,
    '01 01',
    { same: true },
  ],
  'enums at the ends of their ranges': [
    `
seq:
  - { id: a, type: s8, enum: long, repeat: expr, repeat-expr: 3 }
  - { id: b, type: s4, enum: int }
  - { id: c, type: b1, enum: int }
  - { id: d, type: b7, enum: int }
  - { id: e, type: { switch-on: 'a[0]', cases: { 'long::least': u1, 'long::zero': u2 } } }
instances:
  sum: { value: 'a[2].to_i + b.to_i + c.to_i' }
  made: { value: 'e > 1 ? 0 : 1', enum: long }
  picked: { value: 'e > 1 ? int::one : b' }
  is_zero: { value: 'made == long::zero and a[1] == made' }
  constant: { value: int::one }
  from_literal: { value: 7, enum: int }
enums:
  long: { -9223372036854775808: least, 0: zero, 9223372036854775807: most }
  int: { -2147483648: least, 1: one }`,
    '8000000000000000 0000000000000000 0000000000000005 80000000 81 09',
    {
      a: [-(2n ** 63n), 0, 5],
      b: -(2 ** 31),
      c: 1,
      e: 9,
      sum: 6n - 2n ** 31n,
      picked: 1,
      isZero: true,
      constant: 1,
      fromLiteral: 7,
    },
  ],
  'a switch among numbers of several widths': [
    `
seq: [{ id: items, type: item, repeat: eos }]
types:
  item:
    seq:
      - { id: width, type: u1 }
      - id: v
        type: { switch-on: width, cases: { 1: u1, 8: u8, 4: f4 } }
        valid: { min: 1 }
      - id: n
        type: { switch-on: width, cases: { 1: u1, 8: s8, _: b3 } }
      - { id: data, size: n }
      - { id: pet, type: { switch-on: width == 1, cases: { true: u1, false: u2 } }, enum: pet }
    instances:
      twice: { value: v * 2 }
      text: { value: n.to_s }
      is_cat: { value: pet == pet::cat }
enums: { pet: { 7: cat } }`,
    '01 02 01 aa 07  08 0000000000000003 0000000000000000 0007  04 3fc00000 20 bb 0008',
    {
      items: [
        { v: 2, twice: 4, text: '1', isCat: true },
        { v: 3n, twice: 6, text: '0', isCat: true },
        { v: 1.5, twice: 3, data: bytes('bb'), isCat: false },
      ],
    },
  ],
  'casts out of a switch': [
    `
seq:
  - { id: ops, type: op, repeat: eos }
instances:
  first: { value: 'ops[0].body.as<op::text>' }
  text: { value: first.v }
  number: { value: 'ops[1].body.as<sample::op::number>.v + 1' }
  raw: { value: 'ops[2].body.as<bytes>.length' }
  owner: { value: 'first._parent.code' }
types:
  op:
    seq:
      - { id: code, type: u1 }
      - { id: body, size: 2, type: { switch-on: code, cases: { 1: text, 2: number } } }
    types:
      text: { seq: [{ id: v, type: strz }] }
      number: { seq: [{ id: v, type: u2 }] }`,
    '01 6100 02 0102 03 ffff',
    { text: 'a', number: 0x103, raw: 2, owner: 1 },
  ],
  'a parent of several types': [
    `
seq: [{ id: n, type: u1 }, { id: a, type: leaf }, { id: b, type: branch }]
types:
  branch: { seq: [{ id: m, type: u1 }, { id: leaf, type: leaf }, { id: own, type: twig }] }
  leaf:
    seq: [{ id: kind, type: u1 }, { id: data, size: len }]
    instances:
      len: { value: 'kind == 0 ? _parent.as<sample>.n : _parent.as<branch>.m' }
  twig: { instances: { n: { value: _parent._parent.n + _parent._root.n } } }`,
    '01 00 aa 02 01 bbcc',
    { a: { data: bytes('aa') }, b: { leaf: { data: bytes('bbcc') }, own: { n: 2 } } },
  ],
  'a parent that is handed down a tree': [
    `
seq: [{ id: len, type: u1 }, { id: top, type: node }]
types:
  node:
    seq:
      - { id: data, size: _parent.len }
      - { id: more, type: u1 }
      - { id: next, type: node, parent: _parent, if: more != 0 }`,
    '01 aa 01 bb 01 cc 00',
    { top: { next: { next: { data: bytes('cc'), next: undefined } } } },
  ],
  'instances that use themselves': [
    `
seq: [{ id: items, type: item(_index), repeat: eos }]
types:
  item:
    params: [{ id: i, type: u4 }]
    seq: [{ id: v, type: u1 }]
    instances:
      before: { value: '_parent.items[i - 1]', if: i > 0 }
      start: { value: '(i == 0 ? 0 : before.end).as<u4>' }
      end: { value: start + v }
      product: { value: 'i == 0 ? 1 : before.product * v' }
      text: { value: '(i == 0 ? "" : before.text) + v.to_s' }
      all_odd: { value: v % 2 == 1 and (i == 0 or before.all_odd) }
      first: { value: 'i == 1 ? before : before.first.as<item>', if: i > 0 }`,
    '01 03 04',
    {
      items: [
        { end: 1, first: undefined },
        { allOdd: true },
        { start: 4, end: 8, product: 12n, text: '134', allOdd: false, first: { v: 1 } },
      ],
    },
  ],
  'a root that holds itself': [
    `
seq: [{ id: v, type: u1 }, { id: next, type: sample, if: v != 0 }]
instances: { first: { value: _root.v } }`,
    '07 01 00',
    { first: 7, next: { first: 7, next: { first: 7 } } },
  ],
  'parameters of every kind': [
    `
seq:
  - { id: flag, type: b1 }
  - { id: pet, type: u1, enum: pet }
  - { id: names, type: strz, repeat: expr, repeat-expr: 2 }
  - { id: cell, type: cell }
  - type: |
      user::inner(flag, not flag, pet, names, ['x', "y"], cell, [1, 2], [1.5, 2], 2, pet.to_i,
        [cell, cell], cell, 'a' + names[0], [flag, true], [pet::cat], [1, 2])
    id: user
enums: { pet: { 7: cat } }
types:
  cell: { seq: [{ id: v, type: u1 }] }
  user:
    types:
      inner:
        params:
          - { id: a, type: b1 }
          - { id: b, type: bool }
          - { id: c, type: u1, enum: pet }
          - { id: d, type: 'str[]' }
          - { id: e, type: 'str[]' }
          - { id: f, type: cell }
          - { id: g }
          - { id: h, type: 'f8[]' }
          - { id: i, type: f4 }
          - { id: j, type: u8 }
          - { id: k, type: 'struct[]' }
          - { id: l, type: any }
          - { id: m, type: str }
          - { id: o, type: 'bool[]' }
          - { id: p, type: 'u1[]', enum: pet }
          - { id: q, type: 'u8[]' }
        seq: [{ id: data, size: f.v, if: a and not b and c == pet::cat }]
        instances: { sum: { value: 'k[1].as<cell>.v + l.as<cell>.v + g[1] + q.max' } }`,
    '80 07 6100 6200 01 ee',
    { user: { data: bytes('ee'), d: ['a', 'b'], e: ['x', 'y'], h: [1.5, 2], j: 7n, sum: 6n } },
  ],
  'a choice between types': [
    `
seq:
  - { id: a, type: one, size: 2, if: false }
  - { id: b, type: one, size: 2, process: xor(1) }
  - { id: c, type: two, size: 3 }
instances:
  either: { value: 'c.v == 0 ? a : b' }
  v: { value: either.v }
  mixed: { value: 'c.v == 0 ? b : c' }
  size: { value: '(c.v == 0 ? b : c)._io.size' }
  pos: { value: '(c.v == 0 ? b : c)._io.pos' }
  at_end: { value: '(c.v == 0 ? b._io : c._io).eof' }
  data: { value: 'c.v == 0 ? [1] : [2, 3]' }
types:
  one: { seq: [{ id: v, type: u1 }] }
  two: { seq: [{ id: v, type: u2 }] }`,
    '03ff 0102ff',
    { v: 2, mixed: { v: 0x102 }, size: 3, pos: 2, atEnd: false, data: bytes('0203') },
  ],
  'sizes of types and values': [
    `
seq: [{ id: a, type: block, size: 9 }, { id: b, size: sizeof<block::flags> }]
instances:
  sizes: { value: '[_sizeof, a._sizeof, a.x._sizeof, sizeof<block>, bitsizeof<block::flags>, 256]' }
types:
  block:
    seq: [{ id: x, type: u2, repeat: expr, repeat-expr: 2 }, { contents: ab }, { type: flags }]
    types: { flags: { seq: [{ type: b3 }, { type: b13 }] } }`,
    '00010002 6162 0000 ff 0102',
    { sizes: [11, 9, 4, 8, 16, 256] },
  ],
  'byte orders that are inherited and overridden': [
    `
meta: { id: sample, endian: le }
seq: [{ id: docs, type: doc, repeat: eos }]
types:
  doc:
    seq: [{ id: mark, size: 1 }, { id: body, type: body }]
    types:
      body:
        meta: { endian: { switch-on: _parent.mark, cases: { '[0x49]': le, _: be } } }
        seq: [{ id: a, type: middle }, { id: b, type: fixed }, { id: c, type: outside }]
        types:
          middle:
            seq: [{ id: inner, type: inner, size: 2 }]
            types:
              inner:
                seq: [{ id: v, type: u2 }]
                instances: { again: { pos: 0, type: u2 } }
          fixed: { meta: { endian: be }, seq: [{ id: v, type: u2 }] }
  outside: { seq: [{ id: v, type: u2 }] }`,
    '49 0100 0001 0100 4d 0001 0001 0100',
    {
      docs: [0, 1].map(() => ({
        body: { a: { inner: { v: 1, again: 1 } }, b: { v: 1 }, c: { v: 1 } },
      })),
    },
  ],
  'an imported type is its own root': [
    `
meta: { id: sample, imports: [parts/item, /shared] }
seq:
  - { id: n, type: u1 }
  - { id: item, type: item }
  - { id: pet, type: u1, enum: 'shared::pet' }
  - { id: last, type: 'shared::cell(pet)' }`,
    '09 01 aa 07',
    { item: { body: { data: bytes('aa') } }, last: { isCat: true } },
    {
      'parts/item.ksy': `
meta: { id: item }
seq: [{ id: n, type: u1 }, { id: body, type: body }]
types: { body: { seq: [{ id: data, size: _root.n }] } }`,
      'library/shared.ksy': `
meta: { id: shared }
enums: { pet: { 7: cat } }
types:
  cell:
    params: [{ id: pet, type: u1, enum: pet }]
    instances: { is_cat: { value: pet == pet::cat } }`,
    },
  ],
});

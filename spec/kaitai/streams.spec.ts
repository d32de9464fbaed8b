import { deflateSync } from 'node:zlib';
import { fromHex as bytes, toHex } from 'bytetag';
import { checkCases } from './cases';

const packed = deflateSync(bytes('02 ee 07'), { level: 0 });

checkCases({
  'bits between whole bytes': [
    `
seq:
  - { id: a, type: b6 }
  - { id: b, type: u1 }
  - { id: c, type: b3, if: b == 1 }
  - { id: d, type: b1, if: b == 2 }
  - { id: e, type: b2, repeat: expr, repeat-expr: b }
  - { id: f, size: 1 }
  - { id: g, type: b14 }
  - { id: h, type: { switch-on: b, cases: { 1: s1 } } }
  - { id: i, type: b1 }
  - { id: j, type: nibble, size: 1 }
  - { id: k, type: b4 }
  - { id: more, type: b4, if: not _io.eof }
  - { id: none, type: b4, if: not _io.eof }
types: { nibble: { seq: [{ id: v, type: b4 }] } }`,
    '07 01 b7 ee 0007 ff 81 5f 12',
    { a: 1, c: 5, e: [2], g: 1, h: -1, i: true, j: { v: 5 }, k: 1, more: 2, none: undefined },
  ],
  'the end of a stream of bits': [
    `
seq:
  - { id: a, type: b2 }
  - { id: b, type: b2, if: not early }
  - { id: c, type: b2, repeat: until, repeat-until: _io.eof }
instances: { early: { value: _io.eof }, late: { value: _io.eof } }`,
    '1b',
    { b: 1, c: [2, 3], early: false, late: true },
  ],
  'fields that could never be read': [
    `
seq:
  - { id: a, type: u1, if: b == 1 }
  - { id: b, type: u1 }
  - { id: c, type: { switch-on: b, cases: { 9: broken } } }
types:
  broken: { seq: [{ id: a, size-eos: true }, { id: b, type: u1, repeat: eos }, { type: u1 }] }`,
    '02',
    { a: undefined, b: 2 },
  ],
  'a type after bits starts on a fresh byte': [
    `
seq: [{ id: a, type: b4 }, { id: b, type: nibble }, { id: c, type: u1 }]
types: { nibble: { seq: [{ id: v, type: b4 }] } }`,
    '1f 2f 03',
    { a: 1, b: { v: 2 }, c: 3 },
  ],
  'text in fields of a given size': [
    `
seq:
  - { id: n, type: u1 }
  - { id: a, type: strz, size: n, encoding: UTF-16LE }
  - { id: b, type: str, size: 4, encoding: UTF-16BE, terminator: [0, 0], include: true }
  - { id: c, type: str, size: 3, terminator: 0x2e, pad-right: 0x2e }
  - { id: d, type: str, size: 3, terminator: 0x2e, pad-right: 0x2e, include: true }
  - { id: e, type: str, size: 2 }
  - { id: f, type: str, size: 2, encoding: SJIS }
  - { id: g, type: str, size: 1, encoding: IBM437 }
  - { id: h, type: str, size: 2, encoding: ASCII }
  - { id: i, type: strz, encoding: UTF-32LE }
  - { id: j, type: strz, size: 2, encoding: windows-1252 }
  - { id: k, type: strz, size-eos: true }`,
    '06 61000001 0000 00610000 612e2e 612e2e 6100 82a0 b0 61e9 6100000000000000 8000 6100ff',
    {
      a: 'aĀ',
      b: 'a\0',
      c: 'a',
      d: 'a.',
      e: 'a\0',
      f: 'あ',
      g: '░',
      h: 'aé',
      i: 'a',
      j: '€',
      k: 'a',
    },
  ],
  'a processed switch': [
    `
seq:
  - { id: kind, type: u1 }
  - { id: a, size: 1, process: xor(0xff), type: { switch-on: kind, cases: { 1: cell } } }
  - { id: b, terminator: 0, process: xor(0xff), type: cell }
  - { id: c, size: 1, process: rol(_index + 1), repeat: expr, repeat-expr: 2 }
  - { id: d, size: 1, process: xor(_io.pos) }
types: { cell: { seq: [{ id: v, type: u1 }] } }`,
    '01 fe fdaa00 01 01 00',
    { a: { v: 1 }, b: { v: 2 }, c: [bytes('02'), bytes('04')], d: bytes('08') },
  ],
  'offsets in processed bytes': [
    `
seq: [{ id: len, type: u1 }, { id: box, size: len, process: zlib, type: box }]
instances: { outside: { io: box._io, pos: 2, type: u1 } }
types:
  box:
    seq: [{ id: ofs, type: u1 }]
    instances:
      inside: { pos: ofs, type: u1 }
      len: { io: _root._io, pos: 0, type: u1 }
      size: { value: _io.size }`,
    toHex(Uint8Array.of(packed.length, ...packed)),
    { outside: 7, box: { inside: 7, size: 3, len: packed.length } },
  ],
  'the position in a check': [
    `
seq:
  - { id: a, type: u2, valid: { expr: _io.pos == 2 } }
  - { id: b, type: u1, repeat: until, repeat-until: _io.pos == 4 }
  - { id: c, size: 2, type: 'cell(_io.pos)' }
types: { cell: { params: [{ id: at, type: u4 }] } }`,
    '6100 0102 0300',
    { b: [1, 2], c: { at: 6 } },
  ],
  'an array that is still being read': [
    `
seq:
  - id: a
    size: '_index < 2 ? 1 : a[0][0] + a[_index - 2][0]'
    repeat: until
    repeat-until: a.size == 3 and a.first[0] == 1
  - { id: b, type: item(_index), repeat: expr, repeat-expr: 3 }
types:
  item:
    params: [{ id: i, type: u4 }]
    seq: [{ id: len, type: u1 }, { id: data, size: before }, { id: inner, type: inner }]
    instances: { before: { value: 'i == 0 ? 0 : _parent.b[i - 1].len' } }
  inner:
    seq: [{ id: v, type: u1, if: '_parent.i > 1 and _root.b[0].len == 1' }]`,
    '01 05 aabb  01 02cc 00ddee 07',
    {
      a: [bytes('01'), bytes('05'), bytes('aabb')],
      b: [{ before: 0 }, { data: bytes('cc') }, { data: bytes('ddee'), inner: { v: 7 } }],
    },
  ],
  'a field of a parent that is still being read': [
    `
seq: [{ id: head, type: head }]
types:
  head:
    seq: [{ id: len, type: u1 }, { id: body, type: body }]
  body:
    seq: [{ id: data, size: _parent.len }]
    instances: { again: { value: _root.head.len } }`,
    '01 aa',
    { head: { body: { data: bytes('aa'), again: 1 } } },
  ],
  'repeated instances': [
    `
seq: [{ id: ofs, type: u1, repeat: expr, repeat-expr: 2 }]
instances:
  bodies: { type: body(_index), repeat: expr, repeat-expr: ofs.size }
  cells: { pos: 'ofs[0]', size: 1, type: cell, repeat: eos }
  marked: { pos: 2, type: u1, repeat: until, repeat-until: _ == 0xbb }
  last: { pos: _io.size - 1, type: { switch-on: 'ofs[0]', cases: { 2: cell } } }
  empty: { pos: _io.size, size: 0 }
  rest: { pos: 3, size-eos: true }
  here: { type: u1 }
types:
  cell: { seq: [{ id: v, type: u1 }] }
  body:
    params: [{ id: i, type: s4 }]
    instances: { v: { pos: '_parent.ofs[i]', type: u1 } }`,
    '02 03 aa bb',
    {
      bodies: [{ v: 0xaa }, { v: 0xbb }],
      cells: [{ v: 0xaa }, { v: 0xbb }],
      marked: [0xaa, 0xbb],
      last: { v: 0xbb },
      empty: bytes(''),
      rest: bytes('bb'),
      here: 0xaa,
    },
  ],
  'an instance that ends a repetition': [
    `
seq: [{ id: items, type: u1, repeat: until, repeat-until: _ == mark }]
instances: { mark: { pos: _io.size - 1, type: u1 } }`,
    '01 02 09 ee 09',
    { items: [1, 2, 9], mark: 9 },
  ],
  'an instance in the stream of an earlier field': [
    `
seq:
  - { id: a, size: 2, type: slot }
  - { id: b, size: 2, type: slot }
  - { id: c, size: from_a }
  - { id: user, type: user(b._io) }
instances:
  from_a: { io: a._io, pos: 1, type: u1 }
  chosen: { io: 'c.size == 1 ? b._io : a._io', pos: 0, type: u1 }
  next: { io: b._io, type: u1 }
types:
  slot: { seq: [{ id: v, type: u1 }] }
  user:
    params: [{ id: other, type: io }]
    instances: { v: { io: other, pos: other.size - 1, type: u1 } }`,
    'aa01 bbcc dd',
    { c: bytes('dd'), chosen: 0xbb, next: 0xcc, user: { v: 0xcc } },
  ],
  'a look ahead': [
    `
seq: [{ id: items, type: item, repeat: eos }]
types:
  item:
    seq:
      - { id: body, type: { switch-on: next, cases: { 1: u1, 2: u2 } } }
      - { size: 0, if: end < 0 }
    instances: { next: { pos: _io.pos, type: u1 }, end: { value: _io.pos } }`,
    '01 0203',
    {
      items: [
        { body: 1, end: 1 },
        { body: 0x203, next: 2, end: 3 },
      ],
    },
  ],
  'a terminator that is left over': [
    'seq: [{ id: a, terminator: 0x40, consume: false }]',
    '01 40 02',
    { a: bytes('01') },
  ],
  'a size that counts the bytes that are left over': [
    'seq: [{ id: a, size: half }]\ninstances: { half: { value: _io.size / 2 } }',
    '01 02',
    { a: bytes('01') },
  ],
  'an instance that fails after it has made others': [
    `
instances: { broken: { pos: 0, type: broken } }
types:
  broken: { seq: [{ id: a, type: part }, { id: b, size: a.used }] }
  part: { instances: { used: { pos: 1, type: u1 }, unused: { pos: 2, type: u1 } } }`,
    '01 63 03',
    {},
  ],
  'a processed rest among elements': [
    `
seq: [{ id: a, type: part, size-eos: true, process: xor(1), repeat: eos }]
types: { part: { seq: [{ id: v, type: u1 }] } }`,
    '03 04',
    { a: [{ v: 2 }] },
  ],
  'a byte order that an instance decides': [
    `
meta: { id: sample, endian: { switch-on: mark, cases: { 1: le, _: be } } }
seq: [{ id: a, type: u2 }]
instances: { mark: { pos: 0, type: u1 } }`,
    '01 02',
    { a: 0x201 },
  ],
  'a negative count': [
    'seq: [{ id: n, type: u1 }, { id: items, type: u1, repeat: expr, repeat-expr: n - 1 }]',
    '00',
    { items: [] },
  ],
});

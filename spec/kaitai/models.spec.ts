import { deflateSync } from 'node:zlib';
import { fromHex, toHex } from 'bytetag';
import { type Cases, checkCases } from './cases';

const bytes = fromHex;

const CASES: Cases = {
  numbers: [
    `
seq:
  - { id: magic, contents: [A, 0x42] }
  - { id: len_of_1, type: u2le }
  - { id: big, type: s8 }
  - { id: real, type: f4 }`,
    '4142 0100 fffffffffffffffe 3fc00000',
    { magic: bytes('4142'), lenOf1: 1, big: -2n, real: 1.5 },
  ],
  bits: [
    `
seq:
  - { id: a, type: b1 }
  - { id: b, type: b7 }
  - { id: c, type: b3le }
  - { id: d, type: b5le }
  - { id: cells, type: cell, repeat: expr, repeat-expr: 2 }
types: { cell: { seq: [{ id: v, type: b8 }] } }`,
    '81 0a 01 02',
    { a: true, b: 1, c: 2, d: 1, cells: [{ v: 1 }, { v: 2 }] },
  ],
  'types that end inside a byte': [
    `
seq: [{ id: cells, type: cell, repeat: eos }]
types: { cell: { seq: [{ id: v, type: b4 }] } }`,
    '12',
    { cells: [{ v: 1 }, { v: 2 }] },
  ],
  enums: [
    `
seq:
  - { id: a, type: u1, enum: pet, valid: { in-enum: true } }
  - { id: b, type: u8, enum: pet }
  - { id: c, type: u8, enum: wide }
instances: { same: { value: a == b and c == wide::most } }
enums: { pet: { 0x1_0: off }, wide: { 0xffff_ffff_ffff_ffff: most } }`,
    '10 0000000000000010 ffffffffffffffff',
    { a: 16, b: 16, c: 2n ** 64n - 1n, same: true },
  ],
  'terminators and padding': [
    `
seq:
  - { id: a, type: strz }
  - { id: b, terminator: 0x7c, consume: false }
  - { id: c, type: str, terminator: 0x7c, include: true }
  - { id: d, type: str, size: 3, pad-right: 0x20 }
  - { id: e, size: 3, terminator: 0xff }
  - { id: f, type: strz, encoding: UTF-16LE, include: true }
  - { id: g, type: strz, eos-error: false }`,
    '6100 62 7c 632020 01ffee 610000010000 67',
    { a: 'a', b: bytes('62'), c: '|', d: 'c', e: bytes('01'), f: 'aĀ\0', g: 'g' },
  ],
  repeats: [
    `
seq:
  - { id: sizes, type: u1, repeat: until, repeat-until: _ == 0 }
  - { id: parts, size: 'sizes[_index]', repeat: expr, repeat-expr: sizes.size - 1 }
  - { id: marks, contents: '!', repeat: eos }`,
    '020100 aabb cc 2121',
    { sizes: [2, 1, 0], parts: [bytes('aabb'), bytes('cc')], marks: [bytes('21'), bytes('21')] },
  ],
  switches: [
    `
seq:
  - { id: tag, size: 1 }
  - { id: a, type: { switch-on: tag, cases: { '[1]': u1, '[2]': u8 } } }
  - { id: b, type: { switch-on: a, cases: { 9: u1 } } }
  - { id: c, size: 1, type: { switch-on: a, cases: { 9: word } } }
  - { id: d, size: 2, type: { switch-on: a, cases: { 'tag[0] + 6': word, _: strz } } }
types: { word: { seq: [{ id: v, type: u2 }] } }`,
    '01 07 ee 0102',
    { a: 7, b: undefined, c: bytes('ee'), d: { v: 0x102 } },
  ],
  'a calculated byte order': [
    `
seq: [{ id: mark, type: u1 }, { id: body, type: body }]
types:
  body:
    meta: { endian: { switch-on: _parent.mark, cases: { 1: le, 2: be } } }
    seq: [{ id: a, type: u2 }, { id: inner, type: inner }]
    types: { inner: { seq: [{ id: b, type: u2 }] } }`,
    '01 0100 0200',
    { body: { a: 1, inner: { b: 2 } } },
  ],
  processors: [
    `
seq:
  - { id: key, type: u1 }
  - { id: a, size: 1, process: xor(key) }
  - { id: b, size: 2, process: 'xor([1, 2])', repeat: expr, repeat-expr: 1 }
  - { id: c, size: 1, process: ror(1) }
  - { id: d, size-eos: true, process: zlib, type: str }`,
    `0f f0 0000 01 ${toHex(deflateSync('hi', { level: 0 }))}`,
    { a: bytes('ff'), b: [bytes('0102')], c: bytes('80'), d: 'hi' },
  ],
  'parameters, parents and roots': [
    `
seq:
  - { id: n, type: u1 }
  - { id: rows, type: 'row(_index + 1, n > 0)', repeat: expr, repeat-expr: 2 }
types:
  row:
    params: [{ id: width, type: u1 }, { id: filled, type: bool }]
    seq: [{ id: data, size: width, if: filled }, { id: cell, type: cell, parent: _parent }]
    instances: { total: { value: width + _root.n } }
  cell:
    instances: { n: { value: _parent.n } }`,
    '05 aa bbcc',
    {
      rows: [
        { total: 6, cell: { n: 5 } },
        { data: bytes('bbcc'), total: 7 },
      ],
    },
  ],
  'the element before': [
    `
seq: [{ id: sums, type: 'sum(_index == 0 ? 0 : sums[_index - 1].total)', repeat: eos }]
types:
  sum:
    params: [{ id: before, type: u4 }]
    seq: [{ id: v, type: u1 }]
    instances: { total: { value: before + v } }`,
    '010203',
    { sums: [{ total: 1 }, { total: 3 }, { total: 6 }] },
  ],
  streams: [
    `
seq: [{ id: skip, size: 1 }, { id: box, size: 5, type: box }]
types:
  box:
    seq:
      - { id: a, type: u1, if: start == 0 }
      - { id: body, size: _io.size - _io.pos - 1 }
      - { id: b, type: u1, if: not _io.eof }
      - { id: c, type: u1, if: not _io.eof }
    instances: { start: { value: _io.pos }, sizes: { value: '[_io.size, _root._io.size]' } }`,
    'ee 01 020304 05',
    { box: { a: 1, body: bytes('020304'), b: 5, c: undefined, start: 0, sizes: [5, 6] } },
  ],
  'positioned instances': [
    `
seq:
  - { id: data, size: len }
  - { id: names, size: 4, type: names }
types:
  names:
    instances: { first: { pos: 0, type: strz }, outer: { io: _root._io, pos: 0, type: u1 } }
instances:
  len: { pos: _io.size - 1, type: u1 }
  second: { io: names._io, pos: 2, type: strz }
  never: { pos: 99, type: u1, if: len == 0 }`,
    'aa 6100 6200 eeee 01',
    {
      data: bytes('aa'),
      names: { first: 'a', outer: 0xaa },
      len: 1,
      second: 'b',
      never: undefined,
    },
  ],
};

checkCases(CASES);

import * as b from 'bytetag';
import { codec } from 'bytetag';
import * as binn from 'bytetag/formats/binn';
import * as bitcoin from 'bytetag/formats/bitcoin';
import * as chain from 'bytetag/formats/chain';
import * as crockford from 'bytetag/formats/crockford';
import * as goWire from 'bytetag/formats/go-wire';
import * as mus from 'bytetag/formats/mus';
import * as orientdb from 'bytetag/formats/orientdb';
import * as json from 'bytetag/json';
import * as node from 'bytetag/node';
import { failure, hexOf, read } from '../support/check';

class Point {
  @b.U16 x = 1;
}

const bytes = Uint8Array.of(0, 1);
const same = (value) => value;
const reader = () => new b.BinaryReader(bytes);
const writer = () => new b.BinaryWriter();
const odd = { frobnicate: true };
const UNKNOWN = 'unknown option "frobnicate"';

function modelWith(decorator) {
  class Model {
    @b.U8 n = 0;
    @decorator value = '';
  }
  return () => b.fixedSizeOf(Model);
}

/** The arguments that come before the options. A new decorator or codec must be listed. */
const DECORATORS = {
  Align: [2],
  Assert: [same],
  At: [0],
  Bits: [3],
  Capture: [same],
  Checksum: ['crc32'],
  Convert: [{ read: same, write: same }],
  Delimited: [0],
  Derive: [same],
  Digits: [4],
  Endian: ['big'],
  Enum: [[1]],
  Field: [Point],
  Flags: [codec.u8, ['a']],
  If: ['n'],
  Length: [1],
  LengthPrefixed: [8],
  Magic: ['a'],
  Offset: [codec.u8],
  OneOf: [Point],
  Pointer: [codec.u8, Point],
  Process: [{ decode: same, encode: same }],
  Size: [1],
  SizePrefixed: [8],
  Switch: ['n', { 1: Point }],
  Tagged: [codec.u8, { 1: Point }],
  Terminated: [0],
  Timestamp: [codec.u32],
  Until: [same],
  Virtual: [same],
  While: [same],
};
const CODECS = {
  args: [Point, same],
  array: [Point],
  backReference: [codec.u8, Point],
  bits: [3],
  constant: [1],
  convert: [codec.u8, { read: same, write: same }],
  custom: [{ read: same, write: same }],
  delimited: [Point, 0],
  digits: [4],
  endian: ['big', Point],
  map: [codec.u8, Point],
  nullable: [Point],
  offset: [codec.u8],
  oneOf: [Point],
  terminated: [Point, 0],
  while: [Point, same],
  optional: [Point],
  pointer: [codec.u8, Point],
  process: [{ decode: same, encode: same }, Point],
  sized: [Point],
  struct: [{ x: codec.u8 }],
  switch: [same, { 1: Point }],
  tagged: [codec.u8, { 1: Point }],
  timestamp: [codec.u32],
  typedArray: [Uint16Array],
};

describe('an unknown option is refused', () => {
  const isClass = (value) => /^class\b/.test(`${value}`);
  const decorators = Object.keys(b).filter((name) => /^[A-Z]/.test(name) && !isClass(b[name]));

  test.each(decorators.filter((name) => name !== 'Struct'))('by @%s', (name) => {
    const use = () => modelWith(b[name](...(DECORATORS[name] ?? []), odd))();
    expect(failure(use).message).toContain(UNKNOWN);
  });

  test.each(Object.keys(codec).filter((name) => typeof codec[name] === 'function'))(
    'by codec.%s',
    (name) => {
      const use = () => b.fixedSizeOf(codec[name](...(CODECS[name] ?? []), odd));
      expect(failure(use).message).toContain(UNKNOWN);
    },
  );

  test.each<[(options) => unknown]>([
    [(o) => b.decode(Point, bytes, o)],
    [(o) => b.safeDecode(Point, bytes, o)],
    [(o) => b.decodeAll(Point, bytes, o)],
    [(o) => b.encode(new Point(), o)],
    [(o) => b.encodeAll([], o)],
    [(o) => b.sizeOf(new Point(), o)],
    [(o) => b.explain(Point, bytes, o)],
    [(o) => b.configure(o)],
    [(o) => b.create(Point, {}, o)],
    [(o) => b.clone(new Point(), {}, o)],
    [(o) => b.decodeStream(Point, [], o).next()],
    [(o) => b.decodeStream(Point, [bytes], { header: Point, onHeader: () => o }).next()],
    [(o) => b.encodeStream([], o).next()],
    [(o) => new b.StreamReader([], o)],
    [(o) => new b.StreamReader([]).read(Point, o)],
    [(o) => new b.StreamReader([]).records(Point, o).next()],
    [(o) => new b.StreamReader([]).atEnd(o)],
    [(o) => new b.BinaryReader(bytes, o)],
    [(o) => new b.BinaryWriter(o)],
    ...['str', 'bytes', 'window', 'varint', 'zigzag'].map((name) => [(o) => reader()[name](o)]),
    [(o) => modelWith(b.At({ search: 'a', ...o }))()],
    [(o) => writer().write(new Point(), o)],
    [(o) => writer().str('', o)],
    [(o) => writer().bytes(bytes, o)],
    [(o) => writer().varint(1, o)],
    [(o) => writer().zigzag(1, o)],
    [(o) => new b.BitReader(bytes, o)],
    [(o) => new b.BitReader(bytes).bits(1, o)],
    [(o) => new b.BitReader(bytes).bigBits(1, o)],
    [(o) => new b.BitReader(bytes).block(1, 1, o)],
    [(o) => new b.BitWriter(o)],
    [(o) => new b.BitWriter(writer(), o)],
    [(o) => new b.BitWriter().bits(1, 1, o)],
    [(o) => new b.BitWriter().block([1], 1, o)],
    [(o) => b.getBits(1, 0, 1, o)],
    [(o) => b.setBits(1, 0, 1, 0, o)],
    [(o) => b.readBits(bytes, 0, 1, o)],
    [(o) => b.writeBits(bytes, 0, 1, 0, o)],
    [(o) => b.BitSet.fromBytes(bytes, o)],
    [(o) => b.BitSet.fromHex('00', o)],
    [(o) => new b.BitSet().toBytes(o)],
    [(o) => new b.BitSet().toHex(o)],
    [(o) => b.fixedSizeOf(b.bitSetCodec(o))],
    [(o) => b.hexDump(bytes, o)],
    [(o) => b.bitDump(bytes, o)],
    [(o) => json.toPlain(new Point(), o)],
    [(o) => json.fromPlain(Point, { x: 1 }, o)],
    [(o) => json.Expose(o)],
    [(o) => json.Exclude(o)],
    [(o) => json.Transform(same, o)],
    [(o) => node.load(Point, __filename, o)],
    [(o) => node.loadAll(Point, __filename, o)],
    [(o) => node.loadSync(Point, __filename, o)],
    [(o) => node.loadAllSync(Point, __filename, o)],
    [(o) => node.openReader(__filename, o)],
    [(o) => node.records(Point, __filename, o)],
    [(o) => node.createWriter('', o)],
    [(o) => node.save(new Point(), '', o)],
    [(o) => node.saveSync(new Point(), '', o)],
    [(o) => node.saveAll((async function* () {})(), '', o)],
    [(o) => node.saveAllSync([], '', o)],
    ...[binn.binn, bitcoin.compactSize, bitcoin.varString, bitcoin.varBytes].map((f) => [f]),
    ...[chain.varint31, chain.varint63, chain.varstr, chain.varstrList].map((f) => [f]),
    ...[goWire.varint, goWire.uvarint, goWire.str, goWire.bytes].map((f) => [f]),
    ...[mus.uint8, mus.int64, mus.positiveInt32].map((f) => [f]),
    ...[orientdb.str, orientdb.bytes, orientdb.zigzag, orientdb.errorResponse].map((f) => [f]),
    [(o) => binn.binnObject(Point, o)],
    [(o) => bitcoin.varList(Point, o)],
    [(o) => chain.extensibleString(Point, o)],
    [(o) => goWire.list(Point, o)],
    [(o) => crockford.toBase32(bytes, o)],
  ])('by call %#', async (call) => {
    await expect(async () => call(odd)).rejects.toThrow(UNKNOWN);
  });
});

test.each([
  [() => b.decode(Point, bytes, { endain: 'big' }), 'did you mean "endian"?'],
  [() => b.decode(Point, bytes, { limits: { dept: 1 } }), 'did you mean "depth"?'],
  [() => b.explain(Point, bytes, { maxElement: 1 }), 'did you mean "maxElements"?'],
  [() => b.decode(Point, bytes, { copy: 'no' }), 'copy must be true or false'],
  [() => b.readBits(bytes, 0, 1, { signed: 'magnitude' }), 'signed must be true or false'],
  [() => b.encodeAll([], { header: new Point() }), 'unknown option "header"'],
  [() => writer().write(new Point(), { endian: 'big' }), 'unknown option "endian"'],
  [() => reader().bytes({ length: 1, prefix: 8 }), 'expected 1 byte, but the prefix says 0'],
  [modelWith(b.U32({ as: 'bigint' })), 'unknown option "as"'],
  [modelWith(b.F64({ as: 'number' })), 'unknown option "as"'],
  [() => read(codec.array(codec.u16, { length: 1, endian: 'big' }), '0001'), 'use @Endian'],
  [() => read(codec.str({ endian: 'big' }), '00'), 'use @Endian'],
  [() => read(codec.bytes({ unit: 2 }), ''), 'scale a length or a prefix'],
  [() => read(codec.str({ length: 1, rest: true }), '61'), 'not both'],
  [() => read(codec.custom({ read: same, write: same, sise: 1 }), ''), 'did you mean "size"?'],
  [
    modelWith(b.Process({ decode: same, encode: same, keepOriginal: true })),
    'did you mean "keepsOriginal"?',
  ],
])('an option that would have no effect is an error: %#', (action, message) => {
  expect(failure(action).message).toContain(message);
});

test('one object serves a read and a write', async () => {
  const options = { type: Point, endian: 'big', copy: false, trailing: 'ignore', args: 1 };
  expect(hexOf(read(Point, '0102ff', options), options)).toBe('01 02');
  expect(json.fromPlain(Point, json.toPlain({ x: 2 }, options), options).x).toBe(2);

  const streamed = { ...options, signal: new AbortController().signal };
  const chunks = b.encodeStream([{ x: 3 }], streamed);
  expect((await b.decodeStream(Point, chunks, streamed).next()).value).toEqual({ x: 3 });

  const bits = { bitOrder: 'lsb', signed: true, as: 'bigint' };
  const target = new Uint8Array(1);
  b.writeBits(target, 0, 4, -2, bits);
  expect(b.readBits(target, 0, 4, bits)).toBe(-2n);
});

test('an object of callbacks may hold state of its own', () => {
  const custom = {
    step: 2,
    read(from) {
      return from.u8() * this.step;
    },
    write() {},
  };
  expect(read(codec.custom(custom), '03')).toBe(6);
});

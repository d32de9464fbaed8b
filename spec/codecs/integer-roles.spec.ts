import { crc32 } from 'node:zlib';
import * as b from 'bytetag';
import { codec, decode, encode, toHex } from 'bytetag';

// Each way to store an integer, in each part that an integer can play. Node spells the bytes.

function fixed(size, order) {
  return (n) => {
    const bytes = Buffer.from(n.toString(16).padStart(2 * size, '0'), 'hex');
    return order === 'big' ? bytes : bytes.reverse();
  };
}

const digits = (width) => (n) => Buffer.from(`${n}`.padStart(width, '0'));

function leb128(n) {
  const low = Buffer.of((n & 127) | (n > 127 ? 128 : 0));
  return n > 127 ? Buffer.concat([low, leb128(n >> 7)]) : low;
}

const STORAGES = [
  ...[2, 3, 4, 5, 6, 7, 8, 9, 16].flatMap((bytes) =>
    (['big', 'little'] as const).flatMap((endian) =>
      [false, true].map((signed) => [
        `${bytes} bytes, ${endian}, signed: ${signed}`,
        codec.int({ bytes, endian, signed }),
        fixed(bytes, endian),
      ]),
    ),
  ),
  ['digits', codec.digits(5), digits(5)],
  ['digits as a bigint', codec.digits(5, { as: 'bigint' }), digits(5)],
  ['a varint', codec.varint(), leb128],
  ['a varint of 64 bits', codec.varint({ bits: 64 }), leb128],
  ['a zigzag varint', codec.zigzag(), (n) => leb128(2 * n)],
  [
    'a converted number',
    codec.convert(codec.u16, { read: (n) => n - 1, write: (n) => n + 1 }),
    (n) => fixed(2, 'little')(n + 1),
  ],
  [
    'hand-written code',
    codec.custom({ read: (it) => it.u24be(), write: (it, n) => it.u24be(n), size: 3 }),
    fixed(3, 'big'),
  ],
];

const FILLER = Buffer.alloc(300, 7);
const filler = () => new Uint8Array(FILLER);
const FILLED = codec.bytes({ length: FILLER.length });

describe.each(STORAGES)('an integer stored as %s', (_, stored, spell) => {
  const typed = (n) => decode(stored, spell(n));

  /** Checks a new value's bytes, that they load and save, and returns what they load as. */
  function check(fields, value, ...parts) {
    const [type, bytes] = [codec.struct(fields), Buffer.concat(parts.map((it) => Buffer.from(it)))];
    expect(toHex(encode(value, { type }))).toBe(toHex(bytes));
    const loaded = decode(type, bytes);
    expect(toHex(encode(loaded, { type }))).toBe(toHex(bytes));
    return { type, loaded };
  }

  const width = spell(FILLER.length).length;
  const [first, second] = [2 * width + FILLER.length, 2 * width + FILLER.length + 2];
  const targets = [spell(first), spell(second), FILLER, 'a\0b\0'];
  const moved = Buffer.concat([
    spell(second + 2),
    spell(second),
    FILLER,
    Buffer.from('\0\0b\0aa\0'),
  ]);

  it('is the offset of a pointer', () => {
    const pointer = codec.pointer(stored, codec.str());
    const fields = { a: pointer, b: pointer, filler: FILLED };
    const { type, loaded } = check(fields, { a: 'a', b: 'b', filler: filler() }, ...targets);
    loaded.a = 'aa';
    expect(toHex(encode(loaded, { type }))).toBe(toHex(moved));
  });

  it('is the offset of an @At', () => {
    const [a, c] = ['i', 'j'].map((name) => [b.At(name), codec.str()]);
    const fields = { i: stored, j: stored, filler: FILLED, a, c };
    const value = { i: typed(0), j: typed(0), filler: filler(), a: 'a', c: 'b' };
    const { type, loaded } = check(fields, value, ...targets);
    loaded.a = 'aa';
    expect(toHex(encode(loaded, { type }))).toBe(toHex(moved));
  });

  it('is an offset in a pool', () => {
    const a = codec.pointer(stored, codec.str(), { pool: 'pool' });
    const fields = { a, pool: [b.Pool, codec.bytes()] };
    check(fields, { a: 'a', pool: filler() }, spell(FILLER.length), FILLER, 'a\0');
  });

  it('is an offset that names a byte', () => {
    const fields = { at: codec.offset(stored), head: codec.str(), tail: [b.Anchor, codec.u8] };
    const value = { at: typed(width + 301), head: '\x07'.repeat(300), tail: 9 };
    const { type, loaded } = check(fields, value, spell(width + 301), FILLER, [0, 9]);
    loaded.head += '\x07';
    const expected = Buffer.concat([spell(width + 302), FILLER, Buffer.of(7, 0, 9)]);
    expect(toHex(encode(loaded, { type }))).toBe(toHex(expected));
  });

  it.each([
    ['bytes', (options) => codec.bytes(options), filler()],
    ['text', (options) => codec.str(options), FILLER.toString()],
    ['elements', (options) => codec.array(codec.u8, options), [...FILLER]],
    ['a window', (options) => codec.sized(codec.array(codec.u8), options), [...FILLER]],
  ])('measures %s', (_, measured, data) => {
    const parts = [spell(FILLER.length), FILLER];
    check({ data: measured({ prefix: stored }) }, { data }, ...parts);
    check({ n: stored, data: measured({ length: 'n' }) }, { n: typed(0), data }, ...parts);
  });

  it('is a tag', () => {
    const cases = { 1: codec.bool, 300: codec.str() };
    check({ a: codec.tagged(stored, cases) }, { a: 'a' }, spell(300), 'a\0');
    check({ n: stored, a: codec.switch('n', cases) }, { n: typed(300), a: 'a' }, spell(300), 'a\0');
  });

  it('is a checksum', () => {
    const sum = (bytes) => crc32(bytes) & 0x3fff;
    const fields = { filler: FILLED, sum: [b.Checksum(sum), stored] };
    check(fields, { filler: filler(), sum: typed(0) }, FILLER, spell(sum(FILLER)));
  });

  it('is derived', () => {
    const fields = {
      n: [b.Derive((_, context) => context.sizeOf('filler')), stored],
      filler: FILLED,
    };
    check(fields, { n: typed(0), filler: filler() }, spell(FILLER.length), FILLER);
  });

  it('is peeked at', () => {
    const fields = { n: [b.If((_, context) => Number(context.peek(stored)) === 300), stored] };
    check(fields, { n: typed(300) }, spell(300));
  });
});

import {
  BitSet,
  bitSetCodec,
  BitSetField,
  codec,
  fixedSizeOf,
  Flag,
  Length,
  LengthPrefixed,
  SchemaError,
  Struct,
  U8,
} from 'bytetag';
import { fromPlain, toPlain } from 'bytetag/json';
import { failure, hexOf, make, read, roundTrip } from '../support/check';
import { throughJson, vector } from '../support/vectors';

const bits = BitSet.fromString;

test('a fixed length is stored in either bit order', () => {
  vector(bitSetCodec({ length: 16 }), 'c1c3', BitSet.fromPositions([0, 1, 7, 8, 9, 14, 15]));
  vector(bitSetCodec({ length: 11, bitOrder: 'lsb' }), '0605', BitSet.fromPositions([1, 2, 8, 10]));
  expect(fixedSizeOf(bitSetCodec({ length: 11 }))).toBe(2);
  expect(failure(() => hexOf(bits('1'), { type: bitSetCodec({ length: 2 }) })).message).toContain(
    'the length is 1, but the model says 2',
  );
});

test('lengths and prefixes count bits, and follow an edit', () => {
  class Pieces {
    @U8 count = 0;
    @Length('count') @BitSetField have = new BitSet();
    @LengthPrefixed(8) @BitSetField want = new BitSet();
    @BitSetField({ prefix: codec.u16be }) seen = new BitSet();
  }
  const hex = '03 a0 00 0009 0080';
  const expected = { count: 3, have: bits('101'), want: bits(''), seen: bits('000000001') };
  const pieces: Pieces = roundTrip(Pieces, hex, expected);
  expect(throughJson(Pieces, hex)).toEqual({ count: 3, have: '101', want: '', seen: '000000001' });
  pieces.have.set(8);
  expect(hexOf(pieces)).toBe('09 a0 80 00 00 09 00 80');
  expect(failure(() => read(Pieces, 'ff 00')).message).toBe(
    'Pieces.have at byte 1 (0x1): needs 32 bytes, 1 left',
  );
  expect(failure(() => hexOf(make(Pieces, { have: [true] as never }))).message).toContain(
    'expected a BitSet, got an instance of Array',
  );
});

test("a set takes whole bytes, in its class's bit order", () => {
  @Struct({ bitOrder: 'lsb' })
  class Row {
    @Flag before = false;
    @BitSetField({ length: 3 }) set = new BitSet(3);
    @Flag after = false;
  }
  roundTrip(Row, '01 03 01', { before: true, set: bits('110'), after: true });
  roundTrip(Row, '81 43 21', { before: true, set: bits('110'), after: true });
});

test('spare bits are written back while the length stays', () => {
  class Row {
    @BitSetField({ prefix: 8 }) set = new BitSet();
  }
  const row: Row = roundTrip(Row, '03 a5', { set: bits('101') });
  throughJson(Row, '03 a5');
  row.set.toggle(1);
  expect(hexOf(row)).toBe('03 e5');
  row.set.resize(6);
  expect(hexOf(row)).toBe('06 e0');
  roundTrip(bitSetCodec({ length: 3, bitOrder: 'lsb' }), 'f1', bits('100'));
  roundTrip(codec.array(bitSetCodec({ length: 1 })), '81 02', [bits('1'), bits('0')]);
});

test('spare bits of a set that stands alone survive JSON', () => {
  throughJson(bitSetCodec({ length: 3 }), 'a5');
});

test('without a length a set fills its window', () => {
  vector(bitSetCodec(), '8001', bits('1000000000000001'));
  expect(failure(() => hexOf(bits('101'), { type: bitSetCodec() })).code).toBe('BAD_LENGTH');
});

describe('the compact form', () => {
  const type = bitSetCodec({ compact: true });

  test('is a LEB128 number of bits and the bits, or null', () => {
    vector(type, '05 b0', bits('x_xx_'));
    vector(type, `8101 ${'00'.repeat(16)} 80`, BitSet.fromPositions([128]));
    vector(type, '6e756c6c', new BitSet());
    vector(codec.array(type), '6e756c6c 01 80 6e756c6c', [bits(''), bits('x'), bits('')]);
    expect(throughJson(type, '05 b0')).toBe('x_xx_');
    expect(fromPlain(type, null)).toEqual(new BitSet());
  });

  test('tells 110 bits from null, or refuses them', () => {
    const near = `756c6d${'00'.repeat(11)}`;
    vector(type, `6e ${near}`, BitSet.fromHex(near, { length: 110 }));
    const same = BitSet.fromHex(`756c6c${'00'.repeat(11)}`, { length: 110 });
    expect(failure(() => hexOf(same, { type })).message).toContain('would read back as null');
  });

  test('refuses a count of zero, a false count and options of other forms', () => {
    expect(failure(() => read(type, '00')).code).toBe('BAD_LENGTH');
    expect(failure(() => read(type, 'ffffffff0f 00')).code).toBe('END_OF_INPUT');
    expect(() => read(bitSetCodec({ compact: true, length: 3 }), '00')).toThrow(SchemaError);
    expect(() => fromPlain(type, 'x_1')).toThrow('"1" at position 2 is not _ or x');
  });
});

test.each(['01', [1, 0], 5, undefined])('toPlain refuses %p for a set', (value) => {
  const { code, reason } = failure(() => toPlain(value as never, { type: bitSetCodec() }));
  expect([code, reason]).toEqual(['BAD_VALUE', expect.stringMatching(/^expected a BitSet/)]);
});

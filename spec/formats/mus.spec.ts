import { BinaryReader, codec, fromHex, sizeOf } from 'bytetag';
import * as mus from 'bytetag/formats/mus';
import { failure, hexOf, read } from '../support/check';
import { vector } from '../support/vectors';

test.each([
  [8, 'ff01', 'fe01', '8002'],
  [16, 'ffff03', 'feff03', '808004'],
  [32, 'ffffffff0f', 'feffffff0f', '8080808010'],
  [64, 'ffffffffffffffffff01', 'feffffffffffffffff01', '80808080808080808002'],
])('integers of %d bits', (bits, ones, even, past) => {
  const [unsigned, signed] = ['uint', 'int'].map((name) => mus[name + bits]({ as: 'bigint' }));
  const half = 2n ** BigInt(bits - 1);
  vector(unsigned, ones, 2n * half - 1n);
  vector(signed, ones, -half);
  vector(signed, even, half - 1n);
  vector(mus[`uint${bits}`](), '8001', 128);
  vector(mus[`int${bits}`](), '03', -2);
  expect(failure(() => read(unsigned, past)).code).toBe('OUT_OF_RANGE');
  expect(failure(() => hexOf(half, { type: signed })).code).toBe('OUT_OF_RANGE');
});

// mus-go's varint.PositiveInt casts to the unsigned type of the same width.
test.each([
  [8, '7f', '8001', 'ff01', '8002'],
  [16, 'ffff01', '808002', 'ffff03', '808004'],
  [32, 'ffffffff07', '8080808008', 'ffffffff0f', '8080808010'],
  [64, 'ffffffffffffffff7f', '80808080808080808001', 'ffffffffffffffffff01', '80'.repeat(9) + '02'],
])('positive integers of %d bits', (bits, most, least, minusOne, past) => {
  const make = mus[`positiveInt${bits}`];
  const half = 2n ** BigInt(bits - 1);
  vector(make(), '05', 5);
  vector(make(), minusOne, -1);
  vector(make({ as: 'bigint' }), most, half - 1n);
  vector(make({ as: 'bigint' }), least, -half);
  vector(codec.str({ prefix: make() }), '02 6869', 'hi');
  expect(failure(() => read(make(), past)).code).toBe('OUT_OF_RANGE');
  expect(failure(() => hexOf(half, { type: make({ as: 'bigint' }) })).code).toBe('OUT_OF_RANGE');
  expect(failure(() => read(codec.str({ prefix: make() }), minusOne)).code).toBe('BAD_LENGTH');
});

test('a number fails past 2^53', () => {
  expect(failure(() => read(mus.uint64(), '8080808080808010')).code).toBe('OUT_OF_RANGE');
});

test('a float is the LEB128 of its bits', () => {
  vector(mus.float32(), '00', 0);
  vector(mus.float32(), '808080fc03', 1);
  vector(mus.float32(), '8080808008', -0);
  vector(mus.float32(), '808080fc07', Infinity);
  vector(mus.float64(), '80808080808080f83f', 1);
  vector(mus.float64(), '8080808080808080c001', -2);
  expect(failure(() => hexOf(1e39, { type: mus.float32() })).code).toBe('OUT_OF_RANGE');
  expect(failure(() => hexOf('1', { type: mus.float64() })).code).toBe('BAD_VALUE');
});

test('values are sized, skipped and used as prefixes', () => {
  expect(sizeOf(300, { type: mus.uint16() })).toBe(2);
  expect(new BinaryReader(fromHex('808080fc03 05')).skip(mus.float32()).read(mus.int8())).toBe(-3);
  vector(codec.str({ prefix: mus.int64() }), '04 6869', 'hi');
});

import { codec, DecodeError, EncodeError } from 'bytetag';
import { fromPlain, toPlain } from 'bytetag/json';
import { failure } from '../support/check';
import { bytesOf, refusal, throughJson } from './support';

const { array, map, nullable, optional, typedArray, u8 } = codec;
const date = codec.timestamp(codec.u32be);

test.each([
  [codec.f32be, '3fc00000', 1.5],
  [codec.f32be, '7fc00000', 'NaN'],
  [codec.f32be, '7f800000', 'Infinity'],
  [codec.f32be, 'ff800000', '-Infinity'],
  [codec.f32be, '80000000', '-0'],
  [codec.u64, 'ffffffffffffffff', '18446744073709551615'],
  [codec.i64be, '8000000000000000', '-9223372036854775808'],
  [codec.bool, '01', true],
  [codec.str(), '4e614e00', 'NaN'],
  [codec.bytes(), '00ff1a', '00ff1a'],
  [codec.bytes(), '', ''],
  [date, '00015180', '1970-01-02T00:00:00.000Z'],
  [codec.constant(undefined), '', null],
  [codec.constant(5n), '', '5'],
  [typedArray(Int16Array), 'ffff 0200', [-1, 2]],
  [typedArray(Uint8Array), 'ff02', 'ff02'],
  [typedArray(BigInt64Array), 'feffffffffffffff', ['-2']],
  [typedArray(Float32Array), '00000080 0000c07f 0100807f', ['-0', 'NaN', 'NaN:7f800001']],
  [typedArray(Float64Array), '000000000000f8ff', ['NaN:fff8000000000000']],
  [array(optional(u8)), '00 0107', [null, 7]],
  [array(nullable(u8, { sentinel: 255 })), 'ff 07', [null, 7]],
  [map(codec.str(), u8), '3200 01 3100 02', Object.entries({ 2: 1 }).concat([['1', 2]])],
  [map(codec.bytes({ length: 1 }), codec.u64), 'aa 0100000000000000', [['aa', '1']]],
])('value %# goes from bytes to JSON text and back', (type, hex, plain) => {
  throughJson(type, hex, plain);
});

test('an empty value inside an optional one stays apart from it', () => {
  throughJson(array(optional(nullable(u8))), '00 0100 010107', [null, { $some: null }, 7]);
});

test('input may be written the easy way', () => {
  expect(bytesOf(codec.bytes(), 'DE ad\nBe ef')).toBe('de ad be ef');
  expect([7, '0xff', '-1'].map((each) => fromPlain(codec.i64, each))).toEqual([7n, 255n, -1n]);
  expect(bytesOf(date, '1970-01-02')).toBe('00 01 51 80');
  expect(bytesOf(date, '1970-01-02T01:00+01:00')).toBe('00 01 51 80');
});

test.each([
  '2024-05-31 12:00:00Z',
  '2024-05-31t12:00z',
  '2024-05-31T12:00:00+0000',
  '2024-05-31T17:30:00.000+0530',
  '2024-05-31 05:00:00-07',
  '2024-05-31 14:00:00 +0200',
  '2024-05-31 12:00:00.000000+00:00',
  '2024-05-31T12:00:00,000000000-00:00',
  '2024-05-31 12:00:00 UTC',
])('%s is a date', (text) => {
  expect(+fromPlain(date, text)).toBe(Date.UTC(2024, 4, 31, 12));
});

test('a fraction of a second may have any number of digits', () => {
  const parse = (fraction) => +fromPlain(date, `1970-01-01 00:00:00.${fraction}Z`);
  expect(['5', '05', '123000'].map(parse)).toEqual([500, 50, 123]);
});

test.each([
  [u8, '7', 'expected a number, got "7"'],
  [u8, null, 'expected a number, got null'],
  [codec.f64, JSON.parse('1e999'), 'the number is too large'],
  [codec.u64, 2 ** 53, 'may have been rounded; put it in quotes'],
  [codec.u64, '', 'expected an integer in quotes'],
  [codec.bool, 1, 'expected a boolean, got 1'],
  [codec.bytes(), 'abc', '3 hex digits do not make whole bytes'],
  [codec.bytes(), 'aé', '"é" at position 1 is not a hex digit'],
  [codec.bytes(), [1], 'expected bytes as a string of hex digits, got an array'],
  [date, '2023-02-30', 'expected a date'],
  [date, '2023-02-03T10:00:00', 'expected a date'],
  [date, '2023-02-03 10:00:00', 'expected a date'],
  [date, '2023-02-30 10:00:00+0000', 'expected a date'],
  [date, '2023-02-03 10:00:00+2500', 'expected a date'],
  [date, '2023-02-03 10:00:00.0001Z', 'finer than the milliseconds'],
  [typedArray(Int8Array), [1, 128], '[1]: 128 does not fit in Int8Array'],
  [typedArray(Int8Array), [0.5], '[0]: 0.5 does not fit in Int8Array'],
  [typedArray(BigUint64Array), ['-1'], '[0]: -1n does not fit in BigUint64Array'],
  [typedArray(Float32Array), [1e39], 'does not fit in Float32Array'],
  [typedArray(Float32Array), ['NaN:00000001'], 'is not a NaN of Float32Array'],
  [map(u8, u8), { 1: 2 }, 'expected an array of [key, value] pairs, got an object'],
  [map(u8, u8), [[1]], '[0]: expected [key, value]'],
  [map(u8, u8), Array(2).fill([1, 2]), '[1]: the key 1 occurs twice'],
  [array(array(u8)), [[], [1, true]], '[1][1]: expected a number, got true'],
])('wrong input %# is refused', (type, plain, message) => {
  expect(refusal(type, plain)).toContain(message);
});

test('the error class tells the direction', () => {
  expect(failure(() => fromPlain(u8, 'x'))).toBeInstanceOf(DecodeError);
  expect(failure(() => toPlain<unknown>('x', { type: u8 }))).toBeInstanceOf(EncodeError);
  expect(failure(() => toPlain([1])).message).toContain('name one with the type option');
});

test('large bytes agree with Buffer', () => {
  const bytes = Buffer.alloc(3_000_001, Buffer.from(Array.from({ length: 257 }, (_, i) => i)));
  const hex = toPlain(bytes.subarray(1), { type: codec.bytes() });
  expect(hex === bytes.toString('hex', 1)).toBe(true);
  expect(bytes.subarray(1).equals(fromPlain(codec.bytes(), hex))).toBe(true);
});

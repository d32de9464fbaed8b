import {
  Bytes,
  codec,
  Length,
  LengthPrefixed,
  SizePrefixed,
  Str,
  U16,
  U8,
  Varint,
  ZigZag,
} from 'bytetag';
import { failure, hexOf, make, read, roundTrip } from '../support/check';
import { readFailure, writeFailure } from '../support/places';

test.each([
  [8, 255, 'ff 01'],
  [16, 65535, 'ff ff 03'],
  [32, 0, '00'],
  [32, 127, '7f'],
  [32, 128, '80 01'],
  [32, 624485, 'e5 8e 26'],
  [32, 2 ** 31, '80 80 80 80 08'],
  [32, 2 ** 32 - 1, 'ff ff ff ff 0f'],
  [53, 2 ** 53 - 1, 'ff ff ff ff ff ff ff 0f'],
  [64, 1n, '01'],
  [64, 2n ** 53n + 1n, '81 80 80 80 80 80 80 10'],
  [64, 2n ** 64n - 1n, 'ff ff ff ff ff ff ff ff ff 01'],
])('a %d-bit varint %s', (bits, value, hex) => {
  class Box {
    @Varint({ bits }) value = 0;
  }
  roundTrip(Box, hex, { value });
});

test.each([
  [8, -128, 'ff 01'],
  [32, 0, '00'],
  [32, -1, '01'],
  [32, 1, '02'],
  [32, 2 ** 31 - 1, 'fe ff ff ff 0f'],
  [32, -(2 ** 31), 'ff ff ff ff 0f'],
  [53, -(2 ** 52), 'ff ff ff ff ff ff ff 0f'],
  [64, 2n ** 63n - 1n, 'fe ff ff ff ff ff ff ff ff 01'],
  [64, -(2n ** 63n), 'ff ff ff ff ff ff ff ff ff 01'],
])('a %d-bit zigzag %s', (bits, value, hex) => {
  class Box {
    @ZigZag({ bits }) value = 0;
  }
  roundTrip(Box, hex, { value });
});

test('every range from 8 to 64 bits ends where it should, in both directions', () => {
  for (let bits = 8; bits <= 64; bits++) {
    const type = codec.varint({ bits, as: 'bigint' });
    const [groups, top] = [Math.ceil(bits / 7) - 1, ((bits - 1) % 7) + 1];
    const last = (byte) => byte.toString(16).padStart(2, '0');
    roundTrip(type, 'ff'.repeat(groups) + last(2 ** top - 1), 2n ** BigInt(bits) - 1n);
    expect(readFailure(type, `${'80'.repeat(groups)}${last(2 ** top)}01`)[0]).toBe('OUT_OF_RANGE');
    expect(writeFailure(2n ** BigInt(bits), { type })[0]).toBe('OUT_OF_RANGE');
  }
});

class Pair {
  @U8 first = 0;
  @Varint count = 0;
  @ZigZag({ bits: 8, canonical: true }) step = 0;
}

test('bad bytes are placed', () => {
  expect(readFailure(Pair, '00 ffffffff10 00')).toEqual(['OUT_OF_RANGE', 'Pair.count', 1]);
  expect(readFailure(Pair, '00 808080808000')).toEqual(['OUT_OF_RANGE', 'Pair.count', 1]);
  expect(readFailure(Pair, '00 8080').slice(0, 2)).toEqual(['END_OF_INPUT', 'Pair.count']);
  expect(readFailure(Pair, '00 00 8100')).toEqual(['BAD_VALUE', 'Pair.step', 2]);
});

test('an overlong form is read, and written in its shortest', () => {
  expect(hexOf(read(Pair, '00 818000 00'))).toBe('00 01 00');
});

test.each([
  [{ count: -1 }, ['OUT_OF_RANGE', 'Pair.count', 1]],
  [{ count: 2 ** 32 }, ['OUT_OF_RANGE', 'Pair.count', 1]],
  [{ count: 0.5 }, ['BAD_VALUE', 'Pair.count', 1]],
  [{ step: 128 }, ['OUT_OF_RANGE', 'Pair.step', 2]],
  [{ step: -129 }, ['OUT_OF_RANGE', 'Pair.step', 2]],
])('refuses %j', (change, place) => {
  expect(writeFailure(make(Pair, change))).toEqual(place);
});

test('a wide varint as a number stops at 2^53', () => {
  const type = codec.varint({ bits: 64, as: 'number' });
  roundTrip(type, 'ff ff ff ff ff ff ff 0f', 2 ** 53 - 1);
  expect(readFailure(type, '80 80 80 80 80 80 80 10')[0]).toBe('OUT_OF_RANGE');
  expect(writeFailure(2 ** 53, { type })[0]).toBe('OUT_OF_RANGE');
});

test('prefixes and derived counts grow with the data', () => {
  class Message {
    @Varint({ bits: 64 }) count = 0n;
    @LengthPrefixed(codec.zigzag()) @Str name = '';
    @SizePrefixed(codec.varint()) @Bytes body = new Uint8Array();
    @Length('count') @U16 words: number[] = [];
  }
  const long = { name: 'a'.repeat(64), body: new Uint8Array(300), words: Array(128).fill(1) };
  const hex = `80 01 80 01${' 61'.repeat(64)} ac 02${' 00'.repeat(300)}${' 01 00'.repeat(128)}`;
  expect(hexOf(Object.freeze(make(Message, long)))).toBe(hex);
  roundTrip(Message, hex, { count: 128n, ...long });
  expect(readFailure(Message, '00 01')).toEqual(['BAD_LENGTH', 'Message.name', 1]);
});

test.each([7, 65])('a range of %d bits is a mistake in the model', (bits) => {
  expect(failure(() => read(codec.varint({ bits }), '00')).name).toBe('SchemaError');
});

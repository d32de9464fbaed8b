import {
  Bool,
  codec,
  F16,
  F32,
  F64,
  fixedSizeOf,
  I16,
  I24,
  I32,
  I64,
  I8,
  U16,
  U24,
  U32,
  U64,
  U8,
} from 'bytetag';
import { hexOf, make, read, roundTrip } from '../support/check';
import { readError, writeError } from '../support/located';

function boxOf(decorator) {
  class Box {
    @decorator value: unknown;
  }
  return Box;
}

const reversed = (hex) => hex.match(/../g).reverse().join('');

// Name, decorator, and values with their big-endian bytes. Integers start with their extremes.
const INTEGERS: [string, unknown, [number | bigint, string][]][] = [
  [
    'u8',
    U8,
    [
      [0, '00'],
      [255, 'ff'],
    ],
  ],
  [
    'i8',
    I8,
    [
      [-128, '80'],
      [127, '7f'],
      [-1, 'ff'],
    ],
  ],
  [
    'u16',
    U16,
    [
      [0, '0000'],
      [65535, 'ffff'],
      [258, '0102'],
    ],
  ],
  [
    'i16',
    I16,
    [
      [-32768, '8000'],
      [32767, '7fff'],
      [-2, 'fffe'],
    ],
  ],
  [
    'u24',
    U24,
    [
      [0, '000000'],
      [2 ** 24 - 1, 'ffffff'],
      [0x10203, '010203'],
    ],
  ],
  [
    'i24',
    I24,
    [
      [-(2 ** 23), '800000'],
      [2 ** 23 - 1, '7fffff'],
      [-2, 'fffffe'],
    ],
  ],
  [
    'u32',
    U32,
    [
      [0, '00000000'],
      [2 ** 32 - 1, 'ffffffff'],
      [0x81020304, '81020304'],
    ],
  ],
  [
    'i32',
    I32,
    [
      [-(2 ** 31), '80000000'],
      [2 ** 31 - 1, '7fffffff'],
      [-2, 'fffffffe'],
    ],
  ],
  [
    'u64',
    U64,
    [
      [0n, '0000000000000000'],
      [2n ** 64n - 1n, 'ffffffffffffffff'],
      [258n, '0000000000000102'],
    ],
  ],
  [
    'i64',
    I64,
    [
      [-(2n ** 63n), '8000000000000000'],
      [2n ** 63n - 1n, '7fffffffffffffff'],
    ],
  ],
];
const FLOATS: typeof INTEGERS = [
  [
    'f16',
    F16,
    [
      [1, '3c00'],
      [-0, '8000'],
      [65504, '7bff'],
      [2 ** -24, '0001'],
      [-Infinity, 'fc00'],
      [NaN, '7e00'],
    ],
  ],
  [
    'f32',
    F32,
    [
      [-2.5, 'c0200000'],
      [-0, '80000000'],
      [Infinity, '7f800000'],
      [NaN, '7fc00000'],
    ],
  ],
  [
    'f64',
    F64,
    [
      [0.1, '3fb999999999999a'],
      [-0, '8000000000000000'],
      [5e-324, '0000000000000001'],
    ],
  ],
];

describe.each([...INTEGERS, ...FLOATS])('%s', (name, decorator: never, samples) => {
  const called = decorator as (options?) => never;

  test.each(samples)('%p is %s', (value, big) => {
    const little = reversed(big);
    roundTrip(boxOf(decorator), little, { value });
    roundTrip(boxOf(called()), big, { value }, { endian: 'big' });
    roundTrip(boxOf(called({ endian: 'big' })), big, { value });
    roundTrip(boxOf(called({ endian: 'little' })), little, { value }, { endian: 'big' });
    roundTrip(codec[name], little, value);
    if (big.length === 2) return;
    roundTrip(codec[`${name}be`], big, value);
    roundTrip(codec[`${name}le`], little, value, { endian: 'big' });
  });

  test('needs all of its bytes', () => {
    const hex = samples[0][1];
    expect(fixedSizeOf(boxOf(decorator))).toBe(hex.length / 2);
    expect(readError(boxOf(decorator), hex.slice(2))).toBe('END_OF_INPUT Box.value @0');
  });

  test.each([undefined, null, '1', true, [1], { valueOf: () => 1 }, Symbol('one')])(
    'refuses %p',
    (value) => {
      expect(writeError(make(boxOf(decorator), { value }))).toBe('BAD_VALUE Box.value @0');
    },
  );
});

describe.each(INTEGERS)('%s', (_name, decorator, [[least], [most]]) => {
  test('refuses the first value on either side of its range', () => {
    const one = (typeof least === 'bigint' ? 1n : 1) as number;
    for (const value of [(least as number) - one, (most as number) + one]) {
      expect(writeError(make(boxOf(decorator), { value }))).toBe('OUT_OF_RANGE Box.value @0');
    }
  });

  test.each([1.5, NaN, Infinity])('refuses %p', (value) => {
    expect(writeError(make(boxOf(decorator), { value }))).toBe('BAD_VALUE Box.value @0');
  });
});

describe('64 bits as a number', () => {
  const Unsigned = boxOf(U64({ as: 'number', endian: 'big' }));
  const Signed = boxOf(I64({ as: 'number', endian: 'big' }));

  test('holds every safe integer', () => {
    roundTrip(Unsigned, '001fffffffffffff', { value: 2 ** 53 - 1 });
    roundTrip(Signed, 'ffe0000000000001', { value: 1 - 2 ** 53 });
    roundTrip(Signed, 'ffffffffffffffff', { value: -1 });
  });

  test('never rounds', () => {
    expect(readError(Unsigned, '0020000000000001')).toBe('OUT_OF_RANGE Box.value @0');
    expect(readError(Signed, 'ffdfffffffffffff')).toBe('OUT_OF_RANGE Box.value @0');
    expect(writeError(make(Unsigned, { value: 2 ** 60 }))).toBe('OUT_OF_RANGE Box.value @0');
    expect(writeError(make(Unsigned, { value: -1 }))).toBe('OUT_OF_RANGE Box.value @0');
  });
});

describe('floats', () => {
  test('round to the nearest value, and ties to the even one', () => {
    expect(hexOf(0.1, { type: codec.f32be })).toBe('3d cc cc cd');
    expect(hexOf(2049, { type: codec.f16be })).toBe('68 00');
    expect(hexOf(2051, { type: codec.f16be })).toBe('68 02');
    expect(hexOf(65519, { type: codec.f16be })).toBe('7b ff');
  });

  test('do not turn a finite number into an infinity', () => {
    expect(writeError(65520, { type: codec.f16 })).toBe('OUT_OF_RANGE @0');
    expect(writeError(make(boxOf(F32), { value: -1e39 }))).toBe('OUT_OF_RANGE Box.value @0');
  });
});

describe('@Bool', () => {
  const Box = boxOf(Bool);

  test('is one byte, and true unless that is zero', () => {
    roundTrip(Box, '00', { value: false });
    roundTrip(boxOf(Bool()), '01', { value: true });
    roundTrip(codec.bool, '01', true);
    expect(read(Box, '80')).toEqual({ value: true });
    expect(hexOf(read(Box, '80'))).toBe('01');
  });

  test.each([0, 1, 'true', undefined, null])('refuses %p', (value) => {
    expect(writeError(make(Box, { value }))).toBe('BAD_VALUE Box.value @0');
  });
});

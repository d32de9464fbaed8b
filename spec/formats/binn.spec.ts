import fc from 'fast-check';
import { decode, decodeAll, DecodeError, encode, Field, fromHex, safeDecode, U8 } from 'bytetag';
import { binn, BinnType, BinnTyped } from 'bytetag/formats/binn';
import { fromPlain, toPlain } from 'bytetag/json';
import { failure, hexOf, read, roundTrip } from '../support/check';
import { throughJson, vector } from '../support/vectors';

const type = binn();
const write = (value) => hexOf(value, { type }).replace(/ /g, '');
const HELLO_WORLD = '02 a0 05 68656c6c6f 00 a0 05 776f726c64 00';

test("the specification's examples", () => {
  vector(type, `e0 13 ${HELLO_WORLD}`, ['hello', 'world']);
  const map = new Map<number, unknown>().set(1, 'add').set(2, [-12345, 6789]);
  vector(type, 'e1 1a 02 00000001 a0 03 616464 00 00000002 e0 09 02 41 cfc7 40 1a85', map);
});

test('only an outermost size may overshoot, and only the input', () => {
  expect(write(read(type, `e0 17 ${HELLO_WORLD}`))).toBe(`e013${HELLO_WORLD}`.replace(/ /g, ''));
  expect(failure(() => read(type, `e0 17 ${HELLO_WORLD} 00000000`)).code).toBe('BAD_LENGTH');
  expect(failure(() => read(type, 'e0 06 01 e0 09 00')).path).toBe('[0]');
  expect(failure(() => read(type, 'e0 17 02 01')).code).toBe('END_OF_INPUT');
});

test.each([
  ['00', null],
  ['01', true],
  ['02', false],
  ['20 ff', 255],
  ['21 80', -128],
  ['40 0100', 256],
  ['41 ff7f', -129],
  ['60 00010000', 65536],
  ['61 80000000', -(2 ** 31)],
  ['80 0000000100000000', 2 ** 32],
  ['81 ffffffff7fffffff', -(2 ** 31) - 1],
  ['80 0020000000000000', 2n ** 53n],
  ['81 8000000000000000', -(2n ** 63n)],
  ['82 4340000000000000', 2 ** 53],
  ['82 8000000000000000', -0],
  ['82 7ff8000000000000', NaN],
  ['a0 04 efbbbf00 00', '\ufeff\0'],
  ['c0 01 07', Uint8Array.of(7)],
  ['e2 06 01 00 20 01', { '': 1 }],
  ['a2 04 32303234 00', new BinnTyped(BinnType.date, '2024')],
  ['a4 03 312e35 00', new BinnTyped(BinnType.decimal, '1.5')],
  ['03', new BinnTyped(3, null)],
  ['23 ff', new BinnTyped(0x23, 255)],
  ['85 ffffffffffffffff', new BinnTyped(0x85, 2n ** 64n - 1n)],
  ['b015 01 61 00', new BinnTyped(0xb015, 'a')],
  ['d001 01 07', new BinnTyped(0xd001, Uint8Array.of(7))],
  ['e5 04 01 00', new BinnTyped(0xe5, Uint8Array.of(1, 0))],
  ['f001 04 00', new BinnTyped(0xf001, Uint8Array.of(0))],
])('%s', (hex, value) => vector(type, hex, value));

test('sizes take four bytes from 128 on, and may always', () => {
  vector(type, `e0 7f 7c ${'00'.repeat(124)}`, Array(124).fill(null));
  vector(type, `e0 80000083 7d ${'00'.repeat(125)}`, Array(125).fill(null));
  vector(type, `c0 80000080 ${'00'.repeat(128)}`, new Uint8Array(128));
  expect(read(type, 'e0 80000010 80000001 a0 80000001 61 00')).toEqual(['a']);
  expect(decodeAll(type, fromHex('e00300 e0040101'))).toEqual([[], [true]]);
});

test.each([
  ['00', 0],
  ['7f', -63],
  ['8040', 64],
  ['9fff', -4095],
  ['b01000', -4096],
  ['d0100000', -(2 ** 20)],
  ['e080000000', -(2 ** 31)],
])('the compact key %s', (hex, key) => {
  vector(
    binn({ mapKeys: 'compact' }),
    `e1 0${4 + hex.length / 2} 01 ${hex} 00`,
    new Map([[key, null]]),
  );
});

describe('the types of numbers', () => {
  const hex = 'e2 1c 03 0161 61 00000005 0162 62 3fc00000 0163 82 4004000000000000';

  test('are kept by their container, and in JSON', () => {
    const value: object = roundTrip(type, hex, { a: 5, b: 1.5, c: 2.5 });
    expect(throughJson(type, hex)).toEqual({
      a: { $binn: 0x61, value: 5 },
      b: { $binn: 0x62, value: 1.5 },
      c: 2.5,
    });
    expect(write(Object.assign(value, { a: -1, b: 2, c: 2 }))).toBe(
      'e21c03016161ffffffff016262400000000163824000000000000000',
    );
  });

  test('give way to a value that they cannot hold', () => {
    const edit = { a: 2 ** 31, b: 0.1, c: 'text' };
    expect(read(type, write(Object.assign(read(type, hex), edit)))).toEqual(edit);
  });

  test('do not move to other items of a list', () => {
    const list: number[] = read(type, 'e0 08 01 62 3fc00000');
    list.push(1);
    expect(write(list)).toBe('e00a02623fc000002001');
    list.reverse();
    expect(write(list)).toBe('e00e022001823ff8000000000000');
  });

  test('show on request, which also keeps that of a lone number', () => {
    const typed = binn({ typedNumbers: true });
    vector(typed, '62 3fc00000', new BinnTyped(BinnType.float, 1.5));
    vector(typed, hex, { a: new BinnTyped(0x61, 5), b: new BinnTyped(0x62, 1.5), c: 2.5 });
    expect(read(type, '62 3fc00000')).toBe(1.5);
  });
});

test('keys keep their order, and are only ever data', () => {
  const ordered = 'e2 0c 03 0162 00 0132 01 0131 02';
  roundTrip(type, ordered, { b: null, 2: true, 1: false });
  throughJson(type, ordered);
  const proto = 'e2 13 01 09 5f5f70726f746f5f5f e2 06 01 0178 01';
  const value = roundTrip(type, proto, JSON.parse('{"__proto__":{"x":true}}'));
  expect([Object.getPrototypeOf(value), value['x']]).toEqual([Object.prototype, undefined]);
  throughJson(type, proto);
  vector(type, 'e2 0b 01 05 2462696e6e 20 01', { $binn: 1 });
});

test.each([
  ['e2 09 02 0161 00 0161 01', 'Packet.body.a', 'the key occurs twice'],
  ['e1 0d 02 00000001 00 00000001 01', 'Packet.body[1]', 'the key occurs twice'],
  ['e0 07 01 a0 01 61 01', 'Packet.body[0]', 'does not end with a NUL'],
  ['e2 09 01 011b a0 01 ff 00', 'Packet.body.\\u001b', 'not valid'],
  ['e0 04 01 20 01', 'Packet.body', 'the size is 4, too small'],
  ['e0 07 ffffffff 00', 'Packet.body', 'too small for a count of 2147483647'],
  ['e0 00 00', 'Packet.body', 'the size is 0, too small'],
  ['c0 ffffffff 00', 'Packet.body', 'needs 2147483647 bytes, 1 left'],
  ['e5 01', 'Packet.body', 'cannot have a size of 1'],
])('%s is refused', (hex, path, reason) => {
  class Packet {
    @U8 version = 0;
    @Field(type) body: unknown;
  }
  const error = failure(() => read(Packet, `00 ${hex}`));
  expect(error).toBeInstanceOf(DecodeError);
  expect([error.path, error.reason]).toEqual([path, expect.stringContaining(reason)]);
});

test.each([
  [{ a: [undefined] }, 'a[0]', 'cannot hold undefined'],
  [[new Date(0)], '[0]', 'use new BinnTyped(BinnType.dateTime, text)'],
  [[new Set()], '[0]', 'cannot hold an instance of Set'],
  [new Map([['a', 1]]), '', 'must be a 32-bit integer, not a string'],
  [[2n ** 64n], '[0]', 'outside the range'],
  [['\ud800'], '[0]', 'cannot hold'],
  [{ ['k'.repeat(256)]: 1 }, 'k'.repeat(256), 'outside the range 0 to 255'],
  [new BinnTyped(BinnType.int8, 128), '', 'outside the range'],
  [new BinnTyped(0x10, null), '', '16 is not a type'],
  [new BinnTyped(3, 1), '', 'holds only null'],
])('bad value %# is not written', (value, path, reason) => {
  const error = failure(() => write(value));
  expect([error.path, error.reason]).toEqual([path, expect.stringContaining(reason)]);
});

test('bad JSON is refused with its keys', () => {
  expect(() => fromPlain(type, { a: [{ $binn: 0x20, value: 256 }] })).toThrow(/a\[0\]: 256 is out/);
  expect(() => fromPlain(type, { $binn: 0xe1, value: [['a', 1]] })).toThrow('pairs of a number');
  expect(() => fromPlain(type, { $binn: 0x20, valeu: 1 })).toThrow('a type code');
});

test('nesting and cycles meet the depth limit', () => {
  expect(failure(() => read(type, 'e07f01'.repeat(100_000))).code).toBe('LIMIT');
  expect(failure(() => read(type, 'e07f01'.repeat(9), { limits: { depth: 5 } })).code).toBe(
    'LIMIT',
  );
  const cycle: unknown[] = [];
  cycle.push(cycle);
  expect(failure(() => write(cycle)).code).toBe('LIMIT');
  expect(failure(() => toPlain(cycle, { type })).code).toBe('LIMIT');
});

test('any JSON comes back, and damaged bytes give a value or a DecodeError', () => {
  const check = fc.property(fc.jsonValue(), fc.nat(), fc.nat(255), (value, at, byte) => {
    const bytes = encode(value, { type });
    expect(decode(type, bytes)).toEqual(value);
    bytes[at % bytes.length] = byte;
    const result = safeDecode(type, bytes);
    if (result.ok) throughJson(type, write(result.value));
  });
  fc.assert(check, { seed: 1, numRuns: 1000 });
});

import { isDeepStrictEqual } from 'node:util';
import { BinaryError, BitSet, DecodeError } from 'bytetag';

const bits = BitSet.fromString;

describe('known vectors', () => {
  test.each([
    ['lsb', [1, 2, 8, 10], '0605'],
    ['msb', [0, 1, 7, 8, 9, 14, 15], 'c1c3'],
    [undefined, [0, 1, 7, 8, 9, 14, 15], 'c1c3'],
  ] as const)('hex in bit order %s', (bitOrder, positions, hex) => {
    expect(BitSet.fromPositions(positions).toHex({ bitOrder })).toBe(hex);
    expect([...BitSet.fromHex(hex, { bitOrder }).positions()]).toEqual(positions);
  });

  test("Tendermint's text, and the bytes after the count in its compact form", () => {
    const set = bits('x_xx____x');
    expect([...set.positions()]).toEqual([0, 2, 3, 8]);
    expect(set.toBytes()).toEqual(Uint8Array.of(0xb0, 0x80));
    expect(BitSet.fromHex('b080', { length: 9 }).toString('_x')).toBe('x_xx____x');
  });

  test("PostgreSQL's text starts with bit 0", () => {
    expect([...bits('0110')]).toEqual([false, true, true, false]);
    expect(BitSet.fromPositions([0], 3).toString()).toBe('100');
  });

  test('words start with their lowest bit', () => {
    const set = BitSet.fromPositions([0, 31, 33, 64]);
    expect(set.toWords()).toEqual(Uint32Array.of(0x80000001, 2, 1));
    expect(set.toWords(64)).toEqual(BigUint64Array.of(0x280000001n, 1n));
    expect(BitSet.fromWords([0x280000001n, 1n], 65)).toEqual(set);
  });
});

test('bytes are copied, from the offset of their view', () => {
  const bytes = Uint8Array.of(0xff, 0x80, 0xff);
  const set = BitSet.fromBytes(new DataView(bytes.buffer, 1, 1));
  bytes.fill(0);
  set.toWords().fill(0);
  expect(set.toString()).toBe('10000000');
});

test('deep equality and JSON see the bits, not their history', () => {
  const grown = new BitSet(500).fill().resize(3).resize(70).clear(1);
  const fresh = BitSet.fromPositions([0, 2], 70);
  expect(grown).toStrictEqual(fresh);
  expect(isDeepStrictEqual(grown, fresh)).toBe(true);
  expect(bits('10')).not.toEqual(bits('01'));
  expect(bits('10')).not.toEqual(bits('100'));
  expect(JSON.stringify({ set: bits('0101').subarray(1) })).toBe('{"set":"101"}');
});

test('positions past 2^31 work', () => {
  const last = 2 ** 32 - 2;
  const set = new BitSet(last + 1).set(last);
  expect(set.nextSet(last - 100)).toBe(last);
  expect(set.subarray(last - 2).toString()).toBe('001');
  expect(() => set.append(true)).toThrow('length must be a whole number from 0 to 4294967295');
});

describe('a view', () => {
  test('keeps sharing after its set grows', () => {
    const set = new BitSet(8);
    const view = set.subarray(3, 7).subarray(1);
    set.set(10_000).set(4);
    view.set(2);
    expect(view.toString()).toBe('101');
    expect([...set.positions()]).toEqual([4, 6, 10_000]);
  });

  test.each<[string, (view: BitSet) => unknown]>([
    ['set', (view) => view.set(4)],
    ['toggle', (view) => view.toggle(4)],
    ['append', (view) => view.append(true)],
    ['resize', (view) => view.resize(1)],
    ['trim', (view) => view.trim()],
    ['or', (view) => view.or(bits('11111'))],
    ['copyFrom', (view) => view.copyFrom(bits('11'), 3)],
  ])('refuses to change its length by %s, and changes nothing', (_, act) => {
    const set = bits('00100000');
    expect(() => act(set.subarray(1, 5))).toThrow('a view cannot change its length');
    expect(set.toString()).toBe('00100000');
  });

  test('throws while its set is too short for it', () => {
    const set = bits('11111111');
    const view = set.subarray(2, 6);
    const other = new BitSet();
    set.resize(5);
    const uses = [
      () => view.get(0),
      () => view.set(0),
      () => view.count(),
      () => view.not(),
      () => view.toBytes(),
      () => other.or(view),
    ];
    for (const use of uses) expect(use).toThrow('the view ends at bit 6, but its set shrank to 5');
    expect(other.length).toBe(0);
    set.resize(6);
    expect(view.toString()).toBe('1110');
  });
});

test.each([
  ['0120', '"2" at position 2 is not 0 or 1'],
  ['x_1', '"1" at position 2 is not _ or x'],
  ['1😀', '"😀" at position 1 is not 0 or 1'],
  ['1\x1b', '"\\u001b" at position 1 is not 0 or 1'],
])('bad text %j is named with its position', (text, message) => {
  expect(() => bits(text)).toThrow(DecodeError);
  expect(() => bits(text)).toThrow(expect.objectContaining({ code: 'BAD_TEXT', message }));
});

test('bad hex is named with its position', () => {
  expect(() => BitSet.fromHex('0z')).toThrow('"z" at position 1');
});

test.each<[string, () => unknown]>([
  ['length must be a whole number from 0', () => new BitSet(-1)],
  ['not 1.5', () => bits('11').get(1.5)],
  ['not NaN', () => bits('11').set(NaN)],
  ['not "1"', () => bits('11').clear('1' as never)],
  ['to must be a whole number from 0 to 2, not 3', () => bits('11').fill(true, 0, 3)],
  ['from must be a whole number from 0 to 1, not 2', () => bits('11').subarray(2, 1)],
  ['not -1', () => bits('11').nextSet(-1)],
  ['length must be a whole number from 0 to 8, not 9', () => BitSet.fromHex('00', { length: 9 })],
  ['bitOrder must be "msb" or "lsb"', () => bits('1').toHex({ bitOrder: 'big' as never })],
  ['digits must be', () => bits('1').toString(2 as never)],
  ['width must be 32 or 64', () => bits('1').toWords(16 as never)],
  ['a word must be', () => BitSet.fromWords([2 ** 32])],
  ['-1n is not an unsigned 64-bit word', () => BitSet.fromWords([-1n])],
  ['expected a BitSet', () => bits('1').or([true] as never)],
  ['expected a string', () => bits(101 as never)],
])('a bad argument is refused: %s', (message, act) => {
  expect(act).toThrow(BinaryError);
  expect(act).toThrow(message);
  expect(act).toThrow(expect.objectContaining({ code: 'BAD_ARGUMENT' }));
});

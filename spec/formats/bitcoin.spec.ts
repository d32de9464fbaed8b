import { createHash } from 'node:crypto';
import { codec, toHex } from 'bytetag';
import { compactSize, varBytes, varList, varString } from 'bytetag/formats/bitcoin';
import { Block, showHash } from '../../samples/bitcoin/model';
import { failure, hexOf, read } from '../support/check';
import { throughJson, vector } from '../support/vectors';

test.each([
  ['00', 0],
  ['fc', 252],
  ['fd fd00', 253],
  ['fd ffff', 65535],
  ['fe 00000100', 65536],
  ['fe ffffffff', 2 ** 32 - 1],
  ['ff 0000000001000000', 2 ** 32],
])('CompactSize %s', (hex, value) => {
  vector(compactSize(), hex, value);
  vector(compactSize({ as: 'bigint' }), hex, BigInt(value));
  expect(read(compactSize(), hex, { endian: 'big' })).toBe(value);
});

test.each(['fd fc00', 'fe ffff0000', 'ff ffffffff00000000'])('%s is too long a form', (hex) => {
  expect(failure(() => read(compactSize(), hex)).message).toMatch(/^at byte 0 .* longer than/);
});

test('past 2^53 it takes a bigint', () => {
  expect(failure(() => read(compactSize(), 'ff'.repeat(9))).code).toBe('OUT_OF_RANGE');
  vector(compactSize({ as: 'bigint' }), 'ff'.repeat(9), 2n ** 64n - 1n);
});

test('strings, bytes and lists', () => {
  vector(varString({ max: 3 }), '03 68c3a9', 'hé');
  vector(varBytes(), `fd fd00 ${'00'.repeat(253)}`, new Uint8Array(253));
  vector(varList(codec.u16), '02 0100 0200', [1, 2]);
});

test('the maximum is checked before the data', () => {
  for (const type of [varString({ max: 3 }), varBytes({ max: 3 }), varList(codec.u8, { max: 3 })]) {
    expect(failure(() => read(type, 'fe ffffffff')).code).toBe('LIMIT');
  }
  expect(failure(() => hexOf('hé', { type: varString({ max: 2 }) })).code).toBe('LIMIT');
  expect(failure(() => read(varList(codec.u8), 'fe ffffffff')).code).toBe('END_OF_INPUT');
  expect(() => varBytes({ max: -1 })).toThrow('max must be a whole number, not -1');
});

describe('the sample', () => {
  const sha = (hex) => createHash('sha256').update(Buffer.from(hex, 'hex')).digest('hex');
  const hash = (hex) => sha(sha(hex));
  const transaction = (n) =>
    `01000000 01${'00'.repeat(32)}ffffffff 01ab ffffffff 01 0${n}00000000000000 00 00000000`.replace(
      / /g,
      '',
    );
  const header = `01000000${'11'.repeat(32)}${'22'.repeat(32)}3c000000ffff001d07000000`;
  const transactions = [1, 2, 3].map(transaction);
  const hex = `${header}03${transactions.join('')}`;

  test('hashes a block and writes it back', () => {
    const block: Block = read(Block, hex);
    const [a, b, c] = transactions.map(hash);
    expect(block.transactions.map(({ outputs }) => outputs[0].satoshis)).toEqual([1n, 2n, 3n]);
    expect(block.header.time).toEqual(new Date(60_000));
    expect(toHex(block.header.hash())).toBe(hash(header));
    expect(toHex(block.computeMerkleRoot())).toBe(hash(hash(a + b) + hash(c + c)));
    expect(showHash(Uint8Array.of(1, 2))).toBe('0201');
    throughJson(Block, hex);
  });

  test('names the witness layout, which it does not read', () => {
    expect(failure(() => read(Block, `${header}01 01000000 0001`)).message).toContain('witness');
  });
});

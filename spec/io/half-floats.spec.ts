import { createHash } from 'node:crypto';
import { BinaryReader, BinaryWriter, toHex } from 'bytetag';
import { failure } from '../support/check';

// Every expected value here comes from the format 'e' of Python's struct module.

const half = (bits: number) => new BinaryReader(Uint8Array.of(bits & 255, bits >> 8)).f16();
const digest = (writer: BinaryWriter) =>
  createHash('sha256').update(writer.toBytes()).digest('hex');

test.each([
  [0.1, '2e66'],
  [1 / 3, '3555'],
  [65519.99, '7bff'],
  [2 ** -24, '0001'],
  [2 ** -25, '0000'],
  [2 ** -25 * 1.0001, '0001'],
  [2049, '6800'],
  [2051, '6802'],
  [-0, '8000'],
  [Infinity, '7c00'],
  [NaN, '7e00'],
])('%p is written as %s', (value, hex) => {
  expect(toHex(new BinaryWriter().f16be(value).toBytes())).toBe(hex);
});

test('every finite half is read exactly', () => {
  const doubles = new BinaryWriter();
  for (let bits = 0; bits < 65536; bits++) if (((bits >> 10) & 31) !== 31) doubles.f64(half(bits));
  expect(digest(doubles)).toBe('aa36751fa3d7a1ad367c17b8505f04d7c8b01bb1eb0dec00b0f1c4ee444d56d3');
  expect([half(0x7c00), half(0xfc00), half(0x7c01)]).toEqual([Infinity, -Infinity, NaN]);
});

test('numbers at and around every midpoint round to the nearest, and ties to even', () => {
  const halves = new BinaryWriter();
  for (let bits = 0; bits < 0x7bff; bits++) {
    const [low, high] = [half(bits), half(bits + 1)];
    for (const part of [0.25, 0.5 - 2 ** -30, 0.5, 0.5 + 2 ** -30]) {
      const value = low + (high - low) * part;
      halves.f16(value).f16(-value);
    }
  }
  expect(digest(halves)).toBe('ead71d08c9cf16866395a49cd9af357cdd92b5c7eafa2b2c9d92a79d07ce31ad');
});

test.each([65520, -65520])('%d, which would round to infinity, is refused', (value) => {
  expect(failure(() => new BinaryWriter().f16(value)).code).toBe('OUT_OF_RANGE');
});

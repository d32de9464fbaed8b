// Usage: tsx .ci/corpus-vectors.ts FOLDER
// Checks FOLDER/vectors: the output of Binn's C library, and Bitcoin's genesis block.
import { deepStrictEqual, equal, ok } from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode, encode, fromHex, toHex, type Type } from 'bytetag';
import { binn, BinnType, BinnTyped, type BinnValue } from 'bytetag/formats/binn';
import { fromPlain, toPlain } from 'bytetag/json';
import { Block, showHash } from '../samples/bitcoin/model';
import { fail, pass, summarize } from './tally';

const GENESIS_HASH = '000000000019d6689c085ae165831e934ff763ae46a2a6c172b3f1b60a8ce26f';

const folder = process.argv[2];
if (!folder) {
  console.error('usage: corpus-vectors.ts FOLDER');
  process.exit(2);
}

function attempt(name: string, action: () => void): boolean {
  try {
    action();
    return true;
  } catch (error) {
    fail(name, (error as Error).message);
    return false;
  }
}

function check(name: string, action: () => void): void {
  if (attempt(name, action)) pass();
}

function checkSaves<T>(name: string, type: Type<T>, bytes: Uint8Array): void {
  check(`${name}: load and save`, () => {
    equal(toHex(encode(decode(type, bytes), { type })), toHex(bytes));
  });
  check(`${name}: through JSON`, () => {
    const text = JSON.stringify(toPlain(decode(type, bytes), { type }));
    equal(toHex(encode(fromPlain(type, JSON.parse(text)), { type })), toHex(bytes));
  });
}

/** The value that a line's first column describes. `float` wraps a single-precision number. */
function described(text: string, float: (value: number) => BinnValue): BinnValue {
  const letters = /^\['a' x (\d+)\]$/.exec(text);
  if (letters) return ['a'.repeat(+letters[1])];
  const trues = /^\[true x (\d+)\]$/.exec(text);
  if (trues) return Array<boolean>(+trues[1]).fill(true);
  const keys = /^Map with compact keys: (.*) => 0\.\./.exec(text);
  if (keys) return new Map(keys[1].split(', ').map((key, index) => [+key, index]));
  // The others are JSON, but for their quotes and the values that JSON lacks.
  const json = text
    .replace(/'/g, '"')
    .replace(/(\w+):/g, '"$1":')
    .replace(/(-?\d+)n\b/g, '{"bigint":"$1"}')
    .replace(/(float|double|blob) ([\da-f. ]+)/g, '{"$1":"$2"}');
  return JSON.parse(json, (_, value) => {
    if (value?.bigint) return BigInt(value.bigint);
    if (value?.float) return float(+value.float);
    if (value?.double) return +value.double;
    return value?.blob ? fromHex(value.blob) : value;
  }) as BinnValue;
}

attempt('binn.tsv', () => {
  const type = binn({ mapKeys: 'compact' });
  const lines = readFileSync(join(folder, 'vectors/binn.tsv'), 'utf8').split(/\r?\n/);
  ok(lines.some(Boolean), 'it holds no vectors');
  for (const line of lines.filter(Boolean)) {
    const [text, hex] = line.split('\t');
    check(`${text}: read`, () => {
      deepStrictEqual(decode(type, fromHex(hex)), described(text, Number));
    });
    check(`${text}: write`, () => {
      const value = described(text, (number) => new BinnTyped(BinnType.float, number));
      equal(toHex(encode(value, { type })), hex);
    });
    checkSaves(text, type, fromHex(hex));
  }
});

attempt('the genesis block', () => {
  const bytes = readFileSync(join(folder, 'vectors/bitcoin-genesis-block.bin'));
  const block = decode(Block, bytes);
  check('genesis: hash', () => equal(showHash(block.header.hash()), GENESIS_HASH));
  check('genesis: Merkle root', () => {
    equal(toHex(block.computeMerkleRoot()), toHex(bytes.subarray(36, 68)));
  });
  check('genesis: content', () => {
    const [{ inputs, outputs }] = block.transactions;
    equal(block.header.time.toISOString(), '2009-01-03T18:15:05.000Z');
    equal(outputs[0].satoshis, 5_000_000_000n);
    ok(Buffer.from(inputs[0].script).includes('The Times 03/Jan/2009'));
  });
  checkSaves('genesis', Block, bytes);
});

summarize();

// Runs in a user's project. The arguments are the entry points.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { codec, DecodeError, encode } from 'bytetag';
import { load, save } from 'bytetag/node';

const require = createRequire(import.meta.url);

for (const specifier of process.argv.slice(2)) {
  const imported = await import(specifier);
  const required = require(specifier);
  assert.notEqual(Object.keys(imported).length, 0, specifier);
  assert.deepEqual(Object.keys(imported).sort(), Object.keys(required).sort(), specifier);
  for (const name of Object.keys(imported)) assert.equal(imported[name], required[name], name);
}

await save(0x0102, 'word.bin', { type: codec.u16be });
assert.equal(await load(codec.u16le, 'word.bin'), 0x0201);
await assert.rejects(load(codec.u32, 'word.bin'), DecodeError);

// Importing bytetag/node brought the code pages.
const type = codec.str({ encoding: 'windows-1252' });
assert.deepEqual([...encode('€', { type })], [0x80, 0]);

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { load } from 'bytetag/node';
import { BitwigFile } from '../../samples/bitwig/model';
import { type Checks, expectedJson, resave } from './support';

async function metadataOf(path: string): Promise<object> {
  const entries = Object.entries((await load(BitwigFile, path)).metadata);
  return Object.fromEntries(
    entries.map(([key, value]) => [
      key,
      value instanceof Uint8Array ? { bytes: value.length } : value,
    ]),
  );
}

/** The bytes from the body on and from the archive on, found without the model. */
function partsOf(file: Buffer): (Buffer | null)[] {
  return [16, 32].map((at) => {
    const offset = parseInt(file.toString('latin1', at, at + 8), 16);
    return offset ? file.subarray(offset) : null;
  });
}

export const bitwigChecks: Checks = {
  async 'has the expected metadata'(path) {
    assert.deepEqual(await metadataOf(path), expectedJson(path));
  },

  async 'saves back byte for byte'(path, out) {
    assert.deepEqual(await resave(BitwigFile, path, out), readFileSync(path));
  },

  async 'keeps its body and archive after an edit'(path, out) {
    const changes = { comment: 'x'.repeat(6000), creator: '山田太郎' };
    const edited = await resave(BitwigFile, path, out, (file) => {
      for (const [key, value] of Object.entries(changes)) file.set(key, value);
    });
    assert.deepEqual(partsOf(edited), partsOf(readFileSync(path)));
    assert.ok(edited.includes(Buffer.from('800000045c717530592a90ce', 'hex')), 'no UTF-16 creator');
    assert.deepEqual(await metadataOf(out), { ...expectedJson<object>(path), ...changes });
  },
};

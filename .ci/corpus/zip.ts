import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { load } from 'bytetag/node';
import { Zip } from '../../samples/zip/model';
import { type Checks, identityChecks, python, resave } from './support';

const LIST = `
import hashlib, zipfile
z = zipfile.ZipFile(sys.argv[1])
entries = [[i.orig_filename, hashlib.sha1(z.read(i)).hexdigest()] for i in z.infolist()]
print(json.dumps({'entries': entries, 'comment': z.comment.hex()}))`;

type Listing = { entries: [name: string, digest: string][]; comment: string };

const digest = (data: Uint8Array): string => createHash('sha1').update(data).digest('hex');
const unzipStatus = (path: string): number | null => spawnSync('unzip', ['-tqq', path]).status;
const TEXT = Buffer.from(Array.from({ length: 3000 }, (_, i) => i * i).join());

/** Makes the same edit to an archive and to Python's listing of it. */
function edit(change: (zip: Zip, entries: Listing['entries']) => void): Checks[string] {
  return async (path, out) => {
    const listing = python<Listing>(LIST, path);
    const saved = await resave(Zip, path, out, (zip) => change(zip, listing.entries));
    assert.deepEqual(python(LIST, out), listing);
    if (listing.entries.length) assert.ok(unzipStatus(out)! <= unzipStatus(path)!, 'unzip -t');
    const prefix = readFileSync(path).subarray(0, readFileSync(path).indexOf('PK\x03\x04'));
    assert.ok(saved.subarray(0, prefix.length).equals(prefix), 'the prefix has changed');
  };
}

export const zipChecks: Checks = {
  ...identityChecks(Zip),

  async 'has the entries that Python sees'(path) {
    const { entries } = await load(Zip, path);
    const ours = entries.map(({ name, data }) => [name, digest(data)]);
    assert.deepEqual(ours, python<Listing>(LIST, path).entries);
  },

  'takes new data and a new name': edit(({ entries }, expected) => {
    const at = entries.findIndex(({ name }) => !name.endsWith('/'));
    if (at < 0) return;
    Object.assign(entries[at], { name: 'naïve/a much longer name.txt', data: TEXT });
    expected[at] = ['naïve/a much longer name.txt', digest(TEXT)];
  }),

  'loses an entry and gains one': edit((zip, expected) => {
    zip.entries.splice(0, 1);
    zip.add('added.txt', TEXT);
    expected.splice(0, 1);
    expected.push(['added.txt', digest(TEXT)]);
  }),
};

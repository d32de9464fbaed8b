// An archive of small text files. To rename one, fflate must inflate and deflate them all.
const assert = require('node:assert/strict');
const { unzipSync, zipSync } = require('fflate');
const { requireBuilt, requireCompiled, requireSample } = require('../harness/paths');

const ENTRIES = 10_000;
const NEW_NAME = 'a/new/and/longer/name/than/before.txt';

function archive() {
  const { Random, list } = requireCompiled('legacy', '.', 'random');
  const random = new Random();
  const text = () => list(10 + random.below(60), () => random.below(10_000)).join(' ');
  const file = (i) => [`folder-${random.below(100)}/file-${i}.txt`, Buffer.from(text())];
  return zipSync(Object.fromEntries(list(ENTRIES, file)), { mtime: '2020-01-01' });
}

module.exports = () => {
  const { decode, encode } = requireBuilt('bytetag');
  const { Zip } = requireSample('zip');
  const bytes = archive();
  const list = {
    bytetag: () => decode(Zip, bytes).entries.map(({ name, size }) => [name, size]),
    fflate() {
      const rows = [];
      unzipSync(bytes, { filter: ({ name, originalSize }) => !rows.push([name, originalSize]) });
      return rows;
    },
  };
  const rename = {
    bytetag() {
      const zip = decode(Zip, bytes);
      zip.entries[0].name = NEW_NAME;
      return encode(zip);
    },
    fflate() {
      const files = Object.entries(unzipSync(bytes));
      files[0][0] = NEW_NAME;
      return zipSync(Object.fromEntries(files));
    },
  };
  assert.deepEqual(list.bytetag(), list.fflate());
  assert.deepEqual(unzipSync(rename.bytetag()), unzipSync(rename.fflate()));
  const task = ({ bytetag, ...peers }) => ({ count: ENTRIES, bytetag, peers });
  return { 'list a ZIP': task(list), 'rename in a ZIP': task(rename) };
};

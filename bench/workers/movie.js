// Loads a large MP4, sets its title and saves it, to see how far resident memory rises.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { inChild, serve } = require('../harness/child');
const { requireBuilt, requireSample } = require('../harness/paths');

const CHUNKS = 20_000;

const header = (type, bodySize) => {
  const bytes = Buffer.from(`size${type}`, 'latin1');
  bytes.writeUInt32BE(8 + bodySize);
  return bytes;
};
const box = (body, type) => Buffer.concat([header(type, body.length), body]);

/** The index comes first, so that a title moves every chunk. Each chunk starts with its number. */
function movie(size) {
  const table = Buffer.alloc(8 + 4 * CHUNKS);
  const index = () => ['stco', 'stbl', 'minf', 'mdia', 'trak', 'moov'].reduce(box, table);
  const start = index().length + 8;
  const bytes = Buffer.alloc(size, 1);
  table.writeUInt32BE(CHUNKS, 4);
  for (let i = 0; i < CHUNKS; i++) {
    const offset = start + i * Math.floor((size - start) / CHUNKS);
    table.writeUInt32BE(offset, 8 + 4 * i);
    bytes.writeUInt32BE(i, offset);
  }
  bytes.set(Buffer.concat([index(), header('mdat', size - start)]));
  return bytes;
}

function checkChunks(bytes) {
  const table = bytes.indexOf('stco') + 12;
  for (let i = 0; i < CHUNKS; i++)
    assert.equal(bytes.readUInt32BE(bytes.readUInt32BE(table + 4 * i)), i);
}

const peak = () => process.resourceUsage().maxRSS * 1024;

/** The caller holds on to the input throughout. */
function inMemory(size, copy) {
  const { decode, encode } = requireBuilt('bytetag');
  const input = movie(size);
  const loaded = decode(requireSample('mp4').Mp4, input, { copy });
  loaded.title = 'A title';
  const saved = encode(loaded);
  const peakBytes = peak();
  assert.ok(saved.length > input.length);
  return [peakBytes, Buffer.from(saved.buffer, saved.byteOffset, saved.length)];
}

function inFile(size) {
  const { loadSync, saveSync } = requireBuilt('bytetag/node');
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'bytetag-'));
  const file = path.join(folder, 'movie.mp4');
  try {
    // In another process, or its bytes would count towards the peak.
    assert.ifError(inChild('movie', { size, makeAt: file }).error);
    const loaded = loadSync(requireSample('mp4').Mp4, file);
    loaded.title = 'A title';
    saveSync(loaded, file);
    return [peak(), fs.readFileSync(file)];
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

serve(({ size, isFile, copy, makeAt }) => {
  if (makeAt) return (fs.writeFileSync(makeAt, movie(size)), {});
  const [peakBytes, saved] = isFile ? inFile(size) : inMemory(size, copy);
  assert.ok(saved.length > size);
  checkChunks(saved);
  return { peakBytes };
});

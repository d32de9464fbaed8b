// One step of the large file's measurement. Each has its own process, and so its own peak memory.
const fs = require('node:fs');
const { checkBytes, checkValue } = require('../harness/check');
const { serve } = require('../harness/child');
const { makeCase } = require('../harness/entry');
const { requireBuilt, requireCompiled } = require('../harness/paths');
const { median, race } = require('../harness/timing');

/** The file repeats one block of the fixed-width records. */
const BLOCK = 10_000;
const IN_MEMORY = 100_000;

const { decodeAll, encodeAll } = requireBuilt('bytetag');
const { Reading } = requireCompiled('legacy', 'fixed', 'model');

function makeRecords(count) {
  const { value, bytes: counted } = makeCase({ folder: 'fixed' }, count);
  const bytes = counted.subarray(4);
  const items = decodeAll(Reading, bytes);
  checkValue(items, value.items, { classes: true });
  return { items, bytes };
}

async function timed(count, action) {
  const start = performance.now();
  await action();
  const ns = ((performance.now() - start) * 1e6) / count;
  return { ns, peakBytes: process.resourceUsage().maxRSS * 1024 };
}

function inMemory({ pace }) {
  const { items, bytes } = makeRecords(IN_MEMORY);
  checkBytes(encodeAll(items), bytes);
  const around = (action) => action();
  const entries = [
    { name: 'read', around, call: (input) => decodeAll(Reading, input), input: bytes },
    { name: 'write', around, call: (input) => encodeAll(input), input: items },
  ];
  const perRecord = ([name, times]) => [name, (median(times) * 1e6) / IN_MEMORY];
  return Object.fromEntries([...race(entries, pace)].map(perRecord));
}

async function write({ path, size }) {
  const { createWriter } = requireBuilt('bytetag/node');
  const { items, bytes } = makeRecords(BLOCK);
  const blocks = Math.ceil(size / bytes.length);
  const result = await timed(blocks * BLOCK, async () => {
    const writer = await createWriter(path);
    for (let i = 0; i < blocks * BLOCK; i++) {
      const pending = writer.write(items[i % BLOCK]);
      if (pending instanceof Promise) await pending;
    }
    await writer.close();
  });
  checkValue(fs.statSync(path).size, blocks * bytes.length, { classes: false });
  const file = fs.openSync(path);
  const block = Buffer.alloc(bytes.length);
  while (fs.readSync(file, block) > 0) checkBytes(block, bytes);
  fs.closeSync(file);
  return result;
}

async function read({ path, size }) {
  const { records } = requireBuilt('bytetag/node');
  const { items, bytes } = makeRecords(BLOCK);
  const count = Math.ceil(size / bytes.length) * BLOCK;
  let seen = 0;
  let last;
  const visit = (record) => {
    if (record.id !== seen++ % BLOCK) throw new Error(`wrong result: record ${seen - 1}`);
    last = record;
  };
  const result = await timed(count, async () => {
    const source = records(Reading, path);
    if (Symbol.iterator in source) for (const record of source) visit(record);
    else for await (const record of source) visit(record);
  });
  checkValue({ seen, last }, { seen: count, last: items.at(-1) }, { classes: true });
  return result;
}

serve((job) => ({ inMemory, write, read })[job.step](job));

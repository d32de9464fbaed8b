// Saves unusual files with offsets at two sizes, to show that the time per record does not grow.
const assert = require('node:assert/strict');
const { serve } = require('../harness/child');
const { requireBuilt } = require('../harness/paths');
const { median, medianRatio, race } = require('../harness/timing');

const RECORDS = 1000;
const b = requireBuilt('bytetag');
const { codec } = b;

/** A class from each property's initial value and decorators, the innermost first. */
function model(fields) {
  const entries = Object.entries(fields);
  class Model {
    constructor() {
      for (const [name, [initial]] of entries) this[name] = initial;
    }
  }
  for (const [name, [, ...decorators]] of entries)
    for (const decorate of decorators) decorate(Model.prototype, name);
  return Model;
}

const pointing = (options) => ({ value: ['', b.Pointer(codec.i32, codec.str(), options)] });
const placed = (options) => ({ offset: [0, b.I32], value: [0, b.U8, b.At('offset', options)] });
const everyOther = (i, start) => (i % 2 ? 1e9 : start + 4 * i);
const rename = (file) => file.records.forEach((it, i) => (it.value = `${i % 10}b`));

/** Each record's fields, its offset given the `start` of the targets, an edit, and further fields of the file. */
const LAYOUTS = {
  'one shared target, all changed': [pointing(), (_, start) => start, rename],
  'fixed targets that grow': [pointing({ placement: 'fixed' }), (i, at) => at + 4 * i, rename],
  'new targets that go last': [
    pointing({ last: true }),
    (i, start) => start + 4 * i,
    (file) => file.records.push(...file.records.map(({ value }) => ({ value }))),
  ],
  'offsets that lead nowhere': [pointing({ lenient: true }), everyOther],
  'lazy targets that cannot be read': [placed({ lazy: true }), everyOther],
  'offsets from the end': [placed(), (i) => -1 - i],
  'offsets between anchors': [
    { offset: [0, b.Offset(codec.u16)], value: [0, b.U16, b.Anchor] },
    (i) => 5 + 4 * i,
    (file) => (file.title = 'A title'),
    { texts: [undefined, b.Bytes, b.Rest] },
  ],
};

/** An empty title, a count, records of four bytes, and then a short text for each. */
function fileOf(count, offsetOf) {
  const start = 5 + 4 * count;
  const bytes = Buffer.alloc(start + 4 * count);
  bytes.writeUInt32LE(count, 1);
  for (let i = 0; i < count; i++) bytes.writeInt32LE(offsetOf(i, start), 5 + 4 * i);
  return bytes.fill('a\0\0\0', start);
}

function entryOf(name, count, [fields, offsetOf, edit, more]) {
  const records = [[], b.Field(model(fields)), b.LengthPrefixed(32)];
  const File = model({ title: ['', b.Str], records, ...more });
  const bytes = fileOf(count, offsetOf);
  const load = (from) => b.decode(File, from);
  const file = load(bytes);
  edit?.(file);
  const valuesOf = (it) => it.records.map(({ value }) => value);
  if (edit) assert.deepEqual(valuesOf(load(b.encode(file))), valuesOf(file));
  else assert.ok(bytes.equals(b.encode(file)));
  return { name, call: b.encode, input: file, around: (action) => action() };
}

serve(({ pace, scale }) => {
  const rows = Object.entries(LAYOUTS).map(([workload, layout]) => {
    const entries = [entryOf('usual', RECORDS, layout), entryOf('large', scale * RECORDS, layout)];
    const times = race(entries, pace);
    const ns = (median(times.get('usual')) * 1e6) / RECORDS;
    return { workload, ns, growth: medianRatio(times.get('large'), times.get('usual'), scale) };
  });
  return { rows };
});

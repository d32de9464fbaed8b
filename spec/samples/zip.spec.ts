import { readFileSync } from 'node:fs';
import { crc32, deflateRawSync } from 'node:zlib';
import { decode, DecodeError } from 'bytetag';
import { Zip } from '../../samples/zip/model';
import { bytes, le, program, saved, unchanged } from './support';

const FULL = 0xffffffff;

/** Builds an archive as APPNOTE.TXT has it. With `shifted`, its offsets leave the prefix out. */
function archive(files, { prefix = '', shifted = false, comment = '', wide = false } = {}) {
  let body = bytes(prefix);
  const here = () => body.length - (shifted ? prefix.length : 0);
  const directory = files.map(({ name, text, flags = 0, madeBy = 20, attributes = 0 }) => {
    const [data, offset] = [deflateRawSync(text), here()];
    const head = bytes(le(2, 20), le(2, flags), le(2, 8), le(4, 0x210000));
    const sums = bytes(le(4, crc32(text)), le(4, data.length), le(4, text.length));
    const extra = wide ? bytes(le(2, 1), le(2, 8), le(8, offset)) : bytes();
    const [stated, descriptor] = flags & 8 ? [le(12, 0), bytes('PK\x07\x08', sums)] : [sums, ''];
    body = bytes(
      body,
      'PK\x03\x04',
      head,
      stated,
      le(2, name.length),
      le(2, 0),
      name,
      data,
      descriptor,
    );
    const sizes = bytes(le(2, name.length), le(2, extra.length), le(6, 0), le(4, attributes));
    return bytes(
      'PK\x01\x02',
      le(2, madeBy),
      head,
      sums,
      sizes,
      le(4, wide ? FULL : offset),
      name,
      extra,
    );
  });
  const [offset, size, count] = [here(), bytes(...directory).length, files.length];
  body = bytes(body, ...directory);
  if (wide) {
    const numbers = [0, count, count, size, offset].map((n) => le(8, n));
    const locator = bytes('PK\x06\x07', le(4, 0), le(8, here()), le(4, 1));
    body = bytes(body, 'PK\x06\x06', le(8, 44), le(2, 45), le(2, 45), ...numbers, locator);
  }
  const place = bytes(le(2, count), le(2, count), le(4, size), le(4, wide ? FULL : offset));
  return bytes(body, 'PK\x05\x06', le(4, 0), place, le(2, comment.length), comment);
}

const textOf = (entry) => Buffer.from(entry.data).toString();
const [a, b] = [
  { name: 'a.txt', text: 'one' },
  { name: 'b.txt', text: 'two two two' },
];

describe.each([
  ['a plain archive', 0, {}],
  ['one with data descriptors', 8, {}],
  ['one whose comment looks like its end', 0, { comment: 'PK\x05\x06 is how it ends' }],
  ['one with a prefix', 0, { prefix: 'MZ program' }],
  ['one whose offsets leave its prefix out', 0, { prefix: '#!/bin/sh\n', shifted: true }],
  ['ZIP64', 0, { wide: true }],
])('%s', (_, flags, options) => {
  const [first, second] = [a, b].map((it) => ({ ...it, flags }));
  const file = archive([first, second], options);
  function expectEdit(edit, ...files) {
    const zip = decode(Zip, file);
    edit(zip);
    expect(saved(zip).toString('hex')).toBe(archive(files, options).toString('hex'));
  }

  test('is read, and saves back', () => {
    const { entries } = unchanged(Zip, file);
    expect(entries.map((it) => ({ name: it.name, text: textOf(it) }))).toEqual([a, b]);
  });

  test('takes a new name and new data', () => {
    const [name, text] = ['folder/longer.txt', 'a text that takes more room'];
    expectEdit((zip) => (zip.entries[0].name = name), { ...first, name }, second);
    expectEdit((zip) => (zip.entries[0].data = bytes(text)), { ...first, text }, second);
  });

  test('closes up when an entry is removed', () => {
    expectEdit((zip) => zip.entries.shift(), second);
    expectEdit((zip) => zip.entries.pop(), first);
  });
});

test('entries are added to a loaded, an empty and a new archive', () => {
  for (const zip of [decode(Zip, archive([a])), decode(Zip, archive([])), new Zip()]) {
    if (!zip.entries.length) zip.add(a.name, bytes(a.text));
    zip.add(b.name, bytes(b.text));
    expect(saved(zip)).toEqual(archive([a, b]));
  }
});

test('an old name is cp437, and a new one is UTF-8 from Unix', () => {
  const zip = unchanged(Zip, archive([{ ...a, name: 'caf\x82' }]));
  expect(zip.entries[0].name).toBe('café');
  zip.entries[0].name = 'thé';
  const marks = { flags: 0x800, madeBy: 0x314, attributes: 0o100644 * 0x10000 };
  expect(saved(zip)).toEqual(archive([{ ...a, ...marks, name: 'th\xc3\xa9' }]));
});

test('a damaged entry fails only when its data is asked for', () => {
  const file = archive([a, b]);
  file[36] ^= 1;
  const { entries } = unchanged(Zip, file);
  expect(textOf(entries[1])).toBe(b.text);
  expect(() => entries[0].data).toThrow(/a\.txt is damaged/);
  expect(() => decode(Zip, file.subarray(0, -22))).toThrow(DecodeError);
});

describe('the program', () => {
  const { file, path, run } = program('zip');

  test('puts a file in, and lists the entries', () => {
    run(file('in.zip', archive([a])), 'put', b.name, file('b', b.text), path('out.zip'));
    expect(readFileSync(path('out.zip'))).toEqual(archive([a, b]));
    expect(run(path('out.zip')).stdout).toMatch(/3 a\.txt\n +11 b\.txt/);
  });
});

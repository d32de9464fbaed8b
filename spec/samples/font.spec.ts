import { readFileSync } from 'node:fs';
import { decode, DecodeError } from 'bytetag';
import { Font } from '../../samples/font/model';
import { be, bytes, program, saved, unchanged } from './support';

const padded = (data) => bytes(data, Buffer.alloc(-data.length & 3));

function sum(data) {
  let total = 0;
  for (let i = 0; i < data.length; i += 4) total += padded(data).readUInt32BE(i);
  return total % 2 ** 32;
}

/** A font whose tables lie in the order given, and are listed by their tags. */
function font(tables: Record<string, Buffer>) {
  const tags = Object.keys(tables);
  const offsetOf = (tag) =>
    tags
      .slice(0, tags.indexOf(tag))
      .reduce((at, it) => at + padded(tables[it]).length, 12 + 16 * tags.length);
  const selector = Math.floor(Math.log2(tags.length));
  const search = [16 << selector, selector, 16 * tags.length - (16 << selector)];
  const file = bytes(
    be(4, 0x10000),
    ...[tags.length, ...search].map((n) => be(2, n)),
    ...[...tags]
      .sort()
      .map((tag) =>
        bytes(tag, ...[sum(tables[tag]), offsetOf(tag), tables[tag].length].map((n) => be(4, n))),
      ),
    ...tags.map((tag) => padded(tables[tag])),
  );
  file.writeUInt32BE((0xb1b0afba - sum(file)) >>> 0, offsetOf('head') + 8);
  return file;
}

/** A `name` table with a style, and then a family. */
function names(family) {
  const text = Buffer.from(family, 'utf16le').swap16();
  const numbers = [0, 2, 30, ...[3, 1, 0x409, 1, text.length, 2], ...[3, 1, 0x409, 2, 2, 0]];
  return bytes(...numbers.map((n) => be(2, n)), '\0R', text);
}

const head = bytes('versions', be(4, 0), 'the rest');
const glyf = bytes('outlines!');
const named = (family) => font({ name: names(family), head, glyf });

test('a longer family name moves the later tables, and all sums follow', () => {
  const loaded = unchanged(Font, named('Old'));
  expect(loaded.familyName).toBe('Old');
  loaded.familyName = 'Nouvelle été';
  expect(saved(loaded)).toEqual(named('Nouvelle été'));
});

test('the search fields follow the number of tables', () => {
  const loaded = decode(Font, font({ name: names('A'), kern: bytes('kerning'), head, glyf }));
  loaded.tables = loaded.tables.filter(({ tag }) => tag !== 'kern');
  expect(saved(loaded)).toEqual(named('A'));
});

test('a wrong sum is kept, and another format is refused', () => {
  expect(unchanged(Font, named('A').fill(7, 16, 20)).tables[0].checksum).toBe(0x07070707);
  expect(() => decode(Font, bytes('wOFF', Buffer.alloc(40)))).toThrow(DecodeError);
});

describe('the program', () => {
  const { file, path, run } = program('font');

  test('renames the family', () => {
    run(file('in.ttf', named('Old')), 'Newer', path('out.ttf'));
    expect(readFileSync(path('out.ttf'))).toEqual(named('Newer'));
  });
});

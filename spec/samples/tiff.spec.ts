import { readFileSync } from 'node:fs';
import { decode, DecodeError } from 'bytetag';
import { FieldType, Tag, Tiff } from '../../samples/tiff/model';
import { failure } from '../support/check';
import { be, bytes, hex, le, program, saved, unchanged } from './support';

/** Builds a file with its data first, and its directories after that. */
class Builder {
  constructor(
    readonly int = le,
    readonly word = 4,
    private file = Buffer.alloc(2 * word),
  ) {}

  /** Appends bytes, and returns their offset. */
  put(...parts) {
    const at = this.file.length;
    this.file = bytes(this.file, ...parts);
    return at;
  }

  /** An entry of `count` values, which are stored as `data`. */
  entry(tag, type, count, data) {
    const { int, word } = this;
    const here = data.length > word ? int(word, this.put(data)) : data;
    return bytes(
      int(2, tag),
      int(2, type),
      int(word, count),
      here,
      Buffer.alloc(word - here.length),
    );
  }

  shorts(tag, ...values) {
    return this.entry(tag, 3, values.length, bytes(...values.map((n) => this.int(2, n))));
  }

  longs(tag, ...values) {
    return this.entry(tag, 4, values.length, bytes(...values.map((n) => this.int(4, n))));
  }

  blocks(offsetTag, sizeTag, ...blocks) {
    const offsets = this.longs(offsetTag, ...blocks.map((block) => (block ? this.put(block) : 0)));
    return [offsets, this.shorts(sizeTag, ...blocks.map((block) => block.length))];
  }

  directory(entries, next = 0) {
    const { int, word } = this;
    return this.put(int(word === 4 ? 2 : 8, entries.length), ...entries, int(word, next));
  }

  finish(first) {
    const { int, word } = this;
    const version = (word === 4 ? [42] : [43, 8, 0]).map((n) => int(2, n));
    bytes(int === le ? 'II' : 'MM', ...version, int(word, first)).copy(this.file);
    return this.file;
  }
}

const array = (text) => Uint8Array.from(bytes(text));
/** The file as it is read, and as it reads after a save. */
const both = (file) => [decode(Tiff, file), decode(Tiff, saved(decode(Tiff, file)))];

describe.each([
  ['little-endian', le, 4],
  ['big-endian', be, 4],
  ['little-endian BigTIFF', le, 8],
  ['big-endian BigTIFF', be, 8],
])('%s', (_, int, word) => {
  test('every field type, in the entry and out of it', () => {
    const b = new Builder(int, word);
    const cases = [
      [1, [255], Uint8Array.of(255)],
      [2, 'a', 'a'],
      [3, int(2, 258), [258]],
      [4, int(4, 70000), [70000]],
      [5, bytes(int(4, 300), int(4, 7)), [{ numerator: 300, denominator: 7 }]],
      [6, [255], [-1]],
      [7, [9], Uint8Array.of(9)],
      [8, int(2, 0xfffe), [-2]],
      [9, int(4, 0xfffffffd), [-3]],
      [10, bytes(int(4, 0xffffffff), int(4, 2)), [{ numerator: -1, denominator: 2 }]],
      [11, int(4, 0x3fc00000), [1.5]],
      [12, int(8, 0x4060000000000000n), [128]],
      [16, int(8, 2n ** 60n), [2n ** 60n]],
      [17, int(8, 2n ** 64n - 1n), [-1n]],
    ];
    for (const count of [0, 1, 2, 4, 5, 9]) {
      const entries = cases.map(([type, data]) =>
        b.entry(1000 + type, type, count, bytes(...Array(count).fill(data))),
      );
      for (const { first } of both(b.finish(b.directory(entries)))) {
        expect(first.entries.map(({ values }) => [...values])).toEqual(
          cases.map(([, , [value]]) => Array(count).fill(value)),
        );
      }
    }
  });

  test('pages, strips, tiles and the directories below a page survive a save', () => {
    const b = new Builder(int, word);
    const thumbnail = b.directory(b.blocks(513, 514, 'JFIF'));
    const reduced = b.directory(b.blocks(273, 279, 'small'), thumbnail);
    const interop = b.directory([b.entry(1, 2, 4, 'R98\0')]);
    const exif = b.directory([b.longs(40965, interop)]);
    const gps = b.directory([b.entry(18, 2, 7, 'WGS-84\0')]);
    const second = b.directory(b.blocks(324, 325, 'one', '', 'three'));
    const below = [b.entry(330, 13, 1, int(4, reduced)), b.longs(34665, exif), b.longs(34853, gps)];
    const file = b.finish(b.directory([...b.blocks(273, 279, 'odd', 'even'), ...below], second));
    for (const { pages, first } of both(file)) {
      expect(pages.map(({ blocks }) => blocks)).toEqual([
        [array('odd'), array('even')],
        [array('one'), null, array('three')],
      ]);
      const [sub] = first.get(Tag.SubIfds);
      expect(sub.blocks).toEqual([array('small')]);
      expect(sub.next.get(Tag.JpegInterchangeFormat)).toEqual([array('JFIF')]);
      expect(first.get(Tag.ExifIfd)[0].get(Tag.InteroperabilityIfd)[0].get(1)).toBe('R98');
      expect(first.get(Tag.GpsIfd)[0].get(18)).toBe('WGS-84');
    }
  });

  test('set moves values into and out of their entry, and keeps the tags in order', () => {
    const b = new Builder(int, word);
    const entries = [b.entry(270, 2, 12, 'a long text\0'), ...b.blocks(273, 279, 'old')];
    const tiff = decode(Tiff, b.finish(b.directory([...entries, b.entry(315, 2, 2, 'a\0')])));
    tiff.first.set(Tag.ImageDescription, 'b');
    tiff.first.set(Tag.Artist, 'Somebody Else');
    tiff.first.set(Tag.Orientation, [3]);
    tiff.first.set(Tag.StripOffsets, [array('new'), array('strips'), array('!')]);
    expect(decode(Tiff, saved(tiff)).first.entries).toEqual([
      { tag: 270, type: 2, count: 2, values: 'b\0' },
      { tag: 273, type: 4, count: 3, values: [array('new'), array('strips'), array('!')] },
      { tag: 274, type: 3, count: 1, values: [3] },
      { tag: 279, type: 4, count: 3, values: [3, 6, 1] },
      { tag: 315, type: 2, count: 14, values: 'Somebody Else\0' },
    ]);
  });
});

test('a new file is laid out as the specification asks, with offsets on even bytes', () => {
  const tiff = new Tiff();
  tiff.first.set(Tag.Artist, 'abcd');
  tiff.first.set(Tag.StripOffsets, [array('xyz')]);
  tiff.first.set(Tag.ImageWidth, [3], FieldType.Long);
  expect(saved(tiff)).toEqual(
    hex(`4949 2a00 08000000 0400
      0001 0400 01000000 03000000
      1101 0400 01000000 3e000000
      1701 0400 01000000 03000000
      3b01 0200 05000000 42000000
      00000000 78797a 00 6162636400`),
  );
});

test('an unknown field type, and text that is not UTF-8, keep their bytes', () => {
  const b = new Builder();
  const entries = [b.entry(270, 2, 3, '\xe9\0x'), b.entry(50000, 99, 1234, 'wxyz')];
  const file = b.finish(b.directory(entries));
  expect(saved(decode(Tiff, file))).toEqual(file);
});

test('the tables of old-style JPEG move with their offsets', () => {
  const b = new Builder();
  const counts = bytes([1, 2], Buffer.alloc(14));
  const entries = [b.longs(519, b.put('q'.repeat(64))), b.longs(520, b.put(counts, 'abc'))];
  for (const { first } of both(b.finish(b.directory(entries)))) {
    expect(first.get(519)).toEqual([array('q'.repeat(64))]);
    expect(first.get(520)).toEqual([{ counts: array(counts), symbols: array('abc') }]);
  }
});

test('strips of unknown size leave the tags readable, but refuse to be saved', () => {
  const b = new Builder();
  const tiff = decode(Tiff, b.finish(b.directory([b.shorts(256, 3), b.longs(273, b.put('abc'))])));
  expect(tiff.first.get(Tag.ImageWidth)).toEqual([3]);
  expect(failure(() => saved(tiff)).message).toContain('StripByteCounts gives no size');
});

test('a loop of pages, a strip past the end and an unknown version are refused', () => {
  const loop = hex('4949 2a00 08000000 0000 08000000');
  expect(failure(() => decode(Tiff, loop)).code).toBe('LIMIT');
  const b = new Builder();
  const cut = b.finish(b.directory([b.longs(273, 8), b.longs(279, 999)]));
  expect(() => decode(Tiff, cut)).toThrow(DecodeError);
  expect(failure(() => decode(Tiff, hex('4949 5500 08000000'))).path).toBe('Tiff.version');
});

describe('a damaged file that other tools read', () => {
  function damaged(counts, next) {
    const b = new Builder();
    const image = [b.shorts(256, 2), b.shorts(257, 2), b.shorts(258, 8), b.shorts(262, 1)];
    return b.finish(
      b.directory([...image, b.longs(273, b.put(hex('11223344'))), ...counts(b)], next),
    );
  }
  const right = (b) => [b.longs(279, 4)];

  test.each([
    ['a byte count of 0', damaged((b) => [b.longs(279, 0)], 0)],
    ['no byte count', damaged(() => [], 0)],
    ['a link past the end', damaged(right, 5000)],
    ['a link that is cut short', damaged(right, 0).subarray(0, -2)],
    ['no link', damaged(right, 0).subarray(0, -4)],
  ])('with %s has one page, whose pixels survive an edit', (_, file) => {
    const tiff = unchanged(Tiff, file);
    tiff.first.set(Tag.Artist, 'A. Painter');
    for (const { pages } of [tiff, decode(Tiff, saved(tiff))])
      expect(pages.map(({ blocks }) => blocks)).toEqual([[array(hex('11223344'))]]);
  });
});

test('400 pages load and save', () => {
  const b = new Builder();
  let next = 0;
  for (let page = 400; page > 0; page--) next = b.directory(b.blocks(273, 279, `${page}`), next);
  for (const { pages } of both(b.finish(next))) expect(pages[399].blocks).toEqual([array('400')]);
});

describe('the program', () => {
  const { run, file, path } = program('tiff');
  const b = new Builder(be);
  const input = file('in.tiff', b.finish(b.directory(b.blocks(273, 279, 'abc'))));

  test('sets a tag, and lists it harmlessly', () => {
    expect(run(input, 'Artist', '\x1b[2J', path('out.tiff')).status).toBe(0);
    expect(run(path('out.tiff')).stdout).toContain(String.raw`Artist (315) Ascii: "\u001b[2J"`);
    expect(decode(Tiff, readFileSync(path('out.tiff'))).first.blocks).toEqual([array('abc')]);
  });

  test('refuses to put numbers in the place of the strips', () => {
    const { status, stderr } = run(input, 'StripOffsets', '8', path('no.tiff'));
    expect(stderr).toMatch(/^error: .*expected .*got 8\n$/);
    expect(status).toBe(1);
  });
});

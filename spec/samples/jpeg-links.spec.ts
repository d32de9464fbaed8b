import { clone, create, decode, encode, Field, SizePrefixed, U8 } from 'bytetag';
import { fromPlain, toPlain } from 'bytetag/json';
import { Jpeg, Segment } from '../../samples/jpeg/model';
import { Tag, Tiff } from '../../samples/tiff/model';
import { be, bytes, hex, le, saved, unchanged } from './support';

const segment = (marker, ...parts) =>
  bytes([0xff, marker], be(2, 2 + bytes(...parts).length), ...parts);
const entry = (tag, type, count, value) =>
  bytes(be(2, tag), be(2, type), be(4, count), be(4, value));
const long = (tag, value) => entry(tag, 4, 1, value);
const directory = (entries, next = 0) => bytes(be(2, entries.length), ...entries, be(4, next));

const SOI = hex('ffd8');
const SCAN = bytes(segment(0xda, 'scan'), hex('12ff0034 ffd9'));
const PREVIEW = bytes(hex('ffd8 ffdb'), 'preview '.repeat(40), hex('ffd9'));
const SIZE = PREVIEW.length;

/** Where the TIFF header and the maker note lie in a photo that starts with its Exif. */
const [TIFF, NOTE] = [12, 84];

const exif = (make, note) =>
  segment(
    0xe1,
    'Exif\0\0MM\0*',
    be(4, 8),
    directory([entry(Tag.Make, 2, 16, 38), long(Tag.ExifIfd, 54)]),
    make.padEnd(16, '\0'),
    directory([entry(Tag.MakerNote, 7, note.length, NOTE - TIFF)]),
    note,
  );

/** A photo whose note gets the preview's place in the file. That lies behind the image by default. */
function photo(make, note, rest = bytes(SCAN, PREVIEW)) {
  const build = (at) => bytes(SOI, exif(make, note(at)), rest);
  return build(build(1000).indexOf(PREVIEW));
}

const pair = (tag, sizeTag, offset) => [long(tag, offset), long(sizeTag, SIZE)];
const minolta = (at) => directory(pair(0x88, 0x89, at - TIFF));
const unknown = (at) => bytes('Acme', be(4, at - TIFF), be(4, SIZE));

/** By maker: the make, and the note for a preview at a place, in Exif that has moved so far. */
const NOTES: Record<string, [string, (at: number, moved?: number) => Buffer]> = {
  Canon: [
    'Canon',
    (at, moved = 0) =>
      bytes(
        directory([entry(0xb6, 4, 6, NOTE - TIFF + 18)]),
        ...[24, 2, SIZE, 640, 480, at - moved - TIFF].map((it) => be(4, it)),
      ),
  ],
  "Canon's recipe": ['Canon', (at) => directory([long(0xd0, at)])],
  Casio: [
    'CASIO',
    (at, moved = 0) =>
      bytes(
        'QVC\0\0\0',
        directory([...pair(4, 3, at - moved - TIFF), entry(0x2000, 7, SIZE, at - moved - TIFF)]),
      ),
  ],
  Leica: ['Leica', (at) => bytes('LEICA\0\x02\xff', directory([entry(0x300, 7, SIZE, at)]))],
  Minolta: ['Minolta', (at, moved = 0) => minolta(at - moved)],
  'Minolta, in the other byte order': [
    'Minolta',
    (at, moved = 0) =>
      bytes(
        hex('0200 8800 0400 01000000'),
        le(4, at - moved - TIFF),
        hex('8900 0400 01000000'),
        le(4, SIZE),
      ),
  ],
  Nikon: [
    'NIKON',
    (at, moved = 0) =>
      bytes(
        'Nikon\0\x02\x10\0\0MM\0*',
        be(4, 8),
        directory([long(0x11, 26)]),
        directory(pair(0x201, 0x202, at - moved - NOTE - 10)),
      ),
  ],
  Olympus: [
    'OLYMPUS',
    (at, moved = 0) =>
      bytes(
        'OLYMPUS\0MM\x03\0',
        directory([entry(0x2020, 13, 1, 30)]),
        directory(pair(0x101, 0x102, at - moved - NOTE)),
      ),
  ],
  Pentax: [
    'PENTAX',
    (at, moved = 0) => bytes('PENTAX \0MM', directory(pair(4, 3, at - moved - NOTE))),
  ],
  Samsung: ['SAMSUNG', (at) => bytes('STMN010\0', be(4, at), be(4, SIZE))],
  Sigma: [
    'SIGMA',
    (at, moved = 0) => bytes('SIGMA\0\0\0\x01\0', directory(pair(0x1a, 0x1b, at - moved - TIFF))),
  ],
  Sony: [
    'SONY',
    (at, moved = 0) =>
      bytes('SONY DSC \0\0\0', directory([entry(0x2001, 7, SIZE, at - moved - TIFF)])),
  ],
};

const setArtist = (jpeg: Jpeg) => (jpeg.exif ??= new Tiff()).first.set(Tag.Artist, 'A. Painter');
const comment = () => create(Segment, { marker: 0xfe, data: Uint8Array.of(1, 2, 3) });
const COMMENT = segment(0xfe, [1, 2, 3]);

function edited(file, edit: (jpeg: Jpeg) => unknown = setArtist) {
  const jpeg = unchanged(Jpeg, file);
  edit(jpeg);
  return saved(jpeg);
}

function expectNote(file, note, moved = 0) {
  const expected = note(file.indexOf(PREVIEW), moved);
  expect(file.subarray(NOTE + moved, NOTE + moved + expected.length)).toEqual(expected);
}

describe.each(Object.entries(NOTES))('the offset of a preview, by %s,', (_, [make, note]) => {
  const file = photo(make, note);

  test('follows when the Exif grows', () => {
    const result = edited(file);
    expect(result.indexOf(PREVIEW)).toBeGreaterThan(file.indexOf(PREVIEW));
    expectNote(result, note);
  });

  test('follows when a segment is added before or behind the Exif', () => {
    expectNote(
      edited(file, (it) => it.segments.unshift(comment())),
      note,
      COMMENT.length,
    );
    expect(edited(file, (it) => it.segments.splice(1, 0, comment()))).toEqual(
      photo(make, note, bytes(COMMENT, SCAN, PREVIEW)),
    );
  });

  test('follows when a segment is removed', () => {
    const longer = photo(make, note, bytes(COMMENT, SCAN, PREVIEW));
    expect(edited(longer, (it) => it.segments.splice(1, 1))).toEqual(file);
  });
});

describe('a preview', () => {
  const file = photo('Minolta', minolta);

  test('is followed after JSON, in a clone, and by a second save', () => {
    const jpeg = decode(Jpeg, file);
    setArtist(jpeg);
    const copy = fromPlain(Jpeg, JSON.parse(JSON.stringify(toPlain(jpeg))));
    for (const it of [jpeg, jpeg, copy, clone(jpeg)]) expectNote(saved(it), minolta);
  });

  test('is followed when the Exif is taken out and put back', () => {
    const result = edited(file, (jpeg) => {
      const tags = jpeg.exif;
      jpeg.exif = undefined;
      expect(saved(jpeg)).toEqual(bytes(SOI, SCAN, PREVIEW));
      jpeg.exif = tags;
      setArtist(jpeg);
    });
    expectNote(result, minolta);
  });

  test('is followed in a photo that lies inside another file', () => {
    class Album {
      @SizePrefixed(16, { endian: 'big' }) @Field(Jpeg) photo = new Jpeg();
      @U8 end = 0;
    }
    const album = unchanged(Album, bytes(be(2, file.length), file, [7]));
    setArtist(album.photo);
    expect(saved(album).subarray(2, -1)).toEqual(edited(file));
  });

  test('is followed when the pixels change, or a trailer is added', () => {
    expectNote(
      edited(file, (it) => (it.scans = bytes([1, 2], it.scans))),
      minolta,
    );
    expectNote(
      edited(file, (it) => ((it.scans = bytes(it.scans, 'more')), setArtist(it))),
      minolta,
    );
  });

  test('may be changed in place', () => {
    const result = edited(file, (it) => (it.scans[it.scans.length - 3] = 0));
    expect(result).toEqual(bytes(file.subarray(0, -3), hex('00 ffd9')));
  });

  test('is followed in another segment, which cannot be removed unless its link is', () => {
    const within = photo(
      'Minolta',
      minolta,
      bytes(segment(0xe3, 'a'), segment(0xe3, PREVIEW), SCAN),
    );
    expectNote(edited(within), minolta);
    expectNote(
      edited(within, (it) => it.segments.splice(1, 1)),
      minolta,
    );
    const jpeg = decode(Jpeg, within);
    jpeg.segments.splice(2, 1);
    expect(() => encode(jpeg)).toThrow("removes or splits the maker's preview");
    jpeg.links = [];
    expect(saved(jpeg).includes(PREVIEW)).toBe(false);
  });

  test('that the Exif of another photo names is not touched', () => {
    const other = decode(
      Jpeg,
      photo('Minolta', () => minolta(500)),
    );
    const result = edited(file, (it) => ((it.exif = other.exif), setArtist(it)));
    expectNote(result, () => minolta(500));
  });

  test('that an earlier editor has cut off keeps its offset', () => {
    const stale = () => minolta(99_999);
    expectNote(edited(photo('Minolta', stale, SCAN)), stale);
  });
});

describe('a thumbnail', () => {
  const withThumbnail = (at, size, ...inside) =>
    segment(
      0xe1,
      'Exif\0\0MM\0*',
      be(4, 8),
      directory([], 14),
      directory([long(513, at - TIFF), long(514, size)]),
      ...inside,
    );
  const [FIELD, END] = [TIFF + 24, TIFF + 44];

  test.each([3, 300])('outside the Exif is followed when that grows by a text of %i', (length) => {
    const file = bytes(SOI, withThumbnail(END + SCAN.length, SIZE), SCAN, PREVIEW);
    const result = edited(file, (it) => it.exif!.first.set(Tag.Artist, 'x'.repeat(length)));
    expect(result.readUInt32BE(FIELD) + TIFF).toBe(result.indexOf(PREVIEW));
  });

  test('whose size is overstated stays', () => {
    const result = edited(bytes(SOI, withThumbnail(END, SIZE + 2, PREVIEW), SCAN));
    expect([result.readUInt32BE(FIELD) + TIFF, result.indexOf(PREVIEW)]).toEqual([END, END]);
  });

  test('that runs on behind the Exif is not split', () => {
    const [head, tail] = [PREVIEW.subarray(0, 100), PREVIEW.subarray(100)];
    const file = bytes(SOI, withThumbnail(END, SIZE, head), tail, SCAN);
    expect(() => edited(file)).toThrow('removes or splits the image of IFD1');
  });
});

describe('an offset that cannot be corrected', () => {
  test('of an unknown maker refuses the edits that would break it, and no others', () => {
    const file = photo('Acme', unknown);
    expect(() => edited(file)).toThrow(`moves the image at byte ${file.indexOf(PREVIEW)}`);
    expect(edited(file, (it) => it.segments.unshift(comment()))).toEqual(
      bytes(SOI, COMMENT, file.subarray(2)),
    );
    expect(edited(file, (it) => (it.exif = undefined))).toEqual(bytes(SOI, SCAN, PREVIEW));
  });

  test("in a Leica's note behind the image refuses an edit", () => {
    const note = bytes('LEICA\0\x02\xff', directory([]));
    const tags = exif('Leica', bytes('12345678'));
    tags.writeUInt32BE(2 + tags.length + SCAN.length - TIFF, 74);
    expect(() => edited(bytes(SOI, tags, SCAN, note))).toThrow("moves Leica's maker note");
  });

  test('into a second segment of Exif refuses an edit', () => {
    const file = photo(
      'Acme',
      () => bytes('no offset'),
      bytes(segment(0xe1, 'Exif\0\0and more'), SCAN),
    );
    expect(() => edited(file)).toThrow('moves the rest of the Exif');
  });
});

describe('a trailer', () => {
  test('that no offset leads to is moved as it is', () => {
    const trailer = bytes(PREVIEW, 'MotionPhoto_Data', 'SEFT');
    const result = edited(photo('Acme', () => bytes('no offset'), bytes(SCAN, trailer)));
    expect(result.subarray(-trailer.length)).toEqual(trailer);
  });

  test('of the Multi-Picture Format is followed from its own segment', () => {
    const index = (gap) =>
      segment(
        0xe2,
        'MPF\0MM\0*',
        be(4, 8),
        directory([entry(0xb002, 7, 32, 26)]),
        ...[0, 99, 0, 0, 0, SIZE, 58 + gap + SCAN.length, 0].map((it) => be(4, it)),
      );
    const rest = bytes(index(0), SCAN, PREVIEW);
    expect(edited(bytes(SOI, rest)).subarray(-rest.length)).toEqual(rest);
    expect(edited(bytes(SOI, rest), (it) => it.segments.splice(1, 0, comment()))).toEqual(
      bytes(SOI, index(COMMENT.length), COMMENT, SCAN, PREVIEW),
    );
  });

  const afcp = (at) =>
    bytes(
      'AXS!',
      hex('0100 0001 00000000'),
      'TEXT',
      be(4, 2),
      be(4, at + 24),
      'hi',
      'AXS!',
      be(4, at),
      be(4, 0),
    );
  const sound = (at) =>
    bytes('some sound', 'QDIO', ...[101, 1, at, at + 10, 20].map((it) => le(4, it)), 'QDIOBS');

  test.each([
    ['AFCP', afcp],
    ['Sound & Shot', sound],
  ])("of %s has its offsets from the file's start corrected", (_, trailer) => {
    const file = (...segments) => {
      const image = bytes(SOI, ...segments, SCAN);
      return bytes(image, trailer(image.length));
    };
    expect(edited(file(), (it) => it.segments.unshift(comment()))).toEqual(file(COMMENT));
  });
});

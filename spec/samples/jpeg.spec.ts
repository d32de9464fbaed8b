import { Jpeg } from '../../samples/jpeg/model';
import { Tag, Tiff } from '../../samples/tiff/model';
import { failure } from '../support/check';
import { be, bytes, hex, program, saved, unchanged } from './support';

const segment = (marker, ...parts) =>
  bytes([0xff, marker], be(2, 2 + bytes(...parts).length), ...parts);
const JFIF = segment(0xe0, 'JFIF\0');
const photo = (...segments) =>
  bytes(hex('ffd8'), JFIF, ...segments, segment(0xda, 'scan'), hex('12ff0034 ffd9'), 'preview');
const exif = (tiff) => segment(0xe1, 'Exif\0\0', tiff);

const entry = (tag, type, count, value) => bytes(be(2, tag), be(2, type), be(4, count), value);
const directory = (entries, next) => bytes(be(2, entries.length), ...entries, be(4, next));

// The maker note, at 26, holds the offset of bytes that no tag leads to, at 34.
const NOTE = entry(0x927c, 7, 8, be(4, 26));
const THUMBNAIL = directory([entry(513, 4, 1, be(4, 70)), entry(514, 4, 1, be(4, 4))], 0);
const BEHIND = bytes('Note', be(4, 34), 'secret', THUMBNAIL, 'tiny');
const TAGS = bytes('MM\0*', be(4, 8), directory([NOTE], 40), BEHIND);

test('the maker note and the thumbnail stay where they are when a tag is set', () => {
  const jpeg = unchanged(Jpeg, photo(exif(TAGS)));
  expect(jpeg.exif!.pages[1].get(Tag.JpegInterchangeFormat)).toEqual([
    new Uint8Array(bytes('tiny')),
  ]);
  jpeg.exif!.first.set(Tag.Artist, 'Ann');
  const grown = directory([entry(Tag.Artist, 2, 4, 'Ann\0'), NOTE], 40);
  expect(saved(jpeg)).toEqual(photo(exif(bytes('MM\0*', be(4, 74), be(18, 0), BEHIND, grown))));
});

test('Exif is added behind JFIF, and removed', () => {
  const jpeg = unchanged(Jpeg, photo());
  expect(jpeg.exif).toBeUndefined();
  jpeg.exif = new Tiff();
  expect(saved(jpeg)).toEqual(photo(exif(hex('49492a00 08000000 0000 00000000'))));
  jpeg.exif = undefined;
  expect(saved(jpeg)).toEqual(photo());
});

test('Exif that outgrows its segment is refused', () => {
  const jpeg = unchanged(Jpeg, photo(exif(TAGS)));
  jpeg.exif!.first.set(Tag.Artist, 'x'.repeat(70_000));
  expect(failure(() => saved(jpeg)).code).toBe('BAD_LENGTH');
});

test('filler, XMP, damaged Exif and a cut-off segment are kept', () => {
  const jpeg = unchanged(Jpeg, photo(hex('ffff'), segment(0xe1, 'http://ns'), exif('??')));
  expect(jpeg.exif).toBeUndefined();
  expect(() => (jpeg.exif = new Tiff())).toThrow(/too damaged/);
  expect(unchanged(Jpeg, bytes(hex('ffd8'), exif(TAGS), JFIF.subarray(0, 6))).exif).toBeDefined();
});

test('Exif that is too damaged to read can be removed', () => {
  const jpeg = unchanged(Jpeg, photo(exif('??'), exif(TAGS)));
  jpeg.exif = undefined;
  expect(saved(jpeg)).toEqual(photo());
});

test.each([
  ['pages', directory([], 8)],
  ['directories below a page', directory([entry(Tag.ExifIfd, 4, 1, be(4, 8))], 0)],
])('Exif whose %s form a circle stays bytes', (_, first) => {
  const jpeg = unchanged(Jpeg, photo(exif(bytes('MM\0*', be(4, 8), first))));
  expect(jpeg.exif).toBeUndefined();
});

describe('the program', () => {
  const { file, path, run } = program('jpeg');

  test('sets a text, and lists it', () => {
    run(file('in.jpg', photo(exif(TAGS))), 'Artist', 'Ann', path('out.jpg'));
    expect(run(path('out.jpg')).stdout).toBe('Artist: Ann\n');
  });
});

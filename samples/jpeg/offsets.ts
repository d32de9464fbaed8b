import { Tag } from '../tiff/tags';
import { offsetsInNote } from './makers';
import { numberAt, type Offset, type Piece, placesOf, RawDirectory, textAt } from './raw';

/** The bytes of an Exif segment before its TIFF header. */
export const EXIF_HEADER = 10;

/** Whether a piece is a segment of Exif. */
export const isExif = (file: Uint8Array, { marker, start }: Piece): boolean =>
  marker === 0xe1 && textAt(file, start + 4, 5) === 'Exif\0';

/** The fields of a photo that may hold offsets. */
export type Part = 'segments' | 'scans';

/** The offsets in a part that may lead to another piece of the photo, or count from its start. */
export function offsetsIn(part: Part, file: Uint8Array, pieces: Piece[]): Offset[] {
  if (part === 'scans') return [...inAfcp(file, pieces.at(-1)!.start), ...inSoundShot(file)];
  const exif = pieces.find((piece) => isExif(file, piece));
  const index = pieces.find(
    (it) => it.marker === 0xe2 && textAt(file, it.start + 4, 4) === 'MPF\0',
  );
  return [
    ...(exif ? inExif(RawDirectory.first(file, exif.start + EXIF_HEADER)) : []),
    ...(index ? inPictureIndex(RawDirectory.first(file, index.start + 8)) : []),
  ];
}

function inExif(first: RawDirectory): Offset[] {
  const images = [first, first.next, first.next.next].flatMap((page, i) => [
    ...page.pointer(
      `the image of IFD${i}`,
      Tag.JpegInterchangeFormat,
      Tag.JpegInterchangeFormatLength,
    ),
    ...page.pointer(`the strip of IFD${i}`, Tag.StripOffsets, Tag.StripByteCounts),
  ]);
  return [...images, ...offsetsInNote(first, first.below(Tag.ExifIfd).placeOf(Tag.MakerNote))];
}

/** The further images of CIPA DC-007, the Multi-Picture Format. */
function inPictureIndex(index: RawDirectory): Offset[] {
  const [list] = index.values('', 0xb002);
  const offsets: Offset[] = [];
  for (let i = 1; i < Math.min((list?.size ?? 0) / 16, 256); i++)
    offsets.push(...index.among(`MPF image ${i + 1}`, 0xb002, 4 * i + 2, 4 * i + 1));
  return offsets;
}

/** A trailer of the AXS File Concatenation Protocol: a header, a directory, data and a footer. */
function inAfcp(file: Uint8Array, from: number): Offset[] {
  const marks = placesOf('AXS', file, from).filter((at) => /[!*]/.test(textAt(file, at + 3, 1)));
  const [header = NaN, footer = NaN] = marks.slice(-2);
  const trailer = new RawDirectory(file, header + 6, 0, textAt(file, header + 3, 1) === '*');
  // Pixels may spell the marks by chance, but not the distance to the first block as well.
  const distance = trailer.read(header + 20) - trailer.read(footer + 4);
  if (!(distance >= 12 + 12 * trailer.count && distance <= footer - header)) return [];
  const blocks = Array.from({ length: trailer.count }, (_, i) => header + 20 + 12 * i);
  return [
    ...trailer.offset('the AFCP trailer', footer + 4, 12),
    ...blocks.flatMap((at, i) => trailer.offset(`AFCP block ${i + 1}`, at, trailer.read(at - 4))),
  ];
}

/** Where the sound starts and ends, at the end of a photo that Samsung calls Sound & Shot. */
function inSoundShot(file: Uint8Array): Offset[] {
  const at = file.length - 18;
  if (textAt(file, at - 12, 4) !== 'QDIO' || textAt(file, at + 12, 6) !== 'QDIOBS') return [];
  return ['start', 'end'].map((edge, i) => {
    const value = numberAt(file, at + 4 * i, true);
    return { name: `the sound's ${edge}`, at: at + 4 * i, little: true, value, base: 0, size: 8 };
  });
}

/** Bytes that cannot be moved away from a base, since the offsets that lead there are not known. */
export type Pin = Pick<Offset, 'name' | 'value' | 'base' | 'size'>;

/** What an Exif segment holds on to outside itself, other than by the `known` offsets. */
export function pinsOf(file: Uint8Array, pieces: Piece[], known: Offset[]): Pin[] {
  const [exif, more] = pieces.filter((piece) => isExif(file, piece));
  if (!exif) return [];
  const base = exif.start + EXIF_HEADER;
  const pins: Pin[] = [];
  if (more && !/^(II|MM)/.test(textAt(file, more.start + EXIF_HEADER, 2)))
    pins.push({ name: 'the rest of the Exif', value: more.start - base, base, size: 16 });

  // Some Leicas put the whole note behind the image, with offsets from the file's start.
  const [note] = RawDirectory.first(file, base).below(Tag.ExifIfd).values('', Tag.MakerNote);
  const noteAt = base + (note?.value ?? NaN);
  if (noteAt >= exif.end && textAt(file, noteAt, 262).includes('LEICA\0')) {
    const pin = { name: "Leica's maker note", size: 262 };
    pins.push({ ...pin, value: noteAt - base, base }, { ...pin, value: noteAt, base: 0 });
  }

  const images = placesOf('\xd8\xff', file, exif.end)
    .map((at) => at - 1)
    .filter((at) => file[at] === 0xff)
    .filter((at) => !known.some((it) => isWithin(at, it.base + it.value, it.size)));
  return [...pins, ...guesses(file, exif, [base, 0, noteAt], new Set(images))];
}

const isWithin = (at: number, start: number, size: number): boolean =>
  at >= start && at < start + size;

/** Numbers in the Exif that look like the offset of one of these images, with its size close by. */
function guesses(file: Uint8Array, exif: Piece, bases: number[], images: Set<number>): Pin[] {
  const found = new Map<number, Pin>();
  for (let at = exif.start; images.size && at < exif.end - 3; at++) {
    for (const little of [false, true]) {
      const value = numberAt(file, at, little);
      const base = bases.find((it) => images.has(it + value));
      if (base === undefined || found.has(base + value)) continue;
      const size = [-12, -8, -4, 4, 8, 12]
        .map((step) => numberAt(file, at + step, little))
        .find((it) => it > 64 && endsImage(file, base + value + it));
      const name = `the image at byte ${base + value}`;
      if (size) found.set(base + value, { name, value, base, size });
    }
  }
  // The note moves with the TIFF header.
  const header = exif.start + EXIF_HEADER;
  return [...found].map(([at, it]) => (it.base ? { ...it, base: header, value: at - header } : it));
}

/** Whether an image ends at a byte, or so shortly before that the rest may be padding. */
export const endsImage = (file: Uint8Array, end: number): boolean =>
  end <= file.length &&
  textAt(file, Math.max(end - 256, 0), Math.min(end, 256)).includes('\xff\xd9');

import { codec } from 'bytetag';
import { endsImage, EXIF_HEADER, isExif, offsetsIn, type Part, type Pin, pinsOf } from './offsets';
import { type Piece, piecesOf, SCANS, textAt } from './raw';

/** What an offset led to when the photo was loaded, so that those bytes can be found again. */
export interface Link {
  name: string;
  /** Where the offset was stored and as what, and the number of bytes that it led to. */
  part: Part;
  value: number;
  size: number;
  /** The piece that held them, where in it they were, and how far from its end. */
  marker: number;
  fromStart: number;
  fromEnd: number;
  digest: number;
  isImage: boolean;
  /** Set if the offset cannot be corrected: what the bytes must keep their distance from. */
  pinnedTo?: 'exif' | 'file';
}

/** FNV-1a of the bytes at either end, which is enough to tell a photo's images apart. */
function digestOf(file: Uint8Array, at: number, size: number): number {
  const bytes = file.subarray(at, at + size);
  return [...bytes.subarray(0, 1024), ...bytes.subarray(-1024)].reduce(
    (digest, byte) => Math.imul(digest ^ byte, 0x01000193) >>> 0,
    0x811c9dc5,
  );
}

function linksOf(file: Uint8Array): Link[] {
  const pieces = piecesOf(file);
  const pieceAt = (at: number): Piece | undefined =>
    pieces.find(({ start, end }) => at >= start && at < end);

  function link(part: Part, { name, value, base, size }: Pin): Link[] {
    const at = base + value;
    const piece = pieceAt(at);
    // An offset that has led nowhere since an earlier editor is left as it is.
    if (!value || !piece) return [];
    // Within the Exif, the TIFF model sees to it. Some cameras overstate a thumbnail's size.
    if (piece === pieceAt(base) && (at + size <= piece.end || endsImage(file, piece.end)))
      return [];
    const { marker, start, end } = piece;
    const place = { marker, fromStart: at - start, fromEnd: end - at };
    // Some makers put a header before the image, or spoil its first byte.
    const isImage = textAt(file, at, 40).includes('\xd8\xff');
    return [{ name, part, value, size, ...place, digest: digestOf(file, at, size), isImage }];
  }

  const [ahead, behind] = [offsetsIn('segments', file, pieces), offsetsIn('scans', file, pieces)];
  return [
    ...ahead.flatMap((offset) => link('segments', offset)),
    ...behind.flatMap((offset) => link('scans', offset)),
    ...pinsOf(file, pieces, [...ahead, ...behind]).flatMap((pin) =>
      link('segments', pin).map((it): Link => ({ ...it, pinnedTo: pin.base ? 'exif' : 'file' })),
    ),
  ];
}

/** A field that takes no bytes, and holds the links of the photo that it is the first field of. */
export const LINKS = codec.custom<Link[]>({
  read: (reader) => linksOf(reader.at(reader.position - 2).bytes(reader.remaining + 2)),
  write() {},
  size: 0,
});

/** Where a link's bytes are now. */
function placeOf(link: Link, file: Uint8Array, pieces: Piece[]): number | undefined {
  const holds = (at: number): boolean => digestOf(file, at, link.size) === link.digest;
  const places = pieces
    .filter((it) => it.marker === link.marker)
    .map((it) => it.start + link.fromStart);
  if (link.marker !== SCANS) return places.find(holds);
  // The pixels before them may have changed, or the trailers behind them, or they themselves.
  const fromEnd = file.length - link.fromEnd;
  return fromEnd === places[0] ? fromEnd : [fromEnd, ...places].find(holds);
}

/** Corrects the offsets in a part of an edited photo's bytes, and tells whether any was stale. */
export function follow(part: Part, links: Link[], file: Uint8Array): boolean {
  const pieces = piecesOf(file);
  const offsets = offsetsIn(part, file, pieces);
  const exif = pieces.find((piece) => isExif(file, piece));
  const view = new DataView(file.buffer, file.byteOffset);
  let wasStale = false;
  for (const [link, at] of links.map((it) => [it, placeOf(it, file, pieces)] as const)) {
    const { name, value, size, pinnedTo } = link;
    if (pinnedTo) {
      if (exif && at !== value + (pinnedTo === 'exif' ? exif.start + EXIF_HEADER : 0))
        refuse(`moves ${name}, and the Exif has an offset to it that this model cannot correct`);
      continue;
    }
    // The TIFF model writes 0 for an offset that led outside, once the Exif has grown over it.
    const offset = offsets.find(
      (it) => it.name === name && it.size === size && (it.value === value || !it.value),
    );
    // An offset that the edit has removed or replaced is not ours to correct.
    if (!offset) continue;
    if (at === undefined || at <= offset.base) {
      if (link.isImage) refuse(`removes or splits ${name}, which an offset still leads to`);
    } else if (at - offset.base !== offset.value) {
      view.setUint32(offset.at, at - offset.base, offset.little);
      wasStale = true;
    }
  }
  return wasStale;
}

function refuse(effect: string): never {
  throw new Error(`the edit ${effect}; to give it up, remove it from the photo's links`);
}

import { numberAt, type Offset, RawDirectory, textAt } from './raw';

// No standard covers maker notes. The tags are those that ExifTool's documentation lists.

type Finder = (note: RawDirectory) => Offset[];

const canon: Finder = (note) => [
  ...note.among("Canon's preview", 0xb6, 5, 2),
  ...note.absolute.pointer("Canon's original decision data", 0x83),
  ...note.absolute.pointer("Canon's recipe", 0xd0),
];
const leica: Finder = (note) => note.values("Leica's preview", 0x300);
const leicaAbsolute: Finder = (note) =>
  note.tags.flatMap((tag) => note.values(`Leica's tag ${tag}`, tag));
const minolta: Finder = (note) => [
  ...note.values("the maker's image", 0x81),
  ...note.pointer("the maker's preview", 0x88, 0x89),
];
const nikon: Finder = (note) => note.below(0x11).pointer("Nikon's preview", 0x201, 0x202);
const olympus: Finder = (note) => [
  ...minolta(note),
  ...note.values("Olympus's image", 0x280),
  ...note.absolute.pointer("Olympus's zoomed preview", 0xf04, 0xf05),
  ...note.pointer("Olympus's early preview", 0x1036, 0x1037),
  ...note.below(0x2020).pointer("Olympus's preview", 0x101, 0x102),
];
const pentaxOrCasio: Finder = (note) => [
  ...note.pointer("the maker's preview", 4, 3),
  ...note.values("the maker's image", 0x2000),
];
// This note is no directory, but a list of numbers.
const samsung: Finder = (note) =>
  note.absolute.offset("Samsung's preview", note.start, note.read(note.start + 4));
const sigma: Finder = (note) =>
  [0x1a, 0x1c].flatMap((tag) => note.pointer("Sigma's preview", tag, tag + 1));
const sony: Finder = (note) => [
  ...note.values("Sony's preview", 0x2001),
  ...note.among("Sony's hidden data", 0x2044, 0, 1),
];

/** What offsets count from: the TIFF header, the file's start, or so many bytes into the note. */
type Base = 'tiff' | 'file' | number;

/* eslint-disable no-control-regex -- signatures are bytes */
/** By a note's first bytes: where in it the directory starts, the base, and the offsets. */
const BY_SIGNATURE: [RegExp, start: number, Base, Finder][] = [
  [/^Nikon\0\x02/, 18, 10, nikon],
  [/^(OLYMP|EPSON|MINOL|CAMER|PREMI)\0/, 8, 'tiff', olympus],
  [/^SONY PI\0/, 12, 'tiff', olympus],
  [/^OLYMPUS\0/, 12, 0, olympus],
  [/^OM SYSTEM\0/, 16, 0, olympus],
  [/^(AOC|QVC|DCI)\0/, 6, 'tiff', pentaxOrCasio],
  [/^PENTAX \0/, 10, 0, pentaxOrCasio],
  [/^RICOH\0(II|MM)/, 8, 0, pentaxOrCasio],
  [/^(SONY (DSC|CAM|MOBILE)|VHAB )/, 12, 'tiff', sony],
  [/^(SIGMA|FOVEON)\0/, 10, 'tiff', sigma],
  [/^STMN\d{3}/, 8, 'tiff', samsung],
  [/^LEICA\0\x02\xff/, 8, 'file', leicaAbsolute],
  [/^LEICA\0\x02\0/, 8, 'tiff', leica],
];
/* eslint-enable no-control-regex */

/** By the camera's make, for notes that start with their directory. */
const BY_MAKE: [RegExp, Finder][] = [
  [/^canon/i, canon],
  [/^(konica )?minolta/i, minolta],
  [/^nikon/i, nikon],
  [/^(sony|hasselblad)/i, sony],
];

/** The offsets that may lead out of the maker note at a place, in the Exif that starts with `first`. */
export function offsetsInNote(first: RawDirectory, at: number): Offset[] {
  const { file } = first;
  const [signature, make] = [textAt(file, at, 12), textAt(file, first.placeOf(0x10f), 16)];
  const [, start = 0, base = 'tiff', find = BY_MAKE.find(([it]) => it.test(make))?.[1]] =
    BY_SIGNATURE.find(([it]) => it.test(signature)) ?? [];
  // An editor may have changed the byte order of the Exif, but not that of the note.
  const isTurned = find !== samsung && first.read(at + start, 2) >= 256;
  const little = isTurned ? numberAt(file, at + start, true, 2) < 256 : first.little;
  const from = base === 'tiff' ? first.base : base === 'file' ? 0 : at + base;
  return find?.(new RawDirectory(file, at + start, from, little)) ?? [];
}

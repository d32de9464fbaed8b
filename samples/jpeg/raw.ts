// A view of a saved photo's bytes that tells where each number lies, and copes with any damage.

/** A number in the file that leads to other bytes of it. */
export interface Offset {
  name: string;
  /** Where its four bytes lie, and their order. */
  at: number;
  little: boolean;
  value: number;
  /** The byte of the file that it counts from. */
  base: number;
  /** How many bytes it leads to. */
  size: number;
}

/** A segment from its marker on, or else the scans with all that follows them. */
export interface Piece {
  marker: number;
  start: number;
  end: number;
}

/** Stands for the marker of the last piece. */
export const SCANS = 0;

/** Whether a size and data follow a marker. */
export const hasData = (marker: number): boolean =>
  marker !== 0x01 && (marker < 0xd0 || marker > 0xd9);

/** An unsigned number, or NaN outside the file. */
export function numberAt(file: Uint8Array, at: number, little: boolean, width = 4): number {
  let value = 0;
  for (let i = 0; i < width; i++)
    value = value * 256 + (file[at + (little ? width - 1 - i : i)] ?? NaN);
  return value;
}

/** Bytes as Latin-1 text. */
export const textAt = (file: Uint8Array, at: number, length: number): string =>
  String.fromCharCode(...file.subarray(at, at + length));

/** Every place, from a byte on, where Latin-1 text stands. */
export function placesOf(text: string, file: Uint8Array, from: number): number[] {
  const [first = NaN, ...others] = Array.from(text, (letter) => letter.charCodeAt(0));
  const places: number[] = [];
  for (let at = file.indexOf(first, from); at >= 0; at = file.indexOf(first, at + 1))
    if (others.every((byte, i) => file[at + 1 + i] === byte)) places.push(at);
  return places;
}

/** The segments before the first scan, and the rest. */
export function piecesOf(file: Uint8Array): Piece[] {
  const pieces: Piece[] = [];
  let start = 2;
  for (; start < file.length; start++) {
    const marker = file[start + 1] ?? NaN;
    if (file[start] !== 0xff || marker === 0 || marker === 0xff) continue;
    const end = start + 2 + (hasData(marker) ? numberAt(file, start + 2, false, 2) : 0);
    if (marker === 0xda || marker === 0xd9 || !(end <= file.length)) break;
    pieces.push({ marker, start, end });
    start = end - 1;
  }
  return [...pieces, { marker: SCANS, start, end: file.length }];
}

const TYPE_SIZES = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4];

/** A TIFF directory, or a maker note's. What is not there has NaN for its place and its values. */
export class RawDirectory {
  readonly count: number;

  constructor(
    readonly file: Uint8Array,
    readonly start: number,
    readonly base: number,
    readonly little: boolean,
  ) {
    const count = numberAt(file, start, little, 2);
    // No camera writes so many entries.
    this.count = count < 1024 ? count : 0;
  }

  /** The first directory behind a TIFF header. */
  static first(file: Uint8Array, header: number): RawDirectory {
    const little = textAt(file, header, 2) === 'II';
    return new RawDirectory(file, header + numberAt(file, header + 4, little), header, little);
  }

  get tags(): number[] {
    return Array.from({ length: this.count }, (_, i) => this.read(this.start + 2 + 12 * i, 2));
  }

  get next(): RawDirectory {
    return this.ledToFrom(this.start + 2 + 12 * this.count);
  }

  /** The directory that a tag leads to. */
  below(tag: number): RawDirectory {
    return this.ledToFrom(this.field(tag));
  }

  /** Where a tag's values lie, if they take more than four bytes. */
  placeOf(tag: number): number {
    return this.base + this.read(this.field(tag));
  }

  /** The offset of a tag's values, if they take more than four bytes. */
  values(name: string, tag: number): Offset[] {
    const at = this.field(tag);
    const size = this.read(at - 4) * (TYPE_SIZES[this.read(at - 6, 2)] ?? NaN);
    return size > 4 ? this.offset(name, at, size) : [];
  }

  /** A tag whose value is an offset. The size may be in another tag. */
  pointer(name: string, tag: number, sizeTag?: number): Offset[] {
    const at = this.field(tag);
    if (this.read(at - 6, 2) !== 4 || this.read(at - 4) !== 1) return [];
    if (sizeTag === undefined) return this.offset(name, at, 8);
    const sizeAt = this.field(sizeTag);
    return this.offset(name, at, this.read(sizeAt, this.read(sizeAt - 6, 2) === 3 ? 2 : 4));
  }

  /** An offset and a size among a tag's 32-bit values. */
  among(name: string, tag: number, index: number, sizeIndex: number): Offset[] {
    const at = this.placeOf(tag);
    return this.offset(name, at + 4 * index, this.read(at + 4 * sizeIndex));
  }

  /** The same directory, for those of its offsets that count from the start of the file. */
  get absolute(): RawDirectory {
    return new RawDirectory(this.file, this.start, 0, this.little);
  }

  /** The offset that is stored at a place. */
  offset(name: string, at: number, size: number): Offset[] {
    const { little, base } = this;
    return size > 0 ? [{ name, at, little, value: this.read(at), base, size }] : [];
  }

  /** The number at a place in the file. */
  read(at: number, width = 4): number {
    return numberAt(this.file, at, this.little, width);
  }

  /** Where the last four bytes of a tag's entry lie. */
  private field(tag: number): number {
    const index = this.tags.indexOf(tag);
    return index < 0 ? NaN : this.start + 10 + 12 * index;
  }

  private ledToFrom(at: number): RawDirectory {
    return new RawDirectory(this.file, this.base + (this.read(at) || NaN), this.base, this.little);
  }
}

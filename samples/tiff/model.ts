import {
  type ByteOrder,
  ByteOrderMark,
  Bytes,
  type Cases,
  type Codec,
  codec,
  type Context,
  Enum,
  Field,
  I32,
  If,
  Length,
  LengthPrefixed,
  Magic,
  Pointer,
  Struct,
  Switch,
  type Type,
  U16,
  U32,
  U64,
} from 'bytetag';
import { DIRECTORY_TAGS, FieldType, SIZE_TAGS, Tag } from './tags';

export { FieldType, Tag };

/** A fraction. */
export class Rational {
  @U32 numerator = 0;
  @U32 denominator = 1;
}

/** A fraction that may be negative. */
export class SignedRational {
  @I32 numerator = 0;
  @I32 denominator = 1;
}

/** A Huffman table of old-style JPEG compression. */
export class HuffmanTable {
  @Length(16) @Bytes counts: Uint8Array = new Uint8Array(16);
  @Length((table) => table.counts.reduce((sum, count) => sum + count))
  @Bytes
  symbols: Uint8Array = new Uint8Array();
}

/** What an offset leads to; `null` for an offset of 0. */
export type Target = Uint8Array | Directory | HuffmanTable | null;

/** An entry's values. In place of offsets stands what they lead to. */
export type Values = string | Uint8Array | (number | bigint | Rational | SignedRational | Target)[];

// Lazy, because the sizes of blocks are in a later entry, and a chain of pages can be long.
const STRIP = { lazy: true, nullable: true, align: 2 } as const;
// Cameras and editors leave offsets that lead nowhere. Only the pixels must be there.
const LINK = { ...STRIP, lenient: true } as const;

const COUNTED = { length: 'count' };
const list = (element: Type): Codec => codec.array(element, COUNTED);

/** By field type: the size of one value, and the codec of `count` of them. */
const FIELD_TYPES: Record<number, [size: number, values: Codec]> = {
  [FieldType.Byte]: [1, codec.bytes(COUNTED)],
  [FieldType.Ascii]: [1, codec.str({ ...COUNTED, invalid: 'replace' })],
  [FieldType.Short]: [2, list(codec.u16)],
  [FieldType.Long]: [4, list(codec.u32)],
  [FieldType.Rational]: [8, list(Rational)],
  [FieldType.SignedByte]: [1, list(codec.i8)],
  [FieldType.Undefined]: [1, codec.bytes(COUNTED)],
  [FieldType.SignedShort]: [2, list(codec.i16)],
  [FieldType.SignedLong]: [4, list(codec.i32)],
  [FieldType.SignedRational]: [8, list(SignedRational)],
  [FieldType.Float]: [4, list(codec.f32)],
  [FieldType.Double]: [8, list(codec.f64)],
  [FieldType.Ifd]: [4, list(codec.u32)],
  [FieldType.Long8]: [8, list(codec.u64)],
  [FieldType.SignedLong8]: [8, list(codec.i64)],
  [FieldType.Ifd8]: [8, list(codec.u64)],
};

/** The field types that can hold offsets. */
const OFFSET_TYPES: Record<number, Codec<number | bigint>> = {
  [FieldType.Short]: codec.u16,
  [FieldType.Long]: codec.u32,
  [FieldType.SignedLong]: codec.i32,
  [FieldType.Ifd]: codec.u32,
  [FieldType.Long8]: codec.u64,
  [FieldType.Ifd8]: codec.u64,
};

/** The size of a strip or a tile that is not compressed, from the size of the image. */
function rawSize(page: Directory, tag: number, index: number): number {
  const number = (of: Tag, otherwise = NaN): number => Number(page.get(of)?.[0] ?? otherwise);
  if (number(Tag.Compression, 1) !== 1) return NaN;
  const samples = number(Tag.PlanarConfiguration, 1) === 2 ? 1 : number(Tag.SamplesPerPixel, 1);
  const row = (width: Tag): number =>
    Math.ceil((number(width) * samples * number(Tag.BitsPerSample, 1)) / 8);
  if (tag === Tag.TileOffsets) return row(Tag.TileWidth) * number(Tag.TileLength);
  if (tag !== Tag.StripOffsets) return NaN;
  const height = number(Tag.ImageLength);
  const rows = Math.min(number(Tag.RowsPerStrip, height) || height, height);
  return row(Tag.ImageWidth) * Math.min(rows, height - (index % Math.ceil(height / rows)) * rows);
}

function blockSize({ tag }: Entry, context: Context): number {
  const page = context.ancestor(Directory)!;
  const sizeTag = SIZE_TAGS.get(tag)!;
  const stated = Number(page.get(sizeTag)?.[context.index]);
  // Some writers leave the count at 0, or leave it out.
  const size = stated || rawSize(page, tag, context.index) || stated;
  if (size >= 0) return size;
  throw new Error(`${Tag[sizeTag]} gives no size for this block`);
}

/** What an entry's values lead to, if they are offsets. */
function targetOf({ tag, type }: Entry): string {
  if (!(type in OFFSET_TYPES)) return 'values';
  if (tag === Tag.JpegInterchangeFormat) return 'thumbnail';
  if (SIZE_TAGS.has(tag)) return 'blocks';
  if (tag === Tag.JpegQTables) return 'quantization';
  if (tag === Tag.JpegDcTables || tag === Tag.JpegAcTables) return 'huffman';
  const typed = type === FieldType.Ifd || type === FieldType.Ifd8;
  return typed || DIRECTORY_TAGS.has(tag) ? 'directories' : 'values';
}

/** Values that fit the entry's last `room` bytes lie there. Otherwise those hold their offset. */
function layoutOf(entry: Entry, room: number): string {
  if (!(entry.type in FIELD_TYPES)) return 'unknown';
  const fits = entry.count * FIELD_TYPES[entry.type]![0] <= room;
  return `${entry.type} ${targetOf(entry)} ${fits ? 'here' : 'elsewhere'}`;
}

/** A codec for each result of `layoutOf`. */
function layouts(room: number, offset: Codec<number | bigint>, directory: Type): Cases {
  const cases: Cases = { unknown: codec.bytes({ length: room }) };
  const add = (name: string, values: Codec): void => {
    cases[`${name} here`] = codec.sized(values, { length: room });
    cases[`${name} elsewhere`] = codec.pointer(offset, values, { align: 2, lenient: true });
  };
  const targets: Record<string, Type> = {
    blocks: codec.bytes({ length: blockSize }),
    thumbnail: codec.bytes({ length: blockSize }),
    quantization: codec.bytes({ length: 64 }),
    huffman: HuffmanTable,
    directories: directory,
  };
  for (const [type, [, values]] of Object.entries(FIELD_TYPES)) add(`${type} values`, values);
  for (const [type, stored] of Object.entries(OFFSET_TYPES)) {
    for (const [name, target] of Object.entries(targets)) {
      add(`${type} ${name}`, list(codec.pointer(stored, target, name === 'blocks' ? STRIP : LINK)));
    }
  }
  return cases;
}

/** A tag and its values. Text keeps its closing NUL. An unknown type has the entry's last bytes,
 * and values that lie outside the file are null. */
export class Entry {
  @U16 tag = 0;
  @U16 type: number = FieldType.Long;
  @U32 count = 0;
  @Switch((entry) => layoutOf(entry, 4), layouts(4, codec.u32, () => Directory))
  values: Values | null = [];
}

/** An image file directory: a page, or what a tag such as Exif points at. */
export class Directory {
  @LengthPrefixed(16) @Field(Entry) entries: Entry[] = [];
  @Pointer(codec.u32, () => Directory, LINK) next: Directory | null = null;

  /** The stored bytes of each strip or tile; `null` for one that is left out. */
  get blocks(): (Uint8Array | null)[] {
    return (this.get(Tag.StripOffsets) ?? this.get(Tag.TileOffsets) ?? []) as Uint8Array[];
  }

  /** A tag's values, with text less its closing NUL. */
  get(tag: number): Values | undefined {
    const values = this.entries.find((entry) => entry.tag === tag)?.values ?? undefined;
    return typeof values === 'string' ? values.replace(/\0$/, '') : values;
  }

  /** Changes a tag or adds it in order. Setting strips or tiles also sets their byte counts. */
  set(tag: number, values: Values, type?: FieldType): void {
    const { entries } = this;
    const old = entries.findIndex((entry) => entry.tag === tag);
    const entry = this.newEntry();
    entry.tag = tag;
    entry.type = type ?? typeFor(values, entries[old]);
    entry.values = typeof values === 'string' ? `${values}\0` : values;
    // Some cameras do not sort their tags. Before the first higher one, this adds no disorder.
    const higher = entries.findIndex((other) => other.tag > tag);
    if (old >= 0) entries[old] = entry;
    else entries.splice(higher < 0 ? entries.length : higher, 0, entry);

    const sizeTag = SIZE_TAGS.get(tag);
    if (!sizeTag || !Array.isArray(values)) return;
    const sizes = values.map((block) => (block instanceof Uint8Array ? block.length : 0));
    this.set(sizeTag, sizes, FieldType.Long);
  }

  protected newEntry(): Entry {
    return new Entry();
  }
}

/** The type of the entry that is replaced if it holds the same kind of values; else their own. */
function typeFor(values: Values, old: Entry | undefined): FieldType {
  if (typeof values === 'string') return FieldType.Ascii;
  if (values instanceof Uint8Array) {
    return old?.type === FieldType.Byte ? FieldType.Byte : FieldType.Undefined;
  }
  const [first] = values;
  if (first instanceof Rational) return FieldType.Rational;
  if (first instanceof SignedRational) return FieldType.SignedRational;
  if (typeof first === 'object') return FieldType.Long;
  if (Array.isArray(old?.values) && typeof old.values[0] === typeof first) return old.type;
  if (typeof first === 'bigint') return FieldType.Long8;
  if (values.every((value) => value === (Number(value) & 0xffff))) return FieldType.Short;
  return values.every((value) => value === Number(value) >>> 0) ? FieldType.Long : FieldType.Double;
}

/** An entry of a BigTIFF: the same fields, but wider. */
export class BigEntry extends Entry {
  @U64({ as: 'number' }) override count = 0;
  @Switch((entry) => layoutOf(entry, 8), layouts(8, codec.u64, () => BigDirectory))
  override values: Values | null = [];
}

/** A directory of a BigTIFF. */
export class BigDirectory extends Directory {
  @LengthPrefixed(64) @Field(BigEntry) override entries: BigEntry[] = [];
  @Pointer(codec.u64, () => BigDirectory, LINK)
  override next: BigDirectory | null = null;

  protected override newEntry(): Entry {
    return new BigEntry();
  }
}

const OLD_JPEG = 6;

/** A TIFF (version 42) or BigTIFF (43) file. What an edit does not touch stays where it is. */
@Struct({ origin: true })
export class Tiff {
  @ByteOrderMark({ big: 'MM', little: 'II' }) byteOrder: ByteOrder = 'little';
  @Enum([42, 43]) @U16 version = 42;
  @If((tiff) => tiff.version === 43) @Magic(8) @U16 offsetSize?: number;
  @If((tiff) => tiff.version === 43) @Magic(0) @U16 reserved?: number;
  @Switch('version', {
    42: codec.pointer(codec.u32, Directory),
    43: codec.pointer(codec.u64, BigDirectory),
  })
  first = new Directory();

  /** The chain of directories from `first` on. */
  get pages(): Directory[] {
    const pages = new Set([this.first]);
    for (const { next } of pages) if (next) pages.add(next);
    return [...pages];
  }

  /** Reads the pages and their blocks at once, so that a file that was cut short fails to load. */
  validate(): void {
    for (const page of this.pages) {
      // Old-style JPEG files often have no sizes, or wrong ones. Their tags can still be read.
      const sized = page.get(Tag.StripByteCounts) ?? page.get(Tag.TileByteCounts);
      if (sized && page.get(Tag.Compression)?.[0] !== OLD_JPEG) Array.from(page.blocks);
    }
  }
}

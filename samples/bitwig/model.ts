import {
  Bits,
  Bytes,
  codec,
  type Context,
  Convert,
  Digits,
  Field,
  Flag,
  If,
  Length,
  Magic,
  Rest,
  Str,
  Struct,
  Switch,
  Tagged,
  U32,
  U8,
  Until,
} from 'bytetag';

/** A string. It keeps the form that it was stored in, so that it saves back unchanged. */
export class Text {
  @Flag wide = false;
  @Bits(31) length = 0;
  @Switch('wide', {
    false: codec.str({ length: 'length', encoding: 'latin1' }),
    true: codec.str({ length: 'length', unit: 2, encoding: 'utf-16be', invalid: 'replace' }),
  })
  text = '';

  /** Stores text as Bitwig Studio does: as UTF-16 unless it is all ASCII. */
  static of(text: string): Text {
    return Object.assign(new Text(), { text, wide: /\P{ASCII}/u.test(text) });
  }
}

/** The type byte of an entry. */
export enum EntryType {
  Byte = 0x01,
  Short = 0x02,
  Integer = 0x03,
  Boolean = 0x05,
  Double = 0x07,
  Text = 0x08,
  Bytes = 0x0d,
  TextList = 0x19,
}

/** An entry's value, with its text as plain strings. */
export type MetadataValue = string | string[] | number | boolean | Uint8Array;

/** One key of the metadata, and its value. */
export class Entry {
  @Field(Text) key = new Text();
  @U8 type = EntryType.Text;
  @Switch('type', {
    [EntryType.Byte]: codec.u8,
    [EntryType.Short]: codec.i16,
    [EntryType.Integer]: codec.i32,
    [EntryType.Boolean]: codec.bool,
    [EntryType.Double]: codec.f64,
    [EntryType.Text]: Text,
    [EntryType.Bytes]: codec.bytes({ prefix: 32 }),
    [EntryType.TextList]: codec.array(Text, { prefix: 32 }),
  })
  value: Text | Text[] | number | boolean | Uint8Array = new Text();

  /** The value, with its text as plain strings. */
  get plain(): MetadataValue {
    const { value } = this;
    if (Array.isArray(value)) return value.map(({ text }) => text);
    return value instanceof Text ? value.text : value;
  }
}

/** Makes a length field hold the offset at which the value ends. */
const AS_END_OFFSET = { includes: (_: unknown, { position }: Context) => position };

/** A Bitwig Studio preset, clip or project. Only the metadata is taken apart. */
@Magic('BtWg')
@Struct({ endian: 'big' })
export class BitwigFile {
  @Length(4) @Str version = '0003';
  @Length(8) @Str revision = '000200ad';
  @Digits(8, { radix: 16 }) bodyOffset = 0;
  @Length(8) @Str reserved = '00000000';
  /** Zero if there is no archive. */
  @Digits(8, { radix: 16 }) archiveOffset = 0;
  @If((file) => file.version >= '0003') @Length(2) @Str extension = '00';

  @Magic(4) @U32 sectionType = 4;
  @Magic('\0\0\0\x04meta') sectionName!: string;
  // On disk each entry follows a 1, and a 0 ends the list.
  @Convert({
    read: (stored: (Entry | null)[]) => stored.filter((entry) => entry !== null),
    write: (entries) => [...entries, null],
  })
  @Until((entry) => entry === null)
  @Tagged<Entry>(codec.u32, { 0: codec.constant(null), 1: Entry })
  entries: Entry[] = [];

  @Length('bodyOffset', AS_END_OFFSET) @Str({ encoding: 'latin1' }) padding = '\n';
  @Switch((file) => file.archiveOffset > 0, {
    true: codec.bytes({ length: 'archiveOffset', ...AS_END_OFFSET }),
    false: codec.bytes(),
  })
  body: Uint8Array = new Uint8Array();
  /** The attached ZIP archive; empty if there is none. */
  @Rest @Bytes archive: Uint8Array = new Uint8Array();

  /** A copy of the metadata, by key. */
  get metadata(): Record<string, MetadataValue> {
    return Object.fromEntries(this.entries.map((entry) => [entry.key.text, entry.plain]));
  }

  /** The value under a key, if there is one. */
  get(key: string): MetadataValue | undefined {
    return this.find(key)?.plain;
  }

  /** Changes or adds an entry. A number keeps the type of the number that it replaces. */
  set(key: string, value: MetadataValue): void {
    let entry = this.find(key);
    if (!entry) this.entries.push((entry = Object.assign(new Entry(), { key: Text.of(key) })));
    if (typeof value === 'number' && typeof entry.value !== 'number') {
      entry.type = value === (value | 0) ? EntryType.Integer : EntryType.Double;
    }
    if (Array.isArray(value)) entry.value = value.map(Text.of);
    else entry.value = typeof value === 'string' ? Text.of(value) : value;
  }

  validate(): void {
    if (this.archive.length && !this.archiveOffset) {
      throw new Error('to attach an archive, set archiveOffset to anything but 0');
    }
    if (this.archiveOffset && !this.archive.length) {
      throw new Error('the archive is missing, but archiveOffset is not 0');
    }
  }

  private find(key: string): Entry | undefined {
    return this.entries.find((entry) => entry.key.text === key);
  }
}

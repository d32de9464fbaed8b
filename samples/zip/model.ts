import { crc32, deflateRawSync, inflateRawSync } from 'node:zlib';
import {
  At,
  Bytes,
  Capture,
  codec,
  type Context,
  decode,
  Derive,
  type DeriveContext,
  encode,
  Field,
  If,
  Length,
  LengthPrefixed,
  Magic,
  Rest,
  Size,
  Struct,
  Tell,
  U16,
  U32,
  U64,
  Virtual,
} from 'bytetag';
import 'bytetag/node';
import { UNICODE_PATH, widened, withoutField, withWide } from './extra';

// The layout is that of PKWARE's APPNOTE.TXT. Where ZIP64 gives a number a second home, a @Virtual
// field holds the number, and both homes are derived from it.

const [ENCRYPTED, DESCRIBED, UTF8] = [0x1, 0x8, 0x800];
const [STORED, DEFLATED] = [0, 8];
const [FULL16, FULL32] = [0xffff, 0xffffffff];
const [END, END64, LOCATOR, DESCRIPTOR] = [0x06054b50, 0x06064b50, 0x07064b50, 0x08074b50];
const UNIX = 3;
const NARROW = { as: 'number' } as const;
const NO_BYTES: Uint8Array = new Uint8Array();
const UTF8_TEXT = new TextDecoder('utf-8', { ignoreBOM: true });
const CP437 = codec.str({ length: (_, context) => context.window.size, encoding: 'cp437' });

/** A 32-bit field says that its number is in the ZIP64 extra field by being full. */
const narrow = (stored: number, value: number): number => (stored === FULL32 ? stored : value);

/** An entry's local header, its stored bytes, and the descriptor that a streaming writer puts after them. */
@Magic('PK\x03\x04')
export class Local {
  @Capture((_, context) => context.parent) entry!: Entry;
  @U16 versionNeeded = 20;
  @Derive((it) => it.entry.flags) @U16 flags = 0;
  @Derive((it) => it.entry.method) @U16 method = 0;
  @Derive((it) => it.entry.modified) @U32 modified = 0;
  @Derive((it) => it.stated(it.entry.crc)) @U32 crc = 0;
  @Derive((it) => narrow(it.storedSize, it.stated(it.stored.length))) @U32 storedSize = 0;
  @Derive((it) => narrow(it.size, it.stated(it.entry.size))) @U32 size = 0;
  @U16 nameSize = 0;
  @U16 extraSize = 0;
  @Derive((it) => it.entry.rawName) @Length('nameSize') @Bytes rawName = NO_BYTES;
  @Derive((it) => withWide(it.extra, [it.stated(it.entry.size), it.stated(it.stored.length)]))
  @Length('extraSize')
  @Bytes
  extra = NO_BYTES;
  @Length('$outer.storedSize') @Bytes stored = NO_BYTES;
  @If((it) => it.flags & DESCRIBED) @Field(() => Descriptor) descriptor?: Descriptor;

  /** With a descriptor, the header has zeros. */
  stated(value: number): number {
    return this.flags & DESCRIBED ? 0 : value;
  }
}

/** Repeats what the header could not know yet. Its sizes are wide if the header has a ZIP64 field. */
export class Descriptor {
  @Capture((_, context) => context.parent) local!: Local;
  @If((_, context) => context.peek(codec.u32) === DESCRIPTOR) @U32 magic?: number;
  @Derive((it) => it.local.entry.crc) @U32 crc = 0;
  @Derive((it) => it.local.stored.length) @U32 storedSize = 0;
  @If((it) => widened(it.local.extra).length) @U32 storedSizeHigh?: number;
  @Derive((it) => it.local.entry.size) @U32 size = 0;
  @If((it) => widened(it.local.extra).length) @U32 sizeHigh?: number;
}

/** A file or a folder, as the central directory has it. */
@Magic('PK\x01\x02')
export class Entry {
  @U16 versionMadeBy = 20;
  @U16 versionNeeded = 20;
  @U16 flags = 0;
  @U16 method = DEFLATED;
  /** The date and the time, as MS-DOS has them. At first, the start of 1980. */
  @U32 modified = 0x210000;
  @U32 crc = 0;
  @Derive((it) => narrow(it.storedSize32, it.storedSize)) @U32 storedSize32 = 0;
  @Derive((it) => narrow(it.size32, it.size)) @U32 size32 = 0;
  @U16 nameSize = 0;
  @U16 extraSize = 0;
  @U16 commentSize = 0;
  @U16 disk = 0;
  @U16 internalAttributes = 0;
  @U32 externalAttributes = 0;
  @Derive((it) => narrow(it.offset32, it.offset)) @U32 offset32 = 0;
  @Length('nameSize') @Bytes rawName = NO_BYTES;
  @Derive((it) =>
    withWide(
      it.extra,
      [it.size, it.storedSize, it.offset].filter((_, i) => it.narrow()[i] === FULL32),
    ),
  )
  @Length('extraSize')
  @Bytes
  extra = NO_BYTES;
  @Length('commentSize') @Bytes comment = NO_BYTES;
  @Virtual((it) => it.number(0)) size = 0;
  @Virtual((it) => it.number(1)) storedSize = 0;
  @Virtual((it) => it.number(2)) offset = 0;
  @At('offset', { lazy: true, includes: (_, context: Context<Zip>) => -context.parent.prefixSize })
  @Field(Local)
  local = new Local();

  /** The path, with `/` between its parts. A new one is stored as UTF-8. */
  get name(): string {
    const isUtf8 = this.flags & UTF8 || this.rawName.every((byte) => byte < 0x80);
    return isUtf8 ? UTF8_TEXT.decode(this.rawName) : decode(CP437, this.rawName);
  }

  set name(name: string) {
    if (name === this.name) return;
    this.rawName = encode(name, { type: codec.str() }).slice(0, -1);
    if (this.rawName.length !== name.length) this.markUtf8(name.endsWith('/'));
    for (const it of [this, this.local]) it.extra = withoutField(it.extra, UNICODE_PATH);
  }

  /** The content. Each read inflates and checks it anew, so assign to it to change it. */
  get data(): Uint8Array {
    this.checkSupported();
    const { stored } = this.local;
    const data =
      this.method === STORED ? stored : inflateRawSync(stored, { maxOutputLength: this.size + 1 });
    if (data.length === this.size && crc32(data) === this.crc) return new Uint8Array(data);
    throw new Error(`${this.name} is damaged: its size or its CRC is wrong`);
  }

  set data(data: Uint8Array) {
    this.checkSupported();
    this.local.stored = new Uint8Array(this.method === STORED ? data : deflateRawSync(data));
    [this.size, this.crc] = [data.length, crc32(data)];
  }

  /** The size, the stored size and the offset, as their 32-bit fields have them. */
  narrow(): number[] {
    return [this.size32, this.storedSize32, this.offset32];
  }

  /** One of those three, from wherever it is stored. */
  number(index: number): number {
    const all = this.narrow();
    const earlier = all.slice(0, index).filter((value) => value === FULL32).length;
    return (all[index] === FULL32 ? widened(this.extra)[earlier] : undefined) ?? all[index]!;
  }

  /** Info-ZIP's unzip takes a name from DOS or Windows for cp437, whatever the flag says. */
  private markUtf8(isFolder: boolean): void {
    this.flags |= UTF8;
    if (![0, 6, 11].includes(this.versionMadeBy >> 8)) return;
    this.versionMadeBy = (UNIX << 8) | (this.versionMadeBy & 0xff);
    if (this.externalAttributes < 0x10000)
      this.externalAttributes += (isFolder ? 0o40755 : 0o100644) * 0x10000;
  }

  private checkSupported(): void {
    if (this.flags & ENCRYPTED) throw new Error(`${this.name} is encrypted`);
    if (this.method !== STORED && this.method !== DEFLATED)
      throw new Error(`${this.name} is compressed with method ${this.method}, not with deflate`);
  }
}

type InZip = DeriveContext<Zip>;

/** Whether the ZIP64 locator lies just before. It takes no bytes. */
const FOLLOWS_LOCATOR = codec.custom<boolean>({
  read: (reader) =>
    reader.absolutePosition >= 20 && reader.at(reader.absolutePosition - 20).u32() === LOCATOR,
  write() {},
});

/** The record that ends every archive. */
export class End {
  @Tell position = 0;
  @Derive((it, { parent }: InZip) => it.isWide || parent.entries.length > FULL16)
  @Field(FOLLOWS_LOCATOR)
  isWide = false;
  @Magic(END) @U32 magic = END;
  @U16 disk = 0;
  @U16 directoryDisk = 0;
  @Derive((_, { parent }: InZip) => Math.min(parent.entries.length, FULL16)) @U16 countOnDisk = 0;
  @Derive((_, { parent }: InZip) => Math.min(parent.entries.length, FULL16)) @U16 count = 0;
  @Derive((it, { parent }: InZip) => narrow(it.size, parent.directorySize)) @U32 size = 0;
  @Derive((it, { parent }: InZip) => narrow(it.offset, parent.directoryOffset)) @U32 offset = 0;
  @LengthPrefixed(16) @Bytes comment = NO_BYTES;
}

/** The same in 64 bits, and the locator that leads to it. */
export class End64 {
  @Tell position = 0;
  @Magic(END64) @U32 magic = END64;
  @U64(NARROW) recordSize = 44;
  @U16 versionMadeBy = 45;
  @U16 versionNeeded = 45;
  @U32 disk = 0;
  @U32 directoryDisk = 0;
  @Derive((_, { parent }: InZip) => parent.entries.length) @U64(NARROW) countOnDisk = 0;
  @Derive((_, { parent }: InZip) => parent.entries.length) @U64(NARROW) count = 0;
  @Derive((_, { parent }: InZip) => parent.directorySize) @U64(NARROW) size = 0;
  @Derive((_, { parent }: InZip) => parent.directoryOffset) @U64(NARROW) offset = 0;
  @Length('recordSize', { includes: 44 }) @Bytes extension = NO_BYTES;
  @Magic(LOCATOR) @U32 locator = LOCATOR;
  @U32 recordDisk = 0;
  @Derive((it, { parent }: InZip) => it.position - parent.prefixSize) @U64(NARROW) recordOffset = 0;
  @U32 disks = 1;
}

/** A ZIP archive, such as a jar, a wheel or an office document. */
@Struct({ placement: 'shift' })
export class Zip {
  @At({ search: 'PK\x05\x06' }) @Field(End) end = new End();
  @If('end.isWide') @At({ search: 'PK\x06\x06' }) @Field(End64) end64 = new End64();
  @Virtual((it) => it.record.size) directorySize = 0;
  @Virtual((it) => it.record.offset) directoryOffset = 0;
  /** The bytes before the archive that its offsets leave out, as when `cat` has put a script there. */
  @Virtual((it) => Math.max(it.record.position - it.directorySize - it.directoryOffset, 0))
  prefixSize = 0;
  @At('directoryOffset', { last: true, includes: (it) => -it.prefixSize })
  @Size('directorySize')
  @Rest
  @Field(Entry)
  entries: Entry[] = [];

  /** The record that tells where the directory is. */
  get record(): End | End64 {
    return this.end.isWide ? this.end64 : this.end;
  }

  /** Appends a file, and returns its entry. */
  add(name: string, data: Uint8Array): Entry {
    const entry = Object.assign(new Entry(), { method: data.length ? DEFLATED : STORED });
    this.entries.push(Object.assign(entry, { name, data }));
    return entry;
  }

  validate(): void {
    if (this.record.disk || this.record.directoryDisk)
      throw new Error('the archive is split over several files');
  }
}

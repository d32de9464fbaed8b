// A tar archive: POSIX ustar and pax, GNU's format, and the old one of Unix V7.
import {
  Align,
  Bool,
  Bytes,
  Checksum,
  codec,
  decodeAll,
  Delimited,
  Digits,
  encode,
  Field,
  If,
  Length,
  Magic,
  OneOf,
  Process,
  Rest,
  Size,
  Skip,
  Str,
  Struct,
  Switch,
  Until,
  While,
} from 'bytetag';
import { gzip } from 'bytetag/node';

const BLOCK = 512;
const OCTAL = { radix: 8, terminator: '\0' } as const;

/** Names are bytes of any encoding. Those that are not UTF-8 are still saved as they were. */
const NAME = { invalid: 'replace' } as const;

/** The values of a header's `type`. An old archive has the empty text for a file. */
export const Kind = {
  file: '0',
  hardLink: '1',
  symbolicLink: '2',
  directory: '5',
  gnuLongName: 'L',
  gnuLongLink: 'K',
  pax: 'x',
  paxGlobal: 'g',
} as const;

/** GNU's form for a number that the digits cannot hold: binary, with the top bit set. */
function binary(bytes: 8 | 12) {
  const bits = 8 * bytes - 1;
  const top = 1n << BigInt(bits);
  return codec.convert(codec.int({ bytes, endian: 'big' }), {
    read(stored) {
      const value = Number(BigInt.asIntN(bits, stored));
      if (stored >= top && Number.isSafeInteger(value)) return value;
      throw new Error('not a number in binary form');
    },
    write: (value: number) => top | BigInt.asUintN(bits, BigInt(value)),
  });
}

/** The end of a POSIX header. */
export class PosixTail {
  /** The folders in front of a name that is too long. */
  @Length(155) @Str(NAME) prefix = '';
}

/** The end of a GNU header. Its times and its map of a sparse file travel as skipped bytes. */
export class GnuTail {
  @Skip(137) @Bool isExtended = false;
}

/** More of a sparse file's map. */
export class SparseBlock {
  @Length(504) @Bytes map = new Uint8Array(504);
  @Align(BLOCK, { after: true }) @Bool isExtended = false;
}

export class Header {
  @Length(100) @Str(NAME) name = '';
  @Digits(8, OCTAL) mode = 0o644;
  @OneOf(codec.digits(8, OCTAL), binary(8)) uid = 0;
  @OneOf(codec.digits(8, OCTAL), binary(8)) gid = 0;
  @Digits(12, OCTAL) size = 0;
  /** In seconds since 1970. */
  @OneOf(codec.digits(12, OCTAL), binary(12)) mtime = 0;

  @Checksum('sum32', { from: 'name', to: 'tail', fill: 0x20 })
  @Digits(8, { radix: 8, terminator: '\0 ' })
  checksum = 0;

  @Length(1) @Str({ encoding: 'latin1' }) type: string = Kind.file;
  @Length(100) @Str(NAME) linkName = '';
  @Length(6) @Str(NAME) magic = 'ustar';
  @Length(2) @Str(NAME) version = '00';
  @Length(32) @Str(NAME) userName = '';
  @Length(32) @Str(NAME) groupName = '';
  @Digits(8, OCTAL) deviceMajor = 0;
  @Digits(8, OCTAL) deviceMinor = 0;

  @Size(167)
  @Switch((self: Header) => self.magic, { 'ustar ': GnuTail }, { default: PosixTail })
  tail: PosixTail | GnuTail = new PosixTail();
}

/** A header and its data. Some entries only say more about the next one. */
export class Entry {
  @Field(Header) header = new Header();

  @If(({ header: { tail } }: Entry) => tail instanceof GnuTail && tail.isExtended)
  @Until((block) => !block.isExtended)
  @Field(SparseBlock)
  sparseBlocks?: SparseBlock[];

  /** A folder or a hard link may state a size, but has no data. */
  @If(({ header: { type } }: Entry) => type !== Kind.directory && type !== Kind.hardLink)
  @Align(BLOCK, { after: true })
  @Size('header.size')
  @Bytes
  data: Uint8Array = new Uint8Array();
}

/** One line of a pax entry's data, such as `12 path=a/b\n`. The number counts the whole line. */
export class PaxRecord {
  @Delimited(' ') @Str length = '';
  @Delimited('=') @Str key = '';

  @Length(({ length, key }: PaxRecord) => Number(length) - byteLength(`${length} ${key}=\n`))
  @Str(NAME)
  value = '';

  @Magic('\n') end = '\n';

  static of(key: string, value: string): PaxRecord {
    const rest = byteLength(` ${key}=${value}\n`);
    const length = rest + `${rest + `${rest}`.length}`.length;
    return Object.assign(new PaxRecord(), { length: `${length}`, key, value });
  }
}

function byteLength(text: string): number {
  return new TextEncoder().encode(text).length;
}

/** A file, a folder or a link, with the names that the entries before it give. */
export interface Member {
  path: string;
  /** Where a link leads; else empty. */
  target: string;
  entry: Entry;
}

/** What a new file may have besides its path and data. */
export interface FileOptions {
  /** Default: `0o644`. */
  mode?: number;
  /** Default: now. */
  modified?: Date;
}

const block = codec.bytes({ length: BLOCK });

@Struct({ origin: true })
export class Tar {
  /** A block of zeros ends them, and so does the end of the file. */
  @While(
    (_, context) =>
      context.remaining > 0 &&
      (context.peek(codec.u8) || (context.remaining >= BLOCK && context.peek(block).some(Boolean))),
  )
  @Field(Entry)
  entries: Entry[] = [];

  /** Two blocks of zeros, and whatever padding follows them. */
  @Rest @Bytes trailer: Uint8Array = new Uint8Array(2 * BLOCK);

  get members(): Member[] {
    const members: Member[] = [];
    let next = new Map<string, string>();
    for (const entry of this.entries) {
      const { type, name, linkName, magic, tail } = entry.header;
      if (type === Kind.pax) {
        for (const { key, value } of decodeAll(PaxRecord, entry.data)) next.set(key, value);
      } else if (type === Kind.gnuLongName || type === Kind.gnuLongLink) {
        const [text = ''] = new TextDecoder().decode(entry.data).split('\0');
        next.set(type === Kind.gnuLongName ? 'path' : 'linkpath', text);
      } else if (type !== Kind.paxGlobal) {
        const folder = magic === 'ustar' && tail instanceof PosixTail && tail.prefix;
        const path =
          next.get('GNU.sparse.name') || next.get('path') || (folder ? `${folder}/${name}` : name);
        members.push({ path, target: next.get('linkpath') || linkName, entry });
        next = new Map();
      }
    }
    return members;
  }

  /** Adds a file at the end. When the archive is unpacked, it replaces an earlier one of that path. */
  add(
    path: string,
    data: Uint8Array,
    { mode = 0o644, modified = new Date() }: FileOptions = {},
  ): Entry {
    if (!path || path.endsWith('/') || path.includes('\0'))
      throw new Error(`${JSON.stringify(path)} is not the path of a file`);
    const mtime = Math.floor(+modified / 1000);
    const append = (name: string, type: string, content: Uint8Array): Entry => {
      const header = Object.assign(new Header(), { name, type, mode, mtime, size: content.length });
      const entry = Object.assign(new Entry(), { header, data: content });
      this.entries.push(entry);
      return entry;
    };
    if (this.trailer.length < 2 * BLOCK) this.trailer = new Uint8Array(2 * BLOCK);
    if (byteLength(path) <= 100) return append(path, Kind.file, data);
    append('PaxHeader', Kind.pax, encode(PaxRecord.of('path', path)));
    // A reader that knows no pax gets the end of the path.
    return append(
      path
        .replace(/[^ -~]/g, '_')
        .slice(-100)
        .replace(/^[./]+/, '') || '_',
      Kind.file,
      data,
    );
  }
}

/** A `.tar.gz` or `.tgz`. While its archive is unchanged, it keeps its compressed bytes. */
export class TarGz {
  @Process(gzip) @Field(Tar) tar = new Tar();
}

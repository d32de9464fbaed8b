import {
  Assert,
  Bytes,
  Checksum,
  codec,
  decode,
  Delimited,
  encode,
  Enum,
  Field,
  Length,
  Magic,
  Process,
  Rest,
  Size,
  Str,
  Struct,
  Switch,
  U32,
  U8,
  Until,
} from 'bytetag';
import { zlib } from 'bytetag/node';

const LATIN1 = { encoding: 'latin1' };

/** The bit depths that each colour type allows. */
const BIT_DEPTHS: Record<number, number[]> = {
  0: [1, 2, 4, 8, 16],
  2: [8, 16],
  3: [1, 2, 4, 8],
  4: [8, 16],
  6: [8, 16],
};

/** The data of an IHDR chunk. */
export class Header {
  @U32 width = 1;
  @U32 height = 1;
  @U8 bitDepth = 8;
  @Enum([0, 2, 3, 4, 6]) @U8 colorType = 0;
  @U8 compression = 0;
  @U8 filter = 0;
  @U8 interlace = 0;

  validate(): void {
    if (BIT_DEPTHS[this.colorType]?.includes(this.bitDepth)) return;
    throw new Error(`colour type ${this.colorType} cannot have a bit depth of ${this.bitDepth}`);
  }
}

/** The data of a tEXt chunk. */
export class Text {
  // Damage may have taken the NUL, which is no reason to refuse the image.
  @Delimited([0], { required: false }) @Rest @Str(LATIN1) keyword = '';
  @Rest @Str(LATIN1) text = '';
}

// Deflating again seldom gives the same bytes, so the chunks below keep theirs and inflate on demand.
class Deflated {
  @Process(zlib) @Rest @Bytes bytes!: Uint8Array;
}

/** The data of a zTXt chunk. */
export class CompressedText {
  @Str(LATIN1) keyword = '';
  @U8 method = 0;
  @Rest @Bytes stored: Uint8Array = new Uint8Array();

  get text(): string {
    return decode(codec.str({ ...LATIN1, rest: true }), decode(Deflated, this.stored).bytes);
  }
}

/** The data of an iTXt chunk. */
export class InternationalText {
  @Str(LATIN1) keyword = '';
  @U8 compressed = 0;
  @U8 method = 0;
  @Str(LATIN1) language = '';
  @Delimited([0], { required: false }) @Rest @Str({ invalid: 'replace' }) translatedKeyword = '';
  @Rest @Bytes stored: Uint8Array = new Uint8Array();

  get text(): string {
    const bytes = this.compressed ? decode(Deflated, this.stored).bytes : this.stored;
    return decode(codec.str({ invalid: 'replace', rest: true }), bytes);
  }
}

/** The data of any of the three text chunks. */
export type AnyText = Text | CompressedText | InternationalText;

/** One chunk. Its length and CRC follow its data, and so does its type where the class tells it. */
export class Chunk {
  @U32 length = 0;
  @Assert((type) => /^[A-Za-z]{4}$/.test(type), 'a chunk type is four letters')
  @Length(4)
  @Str(LATIN1)
  type = '';
  @Size('length')
  @Switch(
    'type',
    { IHDR: Header, tEXt: Text, zTXt: CompressedText, iTXt: InternationalText },
    { default: codec.bytes() },
  )
  data: Header | AnyText | Uint8Array = new Uint8Array();
  @Checksum('crc32', { from: 'type', verify: (chunk) => chunk.isCritical }) @U32 crc = 0;

  /** Whether the image cannot be shown without it, which a capital first letter says. */
  get isCritical(): boolean {
    return /^[A-Z]/.test(this.type);
  }
}

/** Reads the bytes of any chunk, unless its CRC is wrong. */
class SoundChunk {
  @U32 length = 0;
  @Length(4) @Bytes type!: Uint8Array;
  @Length('length') @Bytes data!: Uint8Array;
  @Checksum('crc32', { from: 'type' }) @U32 crc = 0;
}

/** A wrong CRC is saved as it was read until its chunk changes, so the saved bytes tell. */
function hasWrongCrc(chunk: Chunk): boolean {
  const bytes = encode(chunk, { endian: 'big' });
  try {
    decode(SoundChunk, bytes, { endian: 'big' });
    return false;
  } catch {
    return true;
  }
}

/** A PNG image. The pixels stay compressed in their IDAT chunks. */
@Magic([0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a])
@Struct({ endian: 'big' })
export class Png {
  @Until((chunk) => chunk.type === 'IEND') @Field(Chunk) chunks: Chunk[] = [];
  /** Whatever follows IEND. */
  @Rest @Bytes trailer: Uint8Array = new Uint8Array();

  get header(): Header {
    return this.chunks[0]?.data as Header;
  }

  /** What is wrong with the file, in words. It is usable all the same. */
  get damage(): string[] {
    return this.chunks.flatMap((chunk, i) =>
      !chunk.isCritical && hasWrongCrc(chunk)
        ? `chunk ${i + 1} (${chunk.type}) has a wrong CRC`
        : [],
    );
  }

  /** The data of every text chunk, in order. */
  get texts(): AnyText[] {
    return this.chunks.map(({ data }) => data).filter((data) => 'keyword' in data);
  }

  /** Replaces the first text with this keyword, or adds one: tEXt if Latin-1 will do, else iTXt. */
  setText(keyword: string, text: string): void {
    if (keyword.length > 79 || !/^[!-~¡-ÿ]+( [!-~¡-ÿ]+)*$/.test(keyword)) {
      throw new Error('a keyword is 1 to 79 Latin-1 characters, with single spaces between words');
    }
    if (/[\0\p{Surrogate}]/u.test(text)) throw new Error('the text holds NUL or half a character');
    const chunk = new Chunk();
    if (/^[\n -~\xa0-ÿ]*$/.test(text)) {
      chunk.type = 'tEXt';
      chunk.data = Object.assign(new Text(), { keyword, text });
    } else {
      const stored = new TextEncoder().encode(text);
      chunk.type = 'iTXt';
      chunk.data = Object.assign(new InternationalText(), { keyword, stored });
    }
    const { chunks } = this;
    const old = chunks.findIndex(({ data }) => 'keyword' in data && data.keyword === keyword);
    const pixels = chunks.findIndex(({ type }) => type === 'IDAT');
    if (old >= 0) chunks[old] = chunk;
    else chunks.splice(pixels, 0, chunk);
  }

  validate(): void {
    if (!(this.chunks[0]?.data instanceof Header)) throw new Error('the first chunk is not IHDR');
    if (!this.chunks.some(({ type }) => type === 'IDAT')) throw new Error('there is no IDAT chunk');
  }
}

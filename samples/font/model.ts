import {
  At,
  Bytes,
  Checksum,
  codec,
  type Context,
  decode,
  Derive,
  encode,
  Enum,
  Field,
  Length,
  Pointer,
  Pool,
  Rest,
  Size,
  Str,
  Struct,
  Switch,
  U16,
  U32,
} from 'bytetag';
import 'bytetag/node';

// The layout is that of the OpenType specification: "The OpenType Font File", "head" and "name".

const [FAMILY, TYPOGRAPHIC_FAMILY] = [1, 16];
const [UNICODE, MACINTOSH, WINDOWS] = [0, 1, 3];
const [TRUE_TYPE, OTTO, APPLE] = [0x00010000, 0x4f54544f, 0x74727565];
const ENGLISH = 0x409;

/** The sum of big-endian 32-bit words, with zeros after the last byte. */
function sumWords(bytes: Uint8Array): number {
  let sum = 0;
  for (let i = 0; i < bytes.length; i++) sum = (sum + (bytes[i]! << (24 - 8 * (i & 3)))) | 0;
  return sum >>> 0;
}

/** The `head` table. Many fonts in use have wrong sums, so none is verified. */
export class Head {
  @Length(8) @Bytes versions: Uint8Array = new Uint8Array(8);
  @Checksum((bytes) => (0xb1b0afba - sumWords(bytes)) >>> 0, { whole: true, verify: false })
  @U32
  adjustment = 0;
  @Rest @Bytes rest: Uint8Array = new Uint8Array();
}

/** One name in one language. */
export class Name {
  @U16 platform = WINDOWS;
  @U16 encoding = 1;
  @U16 language = ENGLISH;
  @U16 id = 0;
  @U16 size = 0;
  @Pointer(codec.u16, codec.bytes({ length: 'size' }), {
    pool: (_, { parent }: Context<Names>) => parent.storage,
  })
  bytes: Uint8Array = new Uint8Array();

  /** Undefined in one of the old Asian encodings. */
  get text(): string | undefined {
    const encoding = this.textEncoding;
    return (
      encoding &&
      decode(codec.str({ length: this.bytes.length, encoding, invalid: 'replace' }), this.bytes)
    );
  }

  /** Returns whether the name's encoding can hold the text. */
  setText(text: string): boolean {
    const encoding = this.textEncoding;
    if (!encoding) return false;
    const type = codec.str({ prefix: 16, encoding });
    try {
      this.bytes = encode(text, { type }).slice(2);
      return true;
    } catch (error) {
      if (encoding === 'utf-16be') throw error;
      return false;
    }
  }

  private get textEncoding(): string | undefined {
    if (this.platform === MACINTOSH) return this.encoding ? undefined : 'macintosh';
    const isUnicode = this.platform === UNICODE || [0, 1, 10].includes(this.encoding);
    return isUnicode ? 'utf-16be' : undefined;
  }
}

/** The `name` table. */
export class Names {
  @U16 version = 0;
  @U16 count = 0;
  @U16 storageOffset = 0;
  @Length('count') @Field(Name) names: Name[] = [];
  @At('storageOffset', { in: 'window' }) @Pool @Rest @Bytes storage: Uint8Array = new Uint8Array();
}

/** An entry of the table directory, with its table. */
export class Table {
  @Length(4) @Str({ encoding: 'latin1' }) tag = '';
  // The sum of `head` leaves out its adjustment, which depends on that sum.
  @Checksum((bytes, { tag }: Table) => sumWords(tag === 'head' ? bytes.fill(0, 8, 12) : bytes), {
    from: 'data',
    to: 'data',
    targets: true,
    verify: false,
  })
  @U32
  checksum = 0;
  @U32 offset = 0;
  @U32 size = 0;
  @At('offset', { align: 4 })
  @Size('size')
  @Switch('tag', { head: Head, name: Names }, { default: codec.bytes() })
  data: Head | Names | Uint8Array = new Uint8Array();
}

/** The exponent of the largest power of two that is no more than the number of tables. */
const selector = ({ tables }: Font): number => 31 - Math.clz32(tables.length || 1);

/** A TrueType or OpenType font. */
@Struct({ endian: 'big', placement: 'shift' })
export class Font {
  @Enum([TRUE_TYPE, OTTO, APPLE]) @U32 version = TRUE_TYPE;
  @U16 count = 0;
  @Derive((it) => 16 << selector(it)) @U16 searchRange = 0;
  @Derive(selector) @U16 entrySelector = 0;
  @Derive((it) => Math.max(16 * it.tables.length - (16 << selector(it)), 0)) @U16 rangeShift = 0;
  @Length('count') @Field(Table) tables: Table[] = [];

  /** The records of the `name` table. */
  get names(): Name[] {
    const data = this.tables.find(({ tag }) => tag === 'name')?.data;
    return data instanceof Names ? data.names : [];
  }

  /** Setting it changes the family and the typographic family, in every language. */
  get familyName(): string | undefined {
    const names = this.names.filter(({ id, text }) => id === FAMILY && text !== undefined);
    return (names.find(({ language }) => language === ENGLISH) ?? names[0])?.text;
  }

  set familyName(text: string) {
    const { names } = this;
    if (!names.length) throw new Error('the font has no names');
    // A record that cannot hold the new name must not keep the old one.
    for (const name of names.filter(({ id }) => id === FAMILY || id === TYPOGRAPHIC_FAMILY))
      if (!name.setText(text)) names.splice(names.indexOf(name), 1);
    if (names.some(({ id }) => id === FAMILY)) return;
    const name = Object.assign(new Name(), { id: FAMILY });
    name.setText(text);
    names.push(name);
    names.sort(
      (a, b) =>
        a.platform - b.platform ||
        a.encoding - b.encoding ||
        a.language - b.language ||
        a.id - b.id,
    );
  }
}

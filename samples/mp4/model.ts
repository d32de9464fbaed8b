import {
  Anchor,
  Assert,
  Bytes,
  Capture,
  codec,
  type Context,
  Derive,
  Field,
  If,
  Length,
  LengthPrefixed,
  Offset,
  Rest,
  Size,
  Str,
  Struct,
  Switch,
  Terminated,
  U16,
  U32,
  U64,
  U8,
  Virtual,
  While,
} from 'bytetag';

// The layout is that of ISO/IEC 14496-12, with the metadata of Apple's QuickTime File Format.

const [TO_THE_END, LARGE] = [0, 1];
const TITLE = '\xa9nam';

/** A box that holds boxes. QuickTime may end the list with four zeros, which are kept. */
export class Container {
  @While((_, { remaining }) => remaining >= 8) @Field(() => Box) boxes: Box[] = [];

  /** The first box of a type, or of a path of types. */
  find(...[type, ...below]: string[]): Box | undefined {
    const box = this.boxes.find((it) => it.type === type);
    return below.length
      ? box?.body instanceof Container
        ? box.body.find(...below)
        : undefined
      : box;
  }

  /** Whether some box in it, however deep, has a type. */
  holds(type: string): boolean {
    return this.boxes.some(
      (it) => it.type === type || (it.body instanceof Container && it.body.holds(type)),
    );
  }

  /** The body of the first box of a type, which is added if there is none. */
  need<T extends Body>(type: string, body: T): T {
    const box = this.find(type) ?? Object.assign(new Box(), { type, body });
    if (!this.boxes.includes(box)) this.boxes.push(box);
    return box.body as T;
  }
}

/** `meta`, which starts with a version in MP4 but not in QuickTime. */
export class Meta {
  @If((_, context) => context.remaining >= 4 && !context.peek(codec.u32)) @U32 version?: number;
  @Field(Container) content = new Container();
}

/** `stco`: where in the file each chunk of a track's samples lies. */
export class ChunkOffsets {
  @U32 version = 0;
  @LengthPrefixed(32) @Offset(codec.u32) offsets: number[] = [];
}

/** `co64`: the same in 64 bits. */
export class LargeChunkOffsets {
  @U32 version = 0;
  @LengthPrefixed(32) @Offset(codec.u64) offsets: bigint[] = [];
}

/** `tfhd`: the header of a fragment's track, whose samples may count from an offset in the file. */
export class FragmentHeader {
  @U32 flags = 0;
  @U32 track = 0;
  @If((it) => it.flags & 1) @Offset(codec.u64) base?: bigint;
  @Rest @Bytes defaults: Uint8Array = new Uint8Array();
}

const isWide = (_: unknown, { parent }: Context<FragmentIndex>): number => parent.version;
const numbersSize = (_: unknown, { parent: { sizes } }: Context<FragmentIndex>): number =>
  3 + (sizes & 3) + ((sizes >> 2) & 3) + ((sizes >> 4) & 3);

/** A time, and the fragment that has a key frame for it. */
export class FragmentEntry {
  @Switch(isWide, { 0: codec.u32, 1: codec.u64 }) time: number | bigint = 0;
  @Switch(isWide, { 0: codec.offset(codec.u32), 1: codec.offset(codec.u64) }) offset:
    number | bigint = 0;
  @Length(numbersSize) @Bytes numbers: Uint8Array = new Uint8Array();
}

/** `tfra`: where in the file a track's fragments lie. */
export class FragmentIndex {
  @U8 version = 0;
  @Length(7) @Bytes flagsAndTrack: Uint8Array = new Uint8Array(7);
  @U32 sizes = 0;
  @LengthPrefixed(32) @Field(FragmentEntry) entries: FragmentEntry[] = [];
}

/** An item's `data` box, as iTunes has it. Its kind is 1 for UTF-8. */
export class ItemData {
  @U32 kind = 1;
  @U32 locale = 0;
  @Rest @Bytes bytes: Uint8Array = new Uint8Array();
}

/** A text among QuickTime's user data. */
export class UserText {
  @U16 size = 0;
  @U16 language = 0;
  @Length('size') @Bytes bytes: Uint8Array = new Uint8Array();
}

/** `titl`: the title of a 3GP file. One that starts with a byte order mark stays bytes. */
export class AssetText {
  @U32 version = 0;
  @U16 language = 0;
  @Terminated(0) @Assert((it) => !(it[0]! >= 0xfe), 'is UTF-16') @Bytes bytes: Uint8Array =
    new Uint8Array();
}

/** `keys`: the names of the items in the `ilst` beside it, whose types count them from 1. */
export class Keys {
  @U32 version = 0;
  @LengthPrefixed(32)
  @Field(codec.str({ encoding: 'latin1', prefix: 32, includes: 4 }))
  names: string[] = [];
}

const isNumbered = (type?: string): boolean => !!type?.startsWith('\0\0\0');

/** The kind of body for a box's type and the type of the box around it. */
function kindOf({ type, outer }: Box): string {
  if (outer === 'ilst') return type === TITLE ? 'container' : isNumbered(type) ? 'item' : 'bytes';
  if (outer === TITLE || isNumbered(outer)) return type === 'data' ? type : 'bytes';
  if (outer === 'udta' && type === TITLE) return 'text';
  return /^(moov|trak|mdia|minf|stbl|udta|ilst|moof|traf|mfra)$/.test(type) ? 'container' : type;
}

const BODY = codec.switch(
  kindOf,
  {
    container: Container,
    meta: Meta,
    stco: ChunkOffsets,
    co64: LargeChunkOffsets,
    tfhd: FragmentHeader,
    tfra: FragmentIndex,
    data: ItemData,
    text: codec.oneOf(UserText, codec.bytes()),
    titl: codec.oneOf(AssetText, codec.bytes()),
    keys: codec.oneOf(Keys, codec.bytes()),
    item: codec.oneOf(Container, codec.bytes()),
  },
  { default: codec.bytes() },
);

/** A size, a type and a body. */
export class Box {
  /** The type of the box around it. */
  @Capture((_, { args }) => args) outer?: string;
  @Anchor
  @Derive((it, context) =>
    it.size === LARGE || (it.size === TO_THE_END && context.remaining === it.bodySize + 8)
      ? it.size
      : it.bodySize + 8,
  )
  @U32
  size = 8;
  @Size(4) @Str({ encoding: 'latin1' }) type = 'free';
  @If((it) => it.size === LARGE)
  @Derive((it) => it.bodySize + 16)
  @U64({ as: 'number' })
  largeSize?: number;
  /** A recording that was cut off has less than its last box claims. */
  @Virtual((it, { remaining }) =>
    Math.min(it.size === TO_THE_END ? remaining : (it.largeSize ?? it.size + 8) - 16, remaining),
  )
  bodySize = 0;
  @Anchor
  @Size('bodySize')
  @Field(BODY, { args: (it) => it.type })
  body: Body = new Uint8Array();
}

type Body =
  | Container
  | Meta
  | ChunkOffsets
  | LargeChunkOffsets
  | FragmentHeader
  | FragmentIndex
  | ItemData
  | UserText
  | AssetText
  | Keys
  | Uint8Array;

/** The handler that marks a `meta` box as holding iTunes' items. */
const ITEM_HANDLER = '\0\0\0\0\0\0\0\0mdirappl\0\0\0\0\0\0\0\0\0';

/** An MP4, M4A or QuickTime file. */
@Struct({ endian: 'big' })
export class Mp4 extends Container {
  @Rest @Bytes trailing: Uint8Array = new Uint8Array();

  /** Setting it changes every copy that the movie has, or adds one. */
  get title(): string | undefined {
    const [first] = this.titles;
    return first && new TextDecoder().decode(first.bytes);
  }

  set title(title: string) {
    const movie = this.find('moov')?.body;
    if (!(movie instanceof Container)) throw new Error('the file has no movie');
    if (this.find('meta') || movie.holds('saio'))
      throw new Error(
        'the file has offsets that this model cannot follow, in an image or for encryption',
      );
    // Not every player reads the other kinds.
    if (!plainTitles(this.userData).length) {
      const data = movie.need('udta', new Container());
      const items = itemsOf(data) ?? addItems(data);
      items.need(TITLE, new Container()).need('data', new ItemData());
    }
    for (const it of this.titles) it.bytes = new TextEncoder().encode(title);
  }

  private get userData(): Container {
    const data = this.find('moov', 'udta')?.body;
    return data instanceof Container ? data : new Container();
  }

  private get titles(): (ItemData | UserText | AssetText)[] {
    const { userData } = this;
    const others = [this.find('moov', 'meta'), ...userData.boxes]
      .flatMap((box) => (box?.body instanceof Meta ? numberedTitles(box.body.content) : box))
      .map((box) => box?.body)
      .filter((it) => it instanceof ItemData || it instanceof AssetText);
    return [...plainTitles(userData), ...others];
  }
}

/** The titles of iTunes and of QuickTime. */
function plainTitles(data: Container): (ItemData | UserText)[] {
  return [itemsOf(data)?.find(TITLE, 'data'), ...data.boxes]
    .map((box) => box?.body)
    .filter((it) => it instanceof ItemData || it instanceof UserText);
}

/** The data of those items of a `meta` box that its `keys` call a title. */
function numberedTitles(meta: Container): (Box | undefined)[] {
  const keys = meta.find('keys')?.body;
  return (keys instanceof Keys ? keys.names : []).map((name, i) =>
    /^mdta(com\.apple\.quicktime\.)?title$/.test(name)
      ? meta.find('ilst', `\0\0\0${String.fromCharCode(i + 1)}`, 'data')
      : undefined,
  );
}

/** iTunes' list of items. A `meta` box with `keys` numbers its items instead of naming them. */
function itemsOf(data: Container): Container | undefined {
  for (const { body } of data.boxes) {
    const items =
      body instanceof Meta && !body.content.find('keys') && body.content.find('ilst')?.body;
    if (items instanceof Container) return items;
  }
  return undefined;
}

function addItems(data: Container): Container {
  const meta = Object.assign(new Meta(), { version: 0 });
  data.boxes.push(Object.assign(new Box(), { type: 'meta', body: meta }));
  meta.content.need('hdlr', new TextEncoder().encode(ITEM_HANDLER));
  return meta.content.need('ilst', new Container());
}

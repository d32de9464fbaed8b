import {
  Assert,
  At,
  type ByteOrder,
  ByteOrderMark,
  Bytes,
  codec,
  type Context,
  Derive,
  Enum,
  Field,
  If,
  Length,
  Magic,
  Pointer,
  Pool,
  Size,
  Switch,
  U16,
  U32,
  U8,
  While,
} from 'bytetag';

// The layout is that of the System V ABI, chapters 4 and 5.

const [NO_SECTION, NO_BITS] = [0, 8];
/** The types of segment from the first of these to the second hold whole sections. */
const [LOADED_SEGMENT, NOTES] = [1, 4];
const ALLOCATED = 2n;
/** From this many sections on, the first one holds their count and the index of their names. */
const MANY = 0xff00;

type InElf = Context<Elf>;
const isWide = (_: unknown, context: Context): boolean => context.ancestor(Elf)!.wordSize === 2;

/** An offset or a size, and an address or a set of flags. Their width is the file's. */
const WORD = codec.switch(isWide, {
  true: codec.convert(codec.u64, { read: (n) => Number(n), write: (n: number) => BigInt(n) }),
  false: codec.u32,
});
const ADDRESS = codec.switch(isWide, {
  true: codec.u64,
  false: codec.convert(codec.u32, { read: (n) => BigInt(n), write: (n: bigint) => Number(n) }),
});

/** A program header: a stretch of the file that the loader needs. */
export class Segment {
  @U32 type = 0;
  @If(isWide) @U32 flags64?: number;
  // What is loaded never moves. Anything else follows the bytes that it names.
  @Switch((it) => it.type === LOADED_SEGMENT, { true: WORD, false: codec.offset(WORD) })
  offset = 0;
  @Field(ADDRESS) address = 0n;
  @Field(ADDRESS) physicalAddress = 0n;
  @Field(WORD) size = 0;
  @Field(ADDRESS) memorySize = 0n;
  @If((it, context) => !isWide(it, context)) @U32 flags32?: number;
  @Field(ADDRESS) alignment = 0n;
}

const hasBytes = ({ type }: { type: number }): boolean => type !== NO_SECTION && type !== NO_BITS;
/** On read, `data` is still empty when this is asked. */
const losesData = (it: Section): boolean => !hasBytes(it) && it.data.length > 0;

/** A section header, with the name and the bytes that it leads to. */
export class Section {
  @Pointer(codec.u32, codec.str({ invalid: 'replace' }), {
    pool: (_, { parent }: InElf) => parent.sections[parent.namesAt]?.data,
  })
  name = '';
  @Assert(
    (_, it) => !losesData(it),
    'a section of this type has no bytes in the file, so it takes no data',
  )
  @U32
  type = 1;
  @Field(ADDRESS) flags = 0n;
  @Field(ADDRESS) address = 0n;
  @Field(WORD) offset = 0;
  @Field(WORD) size = 0;
  @U32 link = 0;
  @U32 info = 0;
  @Field(WORD) alignment = 1;
  @Field(WORD) entrySize = 0;
  @If(hasBytes)
  @At('offset', {
    align: (it) => it.alignment,
    placement: (it, { parent }: InElf) =>
      it.flags & ALLOCATED && parent.segments.length ? 'fixed' : undefined,
  })
  // Some compilers keep the symbols' names in the same table, and let them share bytes.
  @Pool({
    erase: (_, { parent }: InElf) =>
      !parent.sections.slice(1).some(({ link }) => link === parent.namesAt),
  })
  @Size('size')
  @Bytes
  data: Uint8Array = new Uint8Array();
}

/** An executable, a shared library or an object file, of 32 or 64 bits and in either byte order. */
@Magic('\x7fELF')
export class Elf {
  /** 1 for 32 bits, 2 for 64. */
  @Enum([1, 2]) @U8 wordSize = 2;
  @ByteOrderMark({ little: [1], big: [2] }) byteOrder: ByteOrder = 'little';
  @Length(10) @Bytes identity: Uint8Array = Uint8Array.of(1, 0, 0, 0, 0, 0, 0, 0, 0, 0);
  @U16 type = 1;
  @U16 machine = 0;
  @U32 version = 1;
  @Field(ADDRESS) entry = 0n;
  @Field(WORD) segmentsOffset = 0;
  @Field(WORD) sectionsOffset = 0;
  @U32 flags = 0;
  @U16 headerSize = 64;
  @U16 segmentSize = 56;
  @U16 segmentCount = 0;
  @U16 sectionSize = 64;
  @Derive((it) => (it.sections.length < MANY ? it.sections.length : 0)) @U16 sectionCount = 0;
  @U16 namesIndex = 0;
  @If('segmentCount')
  @At('segmentsOffset', { placement: 'fixed' })
  @Length('segmentCount')
  @Field(Segment)
  segments: Segment[] = [];
  @If('sectionsOffset')
  @At('sectionsOffset', { align: (it) => 4 * it.wordSize })
  @While((it, { index }) => index < (it.sectionCount || (it.sections[0]?.size ?? 1)))
  @Field(Section)
  sections: Section[] = [];

  /** The index of the section that holds the sections' names. */
  get namesAt(): number {
    return this.namesIndex === 0xffff ? this.sections[0]!.link : this.namesIndex;
  }

  /** Padding may have room for a section to grow, but the loader would not see the new bytes. */
  validate(): void {
    for (const { offset, size } of this.segments.filter(({ type }) => type <= NOTES)) {
      const end = offset + size;
      const cut = this.sections.find(
        (it) =>
          it.flags & ALLOCATED &&
          it.offset >= offset &&
          it.offset < end &&
          it.offset + it.data.length > end,
      );
      if (cut) throw new Error(`${cut.name} runs past the end of the segment that loads it`);
    }
  }
}

// These use only what the first release has. Do not change one: 0.1.0.json was written with them.
import {
  Align,
  At,
  Bits,
  BitSetField,
  Bytes,
  ByteOrderMark,
  Checksum,
  codec,
  type Context,
  Convert,
  F32,
  Field,
  Fixed,
  Flag,
  Flags,
  If,
  Length,
  LengthPrefixed,
  Magic,
  Pointer,
  Process,
  Size,
  SizePrefixed,
  Skip,
  Str,
  Struct,
  Switch,
  Tagged,
  Tell,
  Timestamp,
  U16,
  U32,
  U64,
  U8,
  Varint,
  ZigZag,
} from 'bytetag';
import { zlib } from 'bytetag/node';

class Point {
  @U8 x = 0;
  @U8 y = 0;
}

@Magic('V1')
class Values {
  @ByteOrderMark() order;
  @U16 word;
  @U64 big;
  @F32 float;
  @Varint varint;
  @ZigZag zigzag;
  @Timestamp(codec.u32) time;
  @Flags(codec.u8, ['a', null, 'b']) flags;
  @Length(2) @Bytes bytes;
  @Field(codec.map(codec.str(), codec.optional(codec.u8), { prefix: 8 })) map;
  @Field(codec.typedArray(Int16Array, { length: 2 })) samples;
  @Convert({ read: (n) => new Set([n]), write: (set) => [...set][0] }) @U8 converted;
  @Tell here;
  @Checksum('crc32') @U32 crc;
}

class Gaps {
  @Skip(2) @U8 skipped;
  @Align(4) @Align(2, { after: true }) @U8 aligned;
  @Skip @U16 reserved;
  @Skip @Length(2) @U8 reservedArray;
  @Skip((_, { remaining }) => remaining - 1) @U8 last;
}

@Struct({ layout: 'c' })
class Padded {
  @U8 a;
  @U32 b;
  @U8 c;
}

class SpareBits {
  @Flag on;
  @U8 byte;
  @Skip @Bits(2) reserved;
  @Bits(3) level;
  @Length(2) @Field(codec.sized(codec.bits(3), { length: 1 })) boxed;
  @LengthPrefixed(8) @BitSetField set;
  @Bits(5) last;
}

class Texts {
  @Length(4) @Str fixed;
  @Length(2) @Field(codec.str({ length: 3 })) list;
  @Str({ invalid: 'replace' }) invalid;
  @Length(4) @Str({ pad: ' ', terminator: 0 }) padded;
}

class Windows {
  @SizePrefixed(8) @U8 number;
  @SizePrefixed(8) @Field(Point) point;
  @Size(4) @Field(codec.sized(codec.u8, { length: 2 })) nested;
  @Length(2) @Field(codec.sized(Point, { prefix: 8 })) points;
  @Length(2) @Field(codec.sized(codec.u8, { prefix: 8 })) numbers;
  @Field(codec.map(codec.u8, codec.sized(codec.u8, { length: 2 }), { prefix: 8 })) map;
}

const invert = (bytes) => bytes.map((byte) => ~byte);

class Processed {
  @SizePrefixed(8) @Process({ decode: invert, encode: invert }) @U8 inverted;
  @SizePrefixed(8) @Process({ decode: invert, encode: invert }) @Field(Point) point;
  @SizePrefixed(8) @Process(zlib) @Str deflated;
}

class Unions {
  @U8 kind;
  @Switch('kind', { 1: Point }, { default: codec.bytes({ length: 1 }) }) switched;
  @Length(2) @Tagged(codec.u8, { 1: codec.u8, 2: codec.u16 }) numbers;
  @Length(2) @Tagged(codec.u8, { 1: Point, 2: Point }) points;
  @Switch((_, { remaining }: Context) => remaining, { 1: codec.u8, 2: codec.u16 }) bySize;
}

const same = (value) => value;

/** JSON has no `$case` for a union behind a conversion, so its tag is a hidden place. */
class HiddenTags {
  @Convert({ read: same, write: same }) @Tagged(codec.u8, { 1: codec.u8, 2: codec.u16 }) number;
}

class Exact {
  @Timestamp(codec.u64, { unit: 'ns' }) time;
  @Fixed({ whole: 32, fraction: 32 }) fixed;
}

class Present {
  @If((_, { remaining }) => remaining > 0) @Field(codec.optional(codec.u8)) maybe;
  @If((_, { remaining }) => remaining > 0) @Skip @U8 reserved;
  @If((_, { remaining }) => remaining > 0) @U8 level = 5;
}

class Offsets {
  @U8 first;
  @U8 second;
  @U8 size;
  @At('first') @Str name;
  @At('second') @Size('size') @Field(Point) point;
  @At(4) @U8 fixed;
  @At(-1) @U8 last;
}

class Pointers {
  @LengthPrefixed(8) @Pointer(codec.u8, codec.str({ length: 3 })) names;
  @Pointer(codec.u8, Point, { nullable: true }) none;
  @Pointer(codec.u8, Point, { relative: true, lazy: true, align: 2 }) lazy;
}

@Struct({ origin: true })
class Inner {
  @U8 offset;
  @At('offset') @U8 value;
}

class Origins {
  @Length(2) @Field(codec.sized(Inner, { prefix: 8 })) inner;
  @U8 offset;
  @At('offset') @Length(2) @Field(codec.str({ length: 3 })) names;
}

/** Each model, with a file for it. */
export const CASES = {
  values: [
    Values,
    '5631feff0102ffffffffffffffff7f800000ac02030001518085cafe0261000107620000ffff00020950814cef',
  ],
  gaps: [Gaps, 'aabb 01 cc 02 dd eeff 1122 0000 03'],
  cLayout: [Padded, '01 aabbcc 02000000 03 ddeeff'],
  spareBits: [SpareBits, 'ff 01 d7 3f 5f 03 bf 0f'],
  texts: [Texts, '6100aabb 6200cc 6300dd 64ff00 652000ee'],
  windows: [Windows, '02 01aa 03 0203bb 04ccddee 03 0506a1 03 0708a2 02 09b1 02 0ab2 01 0b 0cc1'],
  processed: [Processed, '02 fe55 03 fdfc44 0d 7801 01 0200 fdff 6869 013b00d2'],
  unions: [Unions, '09 aa 01 05 02 0600 01 0102 02 0304 0700'],
  hiddenTags: [HiddenTags, '02 0600'],
  exact: [Exact, '15cd853dfe9c9717 ffffffffffffff7f'],
  present: [Present, '00 00'],
  offsets: [Offsets, '0a 06 03 00 07 00 0102aa 00 686900 09'],
  offsetsWithGaps: [Offsets, '0a 06 03 e1 07 e2 0102aa e3 686900 e4 09'],
  pointers: [Pointers, '02 0b 08 00 02 ee 0102 6200bb 6100aa'],
  origins: [Origins, '03 02ee07 02 0108 09 ee 6100aa 6200bb'],
  notAModel: [codec.array(codec.str({ length: 3 })), '6100aa 6200bb'],
} as const;

import {
  At,
  Bits,
  Bytes,
  Checksum,
  codec,
  type Context,
  Convert,
  Field,
  Flag,
  If,
  Length,
  LengthPrefixed,
  Pointer,
  Process,
  Rest,
  Size,
  Skip,
  Str,
  Struct,
  Switch,
  Tell,
  U16,
  U8,
  Until,
} from 'bytetag';
import { hexOf, make, read, roundTrip } from '../support/check';

// Kinds of layout that other binary libraries can declare, with data of our own.

test('a table of offsets, then the items that it indexes', () => {
  class Item {
    @At((_, { parent, index }: Context<Table>) => parent.offsets[index]) @Str text = '';
  }
  class Table {
    @U8 count = 0;
    @Length('count') @U8 offsets: number[] = [];
    @Length('count') @Field(Item) items: Item[] = [];
  }
  roundTrip(Table, '02 05 03 6200 6100', {
    count: 2,
    offsets: [5, 3],
    items: [{ text: 'a' }, { text: 'b' }],
  });
});

test('a table of sizes, then the items that it measures', () => {
  class Blobs {
    @LengthPrefixed(8) @U8 sizes: number[] = [];
    @Length((blobs) => blobs.sizes.length)
    @Field(codec.str({ length: (blobs: Blobs, { index }) => blobs.sizes[index] }))
    texts: string[] = [];
  }
  roundTrip(Blobs, '02 0102 61 6263', { sizes: [1, 2], texts: ['a', 'bc'] });
});

test('offsets into a pool of strings that follows the header', () => {
  @Struct({ origin: true })
  class Pool {
    @Rest @Bytes bytes = new Uint8Array();
  }
  class Names {
    @U8 offset = 0;
    @Tell start = 0;
    @At((names) => names.start + names.offset) @Str name = '';
    @Field(Pool) pool = new Pool();
  }
  roundTrip(Names, '02 6100 6200', {
    offset: 2,
    start: 1,
    name: 'b',
    pool: { bytes: Uint8Array.of(97, 0, 98, 0) },
  });
});

test('pointers into a table of strings, whose start moves with the count', () => {
  class Names {
    @U8 count = 0;
    @Length('count')
    @Pointer(codec.u8, codec.str(), { base: (names: Names) => 1 + names.count })
    names: string[] = [];
  }
  const names = roundTrip(Names, '01 00 6100', { count: 1, names: ['a'] });
  expect(hexOf(Object.assign(names, { names: ['a', 'b'] }))).toBe('02 00 02 61 00 62 00');
});

test('pointers that count sectors from a stored base', () => {
  class Disk {
    @U8 base = 4;
    @Length(2) @Pointer(codec.u8, codec.u8, { base: 'base', unit: 2 }) files = [7, 8];
  }
  roundTrip(Disk, '04 00 01 00 07 00 08', { base: 4, files: [7, 8] });
});

test('an offset that counts from the end of the header', () => {
  class Head {
    @U8 offset = 0;
    @U8 version = 9;
    @At('offset', { includes: -2 }) @Str name = 'a';
  }
  expect(hexOf(new Head())).toBe('00 09 61 00');
  expect(read(Head, '01 09 ee 6200')).toMatchObject({ name: 'b' });
});

test('a pointer to a case that an earlier field chooses', () => {
  class Entry {
    @U8 kind = 0;
    @Switch('kind', {
      1: codec.pointer(codec.u8, codec.u16),
      2: codec.pointer(codec.u8, codec.str()),
    })
    value: number | string = 0;
  }
  roundTrip(Entry, '02 02 6100', { kind: 2, value: 'a' });
  expect(hexOf(make(Entry, { kind: 2, value: 7 }))).toBe('01 02 07 00');
});

test('a pointer to a pointer, and a list of pointers that null ends', () => {
  roundTrip(codec.pointer(codec.u8, codec.pointer(codec.u8, codec.u8)), '01 02 07', 7);
  class Argv {
    @Until((arg) => arg === null) @Pointer(codec.u8, codec.str(), { nullable: true }) args: (
      string | null
    )[] = [];
  }
  roundTrip(Argv, '03 05 00 6100 6200', { args: ['a', 'b', null] });
});

test('an offset of 14 bits beside flags', () => {
  class Label {
    @Bits(2) kind = 3;
    @Pointer(codec.bits(14), codec.str()) name = 'a';
  }
  roundTrip(Label, 'c002 6100', { kind: 3, name: 'a' });
});

test('bit fields in a little-endian word, declared from the top', () => {
  class Pixel {
    @Bits(5) red = 0;
    @Bits(6) green = 0;
    @Bits(5) blue = 0;
  }
  const swap = (bytes: Uint8Array) => bytes.reverse();
  class Image {
    @Size(2) @Process({ decode: swap, encode: swap }) @Field(Pixel) pixel = new Pixel();
  }
  roundTrip(Image, '43 08', { pixel: { red: 1, green: 2, blue: 3 } });
});

test('a union with a tag of bits', () => {
  class Long {
    @U8 value = 0;
  }
  const type = codec.array(codec.tagged(codec.bits(2), { 0: codec.bits(6), 1: Long }), {
    length: 2,
  });
  roundTrip(type, '05 41 07', [5, { value: 7 }]);
});

test('a count in the low bits, extended by a byte when it is full', () => {
  class Token {
    @Flag last = false;
    @Bits(7) short = 0;
    @If((token) => token.short === 127) @U8 extra = 0;
    @Length((token) => token.short + token.extra) @Str text = '';
  }
  roundTrip(Token, '81 61', { last: true, short: 1, extra: 0, text: 'a' });
});

test('binary-coded decimal', () => {
  class Amount {
    @Convert({
      read: (digits: number[]) => +digits.join(''),
      write: (value) => [...`${value}`.padStart(4, '0')].map(Number),
    })
    @Length(4)
    @Bits(4)
    value = 0;
  }
  roundTrip(Amount, '01 23', { value: 123 });
});

test('big-endian groups of seven bits', () => {
  class Group {
    @Flag more = false;
    @Bits(7) bits = 0;
  }
  class Quantity {
    @Until((group) => !group.more) @Field(Group) groups: Group[] = [];
  }
  roundTrip(Quantity, '81 00', {
    groups: [
      { more: true, bits: 1 },
      { more: false, bits: 0 },
    ],
  });
});

test('bytes up to a terminator, and text with both a terminator and padding', () => {
  class Line {
    @Until((byte) => byte === 0x0a) @U8 bytes: number[] = [];
    @Length(5) @Str({ terminator: '|', pad: '+' }) cell = '';
  }
  const line = roundTrip(Line, '01 0a 61 7c 2b2b2b', { bytes: [1, 10], cell: 'a' });
  expect(hexOf(Object.assign(line, { cell: 'abcde' }))).toBe('01 0a 61 62 63 64 65');
});

test('a body that runs up to a trailing checksum', () => {
  class Frame {
    @Length((_, { remaining }) => remaining - 1) @U8 body: number[] = [];
    @Checksum((bytes) => bytes.reduce((a, b) => a ^ b, 0)) @U8 check = 0;
  }
  const frame = roundTrip(Frame, '01 02 03', { body: [1, 2], check: 3 });
  expect(hexOf(Object.assign(frame, { body: [1, 2, 4] }))).toBe('01 02 04 07');
});

test('a jump to an offset, from which the fields go on', () => {
  class Bitmap {
    @U8 start = 0;
    @Skip((bitmap, { position }) => bitmap.start - position) @U16 width = 0;
    @U8 depth = 0;
  }
  roundTrip(Bitmap, '03 aabb 0100 08', { start: 3, width: 1, depth: 8 });
});

test('the same bytes as a number and as a model', () => {
  class Halves {
    @Bits(4) high = 0;
    @Bits(4) low = 0;
  }
  class Both {
    @U8 raw = 0;
    @At(0) @Field(Halves) halves = new Halves();
    @At(0) @Flag top = false;
  }
  roundTrip(Both, '92', { raw: 0x92, halves: { high: 9, low: 2 }, top: true });
});

test('integers of five and seven bytes, in either byte order', () => {
  @Struct({ bitOrder: 'lsb' })
  class Little {
    @Bits(56, { signed: true }) value = 0n;
  }
  class Odd {
    @Bits(40) big = 0;
    @Field(Little) little = new Little();
  }
  roundTrip(Odd, '0102030405 feffffffffffff', { big: 0x102030405, little: { value: -2n } });
});

test('a count that is stored less one, of pointers to models with their own byte order', () => {
  @Struct({ endian: 'little' })
  class Leaf {
    @U16 id = 0;
    @If('id') @Pointer(codec.u8, codec.str()) name?: string;
  }
  @Struct({ endian: 'big' })
  class Branch {
    @U8 extra = 0;
    @Length('extra', { includes: -1 }) @Pointer(codec.u16, Leaf) leaves: Leaf[] = [];
  }
  const leaves = [make(Leaf, { id: 1, name: 'a' }), new Leaf()];
  const hex = '01 00 05 00 0a 01 00 08 61 00 00 00';
  expect(hexOf(make(Branch, { leaves }))).toBe(hex);
  roundTrip(Branch, hex, { extra: 1, leaves });
});

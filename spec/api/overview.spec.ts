import {
  Align,
  Assert,
  At,
  Bits,
  Bytes,
  Checksum,
  codec,
  Convert,
  F32,
  Field,
  Flag,
  If,
  Length,
  LengthPrefixed,
  Magic,
  Pointer,
  Rest,
  Size,
  SizePrefixed,
  Skip,
  Str,
  Struct,
  Switch,
  Tagged,
  U16,
  U32,
  U8,
  Until,
} from 'bytetag';
import { failure, hexOf, make, read, roundTrip } from '../support/check';

class Track {
  @U16({ endian: 'big' }) id = 0;
  @U8 flags = 0;
  @LengthPrefixed(8) @Str title = '';
  @If((track) => (track.flags & 1) !== 0) @U32 duration?: number;
  @Skip(2) @Align(4) @F32 gain = 1;
}

test('a record is read, edited and written', () => {
  const track = roundTrip(Track, '0102 01 02 6869 05000000 aabb 0000803f', {
    id: 258,
    flags: 1,
    title: 'hi',
    duration: 5,
    gain: 1,
  });
  expect(hexOf(make(Track, { title: 'abc' }))).toBe(
    '00 00 00 03 61 62 63 00 00 00 00 00 00 00 80 3f',
  );
  expect(hexOf(Object.assign(track, { title: 'hi!' }))).toBe(
    '01 02 01 03 68 69 21 05 00 00 00 aa bb 00 00 00 00 00 80 3f',
  );
  expect(failure(() => read(Track, '0102 00 09 41')).message).toBe(
    'Track.title at byte 4 (0x4): needs 9 bytes, 1 left',
  );
  expect(failure(() => hexOf(make(Track, { flags: 300 }))).message).toBe(
    'Track.flags at byte 2 (0x2): 300 is outside the range 0 to 255',
  );
});

test('sizes, tags and checksums follow an edit', () => {
  class Text {
    @Rest @Str text = '';
  }
  class Gamma {
    @U32 gamma = 0;
  }
  @Struct({ endian: 'big' })
  class Chunk {
    @U32 length!: number;
    @Length(4) @Str type = '';
    @Size('length') @Switch('type', { tEXt: Text, gAMA: Gamma }, { default: codec.bytes() }) data!:
      Text | Gamma | Uint8Array;
    @Checksum('crc32', { from: 'type' }) @U32 crc!: number;
  }
  const chunk = Object.freeze(make(Chunk, { data: make(Gamma, { gamma: 45455 }) }));
  expect(hexOf(chunk)).toBe('00 00 00 04 67 41 4d 41 00 00 b1 8f 0b fc 61 05');
  roundTrip(Chunk, '00000000 49454e44 ae426082', {
    length: 0,
    type: 'IEND',
    data: new Uint8Array(),
    crc: 0xae426082,
  });
});

test('pointers are laid out after the fields', () => {
  @Magic('P')
  class Table {
    @U8 offset = 0;
    @LengthPrefixed(8) @Pointer(codec.u8, codec.str()) names: string[] = [];
    @At('offset') @U16 far = 0;
    @At(-1) @U8 last = 0;
  }
  const hex = hexOf(make(Table, { names: ['a', 'bc'], far: 0x102, last: 9 }));
  expect(hex).toBe('50 0a 02 05 07 61 00 62 63 00 02 01 09');
  roundTrip(Table, hex, { offset: 10, names: ['a', 'bc'], far: 0x102, last: 9 });
});

test('bits, unions and rules combine', () => {
  class Ping {
    @Flag urgent = false;
    @Skip @Bits(3) reserved = 0;
    @Bits(2) level = 0;
  }
  class Data {
    @SizePrefixed(codec.varint()) @Bytes bytes = new Uint8Array();
  }
  class Batch {
    @Convert({ read: (n) => `v${n}`, write: (text) => +text.slice(1) }) @U8<string>() version =
      'v1';
    @Assert((items) => items.length < 3)
    @Until((item) => item instanceof Data)
    @Tagged(codec.u8, { 1: Ping, 2: Data })
    items: (Ping | Data)[] = [];
    @SizePrefixed(8) @Field(Ping) last = new Ping();
  }
  roundTrip(Batch, '02 01 d9 02 01 ff 02 04 77', {
    version: 'v2',
    items: [{ urgent: true, reserved: 0, level: 2 }, { bytes: Uint8Array.of(255) }],
    last: { urgent: false, reserved: 0, level: 1 },
  });
});

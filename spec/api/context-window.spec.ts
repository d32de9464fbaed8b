import {
  Assert,
  BinaryReader,
  Bits,
  Bytes,
  Capture,
  codec,
  decodeAll,
  decodeStream,
  encodeAll,
  Field,
  fromHex,
  Length,
  Pointer,
  Process,
  Rest,
  Size,
  SizePrefixed,
  toHex,
  U8,
} from 'bytetag';
import { failure, hexOf, make, read, roundTrip } from '../support/check';

/** A byte that must equal the start of its window. */
class Start {
  @Assert((value, _, { window }) => value === window.start) @U8 start = 0;
}

/** Two bytes that must equal the start and the size of their window. */
class Both extends Start {
  @Assert((value, _, { window }) => value === window.size) @U8 size = 0;
}

test('outside any window, it is the whole input', () => {
  class File {
    @U8 first = 0;
    @Field(Both) both = new Both();
    @U8 last = 0;
  }
  roundTrip(File, '09 00 04 09', { first: 9, both: { start: 0, size: 4 }, last: 9 });
});

test('it is the nearest window, and the outer one again afterwards', () => {
  class Inner {
    @SizePrefixed(8) @Field(Both) inner = new Both();
    @Field(Both) after = new Both();
  }
  class File {
    @SizePrefixed(8) @Field(Inner) body = new Inner();
    @Size(3) @Field(Both) fixed = new Both();
  }
  const file: File = roundTrip(File, '05 02 0202 0105 060300', {
    body: { inner: { start: 2, size: 2 }, after: { start: 1, size: 5 } },
    fixed: { start: 6, size: 3 },
  });
  file.body.after.size = 4;
  expect(failure(() => hexOf(file)).path).toBe('File.body.after.size');
});

test("a window's own size is asked in the window around it", () => {
  class Body {
    @Size((_, { window }) => window.size - window.start - 1) @Field(Both) both = new Both();
    @Rest @Bytes tail = new Uint8Array();
  }
  class File {
    @SizePrefixed(8) @Field(Body) body = new Body();
  }
  roundTrip(File, '04 0102 aabb', { body: { both: { start: 1, size: 2 }, tail: fromHex('aabb') } });
});

test('a prefix that grows moves the start', () => {
  class Body extends Start {
    @Rest @Bytes data = new Uint8Array();
  }
  const type = codec.sized(Body, { prefix: codec.varint() });
  const body = make(Body, { start: 2, data: new Uint8Array(127) });
  expect(hexOf(body, { type }).slice(0, 8)).toBe('80 01 02');
});

test('processed bytes are a window that starts at 0', () => {
  const reverse = (bytes: Uint8Array) => bytes.reverse();
  class File {
    @SizePrefixed(8) @Process({ decode: reverse, encode: reverse }) @Field(Both) both = new Both();
  }
  roundTrip(File, '02 0200', { both: { start: 0, size: 2 } });
});

test("a pointer's target lies in the window of its origin", () => {
  class Link {
    @Pointer(codec.u8, Both) both = new Both();
  }
  class File {
    @SizePrefixed(8) @Field(Link) link = new Link();
  }
  roundTrip(File, '01 02 0004', { link: { both: { start: 0, size: 4 } } });
});

test('each record starts a window, also in a stream', async () => {
  const records = decodeAll(Start, fromHex('00 01 02'));
  expect(toHex(encodeAll(records))).toBe('000102');
  const streamed: Start[] = [];
  for await (const each of decodeStream(Start, [fromHex('00'), fromHex('01 02')]))
    streamed.push(each);
  expect(streamed).toEqual(records);
  const reader = new BinaryReader(fromHex('ff 01 02'));
  reader.u8();
  expect(reader.read(Both)).toEqual({ start: 1, size: 2 });
});

test('a length may follow from the size', () => {
  class Halves {
    @Length((_, { window }) => window.size / 2) @U8 left: number[] = [];
    @Rest @U8 right: number[] = [];
  }
  roundTrip(Halves, '01020304', { left: [1, 2], right: [3, 4] });
  expect(failure(() => hexOf(make(Halves, { left: [1], right: [2, 3, 4] }))).path).toBe(
    'Halves.left',
  );
});

test('the writer finds the size where no value hints at it', () => {
  class Packed {
    @Capture((_, { window }) => window.size) total!: number;
    @Bits((_, { window }) => (window.size > 2 ? 8 : 4)) high = 0;
    @Length((self: Packed) => self.total - 1) @U8 rest: number[] = [];
  }
  const type = codec.sized(Packed, { prefix: 8 });
  roundTrip(type, '02 50 07', { high: 5, rest: [7] });
  roundTrip(type, '03 50 07 08', { high: 0x50, rest: [7, 8] });
  expect(read(type, '03 50 07 08')).toHaveProperty('total', 3);
});

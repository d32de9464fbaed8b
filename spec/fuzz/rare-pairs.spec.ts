// Faults that the fuzzer found where two features meet.
import {
  At,
  Bits,
  Checksum,
  codec,
  configure,
  decodeAll,
  Derive,
  encodeAll,
  Field,
  flagsCodec,
  fromHex,
  If,
  Length,
  Pointer,
  Rest,
  Size,
  Struct,
  Switch,
  toHex,
  U8,
  U32,
  Varint,
} from 'bytetag';
import { fromPlain, toPlain } from 'bytetag/json';
import { failure, hexOf, make, read, roundTrip } from '../support/check';

afterEach(() => configure({ compile: true }));

function throughJson(type, hex) {
  const json = JSON.stringify(toPlain(read(type, hex), { type }));
  return hexOf(fromPlain(type, JSON.parse(json)), { type });
}

describe.each([true, false])('with compile: %s', (compile) => {
  beforeEach(() => configure({ compile }));

  test('an optional value that holds an absent one stays present', () => {
    class Twice {
      @Length(3) @Field(codec.nullable(codec.nullable(codec.u8))) items: (number | null)[] = [];
    }
    const twice: Twice = roundTrip(Twice, '00 0100 010107', { items: [null, null, 7] });
    expect(throughJson(Twice, '00 0100 010107')).toBe('00 01 00 01 01 07');
    twice.items[2] = null;
    expect(hexOf(twice)).toBe('00 01 00 00');
  });

  test.each([true, false])('so does a pointer to a null pointer, lazy: %s', (lazy) => {
    const inner = codec.pointer(codec.u8, codec.u8, { nullable: true });
    class Far {
      @Pointer(codec.u8, inner, { nullable: true, lazy }) x: number | null = null;
    }
    roundTrip(Far, '01 00', { x: null });
    expect(hexOf(new Far())).toBe('00');
  });

  test('nothing follows a value that reads to the end inside a target', () => {
    const lists = codec.array(codec.array(codec.u8), { length: 2 });
    class Far {
      @Pointer(codec.u8, lists) x = [[1], [2]];
    }
    class Placed {
      @At(1) @Field(lists) x = [[1], [2]];
    }
    for (const value of [new Far(), new Placed()])
      expect(failure(() => hexOf(value)).reason).toContain('1 byte would follow a value');
    expect(hexOf(make(Far, { x: [[1], []] }))).toBe('01 01');
  });

  test('a width may follow from the bits of the field itself', () => {
    class Short {
      @Bits((_, context) => (context.peek(codec.u8) & 0x80 ? 16 : 8)) n: number | bigint = 0;
    }
    roundTrip(Short, '7f', { n: 0x7f });
    roundTrip(Short, '8001', { n: 0x8001 });
    expect(hexOf(make(Short, { n: 0x8102 }))).toBe('81 02');
    expect(hexOf(Object.assign(read(Short, '8001'), { n: 5 }))).toBe('05');
    expect(failure(() => hexOf(make(Short, { n: 0x100 }))).code).toBe('OUT_OF_RANGE');
  });

  test('a width may follow from what remains', () => {
    class Last {
      @Bits((_, context) => 8 * Math.min(context.remaining, 2)) n: number | bigint = 0;
    }
    roundTrip(Last, '05', { n: 5 });
    roundTrip(Last, '0005', { n: 5 });
  });

  test('JSON keeps the hidden bytes of a struct that a converter has boxed', () => {
    const boxed = codec.convert(codec.struct({ n: codec.bits(4) }), {
      read: (v) => ({ v }),
      write: ({ v }) => v,
    });
    expect(throughJson(codec.array(boxed), '1f 20')).toBe('1f 20');
  });

  test('a clamped size that is less than its header is corrected', () => {
    class Block {
      @U8 size = 0;
      @Size('size', { includes: 1, clamp: true }) @Rest @U8 data: number[] = [];
    }
    expect(hexOf(new Block())).toBe('01');
    expect(hexOf(read(Block, '00'))).toBe('01');
  });

  test('a target may share the bytes of a key of variable width', () => {
    @Struct({ origin: true })
    class Shared {
      @Varint key = 0;
      @U8 offset = 0;
      @At('offset') @Switch('key', { 0: codec.bool }, { default: codec.u16 }) x: unknown;
    }
    roundTrip(Shared, '8102 01', { key: 257, offset: 1, x: 0x102 });
  });

  test('a field stays absent behind a size that is wider than was reserved', () => {
    class Ending {
      @Varint({ keepWidth: true }) size = 0;
      @If((_, { remaining }) => remaining > 0) @Size('size') @U8 last = 1;
    }
    roundTrip(Ending, 'ff00', { size: 127, last: 1 });
  });

  test('each record keeps the bytes of a processor around its model', () => {
    class Level {
      @U8 height = 0;
    }
    const lowBits = {
      decode: (bytes) => bytes.map((byte) => byte & 15),
      encode: (bytes) => bytes,
      keepsOriginal: true,
    };
    const type = codec.sized(codec.process(lowBits, Level), { length: 1 });
    const records = decodeAll(type, fromHex('a1 b2'));
    expect(toHex(encodeAll(records.reverse(), { type }))).toBe('b2a1');
  });

  test('a peek at bits of the other order starts a fresh byte, on write too', () => {
    @Struct({ bitOrder: 'lsb' })
    class Inner {
      @Bits(5) low = 0;
      @If((_, context) => context.peek(codec.bits(3)) & 1) @U8 extra?: number;
    }
    class Outer {
      @Field(Inner) inner = new Inner();
      @Bits(1) last = 0;
    }
    roundTrip(Outer, '01 80', { inner: { low: 1 }, last: 1 });
  });

  test("a top-level union names an alternative's field", () => {
    class Wide {
      @U32 n = 0;
    }
    expect(failure(() => read(codec.oneOf(Wide), '00')).reason).toContain('(Wide.n at byte 0');
  });

  test('a derived field that is still undefined does not hide a real fault', () => {
    class Summed {
      @U8 head = 3;
      @Checksum('adler32', { from: 'head', to: 'low' }) @U32 sum?: number;
      @Checksum(() => 1) @U8 low?: number;
      @U8 tail = 300;
    }
    expect(failure(() => hexOf(new Summed())).path).toBe('Summed.tail');
  });

  test('a file within a window that is counted in bits keeps its targets once', () => {
    @Struct({ origin: true })
    class Inner {
      @Pointer(codec.u8, codec.u8) value = 0;
    }
    class Outer {
      @U8 size = 0;
      @Size('size', { bits: true }) @Field(Inner) inner = new Inner();
    }
    const outer = roundTrip(Outer, '20 02 ee 07 dd', { size: 32, inner: { value: 7 } });
    outer.inner.value = 8;
    expect(hexOf(outer)).toBe('20 02 ee 08 dd');
    expect(throughJson(Outer, '20 02 ee 07 dd')).toBe('20 02 ee 07 dd');
    expect(failure(() => read(Outer, '1f 02 ee 07 dd')).code).toBe('BAD_LENGTH');
  });

  test('new flags are not taken for a class of the same union', () => {
    class Point {
      @U8 x = 0;
    }
    class Holder {
      @Field(codec.tagged(codec.u8, { 0: Point, 1: flagsCodec(codec.u8, ['a', 'b']) })) value;
    }
    expect(hexOf(make(Holder, { value: { a: false, b: true } }))).toBe('01 02');
    expect(hexOf(make(Holder, { value: { x: 5 } }))).toBe('00 05');
  });

  test('a bad value is named, and not an offset that it kept from being filled in', () => {
    class Holder {
      @Field(codec.delimited(codec.pointer(codec.varint(), codec.u8), 0)) one = 1;
      @U8 last = 256;
    }
    expect(failure(() => hexOf(new Holder())).path).toBe('Holder.last');
  });

  test('each record has the checks that wait for its end', () => {
    class Inner {
      @Derive((_, context) => context.position + 7) @U8 value = 0;
    }
    class Record {
      @Field(Inner) inner = new Inner();
    }
    expect(toHex(encodeAll(decodeAll(Record, fromHex('01 02'))), ' ')).toBe('01 02');
  });

  test('an empty value is not written where the next bytes could pass for a reference', () => {
    class Message {
      @Field(codec.backReference(codec.u16be, codec.bytes({ length: 0 }), { mark: 0xc000 }))
      name = new Uint8Array();
      @U8 next = 0xff;
      @U8 last = 0xff;
    }
    expect(failure(() => hexOf(new Message())).path).toBe('Message.name');
  });

  test('a derived field that has no value yet does not hide a bad one', () => {
    class Packet {
      @Derive((_, context) => context.remaining) @U8 size = undefined;
      @U8 last = 256;
    }
    expect(failure(() => hexOf(new Packet())).path).toBe('Packet.last');
  });

  test('a fixed window keeps its leftovers behind a file whose target lies among its fields', () => {
    @Struct({ origin: true })
    class Inner {
      @U8 offset = 0;
      @At('offset') @U8 value = 0;
    }
    class Outer {
      @Size(4) @Field(Inner) inner = new Inner();
    }
    expect(hexOf(read(Outer, '00 aa bb cc'))).toBe('00 aa bb cc');
    expect(throughJson(Outer, '00 aa bb cc')).toBe('00 aa bb cc');
  });

  test('a value that may be a reference takes whole bytes', () => {
    class Pair {
      @Field(codec.backReference(codec.u8, codec.bits(4), { mark: 0x80 })) first = 0;
      @Bits(4) second = 0;
    }
    roundTrip(Pair, '1f 20', { first: 1, second: 2 });
  });
});

import { crc32 } from 'node:zlib';
import * as b from 'bytetag';
import { codec, configure, decode, encode, fromHex, toHex } from 'bytetag';
import { hiddenBytes } from '../../lib/io/hidden';
import { failure, hexOf, make } from '../support/check';
import { check, leftToCoders } from './generated-only';

afterEach(() => {
  configure({ compile: true });
  jest.restoreAllMocks();
});

const sumOf = (hex) => crc32(fromHex(hex)).toString(16).padStart(8, '0');

class Point {
  @b.U8 x = 1;
  @b.U8 y = 2;
}

class Word {
  @b.U16 n = 3;
}

describe('a stale field that something has gone by', () => {
  test('is the condition of what it counts', () => {
    class Named {
      @b.U8 n = 0;
      @b.If('n') @b.Length('n') @b.U8 items?: number[];
    }
    class Called {
      @b.U8 n = 0;
      @b.If((self) => self.n > 1) @b.Size('n') @b.Field(Point) point?: Point;
    }
    check(make(Named, { items: [7, 8] }), '02 0708');
    check(make(Named, { n: 5, items: [7] }), '01 07');
    check(new Named(), '00');
    check(make(Called, { point: new Point() }), '02 0102');
  });

  test('keeps a field out that its true value keeps out too', () => {
    class Called {
      @b.U8 n = 0;
      @b.If((self) => self.n > 2) @b.Length('n') @b.U8 items?: number[];
    }
    expect(hexOf(make(Called, { items: [7] }))).toBe('00');
  });

  test('keeps a field out that would derive it only by way of $outer', () => {
    class Body {
      @b.Length('$outer.n') @b.U8 items = [7];
    }
    for (const condition of ['n', (self) => self.n > 0]) {
      class File {
        @b.U8 n = 0;
        @b.U8 size = 0;
        @b.If(condition) @b.Size('size') @b.Field(Body) body?: Body;
      }
      for (const compile of [true, false]) {
        configure({ compile });
        expect(hexOf(make(File, { body: new Body() }))).toBe('00 00');
      }
    }
  });

  test('is no reason to try a field whose condition is another one', () => {
    class Flagged {
      @b.Bool present = false;
      @b.U8 n = 0;
      @b.If('present') @b.Length('n') @b.U8 items?: number[];
    }
    check(make(Flagged, { items: [7] }), '00 00');
  });

  test('decides whether another field is there', () => {
    class Long {
      @b.U8 n = 0;
      @b.If((self) => self.n > 2) @b.U8 extra = 0;
      @b.Length('n') @b.U8 items: number[] = [];
    }
    check(make(Long, { extra: 9, items: [1, 2, 3] }), '03 09 010203');
    check(make(Long, { n: 3, extra: 9, items: [1] }), '01 01');
  });

  test('lies under a checksum that comes before what it counts', () => {
    class Frame {
      @b.U8 n = 0;
      @b.Checksum('crc32') @b.U32({ endian: 'big' }) crc = 0;
      @b.Length('n') @b.U8 items: number[] = [];
    }
    check(make(Frame, { items: [7, 8] }), `02 ${sumOf('02')} 0708`);
  });

  test('is a varint under a checksum', () => {
    class Frame {
      @b.Varint n = 0;
      @b.Length('n') @b.Bytes data = new Uint8Array(200);
      @b.Checksum('crc32') @b.U32({ endian: 'big' }) crc = 0;
    }
    const body = `c801${'00'.repeat(200)}`;
    check(new Frame(), body + sumOf(body));
  });

  test('is a key that no case settles, under a checksum', () => {
    @b.Struct({ endian: 'big' })
    class Chunk {
      @b.U8 size = 0;
      @b.Length(2) @b.Str type = 'ab';
      @b.Size('size') @b.Switch('type', { pt: Point }, { default: codec.bytes() }) body;
      @b.Checksum('crc32', { from: 'type' }) @b.U32 crc = 0;
    }
    check(make(Chunk, { body: Uint8Array.of(9) }), `01 6162 09 ${sumOf('616209')}`);
    check(make(Chunk, { body: new Point() }), `02 7074 0102 ${sumOf('70740102')}`);
  });

  test('is a varint in a header, or goes with a key there', () => {
    class Head {
      @b.U8 kind = 0;
      @b.Varint size = 0;
    }
    class Message {
      @b.Field(Head) head = new Head();
      @b.Size('head.size') @b.Switch('head.kind', { 1: Point, 2: Word }) body: object = new Word();
    }
    check(new Message(), '02 02 0300');
  });

  test('has the byte order of its place on each try', () => {
    class Marked {
      @b.U16 n = 0;
      @b.ByteOrderMark order: b.ByteOrder = 'big';
      @b.If((self) => self.n > 1) @b.U16 extra = 9;
      @b.Length('n') @b.U8 items = [7, 8];
    }
    check(new Marked(), '0200 feff 0009 0708');
  });

  test('that never settles is refused', () => {
    class Contrary {
      @b.U8 n = 0;
      @b.Size('n')
      @b.Switch((self) => self.n, { 1: codec.u16, 2: codec.u8 }, { default: codec.u8 })
      value = 7;
    }
    expect(failure(() => encode(new Contrary())).code).toBe('CONFLICT');
  });

  test('at every level of a tree does not multiply the work', () => {
    let writes = 0;
    const counted = codec.convert(codec.u8, {
      read: (n) => n,
      write: (n: number) => (writes++, n),
    });
    class Node {
      @b.U8 n = 0;
      @b.If((self) => self.n > 0) @b.Field(counted) mark = 7;
      @b.Length('n') @b.Field(() => Node) children: Node[] = [];
    }
    let node = new Node();
    for (let i = 0; i < 40; i++) node = make(Node, { children: [node] });
    expect(toHex(encode(node))).toBe(`${'0107'.repeat(40)}00`);
    expect(writes).toBeLessThan(20 * 40);
  });

  test('is the size of processed bytes', () => {
    const flip = (bytes) => bytes.map((byte) => ~byte);
    class Packed {
      @b.U8 n = 0;
      @b.Size('n') @b.Process({ decode: flip, encode: flip }) @b.Bytes data = Uint8Array.of(1, 2);
    }
    check(new Packed(), '02 fefd');
  });
});

describe('a union', () => {
  const types = Array.from({ length: 60 }, (_, i) => {
    class Case {
      n = i;
    }
    b.U8(Case.prototype as never, 'n' as never);
    return Case;
  });
  const cases = Object.fromEntries(types.entries());

  test('of many classes, with other cases among them', () => {
    class Switched {
      @b.U8 kind = 0;
      @b.Switch('kind', { ...cases, 99: codec.u16 }, { default: Point }) body;
    }
    class Tagged {
      @b.LengthPrefixed(8) @b.Tagged(codec.u8, cases) all = [new types[59](), new types[0]()];
    }
    check(make(Switched, { body: new types[47]() }), '2f 2f');
    check(make(Switched, { kind: 99, body: 258 }), '63 0201');
    check(make(Switched, { kind: 70, body: new Point() }), '46 0102');
    check(new Tagged(), '02 3b3b 0000');
    expect(decode(Switched, fromHex('2f 05')).body).toBeInstanceOf(types[47]);
    expect(failure(() => decode(Tagged, fromHex('01 3c 00'))).code).toBe('UNKNOWN_TAG');
    expect(failure(() => encode(make(Tagged, { all: [new Word()] }))).path).toBe('Tagged.all[0]');
  });

  test('of bit fields', () => {
    class Packed {
      @b.Bits(2) kind = 0;
      @b.Switch('kind', { 0: codec.bits(2), 1: codec.bits(10) }) value = 0;
      @b.Bits(4) last = 5;
    }
    check(make(Packed, { value: 3 }), '35');
    check(make(Packed, { kind: 1, value: 0x2aa }), '6aa5');
  });

  test('of bit fields and whole bytes', () => {
    class Mixed {
      @b.Bits(2) kind = 0;
      @b.Switch('kind', { 0: codec.bits(2), 1: Point, 2: codec.str() }) value;
      @b.Bits(4) last = 5;
    }
    check(make(Mixed, { value: 3 }), '35');
    check(make(Mixed, { value: new Point() }), '40 0102 50');
    check(decode(Mixed, fromHex('bf 6100 5f')), 'bf 6100 5f');
  });

  test('whose tag is a bit field', () => {
    const cases = { 0: codec.constant(true), 1: Point, 2: codec.u16, 3: codec.bits(9) };
    class Head {
      @b.Bits(3) version = 7;
      @b.Tagged(codec.bits(2), cases) body;
      @b.Bits(3) last = 5;
    }
    check(make(Head, { body: true }), 'e5');
    check(make(Head, { body: new Point() }), 'e8 0102 a0');
    check(make(Head, { body: 258 }), 'f0 0201 a0');
    for (const hex of ['ef 0102 bf', 'f5 0100 a1', 'f8 06 ff'])
      check(decode(Head, fromHex(hex)), hex);
  });

  test('whose tag is a bit field after a gap keeps the spare bits on both sides', () => {
    class Gapped {
      @b.Bits(3) version = 7;
      @b.Skip(1) @b.Tagged(codec.bits(2), { 1: Point }) body;
    }
    expect(hexOf(decode(Gapped, fromHex('f5 00 4b 0102')))).toBe('f5 00 4b 01 02');
  });

  test('that falls back on bytes', () => {
    @b.Magic('P')
    class Signed extends Point {}
    class Box {
      @b.SizePrefixed(8) @b.OneOf(Signed, codec.bytes()) body;
    }
    check(make(Box, { body: new Signed() }), '03 500102');
    check(make(Box, { body: Uint8Array.of(1, 2, 3) }), '03 010203');
    expect(failure(() => encode(make(Box, { body: fromHex('500102') }))).code).toBe('BAD_VALUE');
  });
});

describe('text that is padded to a size that a function gives', () => {
  class Label {
    @b.U8 words = 2;
    @b.Size((self) => 2 * self.words) @b.Str({ pad: ' ' }) text = 'a';
  }

  test('fills that size', () => {
    check(new Label(), '02 61202020');
    check(make(Label, { words: 1, text: 'ab' }), '01 6162');
    expect(failure(() => encode(make(Label, { text: 'abcde' }))).code).toBe('BAD_LENGTH');
  });

  test('keeps what followed its terminator, while that fits', () => {
    class Name {
      @b.U8 size = 0;
      @b.Length((self) => self.size) @b.Str({ terminator: 0 }) text = '';
    }
    const loaded = decode(Name, fromHex('04 6100eeff'));
    check(loaded, '04 6100eeff');
    check(Object.assign(loaded, { text: 'ab' }), '04 61620000');
  });

  test('goes by the true value of a stale count', () => {
    class Counted extends Label {
      @b.Length('words') @b.U8 items = [7];
    }
    check(new Counted(), '01 6120 07');
  });
});

describe('elements in windows of their own', () => {
  class List {
    @b.Length(2) @b.Field(codec.sized(codec.u8, { prefix: 8 })) numbers = [1, 2];
    @b.Length(2)
    @b.Field(codec.sized(codec.tagged(codec.u8, { 1: Point, 2: Word }), { prefix: 8 }))
    shapes = [new Point(), new Word()];
  }

  test('are written and read', () => check(new List(), '0101 0102 03010102 03020300'));

  test('keep what they leave over, also when they change places', () => {
    const hex = '02 01 aa 01 02 04 01 01 02 bb 03 02 03 00';
    const list = decode(List, fromHex(hex));
    expect(leftToCoders(() => expect(hexOf(list)).toBe(hex))).toBe(0);
    list.numbers.reverse();
    list.shapes.reverse();
    expect(hexOf(list)).toBe('01 02 02 01 aa 03 02 03 00 04 01 01 02 bb');
  });
});

describe('an offset', () => {
  test('of eight bytes', () => {
    class Wide {
      @b.Pointer(codec.u64be, codec.str()) first = 'a';
      @b.Pointer(codec.i64, codec.str(), { nullable: -1n }) absent: string | null = null;
      @b.Pointer(codec.i64be, codec.str(), { base: 40 }) before = 'b';
      @b.U64 at = 0n;
      @b.At('at') @b.U8 last = 9;
    }
    const head = '0000000000000020 ffffffffffffffff 0000000000000000 2a00000000000000';
    check(new Wide(), `${head} 6100 000000000000 6200 09`);
  });

  test('beyond 32 bits, which counts from before the file', () => {
    class Mapped {
      @b.U64 address = 0n;
      @b.At('address', { includes: 2 ** 32 }) @b.U8 value = 9;
    }
    check(new Mapped(), '0800000001000000 09');
  });

  test('that is the only one of its record leaves nothing to keep', () => {
    class Named {
      @b.Pointer(codec.u8, codec.str()) name = '';
    }
    const records = b.decodeAll(Named, fromHex('01 6100  01 6200'));
    expect(records.map((it) => hiddenBytes.has(it))).toEqual([false, false]);
    records[0].name = 'abc';
    expect(toHex(b.encodeAll(records))).toBe('0161626300' + '016200');
    expect(hexOf(decode(Named, fromHex('01 6100 ee')))).toBe('01 61 00 ee');
  });

  test('under a checksum', () => {
    @b.Struct({ endian: 'big' })
    class Summed {
      @b.Pointer(codec.u8, codec.str()) name = 'a';
      @b.U8 at = 0;
      @b.Checksum('crc32') @b.U32 crc = 0;
      @b.At('at') @b.U8 value = 9;
    }
    class Outer {
      @b.Field(Summed) summed = new Summed();
    }
    const hex = `08 06 ${sumOf('0806')} 09 00 6100`;
    const loaded = decode(Outer, fromHex(hex));
    loaded.summed.name = 'abc';
    expect(
      leftToCoders(() => expect(toHex(encode(loaded))).toBe(`0806${sumOf('0806')}090061626300`)),
    ).toBe(0);
  });

  test('beside a callback', () => {
    class Entry {
      @b.U8 at = 0;
      @b.If((self) => self.at < 100) @b.U8 small = 7;
      @b.At('at') @b.Field(Point) point = new Point();
    }
    check(new Entry(), '02 07 0102');
  });

  test('beside and before callbacks that look at other instances', () => {
    class Body {
      @b.If((_, { root }: b.Context<unknown, File>) => root.version > 1) @b.U8 extra = 7;
      @b.U8 value = 8;
    }
    class File {
      @b.U8 version = 2;
      @b.If((_, { args }) => !args) @b.Pointer(codec.u8, Body) body = new Body();
    }
    check(new File(), '02 02 0708');
    check(make(File, { version: 1 }), '01 02 08');
  });

  test('in records whose callbacks look at the one before, as it will read back', () => {
    class Entry {
      @b.If((_, { previous }) => (previous as Entry)?.at === 2) @b.U8 mark = 7;
      @b.U8 size = 0;
      @b.U8 at = 0;
      @b.At('at') @b.Length('size') @b.U8 items = [9];
    }
    const write = () => toHex(b.encodeAll([new Entry(), new Entry(), new Entry()]));
    expect(leftToCoders(() => expect(write()).toBe('010209' + '07010309' + '010209'))).toBe(0);
  });

  test('beside a callback that wants the bytes, even if that swallows errors', () => {
    const isLong = (_, context) => {
      try {
        return context.remaining > 3;
      } catch {
        return false;
      }
    };
    class File {
      @b.If(isLong) @b.U8 flag?: number = 7;
      @b.Pointer(codec.u8, codec.str()) name = 'abc';
    }
    expect(hexOf(new File())).toBe('07 02 61 62 63 00');
  });

  test('that computed fields go by', () => {
    class Entry {
      @b.U8 at = 0;
      @b.U8 size = 0;
      @b.At('at') @b.Length('size') @b.U8 items = [7, 8];
    }
    class File {
      @b.Derive((self) => self.entry.at + self.entry.size) @b.U8 end = 0;
      @b.Field(Entry) entry = new Entry();
      @b.Virtual((self) => self.entry.size) count = 2;
    }
    check(new File(), '05 03 02 0708');
    expect(failure(() => encode(make(File, { count: 3 }))).path).toBe('File.count');
  });
});

describe.each([true, false])('an offset that is written again (compile: %s)', (compile) => {
  beforeEach(() => configure({ compile }));

  test('leaves the bytes after it alone', () => {
    const halves = codec.convert(codec.struct({ high: codec.u8, low: codec.u8 }), {
      read: ({ high, low }) => high * 256 + low,
      write: (n: number) => ({ high: n >> 8, low: n & 255 }),
    });
    class Entry {
      @b.Pointer(halves, codec.str()) name = 'ab';
      @b.U32 next = 0x01020304;
    }
    expect(hexOf(new Entry())).toBe('00 06 04 03 02 01 61 62 00');
  });

  class Absent {
    @b.U8 flag = 0;
    @b.U64 at = 0x1122334455667788n;
    @b.Checksum('crc32') @b.U32({ endian: 'big' }) crc = 0;
    @b.If('flag') @b.At('at') @b.U8 value = 9;
  }

  test('keeps its value if its target is absent', () => {
    const head = '008877665544332211';
    expect(toHex(encode(new Absent()))).toBe(head + sumOf(head));
  });

  test.each([undefined, 'x', NaN, null, 7])('cannot be %s if its target is absent', (at) => {
    const { code, path } = failure(() => encode(make(Absent, { at: at as never })));
    expect([code, path]).toEqual(['BAD_VALUE', 'Absent.at']);
  });

  test('must agree with a count in the same field', () => {
    class Both {
      @b.U8 n = 0;
      @b.Length('n') @b.U8 items = [1, 2, 3];
      @b.At('n') @b.U8 value = 9;
    }
    const { code, path } = failure(() => encode(new Both()));
    expect([code, path]).toEqual(['CONFLICT', 'Both.value']);
  });
});

describe('an instance of a subclass with the same layout', () => {
  class Gapped {
    @b.Skip(1) @b.U8 value = 7;
  }
  class Holder {
    @b.Field(Gapped) gapped = new Gapped();
  }

  test('stands in, with its hidden bytes', () => {
    class Richer extends Gapped {}
    check(make(Holder, { gapped: decode(Richer, fromHex('aa 08')) }), 'aa 08');
  });

  test('is still judged by its own validate()', () => {
    class Stricter extends Gapped {
      validate() {
        return false;
      }
    }
    expect(failure(() => encode(make(Holder, { gapped: new Stricter() }))).code).toBe('ASSERTION');
  });
});

test('fields that take no bytes stay in generated code, in a class without bit fields', () => {
  class Told {
    @b.U8 id = 7;
    @b.Tell at = 0;
  }
  class Captured {
    @b.U8 id = 7;
    @b.Capture((_, context) => context.index) index = 0;
  }
  check(new Told(), '07');
  check(new Captured(), '07');
});

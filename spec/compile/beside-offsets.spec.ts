import * as b from 'bytetag';
import { codec, configure, decode, encode, fromHex } from 'bytetag';
import { hexOf, make } from '../support/check';
import { check, leftToCoders } from './generated-only';

afterEach(() => configure({ compile: true }));

class Header {
  @b.U16 id = 0;
}

describe('generated code still places the targets of many records beside', () => {
  class Row {
    @b.Pointer(codec.u8, codec.str()) name = 'a';
  }

  /** Checks the bytes of a header and two rows, and that the coders have no part in the rows. */
  function checkHeader(header, hex) {
    class File {
      @b.Field(header.constructor) header = header;
      @b.Length(2) @b.Field(Row) rows = [new Row(), make(Row, { name: 'b' })];
    }
    const bytes = fromHex(hex);
    for (const value of [new File(), decode(File, bytes)]) {
      expect(leftToCoders(() => expect(encode(value)).toEqual(bytes), Row)).toBe(0);
      configure({ compile: false });
      expect(leftToCoders(() => expect(encode(value)).toEqual(bytes), Row)).toBeGreaterThan(0);
      configure({ compile: true });
    }
  }

  test('the size of the whole file', () => {
    class Sized {
      @b.Derive((_, context) => context.window.size) @b.U8 size = 0;
    }
    checkHeader(new Sized(), '07 03 05 6100 6200');
  });

  test('a checksum of the whole file', () => {
    class Summed {
      @b.Checksum('sum8', { whole: true }) sum = 0;
    }
    checkHeader(new Summed(), 'cb 03 05 6100 6200');
  });

  test('processed bytes', () => {
    const invert = (bytes) => bytes.map((byte) => ~byte);
    class Inverted {
      @b.Size(1) @b.Process({ decode: invert, encode: invert }) @b.U8 value = 1;
    }
    checkHeader(new Inverted(), 'fe 03 05 6100 6200');
  });

  test('hand-written code that writes another type', () => {
    const nested = codec.custom({
      read: (reader) => reader.read(Header),
      write: (writer, value) => writer.write(value),
    });
    class ByHand {
      @b.Field(nested) value = new Header();
    }
    checkHeader(new ByHand(), '0000 04 06 6100 6200');
  });

  test('a callback that peeks at an offset', () => {
    class Peeking {
      @b.If((_, context) => context.peek(codec.u8) === 9) @b.U8 mark?: number;
    }
    checkHeader(new Peeking(), '02 04 6100 6200');
    checkHeader(make(Peeking, { mark: 9 }), '09 03 05 6100 6200');
  });

  test('a class that holds itself', () => {
    class Nest {
      @b.LengthPrefixed(8) @b.Field(() => Nest) inner: Nest[] = [];
    }
    checkHeader(
      make(Nest, { inner: [make(Nest, { inner: [new Nest()] })] }),
      '010100 05 07 6100 6200',
    );
  });
});

describe.each([true, false])('among offsets (compile: %s)', (compile) => {
  beforeEach(() => configure({ compile }));

  test('a callback that would peek at a misleading one is refused', () => {
    class Mistaken {
      @b.If((_, context) => context.peek(codec.u8) === 1) @b.U8 mark?: number;
      @b.Pointer(codec.u8, codec.str()) name = 'a';
    }
    expect(() => encode(new Mistaken())).toThrow(/Mistaken\.mark/);
  });

  test('an alternative that would start with a misleading one is refused', () => {
    class Marked {
      @b.Magic(1) @b.U8 magic = 1;
    }
    class Named {
      @b.Pointer(codec.u8, codec.str()) name = 'a';
    }
    class Either {
      @b.OneOf(Marked, Named) value: Marked | Named = new Named();
    }
    expect(() => encode(new Either())).toThrow(/would read back as Marked/);
  });

  test('hand-written code may write more', () => {
    const pointer = codec.pointer(codec.u8, codec.str());
    const byHand = codec.custom({
      read: (reader) => reader.read(pointer),
      write: (writer, value) => writer.write(value, { type: pointer }),
    });
    class Both {
      @b.Field(byHand) first = 'a';
      @b.Field(pointer) second = 'b';
    }
    expect(hexOf(new Both())).toBe('02 04 61 00 62 00');
  });

  test('a checksum covers the first target of a lazy one that leads to another lazy one', () => {
    class Twice {
      @b.U8 at = 0;
      @b.At('at', { lazy: true }) @b.Pointer(codec.u8, codec.str(), { lazy: true }) name = 'a';
      @b.Checksum('sum8', { from: 'name', targets: true }) sum = 0;
    }
    expect(hexOf(new Twice())).toBe('02 03 03 61 00');
    expect(decode(Twice, fromHex('02 03 03 6100')).name).toBe('a');
  });

  test('one from outside may not lead into padding that a whole checksum covers', () => {
    @b.Struct({ origin: true })
    class Summed {
      @b.Checksum('sum8', { whole: true }) sum = 0;
      @b.Skip(1) @b.U8 value = 1;
    }
    class Outer {
      @b.Size(3) @b.Field(Summed) summed = new Summed();
      @b.At(1) @b.U8 overlay = 0;
    }
    expect(hexOf(new Outer())).toBe('01 00 01');
    expect(() => encode(make(Outer, { overlay: 7 }))).toThrow(/Outer\.overlay/);
  });

  test('thousands keep their places when one moves to the front', () => {
    class Row {
      @b.Pointer(codec.u16, codec.u16) value = 0;
    }
    class Rows {
      @b.Length(2500) @b.Field(Row) rows: Row[] = [];
    }
    // The targets lie in the opposite order, and each holds its index.
    const words = Uint16Array.from({ length: 5000 }, (_, i) =>
      i < 2500 ? 9998 - 2 * i : 4999 - i,
    );
    const file = decode(Rows, new Uint8Array(words.buffer));
    file.rows.unshift(...file.rows.splice(1023, 1));
    words.copyWithin(1, 0, 1023)[0] = 9998 - 2 * 1023;
    expect(encode(file)).toEqual(new Uint8Array(words.buffer));
  });
});

test('a new value with a computed size takes no pass of the coders', () => {
  class Packet {
    @b.Derive((_, context) => context.window.size) @b.U8 size = 0;
    @b.Str name = 'a';
  }
  check(new Packet(), '03 6100');
});

test.each([true, false])(
  'a hand-written target takes its hidden bytes along to another index (compile: %s)',
  (compile) => {
    configure({ compile });
    const padded = codec.str({ length: 3 });
    const byHand = codec.custom({
      read: (reader) => reader.read(padded),
      write: (writer, value) => writer.write(value, { type: padded }),
    });
    class Names {
      @b.Length(2) @b.Pointer(codec.u8, byHand) names: string[] = [];
    }
    const file = decode(Names, fromHex('02 05 6100ee 6200dd'));
    file.names.reverse();
    expect(hexOf(file)).toBe('05 02 61 00 ee 62 00 dd');
  },
);

test('the byte order of a target does not outlast its record', () => {
  const byHand = codec.custom({ read: (it) => it.u16(), write: (it, value) => it.u16(value) });
  @b.Struct({ endian: 'big' })
  class Link {
    @b.Field(byHand) value = 1;
    @b.Pointer(codec.u8, () => Link, { nullable: true }) next: Link | null = null;
  }
  class Head {
    @b.Pointer(codec.u16, Link) first = make(Link, { next: new Link() });
  }
  const record = '0200 000105 000100';
  expect(b.encodeAll([new Head(), new Head()])).toEqual(fromHex(record + record));
});

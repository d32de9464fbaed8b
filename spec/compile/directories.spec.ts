import * as b from 'bytetag';
import { codec, configure, decode, encode, fromHex, toHex } from 'bytetag';
import { Zip } from '../../samples/zip/model';
import { hexOf, make } from '../support/check';
import { check, leftToCoders } from './generated-only';

afterEach(() => configure({ compile: true }));

/** Checks that generated code alone saves an edit as the given bytes, and that the coders agree. */
function checkEdit(type, hex, edit, expected) {
  for (const compile of [true, false]) {
    configure({ compile });
    const value = decode(type, fromHex(hex));
    edit(value);
    let saved;
    expect(leftToCoders(() => (saved = hexOf(value))) > 0).toBe(!compile);
    expect(saved).toBe(toHex(fromHex(expected), ' '));
  }
}

class Header {
  @b.U8 at = 0;
  @b.U8 count = 0;
}

describe('generated code places a target whose offset', () => {
  class Listed {
    @b.Field(Header) header = new Header();
    @b.At('header.at') @b.Length('header.count') @b.U8 items = [7, 8];
    @b.Pointer(codec.u8, codec.str()) name = 'a';
  }

  test('lies in a header', () => {
    check(new Listed(), '03 02 05 0708 6100');
    checkEdit(Listed, '06 02 03 6100 ee 0708', (it) => it.items.push(9), '06 03 03 6100 ee 070809');
  });

  test('lies in a header with a checksum', () => {
    class Summed {
      @b.U8 at = 0;
      @b.U8 flags = 0x10;
      @b.Checksum('sum8') sum = 0;
    }
    class File {
      @b.Field(Summed) header = new Summed();
      @b.At('header.at') @b.Str name = 'a';
    }
    check(new File(), '03 10 13 6100');
  });

  test('lies in a trailer', () => {
    class Trailed {
      @b.U8 kind = 9;
      @b.At(-2) @b.Field(Header) trailer = new Header();
      @b.At('trailer.at') @b.Length('trailer.count') @b.U8 items = [7, 8];
    }
    check(new Trailed(), '09 0708 01 02');
    checkEdit(Trailed, '09 ee 0708 02 02', (it) => it.items.push(9), '09 ee 070809 02 03');
  });

  test('is a bit field', () => {
    class Packed {
      @b.Bits(4) kind = 5;
      @b.Bits(4) at = 0;
      @b.At('at') @b.Str name = 'a';
    }
    check(new Packed(), '51 6100');
  });

  test('is a virtual field', () => {
    class Halved {
      @b.Derive((it) => it.at + 0x10) @b.U8 stored = 0;
      @b.Virtual((it) => it.stored - 0x10) at = 0;
      @b.At('at') @b.Str name = 'a';
    }
    check(new Halved(), '11 6100');
  });

  test('includes what a function gives', () => {
    class Shifted {
      @b.U8 shift = 4;
      @b.U8 at = 0;
      @b.At('at', { includes: (it) => it.shift }) @b.Str name = 'a';
    }
    check(new Shifted(), '04 06 6100');
  });

  test('is a constant, or what a function gives', () => {
    class Given {
      @b.U8 sector = 2;
      @b.At(2) @b.U8 first = 7;
      @b.At((it) => 2 * it.sector) @b.U8 second = 8;
    }
    check(new Given(), '02 00 07 00 08');
    checkEdit(Given, '02 ee 07 dd 08', (it) => it.second++, '02 ee 07 dd 09');
  });
});

describe('generated code places a trailer that is searched for', () => {
  @b.Magic('E')
  class End {
    @b.U8 at = 0;
    @b.LengthPrefixed(8) @b.Str comment = '';
  }
  class Archive {
    @b.At({ search: 'E' }) @b.Field(End) end = new End();
    @b.At('end.at') @b.Str name = 'a';
  }

  test('behind the other targets', () => {
    checkEdit(Archive, 'ee 6100 45 01 00', (it) => (it.name = 'ab'), 'ee 616200 45 01 00');
  });

  test('unless a reader would find another in it', () => {
    const archive = new Archive();
    archive.end.comment = 'E\0\0';
    expect(() => encode(archive)).toThrow(/Archive\.end/);
  });
});

describe('generated code places a target that', () => {
  test('is aligned inside', () => {
    class Padded {
      @b.U8 kind = 1;
      @b.Align(4) @b.U8 value = 2;
    }
    class File {
      @b.Length(2) @b.Pointer(codec.u8, Padded) both = [new Padded(), new Padded()];
    }
    check(new File(), '02 05 010002 01000002');
  });

  test('stores its own position', () => {
    class Aware {
      @b.Tell position = 0;
      @b.Derive((it) => it.position) @b.U8 stored = 0;
    }
    class File {
      @b.Length(2) @b.Pointer(codec.u8, Aware) both = [new Aware(), new Aware()];
    }
    check(new File(), '02 03 02 03');
  });

  test('repeats a field of its holder', () => {
    class Local {
      @b.Derive((_, context) => context.parent.flags) @b.U8 flags = 0;
    }
    class Entry {
      @b.U8 flags = 5;
      @b.Pointer(codec.u8, Local) local = new Local();
    }
    check(new Entry(), '05 02 05');
    checkEdit(Entry, '05 02 05', (it) => it.flags++, '06 02 06');
    checkEdit(Entry, '05 02 09', () => {}, '05 02 09');
  });
});

test('generated code places a target that takes the rest of the bytes behind the others', () => {
  class Image {
    @b.U8 at = 0;
    @b.At('at') @b.Rest @b.U8 pixels = [7, 8];
    @b.Pointer(codec.u8, codec.str()) name = 'a';
  }
  check(new Image(), '04 02 6100 0708');
  checkEdit(Image, '04 02 6100 0708', (it) => (it.name = 'ab'), '05 02 616200 0708');
});

test('generated code places the nodes of a tree', () => {
  class Node {
    @b.U8 id = 0;
    @b.Length(2) @b.Pointer(codec.u8, () => Node, { nullable: true }) children: (Node | null)[] =
      [];
  }
  const node = (id, left: Node | null = null, right: Node | null = null) =>
    make(Node, { id, children: [left, right] });
  const hex = '01030c 020006 030900 040000 050000';
  check(node(1, node(2, null, node(3, node(4))), node(5)), hex);
  checkEdit(Node, hex, (it) => it.children[1].id++, '01030c 020006 030900 040000 060000');
});

test('generated code alone renames an entry of a ZIP archive', () => {
  const made = new Zip();
  for (const name of ['a', 'b', 'c']) made.add(name, fromHex('61 61 61'));
  const zip = decode(Zip, encode(made));
  zip.entries[0].name = 'longer';
  for (const entry of zip.entries) expect(entry.data).toEqual(fromHex('61 61 61'));
  let saved;
  expect(leftToCoders(() => (saved = encode(zip)))).toBe(0);
  configure({ compile: false });
  expect(saved).toEqual(encode(zip));
  expect(decode(Zip, saved).entries.map(({ name }) => name)).toEqual(['longer', 'b', 'c']);
});

test.each([true, false])(
  'to tell an edit from an odd file, only the lazy target concerned is read again (compile: %s)',
  (compile) => {
    configure({ compile });
    const reads: number[] = [];
    class Local {
      @b.Capture((_, context) => context.parent) entry!: Entry;
      @b.Assert((id) => reads.push(id)) @b.U8 id = 0;
      @b.Derive((it) => it.entry.flags[0]) @b.U8 flags = 0;
    }
    class Entry {
      @b.Length(1) @b.U8 flags = [5];
      @b.Pointer(codec.u8, Local, { lazy: true }) local = new Local();
    }
    class File {
      @b.Length(3) @b.Field(Entry) entries: Entry[] = [];
    }
    const file = decode(File, fromHex('0506 0508 050a 0005 0105 0205'));
    file.entries[1].flags[0] = 6;
    expect(file.entries.map(({ local }) => local.flags)).toEqual([5, 5, 5]);
    reads.length = 0;
    expect(hexOf(file)).toBe('05 06 06 08 05 0a 00 05 01 06 02 05');
    const times = (id) => reads.filter((it) => it === id).length;
    expect(times(1)).toBe(times(0) + 1);
    expect(times(2)).toBe(times(0));
  },
);

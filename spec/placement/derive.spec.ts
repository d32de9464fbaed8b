import { crc32, deflateRawSync, gzipSync } from 'node:zlib';
import {
  At,
  Bytes,
  Checksum,
  codec,
  decode,
  decodeAll,
  Derive,
  encode,
  encodeAll,
  Field,
  fromHex,
  If,
  Length,
  LengthPrefixed,
  Pointer,
  Process,
  Rest,
  Size,
  SizePrefixed,
  Str,
  Tell,
  toHex,
  U16,
  U32,
  U8,
} from 'bytetag';
import { deflate, gzip } from 'bytetag/node';
import { failure, hexOf, make, read } from '../support/check';
import { expectEdit, expectUnchanged } from '../support/placement';

describe('@Derive', () => {
  class Twice {
    @Derive((self) => 2 * self.count) @U8 double = 0;
    @U8 count = 0;
    @Length('count') @U8 items: number[] = [];
  }

  test('sees later fields, as the writer derives them', () => {
    const value = Object.freeze(make(Twice, { items: [7, 8] }));
    expect(hexOf(value)).toBe('04 02 07 08');
  });

  test('keeps a stored value that disagrees, until the result changes', () => {
    expect(read(Twice, '09 01 07')).toEqual({ double: 9, count: 1, items: [7] });
    expectEdit(Twice, '09 01 07', (it) => (it.items[0] = 8), '09 01 08');
    expectEdit(Twice, '09 01 07', (it) => it.items.push(8), '04 02 07 08');
    expectEdit(Twice, '02 01 07', (it) => (it.double = 9), '02 01 07');
  });

  describe('in a lazy target that is read after an edit', () => {
    class Copy {
      @Derive((_, { parent }) => parent.head[0]) @U8 id = 0;
    }
    class Original {
      @Length(1) @U8 head = [0];
      @Pointer(codec.u8, Copy, { lazy: true }) copy = new Copy();
    }
    const edit = (it) => (it.head[0] = 9);

    test('follows the edit', () => {
      expectEdit(Original, '05 02 05', edit, '09 02 09');
      expectEdit(Original, '05 02 07', edit, '09 02 09');
    });

    test('keeps a stored value that disagrees, once the edit is undone', () => {
      expectUnchanged(Original, '05 02 07');
      const undo = (it) => [edit(it), it.copy, (it.head[0] = 5)];
      expectEdit(Original, '05 02 07', undo, '05 02 07');
    });
  });

  test('sets a flag that says whether a field is present', () => {
    class Optional {
      @Derive((self) => self.note !== undefined) @U8 flag = 0;
      @If('flag') @Str note?: string;
    }
    expectEdit(Optional, '00', (it) => (it.note = 'a'), '01 6100');
    expectEdit(Optional, '01 6100', (it) => (it.note = undefined), '00');
    expectUnchanged(Optional, '05 6100');
  });

  class Sized {
    @Derive((_, context) => context.window.size) @U8 total = 0;
    @Derive((_, context) => context.offsetOf('name')) @U8 nameAt = 0;
    @Derive((_, context) => context.sizeOf('title')) @U8 titleSize = 0;
    @Derive((self) => self.end) @U8 again = 0;
    @Pointer(codec.u8, codec.str()) name = 'ab';
    @Str title = 'x';
    @Tell end = 0;
  }

  test('knows the offsets and sizes that things get', () => {
    expect(hexOf(new Sized())).toBe('0a 07 02 07 07 78 00 61 62 00');
    expectEdit(
      Sized,
      '0b 07 02 07 07 7800 616200 ee',
      (it) => (it.title = 'xy'),
      '0c 08 03 08 08 787900 616200 ee',
    );
  });

  test("takes a record's own size for the total", () => {
    const records = decodeAll(Sized, encodeAll([new Sized(), new Sized()]));
    records[0].name = 'abc';
    expect(encodeAll(records).filter((_, i) => i === 0 || i === 11)).toEqual(Uint8Array.of(11, 10));
  });

  test('takes one pass for a tree of any depth', () => {
    class Tree {
      @Derive((self) => self.children.reduce((sum, child) => sum + child.nodes, 1)) @U8 nodes = 0;
      @LengthPrefixed(8) @Field(() => Tree) children: Tree[] = [];
    }
    let tree = new Tree();
    for (let i = 0; i < 40; i++) tree = make(Tree, { children: [tree] });
    expect(encode(tree).subarray(0, 4)).toEqual(Uint8Array.of(41, 1, 40, 1));
  });

  test('reports what its function throws or cannot store, with the path', () => {
    class Picky {
      @Derive((self) => self.items[0].length * 100) @U8 first = 0;
      @LengthPrefixed(8) @Field(codec.str()) items: string[] = [];
    }
    expect(failure(() => hexOf(new Picky()))).toMatchObject({
      code: 'CALLBACK',
      path: 'Picky.first',
    });
    expect(failure(() => hexOf(make(Picky, { items: ['abc'] })))).toMatchObject({
      code: 'OUT_OF_RANGE',
      path: 'Picky.first',
    });
    expectUnchanged(Picky, '07 00');
  });
});

describe('@Checksum', () => {
  class Entry {
    @Checksum('sum8', { from: 'data', to: 'data', targets: true }) @U8 sum = 0;
    @U8 off = 0;
    @U8 size = 0;
    @At('off') @Size('size') @Bytes data = new Uint8Array();
  }

  test('covers a target if asked', () => {
    expectEdit(
      Entry,
      '03 04 02 ee 0102',
      (it) => (it.data = Uint8Array.of(2, 3, 4)),
      '09 04 03 ee 020304',
    );
    expect(failure(() => read(Entry, '04 03 02 0102'))).toMatchObject({
      code: 'CHECKSUM',
      path: 'Entry.sum',
      offset: 0,
    });
  });

  test('checks a lazy target when that is read', () => {
    class Late {
      @Pointer(codec.u8, codec.u8, { lazy: true }) value = 0;
      @Checksum('sum8', { targets: true }) @U8 sum = 0;
    }
    const late = read(Late, '02 06 07') as Late;
    expect(failure(() => late.value).code).toBe('CHECKSUM');
    expect(failure(() => late.value).code).toBe('CHECKSUM');
    expectEdit(Late, '02 07 07', (it) => (it.value = 9), '02 09 09');
  });

  test('checks an array of lazy targets with the last of them, whatever else is unread', () => {
    const lazy = codec.pointer(codec.u8, codec.u8, { lazy: true });
    class Late {
      @Field(lazy) other = 0;
      @Field(codec.array(lazy, { length: 2 })) values: number[] = [];
      @Checksum('sum8', { from: 'values', targets: true }) @U8 sum = 0;
    }
    expect([...(read(Late, '04 05 06 05 09 02 03') as Late).values]).toEqual([2, 3]);
    const late = read(Late, '04 05 06 06 09 02 03') as Late;
    expect(late.values[1]).toBe(3);
    expect(failure(() => late.values[0]).code).toBe('CHECKSUM');
  });

  test('covers decoded bytes if asked', () => {
    class Packed {
      @Checksum('crc32', { from: 'text', to: 'text', decoded: true }) @U32 crc = 0;
      @SizePrefixed(8) @Process(deflate) @Str text = 'hello';
    }
    const bytes = encode(new Packed());
    expect(Buffer.from(bytes).readUInt32LE()).toBe(crc32('hello'));
    expect(decode(Packed, bytes).text).toBe('hello');
  });

  test('covers the whole file, gaps included, if asked', () => {
    class Head {
      @Checksum('sum8', { whole: true }) @U8 sum = 0;
    }
    class File {
      @Pointer(codec.u8, Head) head = new Head();
      @Pointer(codec.u8, codec.u8) value = 0;
    }
    expectEdit(File, '02 04 17 10 01', (it) => (it.value = 2), '02 04 18 10 02');
    expect(failure(() => read(File, '02 04 17 11 01')).path).toBe('File.head.sum');
  });

  test('keeps a wrong sum that was not verified, until the data changes', () => {
    class Plain {
      @U16 value = 0;
      @Checksum('sum8') @U8 sum = 0;
    }
    class Lenient {
      @Checksum('sum8', { from: 'value', to: 'value', verify: false }) @U8 sum = 0;
      @U8 value = 0;
    }
    expectUnchanged(Plain, '0102 ff', { verify: false });
    expect(hexOf(Object.assign(read(Plain, '0102 ff', { verify: false }), { value: 5 }))).toBe(
      '05 00 05',
    );
    expectUnchanged(Entry, 'ff 03 02 0102', { verify: false });
    expectUnchanged(Lenient, 'ff 01');
    expectEdit(Lenient, 'ff 01', (it) => (it.value = 2), '02 02');
  });

  test('lets a function say which wrong sums are refused', () => {
    class After {
      @U8 strict = 0;
      @Checksum('sum8', { verify: (self) => self.strict === 1 }) sum = 0;
    }
    class Before {
      @Checksum('sum8', { from: 'strict', to: 'strict', verify: (self) => self.strict === 1 }) sum =
        0;
      @U8 strict = 0;
    }
    class Whole {
      @Checksum('sum8', { whole: true, verify: (self) => self.strict === 1 }) sum = 0;
      @U8 strict = 0;
    }
    expectUnchanged(After, '00 ff');
    expectEdit(After, '00 ff', (it) => (it.strict = 2), '02 02');
    expect(failure(() => read(After, '01 ff')).code).toBe('CHECKSUM');
    expectUnchanged(After, '01 ff', { verify: false });
    for (const type of [Before, Whole]) {
      expectUnchanged(type, 'ff 00');
      expect(failure(() => read(type, 'ff 01')).code).toBe('CHECKSUM');
    }
  });
});

describe('a @Process that ends itself', () => {
  test.each([
    [deflate, deflateRawSync],
    [gzip, gzipSync],
  ])('lets other fields follow', (processor, compress) => {
    class Member {
      @Process(processor, { endsItself: true }) @Str text = '';
      @Rest @Bytes after = new Uint8Array();
    }
    const stored = toHex(compress('hello', { level: 1 }));
    expect(read(Member, `${stored} 1f8b07`)).toEqual({ text: 'hello', after: fromHex('1f8b07') });
    expectEdit(Member, `${stored} 07`, (it) => (it.after[0] = 8), `${stored} 08`);
    expectEdit(Member, `${stored} 07`, (it) => (it.text = 'x'), `${toHex(compress('x'))} 07`);
    expect(failure(() => read(Member, stored.slice(0, -2))).code).toBe('END_OF_INPUT');
  });
});

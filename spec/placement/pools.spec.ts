import {
  Anchor,
  At,
  Bytes,
  Checksum,
  codec,
  Field,
  If,
  Length,
  LengthPrefixed,
  Offset,
  Pointer,
  Pool,
  Process,
  Size,
  Str,
  Struct,
  Tagged,
  U8,
  Enum,
  OneOf,
} from 'bytetag';
import { failure, hexOf, make, read } from '../support/check';
import { expectEdit, expectUnchanged } from '../support/placement';

describe('@Pool', () => {
  class Table {
    @LengthPrefixed(8) @Pointer(codec.u8, codec.str(), { pool: 'strings' }) names: string[] = [];
    @Pool @LengthPrefixed(8) @Bytes strings = new Uint8Array();
    @U8 end = 9;
  }
  const file = '03 01 04 02 07 ee 616200 6300 ff 09';

  test('keeps its bytes, and targets that share them', () => {
    expect(read(Table, file)).toMatchObject({ names: ['ab', 'c', 'b'] });
    expectUnchanged(Table, file);
  });

  test('takes a changed or new target, and its size follows', () => {
    expectEdit(Table, file, (it) => (it.names[1] = 'x'), '03 01 04 02 07 ee 616200 7800 ff 09');
    expectEdit(
      Table,
      file,
      (it) => (it.names[0] = 'x'),
      '03 07 04 02 09 ee 006200 6300 ff 7800 09',
    );
    expectEdit(Table, file, (it) => it.names.splice(1, 1), '02 01 02 07 ee 616200 0000 ff 09');
    expect(hexOf(make(Table, { names: ['a', 'b', 'a'] }))).toBe('03 00 02 00 04 61 00 62 00 09');
  });

  test("keeps each target's place when the elements move", () => {
    expectEdit(Table, file, (it) => it.names.reverse(), '03 02 04 01 07 ee 616200 6300 ff 09');
  });

  test('shares the bytes of equal new targets, among many', () => {
    class Many {
      @LengthPrefixed(16) @Pointer(codec.u16, codec.str(), { pool: 'pool' }) names: string[] = [];
      @Pool @LengthPrefixed(16) @Bytes pool = new Uint8Array();
    }
    const names = Array.from({ length: 3000 }, (_, i) => `${1000 + (i % 1000)}`);
    const saved = read(Many, hexOf(make(Many, { names }))) as Many;
    expect(saved.names).toEqual(names);
    expect(Buffer.from(saved.pool).toString()).toBe(`${names.slice(0, 1000).join('\0')}\0`);
  });

  test('has a target ready for a later field that goes by it', () => {
    class Counted {
      @Pointer(codec.u8, codec.u8, { pool: 'pool' }) flag = 0;
      @Pool @Length(2) @Bytes pool = new Uint8Array(2);
      @If('flag') @U8 extra?: number;
    }
    expect(read(Counted, '01 0700')).toMatchObject({ flag: 0, extra: undefined });
    expect(read(Counted, '00 0700 09')).toMatchObject({ flag: 7, extra: 9 });
  });

  test('has a target ready for a function that is asked only on read', () => {
    class Keyed {
      @Pointer(codec.u8, codec.u8, { pool: 'pool' }) key = 0;
      @Pool @LengthPrefixed(8) @Bytes pool = new Uint8Array();
      @Process({
        decode: (bytes, { key }: Keyed) => bytes.map((byte) => byte ^ key),
        encode: (bytes) => bytes.map((byte) => byte ^ 1),
      })
      @Bytes
      body = new Uint8Array();
    }
    expect(read(Keyed, '00 01 01 05')).toMatchObject({ key: 1, body: Uint8Array.of(4) });
    expectUnchanged(Keyed, '00 01 01 05');
  });

  test('has no place for the target of a case that is turned down', () => {
    const pooled = codec.pointer(codec.u8, codec.str(), { pool: 'pool' });
    class Either {
      @LengthPrefixed(8)
      @Tagged(codec.u8, {
        1: codec.array(pooled, { length: 1 }),
        2: codec.array(pooled, { length: 2 }),
      })
      lists: string[][] = [];
      @Pool @LengthPrefixed(8) @Bytes pool = new Uint8Array();
    }
    expect(hexOf(make(Either, { lists: [['a', 'b'], ['c']] }))).toBe(
      '02 02 00 02 01 04 06 61 00 62 00 63 00',
    );
  });

  test('keeps old bytes if told to', () => {
    class Careful {
      @Pool({ erase: false }) @LengthPrefixed(8) @Bytes strings = new Uint8Array();
      @Pointer(codec.u8, codec.str(), { pool: 'strings' }) name = '';
    }
    expectEdit(Careful, '02 6100 00', (it) => (it.name = 'b'), '04 6100 6200 02');
  });

  class Row {
    @U8 size = 0;
    @Pointer(codec.u8, codec.str({ length: 'size' }), {
      pool: (_, context) => context.ancestor(Two)!.left,
    })
    a = '';
    @Pointer(codec.u8, codec.str(), { pool: (_, context) => context.ancestor(Two)!.right }) b = '';
  }
  class Two {
    @Field(Row) row = new Row();
    @U8 off = 0;
    @U8 size = 0;
    @Pool @At('off') @Size('size') @Bytes left = new Uint8Array();
    @Pool @LengthPrefixed(8) @Bytes right = new Uint8Array();
  }

  test('does not mix with another', () => {
    expectEdit(
      Two,
      '01 00 00 08 01 02 6200 61',
      (it) => Object.assign(it.row, { a: 'xy', b: 'zz' }),
      '02 00 00 09 02 03 7a7a00 7879',
    );
    const shared = new Uint8Array();
    expect(failure(() => hexOf(make(Two, { left: shared, right: shared }))).code).toBe('CONFLICT');
  });

  test('bounds its targets', () => {
    expect(failure(() => read(Table, '01 03 02 6100 09'))).toMatchObject({
      code: 'BAD_OFFSET',
      path: 'Table.names[0]',
    });
    expect(failure(() => read(Table, '01 00 01 61 00')).code).toBe('END_OF_INPUT');
  });
});

describe('@Offset', () => {
  class Movie {
    @Str title = '';
    @LengthPrefixed(8) @Offset(codec.u8) chunks: number[] = [];
    @Anchor @Size(3) @Bytes media = new Uint8Array(3);
  }

  test('follows a byte of an anchor, and leaves the property alone', () => {
    expectEdit(
      Movie,
      '6100 02 05 07 aabbcc',
      (it) => (it.title = 'abc'),
      '61626300 02 07 09 aabbcc',
    );
    const movie = Object.assign(read(Movie, '6100 01 04 aabbcc') as Movie, { title: '' });
    expect([hexOf(movie), hexOf(movie), movie.chunks]).toEqual([
      '00 01 03 aa bb cc',
      '00 01 03 aa bb cc',
      [4],
    ]);
  });

  test('is written as it is in a new value', () => {
    expect(hexOf(make(Movie, { chunks: [7] }))).toBe('00 01 07 00 00 00');
  });

  @Struct({ placement: 'shift' })
  class File {
    @Offset(codec.u8) inTarget = 0;
    @Offset(codec.u8) inGap = 0;
    @Pointer(codec.u8, codec.str()) a = '';
    @Pointer(codec.u8, codec.str()) b = '';
  }

  test('follows a byte of a target or a gap', () => {
    expectEdit(
      File,
      '08 06 04 07 6100 ee 626300',
      (it) => (it.a = 'xy'),
      '09 07 04 08 787900 ee 626300',
    );
  });

  test('refuses an edit that removes its byte', () => {
    const file = Object.assign(read(File, '08 06 04 07 6100 ee 626300') as File, { b: '' });
    expect(failure(() => hexOf(file))).toMatchObject({ code: 'BAD_OFFSET', path: 'File.inTarget' });
  });

  class Chunk {
    @Anchor @U8 byte = 0;
  }

  test('refuses the removal of a whole anchor or target', () => {
    class Lists {
      @Offset(codec.u8) named = 0;
      @LengthPrefixed(8) @Field(Chunk) chunks: Chunk[] = [];
      @LengthPrefixed(8) @Pointer(codec.u8, codec.u8) far: number[] = [];
    }
    const refusal = { code: 'BAD_OFFSET', path: 'Lists.named' };
    const anchored = read(Lists, '02 02 aa bb 00') as Lists;
    anchored.chunks.shift();
    expect(failure(() => hexOf(anchored))).toMatchObject(refusal);
    const pointed = read(Lists, '06 00 02 05 06 aa bb') as Lists;
    pointed.far.pop();
    expect(failure(() => hexOf(pointed))).toMatchObject(refusal);
  });

  test('misses no anchor of a type that was tried and did not read', () => {
    class Strict extends Chunk {
      @Enum([0]) @U8 kind = 0;
    }
    class Either {
      @Offset(codec.u8) named = 0;
      @OneOf(Strict, codec.u16) body: unknown = 0;
    }
    expectEdit(Either, '01 aa 07', () => {}, '01 aa 07');
  });

  test('stays if a target shares the byte of a checksum', () => {
    @Struct({ placement: 'shift' })
    class Summed {
      @Pointer(codec.u8, codec.str()) text = '';
      @Offset(codec.u8) named = 0;
      @Checksum('sum8') sum = 0;
    }
    expectUnchanged(Summed, '02 05 07 00 ee ff');
  });

  test('follows a target when its origin moves within their window', () => {
    @Struct({ origin: true })
    class Inner {
      @Offset(codec.u8) named = 0;
      @Pointer(codec.u8, codec.str()) text = '';
    }
    class Outer {
      @Str title = '';
      @Field(Inner) inner = new Inner();
    }
    expectEdit(Outer, '00 03 02 616200', (it) => (it.title = 'abc'), '61626300 03 02 616200');
  });
});

import * as b from 'bytetag';
import { codec } from 'bytetag';
import { fromPlain, toPlain } from 'bytetag/json';
import { failure, hexOf, make, read } from '../support/check';
import { expectEdit, expectUnchanged } from '../support/placement';

const inParent = (target) =>
  codec.pointer(codec.u8, target, { pool: (_, { parent }) => parent.pool });

class Row {
  @b.Field(inParent(codec.str())) name = '';
}

class Rows {
  @b.LengthPrefixed(8) @b.Field(Row) rows: Row[] = [];
  @b.Pool @b.LengthPrefixed(8) @b.Bytes pool = new Uint8Array();
}

class Names {
  @b.LengthPrefixed(8)
  @b.Pointer(codec.u8, codec.str(), { pool: 'pool', nullable: 9 })
  names: (string | null)[] = [];
  @b.Pool @b.LengthPrefixed(8) @b.Bytes pool = new Uint8Array();
}

describe('the targets in a pool that a function gives', () => {
  const file = '03 04 01 02 06 ee 616200 6300';

  test('keep their places', () => {
    expect(read(Rows, file)).toMatchObject({
      rows: [{ name: 'c' }, { name: 'ab' }, { name: 'b' }],
    });
    expectUnchanged(Rows, file);
    expectEdit(Rows, file, (it) => it.rows.reverse(), '03 02 01 04 06 ee 616200 6300');
    expectEdit(Rows, file, (it) => (it.rows[0].name = 'xy'), '03 04 01 02 07 ee 616200 787900');
  });

  test('lie in the pool of their own parent', () => {
    class Both {
      @b.Length(2) @b.Field(Rows) both: Rows[] = [];
    }
    const { both } = read(Both, '01 00 02 6100 01 00 02 6200') as Both;
    expect(both.map((it) => it.rows[0].name)).toEqual(['a', 'b']);
  });

  test('are named in an error', () => {
    expect(failure(() => read(Rows, '02 00 07 02 6100'))).toMatchObject({
      code: 'BAD_OFFSET',
      path: 'Rows.rows[1].name',
      offset: 2,
    });
  });

  test('may lie in another pool after an edit, although they take no bytes', () => {
    class Either {
      @b.Pointer(codec.u8, codec.bytes({ length: 0 }), {
        pool: (_, { parent, index }) => (index ? parent.short : parent.long),
      })
      nothing = new Uint8Array();
    }
    class File {
      @b.Length(2) @b.Field(Either) rows: Either[] = [];
      @b.Pool @b.Length(4) @b.Bytes long = new Uint8Array();
      @b.Pool @b.Length(1) @b.Bytes short = new Uint8Array();
    }
    expectEdit(File, '04 00 aabbccdd ee', (it) => it.rows.reverse(), '00 01 aabbccdd ee');
  });
});

describe('an array of targets in a pool', () => {
  const file = '03 03 09 01 05 ee 6100 6200';

  test('keeps the places behind a null', () => {
    expectUnchanged(Names, file);
    expectEdit(Names, file, (it) => it.names.reverse(), '03 01 09 03 05 ee 6100 6200');
  });

  test('takes its places along to another instance, also by way of JSON', () => {
    const moved = () => make(Names, { ...(read(Names, file) as Names) });
    expect(hexOf(moved())).toBe('03 03 09 01 05 ee 61 00 62 00');
    expect(hexOf(fromPlain(Names, toPlain(moved())))).toBe('03 03 09 01 05 ee 61 00 62 00');
  });
});

describe('a target in a pool that comes first is there for', () => {
  class First {
    @b.Pool @b.Length(2) @b.Bytes pool = new Uint8Array();
    @b.Pointer(codec.u8, codec.u8, { pool: 'pool' }) key = 0;
  }

  test('a converter', () => {
    class File extends First {
      @b.Convert({ read: (stored, self) => stored + self.key, write: (it) => it }) @b.U8 seen = 0;
    }
    expect(read(File, '0007 01 01')).toMatchObject({ seen: 8 });
  });

  test('a virtual field further down', () => {
    class Inner {
      @b.Virtual((_, { parent }) => parent.key) seen = 0;
    }
    class File extends First {
      @b.Field(Inner) inner = new Inner();
    }
    expect(read(File, '0007 01')).toMatchObject({ inner: { seen: 7 } });
  });

  test('a processor further down', () => {
    class Inner {
      @b.Process({
        decode: (bytes, _, { parent }) => bytes.map((it) => it ^ parent.key),
        encode: (it) => it,
      })
      @b.Bytes
      seen = new Uint8Array();
    }
    class File extends First {
      @b.Field(Inner) inner = new Inner();
    }
    expect(read(File, '0007 01 01')).toMatchObject({ inner: { seen: Uint8Array.of(6) } });
  });

  test('a converter of the instance that holds it', () => {
    class File {
      @b.Convert({ read: ({ key }) => key, write: (key) => make(First, { key }) })
      @b.Field(First)
      seen = 0;
    }
    expect(read(File, '0007 01')).toMatchObject({ seen: 7 });
  });

  test.each([
    ['fails', (self) => [self.left, self.right][self.key - 6]],
    ['gives another pool', (self) => (self.key === 7 ? self.right : self.left)],
  ])('the function of another pool, which %s without it', (_, pool) => {
    class File extends First {
      @b.Pointer(codec.u8, codec.u8, { pool }) seen = 0;
      @b.Pool @b.Length(1) @b.Bytes left = new Uint8Array();
      @b.Pool @b.Length(1) @b.Bytes right = new Uint8Array();
    }
    for (let i = 0; i < 2; i++)
      expect(read(File, '0007 01 00 aa bb')).toMatchObject({ seen: 0xbb });
  });
});

describe.each([
  ['a plain class', {}, {}],
  ['an origin', { origin: true }, {}],
  ['a class with a lazy pointer', {}, { lazy: true }],
])('%s with offsets, as the target in a pool', (_, struct, options) => {
  @b.Struct(struct)
  class Far {
    @b.Pointer(codec.u8, codec.u8, options) value = 0;
  }
  class File {
    @b.Pointer(codec.u8, Far, { pool: 'pool' }) far = new Far();
    @b.Pool @b.LengthPrefixed(8) @b.Bytes pool = new Uint8Array();
  }
  const file = '01 05 dd 02 ee 07 ff';

  test('is saved with its gaps', () => expectUnchanged(File, file));

  test('keeps them after an edit', () =>
    expectEdit(File, file, (it) => (it.far.value = 8), '01 05 dd 02 ee 08 ff'));
});

import {
  Assert,
  Bytes,
  Capture,
  codec,
  type Context,
  Convert,
  decodeAll,
  encodeAll,
  Field,
  fromHex,
  Length,
  LengthPrefixed,
  Pointer,
  Rest,
  Size,
  SizePrefixed,
  toHex,
  U8,
  Until,
} from 'bytetag';
import { bytewise } from '../support/bytewise';
import { failure, hexOf, make, read, roundTrip } from '../support/check';

describe("an element's callbacks see the earlier elements", () => {
  /** One byte longer for each row before it. */
  class Row {
    @Length((_, { parent }: Context<{ rows: Row[] }>) => parent.rows.length + 1)
    @U8
    cells: number[] = [];
  }
  const rows = [{ cells: [1] }, { cells: [2, 3] }];

  test.each([
    ['to the end', codec.array(Row), '01 0203'],
    ['counted', codec.array(Row, { prefix: 8 }), '02 01 0203'],
    ['in a window', codec.sized(codec.array(Row), { prefix: 8 }), '03 01 0203'],
    ['terminated', codec.terminated(Row, 0), '01 0203 00'],
    ['optional', codec.optional(codec.array(Row)), '01 01 0203'],
    ['behind a pointer', codec.pointer(codec.u8, codec.array(Row)), '01 01 0203'],
    ['behind a lazy one', codec.pointer(codec.u8, codec.array(Row), { lazy: true }), '01 01 0203'],
  ])('%s', (_, type, hex) => {
    class Table {
      @Field<Row[]>(type) rows: Row[] = [];
    }
    roundTrip(Table, hex, { rows });
  });

  test('also from a target that is written later', () => {
    class Table {
      @Length(2) @Pointer(codec.u8, Row) rows: Row[] = [];
    }
    roundTrip(Table, '02 03 01 0203', { rows });
  });

  test('but a lazy target sees them all', () => {
    class Table {
      @Length(2) @Field(codec.pointer(codec.u8, Row, { lazy: true })) rows: Row[] = [];
    }
    roundTrip(Table, '02 05 010203 040506', { rows: [{ cells: [1, 2, 3] }, { cells: [4, 5, 6] }] });
  });

  test('a lazy array that fails, fails each time', () => {
    class Table {
      @Pointer(codec.u8, codec.array(Row), { lazy: true }) rows: Row[] = [];
    }
    const table: Table = read(Table, '01 01 02');
    for (let i = 0; i < 2; i++) expect(failure(() => table.rows).code).toBe('END_OF_INPUT');
  });

  test('as they will read back, with the value left alone', () => {
    class Blob {
      @U8 size = 0;
      @Size('size') @Bytes data = new Uint8Array();
      @Length((_, { parent }: Context<File>) => parent.blobs.at(-1)?.size ?? 0) @U8 echo: number[] =
        [];
    }
    class File {
      @LengthPrefixed(8) @Field(Blob) blobs: Blob[] = [];
    }
    const blobs = [make(Blob, { data: fromHex('aabb') }), make(Blob, { echo: [1, 2] })];
    const file = Object.freeze(make(File, { blobs: Object.freeze(blobs) as Blob[] }));
    expect(hexOf(file)).toBe('02 02 aa bb 00 01 02');
  });

  test('through self, in a codec and in @Until', () => {
    class Words {
      @Until((_, self: Words) => self.words.length === 1)
      @Field(codec.str({ length: (self: Words) => self.words.length + 1 }))
      words: string[] = [];
    }
    roundTrip(Words, '61 6263', { words: ['a', 'bc'] });
  });

  test('but not in a property that holds something else', () => {
    class Cell {
      @Assert((_, __, { parent }: Context<Joined>) => typeof parent.text === 'string') @U8 n = 0;
    }
    class Joined {
      @Convert({
        read: (cells: Cell[]) => cells.map(({ n }) => n).join(),
        write: (text: string) => text.split(',').map((n) => make(Cell, { n: +n })),
      })
      @Field<string>(codec.array(Cell))
      text = '';
    }
    roundTrip(Joined, '01 02', { text: '1,2' });
  });
});

describe('context.previous', () => {
  /** Ends with as many bytes as the one before it has data. */
  class Link {
    @U8 size = 0;
    @Size('size') @Bytes data = new Uint8Array();
    @Length((_, { previous }: Context<unknown, unknown, unknown, Link>) => previous?.size ?? 0)
    @U8
    echo: number[] = [];
  }
  const links = () => [make(Link, { data: fromHex('aa') }), make(Link, { echo: [7] })];

  test('is the element before, as it will read back', () => {
    const type = codec.array(Link);
    expect(hexOf(links(), { type })).toBe('01 aa 00 07');
    expect(read(type, '01 aa 00 07')[1]).toHaveProperty('echo', [7]);
  });

  test('is the record before', async () => {
    expect(toHex(encodeAll(links()))).toBe('01aa0007');
    expect(toHex(encodeAll(links().values()))).toBe('01aa0007');
    const records = decodeAll(Link, fromHex('01 aa 00 07'));
    expect(records[1].echo).toEqual([7]);
    expect(await bytewise(Link, '01 aa 00 07')).toEqual(records);
    roundTrip(Link, '00', { size: 0, data: new Uint8Array(), echo: [] });
  });

  test('belongs to the nearest array', () => {
    class Rising {
      @Assert((n, _, { previous }) => previous === undefined || n > (previous as Rising).n) @U8 n =
        0;
    }
    class Grid {
      @Rest @Field(codec.array(Rising, { length: 2 })) rows: Rising[][] = [];
    }
    roundTrip(Grid, '0506 0102', {
      rows: [
        [{ n: 5 }, { n: 6 }],
        [{ n: 1 }, { n: 2 }],
      ],
    });
    expect(failure(() => read(Grid, '0506 0201')).path).toBe('Grid.rows[1][1].n');
  });
});

test('a window that is kept can be asked later', () => {
  class Inner {
    @Length((_, { parent }: Context<Outer>) => parent.window.size - 2) @U8 items: number[] = [];
  }
  class Outer {
    @Capture((_, context) => context.window) window!: Context['window'];
    @SizePrefixed(8) @Field(Inner) inner = new Inner();
    @U8 last = 0;
  }
  const outer: Outer = roundTrip(Outer, '02 0102 09', { inner: { items: [1, 2] }, last: 9 });
  expect([outer.window.start, outer.window.size]).toEqual([0, 4]);
  outer.inner.items.push(3);
  expect(hexOf(outer)).toBe('03 01 02 03 09');
});

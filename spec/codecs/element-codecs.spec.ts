import {
  Assert,
  Bytes,
  codec,
  decodeAll,
  Field,
  fromHex,
  If,
  Length,
  Pointer,
  Process,
  Rest,
  SchemaError,
  SizePrefixed,
  U8,
  Until,
} from 'bytetag';
import { failure, hexOf, read, roundTrip } from '../support/check';

const flip = (bytes) => bytes.map((byte) => byte ^ 0xff);
const flipped = { decode: flip, encode: flip };

describe('args of a field', () => {
  class Row {
    @Length((_, { args }) => args as number) @U8 cells: number[] = [];
  }

  test('hold in it, and no longer', () => {
    class Table {
      @U8 width = 0;
      @Length(2) @Field(Row, { args: (self, { index }) => self.width + index }) rows: Row[] = [];
      @Field(Row) last = new Row();
    }
    const rows = [{ cells: [1, 2] }, { cells: [3, 4, 5] }];
    roundTrip(Table, '02 0102 030405 06', { width: 2, rows, last: { cells: [6] } }, { args: 1 });
    expect(failure(() => read(Table, '02 0102 03', { args: 1 })).path).toBe(
      'Table.rows[1].cells[1]',
    );
  });

  test("reach a pointer's target, lazy or not, and a check that waits for the window's end", () => {
    class Far {
      @Pointer(codec.u8, Row) near = new Row();
      @Pointer(codec.u8, Row, { lazy: true }) lazy = new Row();
      @Assert((_, __, { remaining, args }) => remaining > 0 && args === 2) @U8 n = 0;
    }
    const far = { near: { cells: [1, 2] }, lazy: { cells: [3, 4] }, n: 9 };
    roundTrip(
      codec.args(Far, () => 2),
      '03 05 09 0102 0304',
      far,
      { args: 1 },
    );
  });

  test('see a count as it is derived', () => {
    class Both {
      @U8 n = 0;
      @Field(Row, { args: (self) => self.n }) row = new Row();
      @Length('n') @U8 more: number[] = [];
    }
    const both = read(Both, '01 07 08') as Both;
    both.row.cells.push(1);
    both.more.push(2);
    expect(hexOf(both)).toBe('02 07 01 08 02');
  });

  test('may follow from what remains', () => {
    class Tail {
      @If((_, { args }) => args) @U8 extra?: number;
    }
    const type = codec.args(Tail, (_, { remaining }) => remaining > 0);
    roundTrip(type, '', {});
    roundTrip(type, '07', { extra: 7 });
  });
});

test('codec.switch chooses for each element', () => {
  class List {
    @U8 width = 0;
    @Rest @Field(codec.switch('width', { 1: codec.u8, 2: codec.u16be })) items: number[] = [];
  }
  roundTrip(List, '02 0001 0002', { width: 2, items: [1, 2] });
  expect(failure(() => read(List, '03 00'))).toMatchObject({ code: 'UNKNOWN_TAG', offset: 1 });
});

test('codec.process transforms each element', () => {
  const block = codec.sized(codec.process(flipped, codec.bytes()), { prefix: 8 });
  roundTrip(codec.array(block), '01 fe 02 fdfc', [Uint8Array.of(1), Uint8Array.of(2, 3)]);
});

describe('@Process with no window', () => {
  class Open {
    @Until((byte) => !byte) @Process(flipped) @U8 items: number[] = [];
  }

  test('does not swallow later records or elements', () => {
    const error = failure(() => decodeAll(Open, fromHex('fe ff fd ff')));
    expect(error).toBeInstanceOf(SchemaError);
    expect(error.message).toMatch(/^Open\[0\]\.items.*swallow the 2 bytes.*@Size/);
    const list = codec.sized(codec.array(Open), { prefix: 8 });
    expect(failure(() => read(list, '04 fe ff fd ff'))).toBeInstanceOf(SchemaError);
  });

  test('keeps what is left over where nothing could follow', () => {
    class Boxed {
      @SizePrefixed(8) @Field(Open) open = new Open();
      @Rest @Process(flipped) @Bytes rest = new Uint8Array();
    }
    roundTrip(Open, 'fe ff fd', { items: [1, 0] });
    const boxed = { open: { items: [1, 0] }, rest: Uint8Array.of(0) };
    roundTrip(codec.array(Boxed), '03 fe ff fd ff', [boxed]);
  });
});

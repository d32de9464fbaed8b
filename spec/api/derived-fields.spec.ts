import {
  Assert,
  Bytes,
  codec,
  type Context,
  Convert,
  Field,
  If,
  Length,
  Size,
  Skip,
  Str,
  Switch,
  U16,
  U64,
  U8,
} from 'bytetag';
import { failure, hexOf, make, read, roundTrip } from '../support/check';
import { deepFreeze } from '../support/freeze';
import { readError, writeError } from '../support/located';

class List {
  @U8 count!: number;
  @Length('count') @U16 items: number[] = [];
}

describe('a count', () => {
  test.each([0, 7, undefined, null, 300, -1, 1.5, NaN, 'two'])(
    'is derived when the property holds %p',
    (count: never) => {
      const list = deepFreeze(make(List, { count, items: [1, 2] }));
      expect(hexOf(list)).toBe('02 01 00 02 00');
    },
  );

  test('is not written back into the object', () => {
    const list = read(List, '01 0500');
    list.items.push(6);
    expect(hexOf(list)).toBe('02 05 00 06 00');
    expect(list.count).toBe(1);
  });

  test('must fit its field', () => {
    const list = make(List, { items: new Array(256).fill(0) });
    expect(writeError(list)).toBe('OUT_OF_RANGE List.count @0');
  });

  test('may be a bigint', () => {
    class Wide {
      @U64 size!: bigint;
      @Length('size') @Str text = 'é';
    }
    expect(hexOf(new Wide())).toBe('02 00 00 00 00 00 00 00 c3 a9');
  });

  test('passes through its own @Convert and @Assert', () => {
    class Offset {
      @Assert((count) => count <= 2)
      @Convert({ read: (n) => n + 1, write: (n) => n - 1 })
      @U8
      count = 99;
      @Length('count') @U8 items = [5, 6];
    }
    expect(hexOf(new Offset())).toBe('01 05 06');
    expect(writeError(make(Offset, { count: 1, items: [1, 2, 3] }))).toBe(
      'ASSERTION Offset.count @0',
    );
  });

  test('is refused if its @Convert cannot store it', () => {
    class Halved {
      @Convert({ read: (n) => n * 2, write: (n) => n >> 1 }) @U8 count = 0;
      @Length('count') @U8 items = [1, 2];
    }
    expect(hexOf(new Halved())).toBe('01 01 02');
    expect(writeError(make(Halved, { items: [1, 2, 3] }))).toMatch(/^\w+ Halved\b/);
  });

  test('is what validate() sees', () => {
    class Short extends List {
      validate() {
        return this.count === this.items.length && this.count <= 2;
      }
    }
    expect(hexOf(make(Short, { count: 0, items: [7] }))).toBe('01 07 00');
    expect(writeError(make(Short, { count: 1, items: [1, 2, 3] }))).toBe('ASSERTION Short @0');
  });

  test('is what callbacks see, whatever the property holds', () => {
    class Table {
      @U8 count = 0;
      @If((table) => table.count > 0) @U8 first?: number = 9;
      @Length('count') @U8 keys = [1];
      @Length((table) => table.count * 2) @U8 values = [2, 3];
    }
    expect(hexOf(deepFreeze(new Table()))).toBe('01 09 01 02 03');
    expect(hexOf(make(Table, { count: 1, keys: [], values: [] }))).toBe('00');
  });

  test('is what getters and nested callbacks see', () => {
    class Row {
      @Length((_row, { parent }) => parent.width) @U8 cells = [7, 8];
    }
    class Sheet {
      @U8 columns = 0;
      @Length('columns') @U8 heads = [1, 2];
      @Field(Row) row = new Row();
      get width() {
        return this.columns;
      }
    }
    expect(hexOf(deepFreeze(new Sheet()))).toBe('02 01 02 07 08');
  });

  test('leaves callbacks their #private state', () => {
    class Secret {
      #extra = 1;
      @U8 count = 0;
      @Length('count') @U8 items = [4];
      @Length((secret) => secret.extra()) @U8 more = [5];
      extra() {
        return this.#extra;
      }
    }
    expect(hexOf(new Secret())).toBe('01 04 05');
  });

  test('is written as it is when the field that it counts is absent', () => {
    class Maybe {
      @U8 present = 0;
      @U8 count = 0;
      @If('present') @Length('count') @U8 items = [1, 2, 3];
    }
    roundTrip(Maybe, '00 05', { present: 0, count: 5, items: [1, 2, 3] });
    expect(hexOf(make(Maybe, { present: 1 }))).toBe('01 03 01 02 03');
  });

  test('may be the condition of the field that it counts', () => {
    class Note {
      @U8 size = 0;
      @If('size') @Length('size') @Str text = '';
    }
    expect(hexOf(make(Note, { size: 1, text: 'abc' }))).toBe('03 61 62 63');
    expect(hexOf(make(Note, { size: 3, text: '' }))).toBe('00');
  });

  test('that is absent cannot count what the reader would not see', () => {
    class Versioned {
      @U8 version = 0;
      @If('version') @U8 count = 1;
      @Length('count') @U8 items = [5];
    }
    roundTrip(Versioned, '00 05', { version: 0, count: 1, items: [5] });
    expect(writeError(make(Versioned, { items: [5, 6] }))).toMatch(/^CONFLICT Versioned\b/);
    expect(writeError(make(Versioned, { count: 2, items: [5, 6] }))).toMatch(
      /^CONFLICT Versioned\b/,
    );
  });
});

describe('one count for two arrays', () => {
  class Columns {
    @U8 count = 9;
    @Length('count') @U8 keys = [1, 2];
    @Length('count') @Str initials = 'ab';
  }

  test('is derived when they agree', () => {
    expect(hexOf(new Columns())).toBe('02 01 02 61 62');
  });

  test.each([1, 2, 9])('is a conflict when they do not, and the property holds %d', (count) => {
    const columns = make(Columns, { count, initials: 'a' });
    expect(writeError(columns)).toMatch(/^CONFLICT Columns.(keys @1|initials @3)$/);
    expect(failure(() => hexOf(columns)).reason).toMatch(/count.*(1.*2|2.*1)/);
  });

  test('holds for every row of a matrix', () => {
    class Matrix {
      @U8 rows = 0;
      @U8 columns = 0;
      @Length('rows') @Field(codec.array(codec.u8, { length: 'columns' })) cells: number[][] = [];
    }
    expect(
      hexOf(
        make(Matrix, {
          cells: [
            [1, 2, 3],
            [4, 5, 6],
          ],
        }),
      ),
    ).toBe('02 03 01 02 03 04 05 06');
    expect(writeError(make(Matrix, { cells: [[1, 2], [3]] }))).toMatch(
      /^CONFLICT Matrix.cells(\[0\] @2|\[1\] @4)$/,
    );
    roundTrip(Matrix, '00 07', { rows: 0, columns: 7, cells: [] });
  });
});

describe('a size', () => {
  class Packet {
    @U8 words = 0;
    @Size('words', { unit: 4, includes: 4 }) @Bytes options = new Uint8Array();
  }

  test('is field * unit - includes', () => {
    roundTrip(Packet, '02 01020304', { words: 2, options: Uint8Array.of(1, 2, 3, 4) });
    expect(hexOf(new Packet())).toBe('01');
    expect(readError(Packet, '00')).toBe('BAD_LENGTH Packet.options @1');
  });

  test('that is no whole number of units is refused', () => {
    expect(writeError(make(Packet, { options: new Uint8Array(3) }))).toBe(
      'BAD_LENGTH Packet.options @1',
    );
  });

  test('is derived together with a count and a tag of the same value', () => {
    class Text {
      @Str text = 'hi';
    }
    class Message {
      @U8 size!: number;
      @U8 kind!: number;
      @U8 count!: number;
      @Size('size') @Length('count') @Switch('kind', { 1: List, 2: Text }) parts = [new Text()];
    }
    expect(hexOf(deepFreeze(new Message()))).toBe('03 02 01 68 69 00');
  });

  test('of skipped bytes is kept', () => {
    class Gap {
      @U8 gap = 0;
      @Skip('gap') @U8 value = 0;
    }
    roundTrip(Gap, '02 aabb 07', { gap: 2, value: 7 });
    expect(hexOf(make(Gap, { gap: 1, value: 7 }))).toBe('01 00 07');
  });
});

test("a nested callback sees its parent's count as it is stored", () => {
  class Marks {
    @Length((_, { parent }: Context<Sheet>) => parent.count) @U8 marks = [8, 9];
  }
  class Sheet {
    @U8 count = 7;
    @Field(Marks) row = new Marks();
    @Length('count') @U8 names = [1, 2];
  }
  expect(hexOf(new Sheet())).toBe('02 08 09 01 02');
  const short = make(Sheet, { count: 2, names: [1] });
  expect(writeError(short)).toBe('BAD_LENGTH Sheet.row.marks @1');
});

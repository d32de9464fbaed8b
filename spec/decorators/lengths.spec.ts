import {
  Bytes,
  codec,
  Field,
  Length,
  LengthPrefixed,
  Rest,
  Size,
  SizePrefixed,
  Str,
  Struct,
  U16,
  U32,
  U64,
  U8,
  I8,
  Until,
} from 'bytetag';
import { hexOf, make, read, roundTrip } from '../support/check';
import { readError, writeError } from '../support/located';

class Point {
  @U8 x = 0;
  @U8 y = 0;
}

describe('@Length', () => {
  class Pair {
    @Length(2) @U16 values = [0, 0];
  }

  test('makes an array and counts its elements', () => {
    roundTrip(Pair, '0100 0200', { values: [1, 2] });
    roundTrip(codec.array(Point, { length: 1 }), '01 02', [{ x: 1, y: 2 }]);
    roundTrip(codec.array(codec.array(codec.u8, { length: 2 }), { length: 2 }), '01020304', [
      [1, 2],
      [3, 4],
    ]);
  });

  test('checks a number or a function', () => {
    class Grid {
      @U8 side = 2;
      @Length((grid) => grid.side ** 2) @U8 cells = [1, 2, 3];
    }
    roundTrip(Grid, '01 09', { side: 1, cells: [9] });
    expect(writeError(new Grid())).toBe('BAD_LENGTH Grid.cells @1');
    expect(writeError(make(Pair, { values: [1] }))).toBe('BAD_LENGTH Pair.values @0');
    expect(writeError(make(Pair, { values: [1, 2, 3] }))).toBe('BAD_LENGTH Pair.values @0');
  });

  test('names the element that is wrong', () => {
    expect(writeError(make(Pair, { values: [1, -1] }))).toBe('OUT_OF_RANGE Pair.values[1] @2');
    expect(writeError(make(Pair, { values: new Array(2) }))).toBe('BAD_VALUE Pair.values[0] @0');
  });

  test.each([undefined, null, 'ab', 2, { length: 2, 0: 1, 1: 1 }, new Set([1, 2])])(
    'refuses %p for an array',
    (values: never) => {
      expect(writeError(make(Pair, { values }))).toBe('BAD_VALUE Pair.values @0');
    },
  );

  test.each([-1, 1.5, NaN, Infinity, undefined, '1', null])(
    'refuses a function that returns %p',
    (length: never) => {
      class Odd {
        @Length(() => length) @U8 values = [1];
      }
      expect(readError(Odd, '01')).toBe('BAD_LENGTH Odd.values @0');
      expect(writeError(new Odd())).toBe('BAD_LENGTH Odd.values @0');
    },
  );

  test('refuses a negative count', () => {
    class Signed {
      @I8 count = 0;
      @Length('count') @Bytes data = new Uint8Array();
    }
    expect(readError(Signed, 'ff 00')).toBe('BAD_LENGTH Signed.data @1');
  });

  test('builds no more elements than the input holds, whatever the count says', () => {
    let built = 0;
    class Item {
      @U32 id = built++;
    }
    class List {
      @U64 count = 0n;
      @Length('count') @Field(Item) items: Item[] = [];
    }
    roundTrip(List, '0100000000000000 07000000', { count: 1n, items: [{ id: 7 }] });
    built = 0;
    expect(readError(List, 'ffffffff00000000 07000000')).toBe('END_OF_INPUT List.items[1].id @12');
    expect(readError(List, 'ffffffffffffffff 07000000')).toBe('END_OF_INPUT List.items[1].id @12');
    expect(built).toBeLessThan(10);
  });

  test('limits elements that take no bytes', () => {
    @Struct
    class Empty {}
    const list = codec.array(Empty, { prefix: 32 });
    roundTrip(list, '02000000', [{}, {}]);
    expect(readError(list, 'ffffffff')).toMatch(/^LIMIT /);
  });
});

describe('@LengthPrefixed', () => {
  test.each([
    [8, '02'],
    [16, '0200'],
    [24, '020000'],
    [32, '02000000'],
    [64, '0200000000000000'],
    [codec.u16be, '0002'],
    [codec.i8, '02'],
  ])('takes the prefix %#', (prefix: never, hex) => {
    class List {
      @LengthPrefixed(prefix) @U16 values: number[] = [];
    }
    roundTrip(List, `${hex} 0100 0200`, { values: [1, 2] });
  });

  test('has a byte order of its own, or else that of the class', () => {
    @Struct({ endian: 'big' })
    class Lists {
      @LengthPrefixed(16) @U16({ endian: 'little' }) a: number[] = [];
      @LengthPrefixed(16, { endian: 'little' }) @U16 b: number[] = [];
    }
    roundTrip(Lists, '0001 0500 0100 0006', { a: [5], b: [6] });
  });

  test('never wraps around', () => {
    class List {
      @LengthPrefixed(8) @U8 values = new Array(256).fill(0);
    }
    expect(writeError(new List())).toBe('BAD_LENGTH List.values @0');
  });
});

describe('@Rest', () => {
  class Path {
    @U8 id = 0;
    @Rest @Field(Point) points: Point[] = [];
  }

  test('reads elements up to the end', () => {
    roundTrip(Path, '07', { id: 7, points: [] });
    roundTrip(Path, '07 0102 0304', {
      id: 7,
      points: [
        { x: 1, y: 2 },
        { x: 3, y: 4 },
      ],
    });
    expect(read(Path, '07 0102').points[0]).toBeInstanceOf(Point);
  });

  test('refuses half an element', () => {
    expect(readError(Path, '07 0102 03')).toBe('END_OF_INPUT Path.points[1].y @4');
  });

  test('ends with its window', () => {
    class Outer {
      @SizePrefixed(8) @Rest() @U16 values: number[] = [];
      @U8 after = 0;
    }
    roundTrip(Outer, '04 0100 0200 09', { values: [1, 2], after: 9 });
  });

  test('refuses to write bytes after it, which it would swallow', () => {
    const paths = codec.array(Path, { length: 2 });
    expect(writeError([new Path(), new Path()], { type: paths })).toMatch(/^BAD_LENGTH .*@1$/);
  });

  test('neither loops on nor loses elements that take no bytes', () => {
    const list = codec.array(codec.bytes({ length: () => 0 }));
    expect(readError(list, '00')).toBe('LIMIT [0] @0');
    expect(writeError([new Uint8Array()], { type: list })).toBe('LIMIT [0] @0');
  });
});

describe('@Until', () => {
  class Run {
    @U8 stop = 0;
    @Until((item, run) => item === run.stop) @U8 items: number[] = [];
  }

  test('includes the first match', () => {
    roundTrip(Run, '09 01 02 09', { stop: 9, items: [1, 2, 9] });
    roundTrip(Run, '09 09', { stop: 9, items: [9] });
    expect(readError(Run, '09 01 02')).toBe('END_OF_INPUT Run.items[2] @3');
  });

  test('repeats terminated text', () => {
    class Lines {
      @Until((line) => line === '') @Str lines: string[] = [];
    }
    roundTrip(Lines, '6100 6200 00', { lines: ['a', 'b', ''] });
  });

  test.each([[[]], [[1, 2]], [[0, 1, 0]]])('refuses %j, which would end elsewhere', (items) => {
    expect(writeError(make(Run, { items }))).toMatch(/^BAD_VALUE Run.items/);
  });
});

describe('a size window', () => {
  class Box {
    @SizePrefixed(8) @Field(Point) point = new Point();
    @U8 after = 0;
  }

  test('cannot be read past, nor reach past the input or its parent', () => {
    expect(readError(Box, '01 01 02 03')).toBe('END_OF_INPUT Box.point.y @2');
    expect(readError(Box, '09 01 02 03')).toBe('END_OF_INPUT Box.point @1');
    expect(readError(codec.sized(Box, { length: 2 }), '02 01 02 03')).toMatch(
      /^END_OF_INPUT .*point @1$/,
    );
  });

  test('hides a terminator beyond it', () => {
    expect(readError(codec.sized(codec.str(), { length: 1 }), '61 00')).toBe('END_OF_INPUT @0');
  });

  test('of a fixed size is padded, and never overrun', () => {
    class Slot {
      @Size(4) @LengthPrefixed(8) @U8 values = [1];
    }
    expect(hexOf(new Slot())).toBe('01 01 00 00');
    expect(writeError(make(Slot, { values: [1, 2, 3, 4] }))).toBe('BAD_LENGTH Slot.values @0');
  });

  test('is not padded where the padding would be read as elements', () => {
    class Slot {
      @Size(4) @Rest @U8 values = [1];
    }
    expect(writeError(new Slot())).toMatch(/^BAD_LENGTH Slot.values/);
  });

  test('may count its own prefix', () => {
    class Atom {
      @SizePrefixed(16, { endian: 'big', includes: 2 }) @Str text = '';
    }
    roundTrip(Atom, '0004 6869', { text: 'hi' });
    expect(readError(Atom, '0001')).toMatch(/^BAD_LENGTH Atom.text/);
  });

  test('moves its content when the prefix grows', () => {
    const type = codec.sized(codec.array(codec.u8), { prefix: codec.varint() });
    roundTrip(type, `8001 ${'07'.repeat(128)}`, new Array(128).fill(7));
  });
});

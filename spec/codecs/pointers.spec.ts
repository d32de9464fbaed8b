import {
  Assert,
  Bytes,
  codec,
  decode,
  decodeAll,
  Field,
  fromHex,
  Length,
  LengthPrefixed,
  Pointer,
  Process,
  Rest,
  Size,
  SizePrefixed,
  Str,
  Struct,
  U16,
  U8,
} from 'bytetag';
import { failure, hexOf, make, read, roundTrip } from '../support/check';
import { readFailure, writeFailure } from '../support/places';

class Named {
  @Pointer(codec.u8, codec.str()) name = '';
}
@Struct({ origin: true })
class Local extends Named {}

class Link {
  @U8 value = 0;
  @Pointer(codec.u8, () => Link, { nullable: true }) next: unknown = null;
}

describe('placing targets', () => {
  class Two {
    @Pointer(codec.u8, codec.str()) a = '';
    @Pointer(codec.u16be, codec.u16) b = 0;
    @U8 last = 0;
  }

  test('goes in the order of the pointers, after all fields, unless the value was loaded', () => {
    const two = read(Two, '08 0005 09 ee 0201 ee 7800');
    expect(two).toEqual({ a: 'x', b: 0x102, last: 9 });
    expect(hexOf(two)).toBe('08 00 05 09 ee 02 01 ee 78 00');
    expect(hexOf(two, { placement: 'fresh' })).toBe('04 00 06 09 78 00 02 01');
  });

  test("puts a target's own targets right after it", () => {
    class Tree {
      @Length(2) @Pointer(codec.u8, Named) children: Named[] = [];
    }
    roundTrip(Tree, '02 05 03 6100 06 6200', { children: [{ name: 'a' }, { name: 'b' }] });
  });

  test('keeps a target shared, unless it is laid out afresh', () => {
    const type = codec.array(Named, { length: 2 });
    const shared = read(type, '02 02 6100');
    expect(hexOf(shared, { type })).toBe('02 02 61 00');
    expect(hexOf(shared, { type, placement: 'fresh' })).toBe('02 04 61 00 61 00');
  });

  test('aligns targets', () => {
    const type = codec.array(codec.pointer(codec.u8, codec.u8, { align: 4 }), { length: 2 });
    roundTrip(type, '04 08 0000 01 000000 02', [1, 2]);
  });

  test('takes varint and 64-bit offsets', () => {
    roundTrip(codec.pointer(codec.u64, codec.u8), '0800000000000000 07', 7);
    const type = codec.array(codec.pointer(codec.varint(), codec.str()), { length: 2 });
    roundTrip(type, `03 8201 ${'61'.repeat(126)}00 6200`, ['a'.repeat(126), 'b']);
  });

  test('stores an offset through a converter', () => {
    const past = codec.convert(codec.u8, { read: (n) => n + 1, write: (n) => n - 1 });
    roundTrip(codec.pointer(past, codec.u8), '00 07', 7);
  });

  test('derives a count that the target uses', () => {
    class List {
      @U8 count = 0;
      @Pointer(codec.u8, codec.array(codec.u16, { length: 'count' })) items: number[] = [];
    }
    expect(hexOf(make(List, { items: [1, 2] }))).toBe('02 02 01 00 02 00');
  });

  test("keeps a target's hidden bytes", () => {
    class Fixed {
      @Pointer(codec.u8, codec.str({ length: 3 })) name = '';
    }
    roundTrip(Fixed, '01 6100ee', { name: 'a' });
  });

  test('refuses a target that a field running to the end would swallow', () => {
    class Greedy extends Named {
      @Rest @Bytes rest = new Uint8Array();
    }
    expect(failure(() => hexOf(new Greedy())).name).toBe('EncodeError');
  });

  test('places failures', () => {
    expect(readFailure(Two, '09 0000 00')).toEqual(['BAD_OFFSET', 'Two.a', 0]);
    expect(readFailure(Two, '03 0003 00')).toEqual(['END_OF_INPUT', 'Two.b', 3]);
    expect(writeFailure(make(Two, { b: -1 }))).toEqual(['OUT_OF_RANGE', 'Two.b', 5]);
    expect(writeFailure(make(Two, { a: null as never })).slice(0, 2)).toEqual([
      'BAD_VALUE',
      'Two.a',
    ]);
    const type = codec.array(Named, { length: 2 });
    const far = [make(Named, { name: 'x'.repeat(300) }), new Named()];
    expect(writeFailure(far, { type })).toEqual([
      'OUT_OF_RANGE',
      expect.stringMatching(/\[1\]\.name$/),
      1,
    ]);
  });
});

describe('nullable', () => {
  test('ends a linked list', () => {
    roundTrip(Link, '01 02 02 00', { value: 1, next: { value: 2, next: null } });
  });

  test('may use another offset for null', () => {
    const type = codec.array(codec.pointer(codec.u8, codec.u8, { nullable: 255 }), { length: 2 });
    roundTrip(type, 'ff 02 07', [null, 7]);
  });

  test('may use all ones of 64 bits', () => {
    roundTrip(
      codec.pointer(codec.u64, codec.u8, { nullable: 2n ** 64n - 1n }),
      'ff'.repeat(8),
      null,
    );
  });

  test('never gives a target the offset that means null', () => {
    const type = codec.pointer(codec.u8, codec.u8, { nullable: 1 });
    expect(failure(() => hexOf(7, { type })).name).toBe('EncodeError');
  });

  test('a cycle is an error in both directions', () => {
    expect(readFailure(Link, '01 02 02 02')[0]).toBe('LIMIT');
    class Wide {
      @Pointer(codec.u32, () => Wide) next: unknown;
    }
    const link = new Wide();
    link.next = link;
    expect(writeFailure(link)[0]).toBe('LIMIT');
  });
});

describe('relative', () => {
  const near = codec.pointer(codec.i8, codec.u8, { relative: true });

  test('counts from the pointer itself', () => {
    roundTrip(codec.array(near, { prefix: 8 }), '02 02 02 07 08', [7, 8]);
  });

  test('may point back, but not before the input', () => {
    class Back {
      @U8 first = 0;
      @Field(near) again = 0;
    }
    expect(read(Back, '07 ff')).toEqual({ first: 7, again: 7 });
    expect(readFailure(Back, '07 fe')).toEqual(['BAD_OFFSET', 'Back.again', 1]);
  });
});

describe('origins', () => {
  test('offsets count from each origin, and the targets follow all fields', () => {
    class File {
      @Length(2) @Field(Local) parts: Local[] = [];
      @U8 end = 0;
    }
    roundTrip(File, '03 04 09 6100 626300', { parts: [{ name: 'a' }, { name: 'bc' }], end: 9 });
  });

  test("an origin's targets count towards its window", () => {
    class File {
      @U8 size = 0;
      @Size('size') @Field(Local) part = new Local();
      @U8 end = 9;
    }
    const file = roundTrip(File, '03 01 6100 09', { size: 3, part: { name: 'a' }, end: 9 }) as File;
    file.part.name = 'abc';
    expect(hexOf(file)).toBe('05 01 61 62 63 00 09');
    expect(readFailure(File, '01 02 09 6100').slice(0, 2)).toEqual([
      'BAD_OFFSET',
      'File.part.name',
    ]);
  });

  test('a window alone is no origin: pointers lead out of it', () => {
    class File {
      @SizePrefixed(8) @Field(Named) part = new Named();
      @U8 end = 0;
    }
    roundTrip(File, '01 03 09 6100', { part: { name: 'a' }, end: 9 });
  });

  test('a target may be an origin', () => {
    roundTrip(codec.array(codec.pointer(codec.u8, Local), { length: 2 }), '02 05 016100 016200', [
      { name: 'a' },
      { name: 'b' },
    ]);
  });

  test('processed bytes are an origin', () => {
    const flip = (bytes: Uint8Array) => bytes.map((byte) => ~byte);
    class File {
      @SizePrefixed(8) @Process({ decode: flip, encode: flip }) @Field(Named) part = new Named();
      @Pointer(codec.u8, codec.u8) end = 0;
    }
    roundTrip(File, '03 fe 9eff 05 09', { part: { name: 'a' }, end: 9 });
  });

  test('a target sees the instance that holds its pointer as its parent', () => {
    class Row {
      @Length((_, context) => (context.parent as Table).width) @U8 cells: number[] = [];
    }
    class Table {
      @U8 width = 0;
      @LengthPrefixed(8) @Pointer(codec.u8, Row) rows: Row[] = [];
    }
    roundTrip(Table, '02 01 03 0708', { width: 2, rows: [{ cells: [7, 8] }] });
  });
});

describe('lazy', () => {
  let reads = 0;
  class Body {
    @U16 value = 0;
    validate() {
      reads++;
    }
  }
  class File {
    @Pointer(codec.u8, Body, { lazy: true }) body = new Body();
    @Str name = '';
  }
  beforeEach(() => (reads = 0));

  test('reads once, on first access', () => {
    const file = decode(File, fromHex('02 00 0700'));
    expect(Object.keys(file)).toEqual(['body', 'name']);
    expect(reads).toBe(0);
    expect(file.body).toBe(file.body);
    expect([file.body.value, reads]).toEqual([7, 1]);
  });

  test('is saved whether untouched, replaced or frozen', () => {
    const open = () => decode(File, fromHex('02 00 0700'));
    expect(hexOf(Object.assign(open(), { name: 'a' }))).toBe('03 61 00 07 00');
    expect(hexOf(Object.assign(open(), { body: new Body() }))).toBe('02 00 00 00');
    expect(hexOf(Object.freeze(open()))).toBe('02 00 07 00');
  });

  test('fails on access, with the full path', () => {
    const file = decode(File, fromHex('02 00 07'));
    const place = { code: 'END_OF_INPUT', path: 'File.body.value', offset: 2 };
    expect(failure(() => file.body)).toMatchObject(place);
    expect(failure(() => file.body)).toMatchObject(place);
  });

  test('works element by element', () => {
    class Many {
      @Length(3) @Pointer(codec.u8, Body, { lazy: true, nullable: true }) bodies: Body[] = [];
    }
    const many = decode(Many, fromHex('03 00 05 0700 0800'));
    expect([many.bodies.length, many.bodies[2].value, reads]).toEqual([3, 8, 1]);
    expect(hexOf(many)).toBe('03 00 05 07 00 08 00');
  });

  test('is read with its record, since the next one starts after the target', () => {
    const files = decodeAll(File, fromHex('02 00 0700  03 6100 0800'));
    expect(reads).toBe(2);
    expect(files.map(({ name, body }) => [name, body.value])).toEqual([
      ['', 7],
      ['a', 8],
    ]);
  });

  test('gives the real value to a rule, and to the caller at the top', () => {
    const lazy = codec.pointer(codec.u8, codec.u8, { lazy: true });
    class Checked {
      @Assert((value) => value === 7) @Field(lazy) value = 0;
    }
    roundTrip(Checked, '01 07', { value: 7 });
    roundTrip(lazy, '01 07', 7);
    roundTrip(codec.map(codec.u8, lazy, { length: 1 }), '05 02 07', new Map([[5, 7]]));
  });
});
